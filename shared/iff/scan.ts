import type { Warning } from '../errors.ts';
import { isZeros, roundUp } from '../io/bytes.ts';
import { readBytes, type ByteSource } from '../io/source.ts';
import { checkLimit } from '../limits.ts';
import { checkChunkCount, CHUNKS_WORTH_COUNTING } from './chunk-count.ts';
import {
  emptyAudioSize,
  HEADER_BYTES,
  headerBytes,
  isFamiliarId,
  isFillerId,
  isPlausibleId,
  paddingAfter,
  parseHeader,
  UNKNOWN_SIZE,
  type ChunkHeader,
} from './header.ts';
import { audioSize, findChunk, isBoundary, isOnlyFiller, startsChain, type Extent } from './recovery.ts';

export interface ScanOptions extends Extent {
  /** The chunk that may run on past its declared size: `data` or `SSND`. */
  audioId?: string;
  /** RF64's 64-bit sizes, by chunk id. */
  largeSizes?: ReadonlyMap<string, number>;
}

/** Shared by the scans of one file. */
export interface Effort {
  searches: number;
  audioChunks: number;
}

export const freshEffort = (): Effort => ({ searches: 0, audioChunks: 0 });

/** Bounds the time that a hopeless file takes. */
const MAX_SEARCHES = 32;
/** Programs that write to a pipe state 0, or something near 2 or 4 GiB. */
const isPlaceholder = (id: string, size: number): boolean =>
  size <= emptyAudioSize(id) || size === UNKNOWN_SIZE || Math.abs(size - 2 ** 31) <= 2 ** 24 + 2 ** 16;

/**
 * Says how audio that ends with its file is cut short. Undefined where the header is merely wrong: it was never finished,
 * it counts the whole file, or only a pad byte is missing.
 */
export function missingBytes(declared: number, actual: number, fileSize: number): string | undefined {
  const isUnfinished = isPlaceholder('data', declared) || Math.abs(declared - 2 ** 32) <= 2 ** 16 || declared > 2 ** 53;
  if (declared <= actual + 1 || isUnfinished || declared === fileSize || declared === fileSize - HEADER_BYTES)
    return undefined;
  return `it is cut short: ${declared - actual} of its ${declared} bytes of audio are missing`;
}

export function sizeMismatch(what: string, offset: number, declared: number, actual: number): Warning {
  return { code: 'size-mismatch', message: `${what} declares ${declared} bytes but has ${actual}`, offset };
}

/**
 * Lists the children of one group, reading past the faults that real files have, and returns the offset at which they
 * end. On a forward-only source it never reads back, and so takes sizes as they are declared.
 */
export async function* scanChunks(
  source: ByteSource,
  options: ScanOptions,
  warnings: Warning[] = [],
  effort = freshEffort(),
): AsyncGenerator<ChunkHeader, number> {
  const { declaredEnd, audioId, alignment = 2 } = options;
  const headerLength = headerBytes(options);
  const limit = (): number => Math.min(options.limit, source.size);
  const isAudioId = (id: string): boolean => id.toLowerCase() === audioId?.toLowerCase();
  let audioDue = audioId !== undefined;
  let count = 0;
  let offset = options.start;

  const maySearch = (): boolean => effort.searches++ < MAX_SEARCHES;
  const search = async (from: number, expected: number): Promise<number | null> =>
    options.wide || !maySearch() ? null : findChunk(source, options, from, expected, audioDue);

  async function realSize(id: string, bodyOffset: number, declared: number): Promise<number> {
    const isAudio = isAudioId(id) && audioDue;
    const room = limit() - bodyOffset;
    if (!source.seekable) {
      if (!isAudio || !isPlaceholder(id, declared)) return Math.min(declared, room);
      const chunksFollow = declared <= emptyAudioSize(id) && bodyOffset + declared + headerLength < declaredEnd;
      return chunksFollow && !isPlaceholder(id, declaredEnd - options.start + 4) ? declared : room;
    }
    if (isAudio && effort.audioChunks++ < MAX_SEARCHES)
      return audioSize(source, options, bodyOffset, declared, emptyAudioSize(id));
    const end = bodyOffset + declared;
    // A wrong size in front of the audio would hide it.
    if (!audioDue || (await isBoundary(source, options, end, declared % 2 === 1))) return Math.min(declared, room);
    const next = await search(bodyOffset, declared > room ? bodyOffset : end);
    return Math.min(declared, next === null ? room : next - bodyOffset);
  }

  while (offset + headerLength <= limit()) {
    const header = parseHeader(await readBytes(source, offset, headerLength), 0, options);
    if (!header) break;
    const { id } = header;
    const bodyOffset = offset + headerLength;
    if (offset >= declaredEnd && !audioDue) {
      const isLate = isPlausibleId(id) && (bodyOffset + header.size <= limit() || isFamiliarId(id));
      if (!isLate || id === 'RIFF' || id === 'FORM') break;
      // The start of a picture or an archive may spell an id and a small size, but hardly a chain of them.
      const followsEnd = source.seekable && offset <= declaredEnd + 1 && !isFamiliarId(id);
      if (followsEnd && !(await startsChain(source, options, offset))) break;
      if (isFillerId(id) && (!source.seekable || (await isOnlyFiller(source, options, offset)))) break;
    }
    if (!isPlausibleId(id) && !(source.seekable && (await startsChain(source, options, offset)))) {
      const next = await search(offset + 1, offset);
      if (next === null) break;
      if (!source.seekable || !isZeros(await readBytes(source, offset, next - offset))) {
        warnings.push({ code: 'stray-bytes', message: `${next - offset} bytes between chunks are no chunk`, offset });
      }
      offset = next;
      continue;
    }
    if (count === CHUNKS_WORTH_COUNTING) {
      await checkChunkCount(
        source,
        { ...options, start: offset, end: limit() },
        { counted: count, entersGroups: false },
      );
    }
    checkLimit('chunks', ++count, offset);
    const sizeKey = isAudioId(id) && audioDue ? audioId : header.size === UNKNOWN_SIZE ? id : undefined;
    const large = sizeKey === undefined ? undefined : options.largeSizes?.get(sizeKey);
    const declaredSize = large === 0 && header.size !== UNKNOWN_SIZE ? header.size : (large ?? header.size);
    const size = await realSize(id, bodyOffset, declaredSize);
    if (size !== declaredSize && size !== Infinity)
      warnings.push(sizeMismatch(`chunk "${id}"`, offset + 4, declaredSize, size));
    if (isAudioId(id)) audioDue = false;
    yield { id, offset, bodyOffset, size, declaredSize };

    offset = bodyOffset + size;
    if (offset === Infinity) return source.size;
    const due = size < declaredSize ? 0 : roundUp(size, alignment) - size;
    if (due === 0) continue;
    const after = await readBytes(source, offset, due + headerLength);
    const padding = paddingAfter(after, 0, due, limit() - offset, options);
    if (padding === 0 && size === declaredSize) {
      warnings.push({ code: 'missing-pad', message: `chunk "${id}" has an odd size but no pad byte`, offset });
    }
    offset = Math.min(offset + padding, limit());
  }
  return offset;
}
