// The format of a file that we write: what may be asked for, and how a container states it.
import { codecOf } from '../codecs/table.ts';
import { demand, type Warning } from '../errors.ts';
import { LIMITS } from '../limits.ts';
import type { AudioFormat, Container, Encoding } from '../model/audio.ts';
import { canWrite, CONTAINER_TABLE, MAX_CHANNELS, offersByteOrder } from './capabilities.ts';

export const MAX_SAMPLE_RATE = 0xffffffff;

/** The container that holds `encoding`: the one asked for, or AIFF-C in place of an AIFF that cannot. */
export function containerFor(
  container: Container,
  encoding: Encoding,
  channels: number,
  littleEndian = false,
): Container {
  const { widensTo = container } = CONTAINER_TABLE[container];
  const chosen = littleEndian || !canWrite(container, encoding) ? widensTo : container;
  const { name, encodings, byteOrder, mostChannels = Infinity } = CONTAINER_TABLE[chosen];
  if (!littleEndian && channels <= mostChannels && canWrite(chosen, encoding, channels)) return chosen;
  demand(
    channels <= mostChannels,
    `${name} holds ${mostChannels} channels at most, not ${channels}; pick some (--pick-channels), split it by channels, or choose WAV`,
  );
  demand(canWrite(chosen, encoding), `${name} cannot be written as ${encoding}; choose from ${encodings.join(', ')}`);
  demand(
    canWrite(chosen, encoding, channels),
    `${encoding} holds ${MAX_CHANNELS[encoding] === 1 ? 'one channel' : 'two channels'} at most, not ${channels}; mix down (--channels 1) or choose another encoding`,
  );
  demand(!littleEndian || byteOrder !== 'big', `${name} is written big-endian; little-endian is for AIFF-C`);
  demand(
    !littleEndian || byteOrder !== 'either' || encoding.startsWith('pcm'),
    `little-endian ${name} holds integer PCM, not ${encoding}`,
  );
  return chosen;
}

export function checkSampleRate(rate: number): void {
  demand(
    rate > 0 && rate <= MAX_SAMPLE_RATE,
    `${rate} is no sample rate; give one above 0 and up to ${MAX_SAMPLE_RATE} Hz`,
  );
}

export function checkChannels(channels: number): void {
  demand(
    Number.isInteger(channels) && channels >= 1 && channels <= LIMITS.channels.most,
    `${channels} is no channel count; give 1 to ${LIMITS.channels.name}`,
  );
}

/** The rate as a container states it: only AIFF's may be fractional. */
export function storedRate(container: Container, sampleRate: number): number {
  if (CONTAINER_TABLE[container].fractionalRate || sampleRate === 0) return sampleRate;
  return Math.min(MAX_SAMPLE_RATE, Math.max(1, Math.round(sampleRate)));
}

/** How we write an encoding in a container. `validBits` is kept where the container can state it. */
export function newFormat(
  container: Container,
  wanted: { encoding: Encoding; sampleRate: number; channels: number; validBits?: number; littleEndian?: boolean },
): AudioFormat {
  const { encoding, channels } = wanted;
  const traits = CONTAINER_TABLE[container];
  const { bits, kind } = codecOf({ encoding });
  const validBits = kind === 'integer' ? (wanted.validBits ?? bits) : bits;
  const statesBits =
    validBits < bits && (traits.validBits === 'any' || (traits.validBits === 'last-byte' && validBits > bits - 8));
  const sampleRate = storedRate(container, wanted.sampleRate);
  const { name, mostSampleRate, leastBits = 1 } = traits;
  demand(
    mostSampleRate === undefined || (sampleRate > 0 && sampleRate <= mostSampleRate),
    `${name} holds sample rates from 1 to ${mostSampleRate} Hz, not ${sampleRate}; change it (--rate or --set-rate), or choose WAV`,
  );
  // Microsoft's block sizes: 256 bytes a channel, doubled at 22 kHz and again at 44 kHz.
  const blockBytes = 256 * channels * (sampleRate >= 44100 ? 4 : sampleRate >= 22050 ? 2 : 1);
  return {
    encoding,
    sampleRate,
    channels,
    bitsPerSample: statesBits ? Math.max(validBits, leastBits) : bits,
    littleEndian: traits.byteOrder === 'little' || (traits.byteOrder === 'either' && wanted.littleEndian === true),
    unsigned: traits.unsignedBytes && encoding === 'pcm8',
    ...((encoding === 'ima-adpcm' || encoding === 'ms-adpcm') && { blockBytes }),
  };
}

/** AIFF-C has no little-endian type of another width than 16 bits that ffmpeg reads. */
export function byteOrderWarnings(container: Container, { littleEndian, encoding }: AudioFormat): Warning[] {
  if (!offersByteOrder(container) || !littleEndian || encoding === 'pcm16') return [];
  const message = `ffmpeg, and the programs built on it, read little-endian AIFF-C as 16 bits, and will play this ${encoding} as noise; write it big-endian, or as WAV`;
  return [{ code: 'misread-elsewhere', message, offset: null }];
}
