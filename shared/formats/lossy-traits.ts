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

export const LOSSY_TRAITS: Record<'mp3' | 'ogg' | 'opus', ContainerTraits> = {
  mp3: {
    ...LOSSY,
    name: 'MP3',
    family: 'mp3',
    packing: 'mp3',
    extensions: ['mp3'],
    lossy: {
      sampleRates: [8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000],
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
};
