// The metadata blocks between `fLaC` and the audio (RFC 9639, section 8).
import type { SeekPoint } from '../../codecs/flac/packer.ts';
import type { StreamInfo } from '../../codecs/flac/stream.ts';
import { EarmarkError } from '../../errors.ts';
import { filledUp, latin1, uint32At, viewOf } from '../../io/bytes.ts';
import { piecesLength, type Piece } from '../../io/pieces.ts';
import { readBytes, type ByteSource } from '../../io/source.ts';
import { checkLimit } from '../../limits.ts';
import type { StoredBlock } from '../document.ts';

export const MAGIC = 'fLaC';
export const BLOCK_HEADER_BYTES = 4;
export const MAX_BLOCK_BYTES = 2 ** 24 - 1;
export const SEEK_POINT_BYTES = 18;
const STREAM_INFO_BYTES = 34;
const IS_LAST = 0x80;
/** It would look like the start of a packet. */
const FORBIDDEN_TYPE = 127;

const MAX_STRAY_FIELDS = 1000;

export const BLOCK = {
  STREAMINFO: 0,
  PADDING: 1,
  APPLICATION: 2,
  SEEKTABLE: 3,
  VORBIS_COMMENT: 4,
  CUESHEET: 5,
  PICTURE: 6,
} as const;

export interface Block {
  type: number;
  body: Piece[];
}

export const blockName = (type: number): string => Object.keys(BLOCK)[type] ?? `block ${type}`;

/** A block that we keep as a vendor's chunk needs an id of four characters. */
const CHUNK_IDS = new Map<number, string>([
  [BLOCK.APPLICATION, 'APPL'],
  [BLOCK.CUESHEET, 'CUES'],
  [BLOCK.PICTURE, 'PICT'],
]);

export const chunkIdOf = (type: number): string => CHUNK_IDS.get(type) ?? `B${String(type).padStart(3, '0')}`;

/** Undefined for an id that names no block of a vendor's. */
export function typeOfChunk(id: string): number | undefined {
  const type = [...CHUNK_IDS].find(([, name]) => name === id)?.[0] ?? Number(/^B(\d{3})$/.exec(id)?.[1]);
  return CHUNK_IDS.has(type) || (type > BLOCK.PICTURE && type < FORBIDDEN_TYPE) ? type : undefined;
}

export function blockHeader(type: number, size: number, isLast = false): Uint8Array {
  if (size > MAX_BLOCK_BYTES) {
    throw new EarmarkError(
      'limit',
      `${size} bytes of its metadata would go in one block, past FLAC's limit of 16 MiB; use WAV, or leave it out (--metadata none)`,
    );
  }
  return Uint8Array.of(type | (isLast ? IS_LAST : 0), size >> 16, size >> 8, size);
}

export const blockPieces = ({ type, body }: Block): Piece[] => [blockHeader(type, piecesLength(body)), ...body];

/**
 * Some taggers lengthen the comments and not their block. Gives the size that the fields state, if what lies past the block
 * is fields, and is followed by a block or by the audio. Otherwise it gives the block's size.
 */
async function sizeOfComments(source: ByteSource, offset: number, body: Uint8Array, isLast: boolean): Promise<number> {
  const bytesAt = async (at: number): Promise<Uint8Array> => readBytes(source, offset + at, 64);
  let at = 4 + uint32At(body, 0, true);
  let left = uint32At(body, at, true);
  for (at += 4; left > 0 && at + 4 <= body.length; left--) at += 4 + uint32At(body, at, true);
  if (!source.seekable || (left === 0 && at <= body.length)) return body.length;
  for (; left > 0 && left <= MAX_STRAY_FIELDS && at <= MAX_BLOCK_BYTES; left--) {
    const field = await bytesAt(at);
    if (!/^[ -<>-}]+=/.test(latin1(field.subarray(4)))) return body.length;
    at += 4 + uint32At(field, 0, true);
  }
  if (!(left === 0 && at <= MAX_BLOCK_BYTES)) return body.length;
  const next = await bytesAt(at);
  const type = next[0] & ~IS_LAST;
  const fits = isLast ? next[0] === 0xff && (next[1] & 0xfe) === 0xf8 : type >= BLOCK.PADDING && type <= BLOCK.PICTURE;
  return fits ? at : body.length;
}

