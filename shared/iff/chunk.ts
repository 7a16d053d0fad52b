import { EarmarkError } from '../errors.ts';
import { NO_BYTES, roundUp } from '../io/bytes.ts';
import { readBytes, type ByteSource } from '../io/source.ts';
import { toSource, type SourceLike } from '../io/stream-source.ts';
import { headerBytes, parseHeader, type ChunkHeader, type Framing } from './header.ts';

export interface ChunkOptions extends Partial<Framing> {
  /** Whether a chunk's stated size counts its header. */
  sizeIncludesHeader?: boolean;
}

/** Where a chunk lies, and how its neighbours are framed. */
export interface ChunkContext extends ChunkOptions {
  source: ByteSource;
  /** The end of its parent. */
  limit: number;
}

const FIRST_READ_BYTES = 1 << 16;

/** A stream's length is unknown, so the buffer grows with the bytes that come and not with the size that is declared. */
async function readGrowing(source: ByteSource, offset: number, length: number): Promise<Uint8Array> {
  for (let wanted = source.size === Infinity ? FIRST_READ_BYTES : length; ; wanted *= 4) {
    const bytes = await readBytes(source, offset, Math.min(wanted, length));
    if (bytes.length < wanted || wanted >= length) return bytes;
  }
}

/** A window on the body of one chunk. Positions count from the body's start. It never closes its source. */
export class Chunk implements ChunkHeader, AsyncDisposable {
  readonly id: string;
  /** Of the header, in the source. */
  readonly offset: number;
  readonly bodyOffset: number;
  /** Of the body, without padding: `declaredSize`, unless the source is known to hold another. */
  readonly size: number;
  readonly declaredSize: number;
  readonly #context: ChunkContext;
  #position = 0;
  #closed = false;

  protected constructor(header: ChunkHeader, context: ChunkContext) {
    this.id = header.id;
    this.offset = header.offset;
    this.bodyOffset = header.bodyOffset;
    this.size = header.size;
    this.declaredSize = header.declaredSize;
    this.#context = context;
  }

  /** The chunk at `offset`, or null at the source's end. By default it is big-endian and aligned to 2. */
  static async open(input: SourceLike, options: ChunkOptions & { offset?: number } = {}): Promise<Chunk | null> {
    const { offset = 0, alignment = 2 } = options;
    if (!Number.isSafeInteger(offset) || offset < 0 || !Number.isInteger(alignment) || alignment < 1) {
      throw new EarmarkError('usage', 'a chunk needs a whole offset of 0 or more, and a whole alignment of 1 or more');
    }
    return Chunk.#at(offset, { ...options, source: toSource(input), limit: Infinity });
  }

  static async #at(offset: number, context: ChunkContext): Promise<Chunk | null> {
    const framing = { littleEndian: context.littleEndian ?? false, wide: context.wide };
    const bodyOffset = offset + headerBytes(framing);
    const bytes = await readBytes(context.source, offset, Math.min(bodyOffset, context.limit) - offset);
    if (bytes.length === 0) return null;
    const header = parseHeader(bytes, 0, framing);
    if (!header) throw new EarmarkError('malformed', `the bytes end ${bytes.length} into a chunk's header`, { offset });
    const declaredSize = header.size - (context.sizeIncludesHeader ? bytes.length : 0);
    if (declaredSize < 0) {
      throw new EarmarkError('malformed', `chunk "${header.id}" declares fewer bytes than its header has`, { offset });
    }
    const size = Math.min(declaredSize, Math.min(context.limit, context.source.size) - bodyOffset);
    return new Chunk({ id: header.id, offset, bodyOffset, size, declaredSize }, context);
  }

  /** Where the next chunk starts in the source: after the body and its padding. */
  get nextOffset(): number {
    return this.bodyOffset + roundUp(this.size, this.#context.alignment ?? 2);
  }

  tell(): number {
    this.#checkOpen();
    return this.#position;
  }

  /** At most `length` bytes, by default all that are left, without moving. */
  async peek(length = Infinity): Promise<Uint8Array> {
    if (!(length >= 0)) throw new EarmarkError('usage', `${length} is no length; leave it out to read all the rest`);
    const wanted = Math.min(Math.floor(length), this.size - this.tell());
    return wanted === 0 ? NO_BYTES : readGrowing(this.#context.source, this.bodyOffset + this.#position, wanted);
  }

  /** At most `length` bytes, by default all that are left. None at the end. */
  async read(length = Infinity): Promise<Uint8Array> {
    const bytes = await this.peek(length);
    this.#position += bytes.length;
    return bytes;
  }

  /** On a forward-only source it moves forward only. */
  seek(distance: number, from: 'start' | 'here' | 'end' = 'start'): void {
    const position = { start: 0, here: this.tell(), end: this.size }[from] + distance;
    if (!Number.isInteger(position) || position < 0 || position > this.size) {
      throw new EarmarkError('usage', `${position} is no position in chunk "${this.id}", which has ${this.size} bytes`);
    }
    if (position < this.#position && !this.#context.source.seekable) {
      throw new EarmarkError('usage', `chunk "${this.id}" is in a stream, which cannot go back; open a file or bytes`);
    }
    this.#position = position;
  }

  /** Moves to the end. */
  skip(): void {
    this.#checkOpen();
    this.#position = this.size;
  }

  /** Opens the chunk that starts at the position, and moves past it. Null at the end. */
  async readChunk(): Promise<Chunk | null> {
    const limit = this.bodyOffset + this.size;
    const child = await Chunk.#at(this.bodyOffset + this.tell(), { ...this.#context, limit });
    if (child) this.#position = Math.min(child.nextOffset, limit) - this.bodyOffset;
    return child;
  }

  /** Closes this chunk and opens the one after it. Null after the last. */
  async next(): Promise<Chunk | null> {
    this.close();
    return this.size === Infinity ? null : Chunk.#at(this.nextOffset, this.#context);
  }

  close(): void {
    this.#closed = true;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.close();
  }

  #checkOpen(): void {
    if (this.#closed) throw new EarmarkError('usage', `chunk "${this.id}" is closed`);
  }
}
