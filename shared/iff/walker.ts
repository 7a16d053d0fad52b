import { EarmarkError, type Warning } from '../errors.ts';
import { latin1, roundUp } from '../io/bytes.ts';
import { readBytes, type ByteSource } from '../io/source.ts';
import { toSource, type SourceLike } from '../io/stream-source.ts';
import { checkLimit } from '../limits.ts';
import { Chunk, type ChunkContext } from './chunk.ts';
import { groupFraming, TYPE_BYTES } from './groups.ts';
import type { ChunkHeader } from './header.ts';
import { readTopGroup, skipLeadingTags, type Root } from './root.ts';
import { freshEffort, scanChunks, sizeMismatch, type ScanOptions } from './scan.ts';

interface Place {
  /** 0 at the top level. */
  depth: number;
  parent: Group | null;
  /** Such as `RIFF:WAVE/LIST:INFO/INAM`. */
  path: string;
}

/** A chunk that holds others. Its `size` counts the type, and at the top level may be corrected by the group's end. */
export interface Group extends ChunkHeader, Place {
  type: string;
}

const placeIn = (parent: Group | null, name: string): Place =>
  parent ? { depth: parent.depth + 1, parent, path: `${parent.path}/${name}` } : { depth: 0, parent, path: name };

/** A chunk that holds data. On a forward-only source, read it before the walk goes on. */
export class DataChunk extends Chunk implements Place {
  readonly depth: number;
  readonly parent: Group | null;
  readonly path: string;

  constructor(header: ChunkHeader, context: ChunkContext, parent: Group) {
    super(header, context);
    ({ depth: this.depth, parent: this.parent, path: this.path } = placeIn(parent, header.id));
  }
}

export type WalkEvent = { kind: 'group-start' | 'group-end'; chunk: Group } | { kind: 'data'; chunk: DataChunk };

export interface WalkerOptions {
  /** Refuses a file whose first group has another type, or none of these. */
  rootType?: string | readonly string[];
}

/** A group that the walk is inside. */
interface Level {
  group: Group;
  extent: ScanOptions;
  children: AsyncGenerator<ChunkHeader, number>;
}

/**
 * Visits every chunk of an IFF or RIFF file in order, as `for await (const { kind, chunk } of new Walker(bytes))`;
 * leave the loop to stop early. It reads past wrong sizes and padding, and never closes its source.
 */
export class Walker implements AsyncIterable<WalkEvent> {
  /** The faults met so far. */
  readonly warnings: Warning[] = [];
  readonly #source: ByteSource;
  readonly #rootTypes: readonly string[] | undefined;
  #count = 0;
  #effort = freshEffort();

  constructor(input: SourceLike, { rootType }: WalkerOptions = {}) {
    this.#source = toSource(input);
    this.#rootTypes = typeof rootType === 'string' ? [rootType] : rootType;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<WalkEvent, void> {
    this.warnings.length = this.#count = 0;
    this.#effort = freshEffort();
    // AVI files and Maya's caches are several groups in a row.
    for (let root: Root | null = await this.#firstRoot(); root;) {
      const end: number = yield* this.#walkRoot(root);
      root = await this.#rootAfter(root, end);
    }
  }

