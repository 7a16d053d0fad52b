import { OPUS_RATE } from '../model/audio.ts';
import type { ContainerTraits } from './traits.ts';

const LOSSY = {
  encodings: [],
  byteOrder: 'little',
  unsignedBytes: false,
  validBits: 'none',
  fractionalRate: false,
  countsFrames: true,
  hasChunks: false,
  mayOmitLength: true,
  mostBytes: Infinity,
} as const;

const MPEG1_BITRATES = [32, 40, 48, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MPEG2_BITRATES = [8, 16, 24, 32, 40, 48, 64, 80, 96, 112, 128, 160];
const LOW_RATE_BITRATES = MPEG2_BITRATES.filter((bitrate) => bitrate <= 64);

const MPEG_RATES = [8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000];
const MP4 = { ...LOSSY, family: 'mp4', packing: 'aac', needsFfmpeg: true } as const;
const AAC = { sampleRates: MPEG_RATES, maxChannels: 2, channelBitrates: { min: 8, max: 256 } };

export const LOSSY_TRAITS: Record<'mp3' | 'ogg' | 'opus' | 'm4a' | 'm4b', ContainerTraits> = {
  mp3: {
    ...LOSSY,
    name: 'MP3',
    family: 'mp3',
    packing: 'mp3',
    extensions: ['mp3'],
    lossy: {
      sampleRates: MPEG_RATES,
      maxChannels: 2,
      bitrates: (sampleRate) =>
        sampleRate >= 32000 ? MPEG1_BITRATES : sampleRate >= 16000 ? MPEG2_BITRATES : LOW_RATE_BITRATES,
      // Players seek to the right place, and so to a chapter, only at a constant bit rate.
      defaultBitrates: [128, 192],
      hasQuality: true,
    },
  },
  ogg: {
    ...LOSSY,
    name: 'Ogg Vorbis',
    family: 'ogg',
    packing: 'vorbis',
    extensions: ['ogg', 'oga'],
    numbersPages: true,
    lossy: { sampleRates: { min: 1000, max: 192_000 }, maxChannels: 2, hasQuality: true },
  },
  opus: {
    ...LOSSY,
    name: 'Opus',
    family: 'ogg',
    packing: 'opus',
    extensions: ['opus'],
    numbersPages: true,
    lossy: {
      sampleRates: [OPUS_RATE],
      maxChannels: 2,
      channelBitrates: { min: 6, max: 256 },
      defaultBitrates: [64, 128],
    },
  },
  m4a: { ...MP4, name: 'M4A', extensions: ['m4a'], lossy: { ...AAC, defaultBitrates: [96, 192] } },
  m4b: { ...MP4, name: 'M4B', extensions: ['m4b'], isAudiobook: true, lossy: { ...AAC, defaultBitrates: [64, 96] } },
};
