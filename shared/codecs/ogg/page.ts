// Ogg's pages (RFC 3533). A page holds up to 255 segments, and a packet ends with the first segment under 255 bytes.
import { concatBytes, latin1, latin1Bytes, uint32At, viewOf } from '../../io/bytes.ts';
import type { SourceWindow } from '../../io/source-window.ts';

export const CAPTURE = 'OggS';
export const [CONTINUES, FIRST_PAGE, LAST_PAGE] = [1, 2, 4];
export const PAGE_HEADER_BYTES = 27;
export const MAX_SEGMENTS = 255;
const SEGMENT_BYTES = 255;
export const MAX_PAGE_BYTES = PAGE_HEADER_BYTES + MAX_SEGMENTS * (1 + SEGMENT_BYTES);
const AT = { flags: 5, granule: 6, serial: 14, sequence: 18, crc: 22, segments: 26 };
/** Most pages are shorter. */
const SEARCH_BYTES = 1 << 13;

export interface PageFields {
  flags: number;
  /** The codec's position behind the last packet that ends here; -1 if none does. */
  granule: number;
  serial: number;
  sequence: number;
}

export interface Page extends PageFields {
  /** All of it. Valid for as long as the bytes that it was read from. */
  bytes: Uint8Array;
}

export type PlacedPage = Page & { offset: number; end: number };

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ 0x04c11db7 : crc << 1;
  return crc;
});

function crcOf(page: Uint8Array): number {
  let crc = 0;
  for (let at = 0; at < page.length; at++)
    crc = (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ (at >= AT.crc && at < AT.segments ? 0 : page[at])];
  return crc >>> 0;
}

export const isSound = ({ bytes }: Page): boolean => crcOf(bytes) === uint32At(bytes, AT.crc, true);

/** The size of the page at `at`, or the least that it can be if `bytes` end in its header. 0 where none starts. */
export function pageSize(bytes: Uint8Array, at: number): number {
  if (at + PAGE_HEADER_BYTES > bytes.length) return PAGE_HEADER_BYTES;
  if (bytes[at] !== 0x4f || latin1(bytes, at, at + 4) !== CAPTURE || bytes[at + 4] !== 0) return 0;
  const segments = bytes[at + AT.segments];
  let size = PAGE_HEADER_BYTES + segments;
  for (let segment = 0; segment < segments; segment++) size += bytes[at + PAGE_HEADER_BYTES + segment] ?? SEGMENT_BYTES;
  return size;
}

export function parsePage(bytes: Uint8Array): Page {
  return {
    flags: bytes[AT.flags],
    granule: uint32At(bytes, AT.granule, true) + (uint32At(bytes, AT.granule + 4, true) | 0) * 2 ** 32,
    serial: uint32At(bytes, AT.serial, true),
    sequence: uint32At(bytes, AT.sequence, true),
    bytes,
  };
}

/** The whole page that starts at `offset`, with its CRC unchecked; null if none does. */
export async function pageAt(window: SourceWindow, offset: number): Promise<PlacedPage | null> {
  const size = pageSize(await window.load(offset, PAGE_HEADER_BYTES + MAX_SEGMENTS), 0);
  const bytes = await window.load(offset, size);
  return size > 0 && size <= bytes.length
    ? { ...parsePage(bytes.subarray(0, size)), offset, end: offset + size }
    : null;
}

/** The first sound page from `start` on. */
export async function findPage(window: SourceWindow, start: number): Promise<PlacedPage | null> {
  for (let offset = start; offset + PAGE_HEADER_BYTES <= window.end;) {
    const bytes = await window.load(offset, SEARCH_BYTES);
    if (bytes.length < PAGE_HEADER_BYTES) break;
    let at = 0;
    while (pageSize(bytes, at) === 0) at++;
    const isCandidate = at + PAGE_HEADER_BYTES <= bytes.length;
    const page = isCandidate ? await pageAt(window, offset + at) : null;
    if (page && isSound(page)) return page;
    offset += at + Number(isCandidate);
  }
  return null;
}

/** The pieces of packets that a page holds. `unfinished` is the start, or the middle, of one that goes on in the next. */
export function piecesOf({ bytes }: Page): { finished: Uint8Array[]; unfinished: Uint8Array | null } {
  const finished: Uint8Array[] = [];
  const bodyStart = PAGE_HEADER_BYTES + bytes[AT.segments];
  let [start, end] = [bodyStart, bodyStart];
  for (let at = PAGE_HEADER_BYTES; at < bodyStart; at++) {
    end += bytes[at];
    if (bytes[at] < SEGMENT_BYTES) finished.push(bytes.subarray(start, (start = end)));
  }
  return { finished, unfinished: end > start ? bytes.subarray(start, end) : null };
}

/** Joins the packets of pages that follow one another. A packet whose start it has not seen is left out. */
export class PacketJoiner {
  #pieces: Uint8Array[] = [];

  /** The packets that end on this page. They may be views of it. */
  add(page: Page): Uint8Array[] {
    const { finished, unfinished } = piecesOf(page);
    const isOrphan = (page.flags & CONTINUES) !== 0 && this.#pieces.length === 0;
    if (!(page.flags & CONTINUES)) this.#pieces = [];
    if (finished.length > 0 && this.#pieces.length > 0)
      finished[0] = concatBytes([...this.#pieces.splice(0), finished[0]]);
    if (unfinished && !(isOrphan && finished.length === 0)) this.#pieces.push(unfinished.slice());
    return isOrphan ? finished.slice(1) : finished;
  }

  get isWithinPacket(): boolean {
    return this.#pieces.length > 0;
  }
}

/** Gives a page another place in another stream. */
export function restamp(page: Uint8Array, serial: number, sequence: number): void {
  const view = viewOf(page);
  view.setUint32(AT.serial, serial, true);
  view.setUint32(AT.sequence, sequence, true);
  view.setUint32(AT.crc, crcOf(page), true);
}

export const segmentCount = (packet: Uint8Array): number => Math.floor(packet.length / SEGMENT_BYTES) + 1;

/** The fewest pages that hold these packets and no others. `fields` are those of the first, with the granule of the last. */
export function pagesOf(packets: readonly Uint8Array[], fields: PageFields): Uint8Array[] {
  const body = concatBytes(packets);
  const sizes = concatBytes(
    packets.map((packet) =>
      new Uint8Array(segmentCount(packet)).fill(SEGMENT_BYTES).fill(packet.length % SEGMENT_BYTES, -1),
    ),
  );
  const pages: Uint8Array[] = [];
  for (let first = 0, at = 0; first < sizes.length; first += MAX_SEGMENTS) {
    const own = sizes.subarray(first, first + MAX_SEGMENTS);
    const data = body.subarray(at, (at += own.reduce((sum, size) => sum + size, 0)));
    const page = concatBytes([new Uint8Array(PAGE_HEADER_BYTES), own, data]);
    page.set(latin1Bytes(CAPTURE));
    page[AT.flags] = first === 0 ? fields.flags : sizes[first - 1] === SEGMENT_BYTES ? CONTINUES : 0;
    page[AT.segments] = own.length;
    viewOf(page).setBigInt64(AT.granule, BigInt(own.some((size) => size < SEGMENT_BYTES) ? fields.granule : -1), true);
    restamp(page, fields.serial, fields.sequence + pages.length);
    pages.push(page);
  }
  return pages;
}