  async #firstRoot(): Promise<Root> {
    const offset = await skipLeadingTags(this.#source);
    const root = await readTopGroup(this.#source, offset);
    if (!root) {
      const cause = this.#source.size === 0 ? 'it is empty' : 'it does not start with a group such as FORM or RIFF';
      throw new EarmarkError('unsupported', `this is no IFF or RIFF file: ${cause}`, { offset });
    }
    if (this.#rootTypes && !this.#rootTypes.includes(root.type)) {
      const wanted = this.#rootTypes.map((type) => `"${type}"`).join(' or ');
      throw new EarmarkError('unsupported', `the file's type is "${root.type}", not ${wanted}`, { offset });
    }
    return root;
  }

  async #rootAfter(root: Root, end: number): Promise<Root | null> {
    // The scan may have looked beyond `end`, and a stream cannot go back there.
    const isSafe = this.#source.seekable || (end >= root.declaredEnd && root.audioId === undefined);
    if (!isSafe || end >= this.#source.size) return null;
    const bodyOffset = root.start - TYPE_BYTES;
    const padded = bodyOffset + roundUp(Math.max(end, root.declaredEnd) - bodyOffset, root.alignment ?? 2);
    return (await readTopGroup(this.#source, end)) ?? readTopGroup(this.#source, padded);
  }

  /** Returns the offset at which the root's children end. A stack keeps an event's cost the same at any depth. */
  async *#walkRoot(root: Root): AsyncGenerator<WalkEvent, number> {
    const bodyOffset = root.start - TYPE_BYTES;
    const declaredSize = Math.max(0, root.declaredEnd - bodyOffset);
    const size = Math.min(declaredSize, root.limit - bodyOffset);
    const top = this.#enter(
      { id: root.id, offset: root.offset, bodyOffset, size, declaredSize },
      root.type,
      root,
      null,
    );
    const levels = [top];
    yield { kind: 'group-start', chunk: top.group };

    for (;;) {
      const level = levels[levels.length - 1];
      const next = await level.children.next();
      if (!next.done && !(level === top && startsNextRoot(next.value, root))) {
        yield await this.#visit(next.value, levels);
        continue;
      }
      const reached = next.done ? next.value : next.value.offset;
      const end = level === top ? await this.#finishRoot(top.group, root, reached) : reached;
      yield { kind: 'group-end', chunk: level.group };
      if (levels.pop() === top) return end;
    }
  }

  /** Gives a chunk's event. A group goes on top of `levels`. */
  async #visit(header: ChunkHeader, levels: Level[]): Promise<WalkEvent> {
    const { group: parent, extent } = levels[levels.length - 1];
    const framing = header.size >= TYPE_BYTES ? groupFraming(header.id, extent) : undefined;
    if (!framing) {
      checkLimit('chunks', ++this.#count, header.offset);
      return { kind: 'data', chunk: new DataChunk(header, { ...extent, source: this.#source }, parent) };
    }
    const type = latin1(await readBytes(this.#source, header.bodyOffset, TYPE_BYTES));
    const end = header.bodyOffset + header.size;
    const inside = { ...framing, start: header.bodyOffset + TYPE_BYTES, declaredEnd: end, limit: end };
    const level = this.#enter(header, type, inside, parent);
    levels.push(level);
    return { kind: 'group-start', chunk: level.group };
  }

  #enter(header: ChunkHeader, type: string, extent: ScanOptions, parent: Group | null): Level {
    const group = { ...header, type, ...placeIn(parent, `${header.id}:${type}`) };
    checkLimit('chunks', ++this.#count, header.offset);
    checkLimit('groupDepth', group.depth + 1, header.offset);
    return { group, extent, children: scanChunks(this.#source, extent, this.warnings, this.#effort) };
  }

  /** Corrects the group's size, now that its children have `reached` their end, and gives that end. */
  async #finishRoot(group: Group, root: Root, reached: number): Promise<number> {
    // Only reading on shows how much of the group a stream has.
    if (!this.#source.seekable && (reached === Infinity || reached < root.declaredEnd)) {
      await readBytes(this.#source, Math.min(Math.max(reached, root.declaredEnd), Number.MAX_SAFE_INTEGER - 1), 1);
    }
    const end = Math.min(reached, this.#source.size);
    const used = end - group.bodyOffset;
    const present = Math.min(group.size, this.#source.size - group.bodyOffset);
    // The last child's padding need not be counted.
    group.size = used > roundUp(present, root.alignment ?? 2) ? used : present;
    if (group.size !== group.declaredSize) {
      this.warnings.push(sizeMismatch(`group "${group.id}"`, group.offset + 4, group.declaredSize, group.size));
    }
    return end;
  }
}

/** Chunks that come after a root's declared end are its late children, but a group there stands on its own. */
function startsNextRoot({ id, offset }: ChunkHeader, root: Root): boolean {
  const isLateList = id === 'LIST' && /^(RIF|RF64|BW64)/.test(root.id);
  const statesSize = root.declaredEnd >= root.start;
  return statesSize && offset >= root.declaredEnd && !isLateList && groupFraming(id, root) !== undefined;
}
