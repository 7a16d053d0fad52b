import { NO_BYTES } from './bytes.ts';
import type { ByteSource } from './source.ts';

const MAX_STEP_BYTES = 1 << 18;

/** A stretch of a source in memory, for parsers that walk many small packets. It reads further ahead as the walk goes on. */
export class SourceWindow {
  /** Valid until the next `load`. */
  bytes = NO_BYTES;
  /** Of `bytes` in the source. */
  offset = 0;
  readonly end: number;
  readonly #source: ByteSource;
  #buffer = NO_BYTES;

  constructor(source: ByteSource, end: number) {
    this.#source = source;
    this.end = end;
  }

  /** Whether it has these bytes, or as many of them as lie before the end. */
  holds(offset: number, length: number): boolean {
    return offset >= this.offset && Math.min(offset + length, this.end) <= this.offset + this.bytes.length;
  }

  /** Gives the bytes from `offset` on: `length` at least, unless the source ends sooner. */
  async load(offset: number, length: number): Promise<Uint8Array> {
    if (!this.holds(offset, length)) {
      const walksOn = offset >= this.offset && offset <= this.offset + this.bytes.length;
      const step = Math.max(length, walksOn ? Math.min(2 * this.bytes.length, MAX_STEP_BYTES) : 0);
      const wanted = Math.max(0, Math.min(step, this.end - offset));
      if (wanted > this.#buffer.length) this.#buffer = new Uint8Array(wanted);
      this.bytes = NO_BYTES;
      this.bytes = this.#buffer.subarray(0, await this.#source.read(offset, this.#buffer.subarray(0, wanted)));
      this.offset = offset;
    }
    return this.bytes.subarray(offset - this.offset);
  }
}
