export const LOSSLESS_CONTAINERS = ['aiff', 'aifc', 'au', 'wav', 'rf64', 'flac'] as const;
/** Those that we read and write ourselves. */
export const NATIVE_CONTAINERS = [...LOSSLESS_CONTAINERS, 'mp3', 'ogg', 'opus'] as const;
export const CONTAINERS = [...NATIVE_CONTAINERS, 'm4a', 'm4b'] as const;
export type Container = (typeof CONTAINERS)[number];

/** The encodings that we decode, but for the integers of more than 32 bits. */
export const ENCODINGS = [
  'pcm8',
  'pcm16',
  'pcm24',
  'pcm32',
  'float32',
  'float64',
  'ulaw',
  'alaw',
  'dvi-adpcm',
  'ima4',
  'ima-adpcm',
  'ms-adpcm',
  'g721',
  'g723-24',
  'g723-40',
  'g722',
  'gsm610',
] as const;
export type Encoding = (typeof ENCODINGS)[number];

/** How samples are stored. */
export interface AudioFormat {
  /** An `Encoding`, or the id of one that we can only name, such as `mp3`. */
  encoding: string;
  sampleRate: number;
  channels: number;
  /** The valid bits, which stand at the top of the stored ones. For compressed audio, those of a decoded sample. */
  bitsPerSample: number;
  littleEndian: boolean;
  /** Integer PCM only. */
  unsigned: boolean;
  /** The bytes of a block, where the file chooses them: WAV's ADPCM, and GSM (65 in WAV, else 33). */
  blockBytes?: number;
  /** The frames of a block, where the file states them. */
  blockFrames?: number;
  /** MS ADPCM's predictor pairs, if the file states them. */
  coefficients?: [number, number][];
}

/** How FLAC's packets say where they belong: each starts at its number times `framesPerNumber`, less `firstFrame`. */
export interface FlacPacking {
  codec: 'flac';
  framesPerNumber: number;
  firstFrame: number;
}

export const USUAL_FLAC_LEVEL = 5;
export const MAX_FLAC_LEVEL = 8;

/** The lossy codecs' qualities run from 0 to this, the best. */
export const MAX_QUALITY = 10;
export const OPUS_RATE = 48_000;

export interface Mp3Packing {
  codec: 'mp3';
  /** The decoded frames before the track's first. What follows its last is padding. */
  delay: number;
}

/** One stream of an Ogg, which may be a chain of them. */
export interface OggLink {
  codec: 'vorbis' | 'opus';
  sampleRate: number;
  channels: number;
  /** Its bytes in the file, headers included. */
  offset: number;
  endOffset: number;
  /** The granule position of its first frame, behind the delay. What follows its frames is padding. */
  firstGranule: number;
  /** At its own rate. */
  frames: number;
  /** The track's frame at which it starts. */
  start: number;
}

export interface OggPacking {
  /** That of the first link. */
  codec: OggLink['codec'];
  links: OggLink[];
}

/** Words that are not what the header says: an integer at their bottom or filling them, or a float at any full scale. */
type WordPacking = { codec: 'low-bits' | 'whole-words' } | { codec: 'scaled-floats'; fullScale: number };

/** A coding that must be unpacked to PCM before its bytes are of use. */
export type Packing = FlacPacking | Mp3Packing | OggPacking | { codec: 'dwvw' } | WordPacking;

/** The codecs of packets that we write. AAC takes ffmpeg. */
export type WrittenPacking = 'flac' | 'mp3' | 'vorbis' | 'opus' | 'aac';

/** Where a file's audio lies, and what it holds. */
export interface AudioTrack {
  format: AudioFormat;
  /** `Infinity`, like `byteLength`, in a stream that does not state its length. */
  frames: number;
  offset: number;
  byteLength: number;
  /** With it, `format` is the PCM that the bytes unpack to. */
  packing?: Packing;
}
