// Finding where chunks really end and start, when a file's sizes are wrong.
import { isZeros, latin1, roundUp } from '../io/bytes.ts';
import { readBytes, type ByteSource } from '../io/source.ts';
import { MEBIBYTE } from '../limits.ts';
import {
  HEADER_BYTES,
  isAudioChunkId,
  isFamiliarId,
  isFillerId,
  isPlausibleId,
  parseHeader,
  type Framing,
} from './header.ts';

/** The bytes of one group. */
export interface Extent extends Framing {
  /** Of the first child. */
  start: number;
  /** Where the group says that it ends. */
  declaredEnd: number;
  /** Where the bytes that could belong to it end. */
  limit: number;
  /** Whether its audio is known to run on past an end on which all sizes agree. */
  runsOn?: boolean;
}

const SEARCH_BYTES = 1 << 16;
const TAIL_SEARCH_BYTES = 4 * MEBIBYTE;
const FOUR_GIBIBYTES = 2 ** 32;

const MIN_PLACEHOLDER = 2 ** 31 - 32 * MEBIBYTE;
const CONVINCING_LINKS = 2;
const MAX_LEFT_FILLERS = 256;

const startsId = (byte: number): boolean => byte > 0x20 && byte < 0x7f;

/** The offset of the chunk with a familiar id that starts nearest to `expected`, and not before `from`. */
export async function findChunk(
  source: ByteSource,
  extent: Extent,
  from: number,
  expected: number,
  audioDue = false,
): Promise<number | null> {
  const start = Math.max(from, expected - SEARCH_BYTES);
  const bytes = await readBytes(source, start, Math.min(expected + SEARCH_BYTES, extent.limit) - start);
  let best: number | null = null;
  for (let at = 0; at + HEADER_BYTES <= bytes.length; at++) {
    if (!startsId(bytes[at]) || !isFamiliarId(latin1(bytes, at, at + 4))) continue;
    const header = parseHeader(bytes, at, extent);
    const offset = start + at;
    // The audio's size may be anything. Once it is found, its id is more likely one of those that cue points hold.
    if (!header || !(/data|SSND/.test(header.id) ? audioDue : offset + HEADER_BYTES + header.size <= extent.limit))
      continue;
    if (best === null || Math.abs(offset - expected) < Math.abs(best - expected)) best = offset;
  }
  return best;
}

/**
 * Whether the sizes from `offset` on lead to the end or to a familiar chunk. Audio may spell an id and a size, but hardly
 * a chain of them; and a chain vouches for an id that is not printable.
 */
export async function startsChain(source: ByteSource, extent: Extent, offset: number, links = 0): Promise<boolean> {
  const header = parseHeader(await readBytes(source, offset, HEADER_BYTES), 0, extent);
  if (!header || extent.wide) return false;
  if (links > 0 && isFamiliarId(header.id)) return true;
  const end = offset + HEADER_BYTES + header.size;
  const isPlausible = isPlausibleId(header.id);
  if (end > extent.limit || !(isPlausible || (links === 0 && header.size > 0 && /\w\w/.test(header.id)))) return false;
  for (const next of new Set([end + (header.size % 2), end])) {
    if (next >= extent.limit || next === extent.declaredEnd || (isPlausible && links === CONVINCING_LINKS)) return true;
    if (await startsChain(source, extent, next, links + 1)) return true;
  }
  return false;
}

