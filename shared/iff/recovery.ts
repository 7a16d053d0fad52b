// Finding where chunks really end and start, when a file's sizes are wrong.
import { isZeros, latin1 } from '../io/bytes.ts';
import { readBytes, type ByteSource } from '../io/source.ts';
import { MEBIBYTE } from '../limits.ts';
import { HEADER_BYTES, isFamiliarId, isPlausibleId, parseHeader, type Framing } from './header.ts';

/** The bytes of one group. */
export interface Extent extends Framing {
  /** Of the first child. */
  start: number;
  /** Where the group says that it ends. */
  declaredEnd: number;
  /** Where the bytes that could belong to it end. */
  limit: number;
}

const SEARCH_BYTES = 1 << 16;
const TAIL_SEARCH_BYTES = 4 * MEBIBYTE;
const FOUR_GIBIBYTES = 2 ** 32;
/** Fewer stray bytes than this after a consistent file are debris; more are audio that the header had yet to count. */
const DEBRIS_BYTES = 256;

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

/** Whether the file ends, or a chunk or a tag starts, at `end` or after a pad byte there. */
export async function isBoundary(source: ByteSource, extent: Extent, end: number, odd: boolean): Promise<boolean> {
  if (end > extent.limit) return false;
  if (end + Number(odd) >= extent.limit) return true;
  const bytes = await readBytes(source, end, HEADER_BYTES + 1);
  return (odd ? [0, 1] : [0]).some((at) => {
    if (latin1(bytes, at, at + 3) === 'ID3' && bytes[at + 3] <= 4) return true;
    const header = parseHeader(bytes, at, extent);
    // The file was cut in the next header.
    if (!header) return extent.declaredEnd >= end + HEADER_BYTES && extent.declaredEnd > extent.limit;
    if (isFamiliarId(header.id) || header.id === 'RIFF' || header.id === 'FORM') return true;
    const room = Math.max(extent.limit, extent.declaredEnd < FOUR_GIBIBYTES / 2 - MEBIBYTE ? extent.declaredEnd : 0);
    return isPlausibleId(header.id) && end + at + HEADER_BYTES + header.size <= room;
  });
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

/** Whether the bytes from `start` on, which the header does not count, are padding or debris rather than audio. */
export async function isDebris(source: ByteSource, start: number, limit: number): Promise<boolean> {
  const bytes = await readBytes(source, start, Math.min(SEARCH_BYTES, limit - start));
  return bytes.length < DEBRIS_BYTES || (bytes.length < SEARCH_BYTES && isZeros(bytes));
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
  if (fits && Math.abs(end - extent.declaredEnd) <= 1 && (await isDebris(source, end, extent.limit))) return declared;
  const last = await startOfLastChunks(source, extent, bodyOffset);
  const near = fits && last === extent.limit ? await findChunk(source, extent, bodyOffset, end) : null;
  const realEnd = near ?? last;
  // Zeros between the declared end and the next chunk are padding.
  const gap = fits && realEnd > end && realEnd - end < SEARCH_BYTES && realEnd < extent.limit;
  return gap && isZeros(await readBytes(source, end, realEnd - end)) ? declared : realEnd - bodyOffset;
}
