import { EarmarkError } from '../errors.ts';
import { MemorySource, type ByteSource } from './source.ts';

/** A forward-only source over a Node stream, a web stream or any other async iterable of bytes. It never closes it. */
export class StreamSource implements ByteSource {
  readonly seekable = false;
  size = Infinity;
  readonly #stream: AsyncIterator<Uint8Array>;
  readonly #held: Uint8Array[] = [];
  #heldStart = 0;
  #heldEnd = 0;
  #earliest = 0;

  constructor(stream: AsyncIterable<Uint8Array>) {
    this.#stream = stream[Symbol.asyncIterator]();
  }

  async read(offset: number, target: Uint8Array): Promise<number> {
    if (offset < this.#earliest)
      throw new EarmarkError('usage', 'a stream cannot go back; open a file or bytes to seek');
    this.#earliest = offset;
    this.#release();
    while (this.#heldEnd < Math.min(offset + target.length, this.size)) {
      const next = await this.#stream.next();
      if (next.done) this.size = this.#heldEnd;
      else {
        // A copy, since a producer may reuse its buffer.
        this.#held.push(new Uint8Array(next.value));
        this.#heldEnd += next.value.length;
        this.#release();
      }
    }
    let filled = 0;
    let skip = offset - this.#heldStart;
    for (const piece of this.#held) {
      const part = piece.subarray(skip, skip + target.length - filled);
      target.set(part, filled);
      filled += part.length;
      skip = 0;
    }
    return filled;
  }

  #release(): void {
    let count = 0;
    while (count < this.#held.length && this.#heldStart + this.#held[count].length <= this.#earliest) {
      this.#heldStart += this.#held[count++].length;
    }
    this.#held.splice(0, count);
  }
}

/** Whatever the library reads from, short of a path. */
export type SourceLike = ByteSource | Uint8Array | ArrayBuffer | AsyncIterable<Uint8Array>;

export function toSource(input: SourceLike): ByteSource {
  if (ArrayBuffer.isView(input)) return new MemorySource(input);

  if (typeof input === 'object' && input !== null) {
    if ('byteLength' in input) return new MemorySource(new Uint8Array(input));
    if (Symbol.asyncIterator in input) return new StreamSource(input);
    if ('read' in input) return input;
  }
  throw new EarmarkError(
    'usage',
    'give bytes, a source or a stream; openReader and openSource take a path, as a string',
  );
}
