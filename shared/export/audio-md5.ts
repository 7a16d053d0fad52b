import { isKernelPcm, sampleWidth, type AudioSource } from '../audio/sources.ts';
import { lowerSamples } from '../codecs/flac/stream.ts';
import { unpacked } from '../codecs/packing.ts';
import { layoutOf } from '../dsp/kernels.ts';
import { withWorkspace } from '../dsp/workspace.ts';
import { EarmarkError, type Warning } from '../errors.ts';
import type { AudioDocument } from '../formats/document.ts';
import { dataChunkBody } from '../formats/md5.ts';
import type { ByteRange, ByteSource } from '../io/source.ts';
import { throwIfCancelled, type JobControl } from '../job-control.ts';
import type { AudioFormat } from '../model/audio.ts';

/** Works out an MD5. One call at a time. */
export interface Hasher {
  /** Once this settles, the bytes may be changed. */
  update(bytes: Uint8Array): Promise<void> | void;
  /** In hexadecimal. */
  digest(): Promise<string> | string;
  /** Must follow, whatever has happened. */
  close?(): void;
}

/** Whole samples of any width. */
const BLOCK_BYTES = 3 << 17;

/** Passes PCM on as WAV stores it: little-endian, and unsigned only at 8 bits. */
function asInWav(format: AudioFormat, hasher: Hasher): Hasher['update'] {
  const width = isKernelPcm(format) ? sampleWidth(format) : 0;
  const littleEndian = width > 1;
  const from = layoutOf(width, { ...format, littleEndian: littleEndian && format.littleEndian });
  const to = layoutOf(width, { littleEndian, unsigned: width === 1 });
  if (width === 0 || from === to) return (bytes) => hasher.update(bytes);
  return (bytes) =>
    withWorkspace(async (workspace) => {
      const [source, target] = [workspace.store(bytes), workspace.allocate(bytes.length)];
      workspace.kernels.repack(source, target, bytes.length / width, from, to);
      await hasher.update(workspace.bytes(target, bytes.length));
    });
}

/** Passes little-endian PCM on as FLAC hashes it: with the valid bits at the bottom, not the top. */
function asInFlac({ bitsPerSample }: AudioFormat, hasher: Hasher): Hasher['update'] {
  return (bytes) => hasher.update(bitsPerSample % 8 ? lowerSamples(bytes.slice(), bitsPerSample) : bytes);
}

/**
 * The MD5 of a file's audio: that of a WAV's `data` chunk, or the one that FLAC defines. PCM in another container has
 * that of the chunk which it would have as a WAV. What is read in order through `audio` is hashed on its way.
 */
export class AudioMd5 {
  readonly audio: AudioSource;
  /** The file's, and those of the audio that has been read. */
  readonly warnings: Warning[];
  readonly #source: ByteSource;
  readonly #range: ByteRange;
  readonly #hasher: Hasher;
  readonly #update: Hasher['update'];
  #hashed = 0;
  #block?: Uint8Array;

  constructor(document: AudioDocument, hasher: Hasher) {
    this.warnings = [...document.warnings];
    const body = dataChunkBody(document);
    const [source, track] = body
      ? [document.source, document.track]
      : unpacked(document.source, document.track, this.warnings);
    this.#source = source;
    this.#range = body ?? { offset: track.offset, length: track.byteLength };
    this.#hasher = hasher;
    const arrange = document.track.packing?.codec === 'flac' ? asInFlac : asInWav;
    this.#update = body || !document.decodable ? (bytes) => hasher.update(bytes) : arrange(track.format, hasher);
    this.audio = { track, bytes: { seekable: true, size: source.size, read: (...range) => this.#read(...range) } };
  }

  /** Reads whatever has not been read of the audio's first `length` bytes. */
  async hashUpTo(length: number, control: JobControl): Promise<void> {
    while (this.#hashed < length) {
      throwIfCancelled(control);
      control.onProgress?.(this.#hashed / length);
      const part = (this.#block ??= new Uint8Array(Math.min(BLOCK_BYTES, this.#range.length))).subarray(
        0,
        length - this.#hashed,
      );
      if ((await this.#read(this.#range.offset + this.#hashed, part)) < part.length)
        throw new EarmarkError('io', 'its audio ends sooner than it should; the file is cut short or has changed');
    }
  }

  async finish(control: JobControl = {}): Promise<string> {
    await this.hashUpTo(this.#range.length, control);
    return this.#hasher.digest();
  }

  async #read(offset: number, target: Uint8Array): Promise<number> {
    const count = await this.#source.read(offset, target);
    const first = this.#range.offset + this.#hashed - offset;
    const end = Math.min(count, this.#range.offset + this.#range.length - offset);
    if (first >= 0 && first < end) {
      await this.#update(target.subarray(first, end));
      this.#hashed += end - first;
    }
    return count;
  }
}
