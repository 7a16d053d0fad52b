import { latin1, uint32At, viewOf } from '../io/bytes.ts';
import { readBytes, type ByteSource } from '../io/source.ts';
import { topFraming, TYPE_BYTES } from './groups.ts';
import { HEADER_BYTES, headerBytes, parseHeader, UNKNOWN_SIZE } from './header.ts';
import { id3Length } from './id3-header.ts';
import type { ScanOptions } from './scan.ts';

/** The outermost group of an IFF or RIFF file, with what `scanChunks` needs to list it. */
export interface Root extends ScanOptions {
  id: string;
  type: string;
  /** Of its header; more than 0 behind a leading tag. */
  offset: number;
}

export const ROOT_HEADER_BYTES = 12;
const DS64_FIXED_BYTES = 28;
const MAX_LEADING_TAGS = 8;
const AUDIO_IDS: Record<string, string | undefined> = { WAVE: 'data', AIFF: 'SSND', AIFC: 'SSND' };

export const isRf64 = (rootId: string): boolean => rootId === 'RF64' || rootId === 'BW64';

/** The offset after any ID3v2 tags, and their padding, that a tagger put in front of the container. */
export async function skipLeadingTags(source: ByteSource): Promise<number> {
  let offset = 0;
  for (let count = 0; count < MAX_LEADING_TAGS; count++) {
    const length = id3Length(await readBytes(source, offset, 10));
    if (length === null) break;
    offset += length;
    offset += Math.max(
      0,
      (await readBytes(source, offset, source.seekable ? 1 << 16 : 4)).findIndex((byte) => byte !== 0),
    );
  }
  return offset;
}

/** Where the ID3v1 and APE tags start that taggers put at the end of any file; the file's size if there are none. */
export async function startOfTrailingTags(source: ByteSource): Promise<number> {
  let end = source.size;
  if (!source.seekable) return end;
  if (end >= 128 && latin1(await readBytes(source, end - 128, 3)) === 'TAG') end -= 128;
  const footer = await readBytes(source, Math.max(0, end - 32), 32);
  if (footer.length === 32 && latin1(footer, 0, 8) === 'APETAGEX') {
    const hasHeader = (footer[23] & 0x80) !== 0;
    const length = uint32At(footer, 12, true) + (hasHeader ? 32 : 0);
    if (length < end) end -= length;
  }
  return end;
}

async function readLargeSizes(source: ByteSource, offset: number, rootId: string): Promise<Map<string, number>> {
  const sizes = new Map<string, number>();
  const header = await readBytes(source, offset, HEADER_BYTES);
  if (header.length < HEADER_BYTES || latin1(header, 0, 4) !== 'ds64') return sizes;
  const length = HEADER_BYTES + Math.min(uint32At(header, 4, true), 1 << 16);
  const body = (await readBytes(source, offset, length)).subarray(HEADER_BYTES);
  const sizeAt = (at: number): number => Number(viewOf(body).getBigUint64(at, true));
  for (let at = DS64_FIXED_BYTES; at + 12 <= body.length; at += 12) sizes.set(latin1(body, at, at + 4), sizeAt(at + 4));
  if (body.length >= 16) sizes.set(rootId, sizeAt(0)).set('data', sizeAt(8));
  return sizes;
}

/** Reads the `FORM`, `RIFF`, `RIFX`, `RF64` or `BW64` at `offset`; null if there is none. */
export async function readRoot(source: ByteSource, offset: number): Promise<Root | null> {
  const bytes = await readBytes(source, offset, ROOT_HEADER_BYTES);
  const id = latin1(bytes, 0, 4);
  if (bytes.length < ROOT_HEADER_BYTES || !/^(FORM|RIFF|RIFX|RF64|BW64)$/.test(id)) return null;
  const littleEndian = id !== 'FORM' && id !== 'RIFX';
  const start = offset + ROOT_HEADER_BYTES;
  const largeSizes = isRf64(id) ? await readLargeSizes(source, start, id) : undefined;
  const size = uint32At(bytes, 4, littleEndian);
  const declaredEnd = offset + HEADER_BYTES + (largeSizes?.get(id) || (largeSizes && size === UNKNOWN_SIZE ? 0 : size));
  const tagsStart = declaredEnd === source.size ? source.size : await startOfTrailingTags(source);
  // What looks like a tag well inside a group that fits the file is part of the group.
  const limit = declaredEnd <= source.size + 1 && declaredEnd > tagsStart + ROOT_HEADER_BYTES ? source.size : tagsStart;
  const type = latin1(bytes, 8, 12);
  return { id, type, offset, start, declaredEnd, limit, littleEndian, largeSizes, audioId: AUDIO_IDS[type] };
}

/** The top-level group of any kind at `offset`; null if there is none. */
export async function readTopGroup(source: ByteSource, offset: number): Promise<Root | null> {
  const root = await readRoot(source, offset);
  if (root) return root;
  const id = latin1(await readBytes(source, offset, 4));
  const framing = topFraming(id);
  if (!framing) return null;
  const length = headerBytes(framing);
  const bytes = await readBytes(source, offset, length + TYPE_BYTES);
  const header = parseHeader(bytes, 0, framing);
  if (!header || bytes.length < length + TYPE_BYTES) return null;
  const [start, declaredEnd] = [offset + bytes.length, offset + length + header.size];
  return { ...framing, id, type: latin1(bytes, length), offset, start, declaredEnd, limit: source.size };
}