/** Lists the blocks from `offset` on, loading all but the padding. `isWhole` is false if no block says it is the last. */
export async function readBlocks(
  source: ByteSource,
  offset: number,
): Promise<{ blocks: StoredBlock[]; isWhole: boolean }> {
  const blocks: StoredBlock[] = [];
  for (let at = offset, loadedBytes = 0, hasComments = false; ;) {
    const header = await readBytes(source, at, BLOCK_HEADER_BYTES);
    const type = header[0] & ~IS_LAST;
    const size = (header[1] << 16) | (header[2] << 8) | header[3];
    const isStreamInfo = type === BLOCK.STREAMINFO;
    const bodyOffset = at + BLOCK_HEADER_BYTES;
    // Zeros read as an endless row of empty STREAMINFO blocks.
    if (header.length < BLOCK_HEADER_BYTES || type === FORBIDDEN_TYPE || (isStreamInfo && size === 0)) break;
    if (bodyOffset + size > source.size) break;
    const loadsBytes = type === BLOCK.PADDING ? 0 : size;
    checkLimit('metadataBytes', (loadedBytes += loadsBytes), at);
    checkLimit('chunks', blocks.length, at);
    const body = await readBytes(source, bodyOffset, loadsBytes);
    const isFirstComments: boolean = type === BLOCK.VORBIS_COMMENT && !hasComments;
    hasComments ||= isFirstComments;
    const trueSize = isFirstComments ? await sizeOfComments(source, bodyOffset, body, header[0] >= IS_LAST) : size;
    const mended = trueSize > size && { body: await readBytes(source, bodyOffset, trueSize), isMisstated: true };
    blocks.push({ type, offset: at, size: trueSize, body, ...mended });
    if (header[0] & IS_LAST) return { blocks, isWhole: true };
    at = bodyOffset + trueSize;
  }
  return { blocks, isWhole: false };
}

export const endOfBlock = ({ offset, size }: StoredBlock): number => offset + BLOCK_HEADER_BYTES + size;

/** The fields before the MD5, with their bits. */
const STREAM_INFO_FIELDS = [
  ['leastPacketFrames', 16],
  ['mostPacketFrames', 16],
  ['leastPacketBytes', 24],
  ['mostPacketBytes', 24],
  ['sampleRate', 20],
  ['channels', 3],
  ['bitsPerSample', 5],
  ['frames', 36],
] as const;
const MD5_OFFSET = 18;
/** These two are stored less one. */
const biasOf = (name: string): number => Number(name === 'channels' || name === 'bitsPerSample');

/** Without a body, every field is 0. */
export function decodeStreamInfo(body: Uint8Array | undefined): StreamInfo {
  const bytes = filledUp(body ?? new Uint8Array(0), STREAM_INFO_BYTES);
  let bits = bytes.subarray(0, MD5_OFFSET).reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
  const info = { md5: bytes.slice(MD5_OFFSET, STREAM_INFO_BYTES) } as StreamInfo;
  for (const [name, width] of STREAM_INFO_FIELDS.toReversed()) {
    info[name] = Number(BigInt.asUintN(width, bits)) + (body ? biasOf(name) : 0);
    bits >>= BigInt(width);
  }
  return info;
}

/** A length that does not fit is stated as unknown. */
export function encodeStreamInfo(info: StreamInfo): Uint8Array {
  const bits = STREAM_INFO_FIELDS.reduce(
    (sum, [name, width]) =>
      (sum << BigInt(width)) | BigInt(info[name] < 2 ** width + biasOf(name) ? info[name] - biasOf(name) : 0),
    0n,
  );
  const body = new Uint8Array(STREAM_INFO_BYTES).map((_, at) =>
    Number((bits >> BigInt(8 * (MD5_OFFSET - 1 - at))) & 255n),
  );
  body.set(info.md5, MD5_OFFSET);
  return body;
}

/** `count` of the points, spread evenly. Placeholders fill up what is missing. */
export function encodeSeekTable(points: readonly SeekPoint[], count: number, info: StreamInfo): Uint8Array {
  const body = new Uint8Array(count * SEEK_POINT_BYTES);
  const view = viewOf(body);
  for (let index = 0, at = 0; index < count; index++, at += SEEK_POINT_BYTES) {
    const point = points.at(Math.max(index, Math.floor((index * points.length) / count)));
    if (!point) body.fill(0xff, at, at + 8);
    else {
      view.setBigUint64(at, BigInt(point.frame));
      view.setBigUint64(at + 8, BigInt(point.offset));
      view.setUint16(at + 16, Math.min(info.mostPacketFrames, info.frames - point.frame));
    }
  }
  return body;
}