/** Whether the file ends, or a chunk or a tag starts, at `end` or after a pad byte there. */
export async function isBoundary(source: ByteSource, extent: Extent, end: number, odd: boolean): Promise<boolean> {
  const { limit, declaredEnd } = extent;
  if (end > limit) return false;
  if (end + Number(odd) >= limit) return true;
  const bytes = await readBytes(source, end, HEADER_BYTES + Number(odd));
  for (const at of odd ? [0, 1] : [0]) {
    if (latin1(bytes, at, at + 3) === 'ID3' && bytes[at + 3] <= 4) return true;
    const header = parseHeader(bytes, at, extent);
    // The file was cut in the next header.
    if (!header) return declaredEnd >= end + HEADER_BYTES && declaredEnd > limit;
    // The audio's size may be anything, so only its id, in whatever letter case, can vouch for it.
    if (isFamiliarId(header.id) || /^(RIFF|FORM)$/.test(header.id) || isAudioChunkId(header.id)) return true;
    // The group's size vouches for a chunk within it, unless it is one of the huge ones that stand for "unknown".
    const isCounted =
      end + at + HEADER_BYTES + header.size <= declaredEnd && (declaredEnd <= limit || declaredEnd < MIN_PLACEHOLDER);
    if ((isCounted && isPlausibleId(header.id)) || (await startsChain(source, extent, end + at))) return true;
  }
  return false;
}

/** Whether the rest, from `offset` on, is filler alone: what a save in place leaves if it stops before counting it. */
export async function isOnlyFiller(source: ByteSource, framing: Framing, offset: number): Promise<boolean> {
  for (let at = offset, count = 0; count < MAX_LEFT_FILLERS; count++) {
    const header = parseHeader(await readBytes(source, at, HEADER_BYTES), 0, framing);
    if (!header) return at > offset;
    if (!isFillerId(header.id)) return false;
    at += HEADER_BYTES + roundUp(header.size, 2);
  }
  return false;
}

/** Where the chunks start that run without a gap to the end of the file, or that end if there are none. */
async function startOfLastChunks(source: ByteSource, extent: Extent, from: number): Promise<number> {
  const start = Math.max(from, extent.limit - TAIL_SEARCH_BYTES);
  const bytes = await readBytes(source, start, extent.limit - start);
  const reachesEnd = new Set([bytes.length]);
  let first = bytes.length;
  for (let at = bytes.length - HEADER_BYTES; at >= 0; at--) {
    // No chunk here reaches 16 MiB, so the top byte of its size is 0.
    if (!startsId(bytes[at]) || bytes[at + (extent.littleEndian ? 7 : 4)] !== 0) continue;
    const header = parseHeader(bytes, at, extent);
    if (!header) continue;
    const end = at + HEADER_BYTES + header.size;
    if (!reachesEnd.has(end) && !(header.size % 2 === 1 && reachesEnd.has(end + 1))) continue;
    if (isPlausibleId(header.id)) reachesEnd.add(at);
    // Audio that fades to silence can spell an id and a tiny size, so the first chunk must be more convincing.
    if (isFamiliarId(header.id) || (/^\w{3}[\w ]$/.test(header.id) && header.size >= 4)) first = at;
  }
  return start + first;
}

/** The real size of an audio chunk: the declared one if a boundary follows it, else all up to the next real chunk. */
export async function audioSize(
  source: ByteSource,
  extent: Extent,
  bodyOffset: number,
  declared: number,
  emptySize: number,
): Promise<number> {
  const odd = declared % 2 === 1;
  const end = bodyOffset + declared;
  for (let size = declared; bodyOffset + size <= extent.limit; size += FOUR_GIBIBYTES) {
    if (await isBoundary(source, extent, bodyOffset + size, odd)) return size;
  }
  const fits = declared > emptySize && end <= extent.limit;
  if (fits && Math.abs(end - extent.declaredEnd) <= 1 && !extent.runsOn) return declared;
  const last = await startOfLastChunks(source, extent, bodyOffset);
  const near = fits && last === extent.limit ? await findChunk(source, extent, bodyOffset, end) : null;
  const realEnd = near ?? last;
  // Zeros between the declared end and the next chunk are padding.
  const gap = fits && realEnd > end && realEnd - end < SEARCH_BYTES && realEnd < extent.limit;
  return gap && isZeros(await readBytes(source, end, realEnd - end)) ? declared : realEnd - bodyOffset;
}
