// What a codec of packets offers. The table of them is in packing.ts.
import type { AudioFormat, WrittenPacking } from '../model/audio.ts';

/** Gives a packed track's PCM, without its codec's delay and padding. One read at a time. */
export interface Unpacker {
  /** As `ByteSource.read`, at an offset in the PCM, and never past the track's frames. */
  read(offset: number, target: Uint8Array): Promise<number>;
}

/** Turns PCM into packets, and emits them in order. Its bytes do not depend on the threads, or on how the PCM is cut up. */
export interface Packer {
  /** The caller may reuse `pcm` once this resolves. */
  push(pcm: Uint8Array): Promise<void>;
  /** Emits what it can without ending the stream. */
  flush?(): Promise<void>;
  finish(): Promise<PackedAudio>;
  /** Lets go of its threads and its memory. It is due after `finish` and after a failure alike. */
  close(): void;
}

/** What only packing the audio shows. A codec adds the facts that its container states. */
export interface PackedAudio {
  byteCount: number;
  /** The codec's headers, where they are now truer. They keep their sizes. */
  headers?: Uint8Array[];
}

export interface PackingRequest {
  codec: WrittenPacking;
  /** How hard a lossless codec compresses. */
  level?: number;
  /** A lossy codec has one of these: kbps, or a quality up to `MAX_QUALITY`. */
  bitrate?: number;
  quality?: number;
}

/** Part of a packer's work, as plain data for another thread. */
export interface PackingTask {
  codec: WrittenPacking;
  input: unknown;
}

export interface PackingThreads {
  /** This one included. */
  count: number;
  /** Calls `runPackingTask` on another thread, once one is free. */
  run(task: PackingTask): Promise<unknown>;
}

export interface PackerSetup {
  request: PackingRequest;
  format: AudioFormat;
  emit(bytes: Uint8Array): Promise<void>;
  threads?: PackingThreads;
}

export const pcmFrameBytes = ({ channels, bitsPerSample }: Pick<AudioFormat, 'channels' | 'bitsPerSample'>): number =>
  channels * Math.ceil(bitsPerSample / 8);
