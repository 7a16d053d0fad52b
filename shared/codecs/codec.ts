import type { AudioFormat } from '../model/audio.ts';

// Samples are interleaved doubles, in which full scale is 1: they hold every stored format exactly.

/** The smallest run of audio that fills whole bytes, all channels together. */
export interface Block {
  bytes: number;
  frames: number;
}

export interface Decoder {
  /** Decodes whole blocks. `samples` has exactly the room that they need. Any bytes decode without an error. */
  decode(bytes: Uint8Array, samples: Float64Array): void;
  /** Only where state runs on from block to block: an independent copy, from which a seek can resume. */
  clone?(): Decoder;
}

export interface Encoder {
  /** Encodes whole blocks, rounding and clamping as needed. `bytes` has exactly the room, and may hold old data. */
  encode(samples: Float64Array, bytes: Uint8Array): void;
}

export interface Codec {
  name: string;
  kind: 'integer' | 'float' | 'compressed';
  /** The width of a decoded sample. */
  bits: number;
  /** Throws a `malformed` or `unsupported` error for a format that cannot be. */
  block(format: AudioFormat): Block;
  /** Whether each block states where its decoding starts, so that it can stand behind any other. */
  hasBlockHeaders?: true;
  /** The frames that the first `byteCount` bytes of a cut block still give. Absent means none. */
  framesInCutBlock?(format: AudioFormat, byteCount: number): number;
  createDecoder(format: AudioFormat): Decoder;
  /** Absent where we only read. */
  createEncoder?(format: AudioFormat): Encoder;
}
