import { MemorySource } from './source.ts';

/** Somewhere to write bytes: a file, memory, or a stream. */
export interface ByteSink {
  /** If false, each write starts where the one before it ended. */
  readonly seekable: boolean;
  /** Writes all of `bytes` at `offset`. The caller may reuse them once this resolves. */
  write(offset: number, bytes: Uint8Array): Promise<void>;
  /** Reads back what was written. With it, a writer can move its audio to make room for a header that has grown. */
  read?(offset: number, target: Uint8Array): Promise<number>;
  /** Drops what lies past `length`. With it, a conversion can start again, and need not first find out whether it clips. */
  truncate?(length: number): Promise<void>;
}

export class MemorySink implements ByteSink {
  readonly seekable = true;
  #buffer = new Uint8Array(1024);
  #length = 0;

  /** What has been written so far. */
  get bytes(): Uint8Array {
    return this.#buffer.subarray(0, this.#length);
  }

  read(offset: number, target: Uint8Array): Promise<number> {
    return new MemorySource(this.bytes).read(offset, target);
  }

  async truncate(length: number): Promise<void> {
    this.#buffer.fill(0, length);
    this.#length = Math.min(this.#length, length);
  }

  async write(offset: number, bytes: Uint8Array): Promise<void> {
    const end = offset + bytes.length;
    if (end > this.#buffer.length) {
      const grown = new Uint8Array(Math.max(end, this.#buffer.length * 2));
      grown.set(this.bytes);
      this.#buffer = grown;
    }
    this.#buffer.set(bytes, offset);
    this.#length = Math.max(this.#length, end);
  }
}
