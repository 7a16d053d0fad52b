// MP4 and QuickTime are trees of boxes: a size that counts the header, a type, and a body.
import { uint32Bytes } from '../../iff/header.ts';
import { concatBytes, latin1, latin1Bytes, NO_BYTES, uint32At } from '../../io/bytes.ts';
import { readBytes, type ByteRange, type ByteSource } from '../../io/source.ts';
import { checkLimit } from '../../limits.ts';

const HEADER_BYTES = 8;
/** A size of 1 says that one of 64 bits follows the type. */
const WIDE_HEADER_BYTES = 16;
const MAX_BOXES = 10_000;

export interface Box {
  type: string;
  body: Uint8Array;
}

/** NaN past the end of the bytes. */
export const numberAt = (bytes: Uint8Array, at: number, isWide = false): number =>
  isWide ? uint32At(bytes, at, false) * 2 ** 32 + uint32At(bytes, at + 4, false) : uint32At(bytes, at, false);

/** Null where no box starts. A size of 0 means all the `room` that is left. */
function headerIn(bytes: Uint8Array, room: number): { type: string; start: number; size: number } | null {
  const isWide = numberAt(bytes, 0) === 1;
  const [start, size] = isWide
    ? [WIDE_HEADER_BYTES, numberAt(bytes, 8, true)]
    : [HEADER_BYTES, numberAt(bytes, 0) || room];
  return size >= start && size <= room ? { type: latin1(bytes, 4, 8), start, size } : null;
}

/** Those before the first that is broken. */
export function boxesIn(bytes: Uint8Array): Box[] {
  const boxes: Box[] = [];
  for (let rest = bytes, header; boxes.length < MAX_BOXES && (header = headerIn(rest, rest.length));) {
    boxes.push({ type: header.type, body: rest.subarray(header.start, header.size) });
    rest = rest.subarray(header.size);
  }
  return boxes;
}

/** The body of the first box at a path of types. Empty if there is none. */
export const bodyAt = (bytes: Uint8Array, ...path: string[]): Uint8Array =>
  path.reduce((body, wanted) => boxesIn(body).find(({ type }) => type === wanted)?.body ?? NO_BYTES, bytes);

export function box(type: string, ...parts: Uint8Array[]): Uint8Array {
  const size = parts.reduce((sum, { length }) => sum + length, HEADER_BYTES);
  return concatBytes([uint32Bytes(size, false), latin1Bytes(type), ...parts]);
}

/** The box that describes the whole file: where it lies, and its body. */
export async function findMovie(source: ByteSource): Promise<(ByteRange & { body: Uint8Array }) | null> {
  for (let offset = 0, count = 0; count < MAX_BOXES; count++) {
    const header = headerIn(await readBytes(source, offset, WIDE_HEADER_BYTES), source.size - offset);
    if (!header) break;
    if (header.type === 'moov') {
      checkLimit('metadataBytes', header.size, offset);
      return {
        offset,
        length: header.size,
        body: await readBytes(source, offset + header.start, header.size - header.start),
      };
    }
    offset += header.size;
  }
  return null;
}
