import type { Container, Encoding, WrittenPacking } from '../model/audio.ts';
import type { Family } from '../model/document.ts';

/** What we can write with a lossy codec. Bit rates are in kbps. */
export interface LossyTraits {
  /** A list is in rising order. */
  sampleRates: readonly number[] | { min: number; max: number };
  maxChannels: number;
  /** Where it has only some. */
  bitrates?(sampleRate: number): readonly number[];
  /** Where it has any up to a limit for each channel. */
  channelBitrates?: { min: number; max: number };
  /** For mono and for stereo. Without them, it aims at a quality by default. */
  defaultBitrates?: readonly [number, number];
  /** Whether it can aim at a quality. Otherwise a quality stands for a bit rate. */
  hasQuality?: boolean;
}

/** What a container can hold. Code outside `formats/` asks these, and compares no container's name. */
export interface ContainerTraits {
  name: string;
  family: Family;
  /** The family whose chunks it holds, beside its own. */
  innerFamily?: Family;
  /** The coding in which it holds all audio. Its `encodings` are then the PCM that it can pack. */
  packing?: WrittenPacking;
  /** Present where that coding is lossy. It then has no `encodings`. */
  lossy?: LossyTraits;
  /** Whether ffmpeg writes and imports it for us. It then has no carrier. */
  needsFfmpeg?: boolean;
  /** Whether files that are joined into it become chapters. */
  isAudiobook?: boolean;
  /** Whether its pages are numbered from the head on, so that the head cannot change once audio follows it. */
  numbersPages?: boolean;
  /** Without the dot. The first is the one that we give new files. */
  extensions: readonly string[];
  /** Those that we write. */
  encodings: readonly Encoding[];
  /** The container that takes its place where it cannot hold an encoding or a byte order. Its files share our extensions. */
  widensTo?: Container;
  /** Whether it is the wider form of another container, whose extensions its files often have. */
  isWideForm?: boolean;
  /** Of the samples that we write. With `either`, integer PCM may be asked for little-endian. */
  byteOrder: 'big' | 'little' | 'either';
  /** Whether its 8-bit PCM is unsigned. */
  unsignedBytes: boolean;
  /** Whether it can state fewer valid bits than it stores: any number, or only those that need all the stored bytes. */
  validBits: 'any' | 'last-byte' | 'none';
  /** Absent, like the two limits after it, where the container sets none of its own. */
  leastBits?: number;
  mostChannels?: number;
  mostSampleRate?: number;
  fractionalRate: boolean;
  /** Whether it states the exact frames of compressed audio. Without that, the last block counts whole. */
  countsFrames: boolean;
  /** Whether its metadata is in chunks, which may follow the audio. Without them it all stands in the head. */
  hasChunks: boolean;
  /** Whether a head that is sent down a pipe may leave the length open. */
  mayOmitLength: boolean;
  /** The size that a file cannot pass. */
  mostBytes: number;
}

export const INTEGER_ENCODINGS = ['pcm8', 'pcm16', 'pcm24', 'pcm32'] as const;
export const PLAIN_ENCODINGS = [...INTEGER_ENCODINGS, 'float32', 'float64', 'ulaw', 'alaw'] as const;
