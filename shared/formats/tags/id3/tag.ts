// The framing of an ID3v2 tag: its header, and the frames as uninterpreted bytes.
import { EarmarkError } from '../../../errors.ts';
import { hasFooter, ID3_FOOTER_FLAG, ID3_HEADER_BYTES, id3Length, readSize } from '../../../iff/id3-header.ts';
import { concatBytes, isZeros, latin1, latin1Bytes, NO_BYTES } from '../../../io/bytes.ts';

export type Version = 2 | 3 | 4;

export interface Frame {
  id: string;
  /** Both flag bytes; 0 in version 2. */
  flags: number;
  /** As stored, with whatever the flags add to it. */
  body: Uint8Array;
}

export interface Tag {
  version: Version;
  hasFooter: boolean;
  frames: Frame[];
  /** What follows the frames in a damaged tag, where padding should be. */
  unread: Uint8Array;
  /** Of the whole tag as it was found. */
  length: number;
}

/** In version 2 the bit of the extended header means a compression that was never defined. */
const TAG_FLAGS = { unsynchronised: 0x80, extended: 0x40, footer: ID3_FOOTER_FLAG };
const FRAME_FLAGS = {
  2: { opaque: 0, grouped: 0, unsynchronised: 0, lengthStated: 0 },
  3: { opaque: 0xc0, grouped: 0x20, unsynchronised: 0, lengthStated: 0 },
  4: { opaque: 0x0c, grouped: 0x40, unsynchronised: 0x02, lengthStated: 0x01 },
};
/** Sizes are big-endian, with 7 bits to a byte where they are "syncsafe". */
const FRAME_HEADERS = {
  2: { bytes: 6, idBytes: 3, sizeBytes: 3, sizeBits: 8 },
  3: { bytes: 10, idBytes: 4, sizeBytes: 4, sizeBits: 8 },
  4: { bytes: 10, idBytes: 4, sizeBytes: 4, sizeBits: 7 },
};
/** Bounds time and memory. Frames past this stay in `unread`. */
const MAX_FRAMES = 100_000;

/** Old iTunes wrote three-letter ids, padded, into later versions. */
const isFrameId = (id: string): boolean => /^[A-Z][A-Z0-9]{2}[A-Z0-9 \0]?$/.test(id);

function sizeBytes(size: number, count: number, bits: number): Uint8Array {
  const most = 2 ** (count * bits) - 1;
  if (size > most) throw new EarmarkError('limit', `${size} bytes are past the ID3 tag's limit of ${most}`);
  return new Uint8Array(count).map((_, index) => (size >>> (bits * (count - 1 - index))) & ((1 << bits) - 1));
}

/** Takes out the zero that unsynchronisation puts after 0xFF. */
function resynchronise(bytes: Uint8Array): Uint8Array {
  const plain = new Uint8Array(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    plain[length++] = bytes[at];
    if (bytes[at] === 0xff && bytes[at + 1] === 0) at++;
  }
  return plain.subarray(0, length);
}

function afterExtendedHeader(body: Uint8Array, version: Version): Uint8Array {
  // Some taggers set the flag and write no such header.
  if (isFrameId(latin1(body, 0, 4))) return body;
  const size = readSize(body.subarray(0, 4), FRAME_HEADERS[version].sizeBits) + (version === 3 ? 4 : 0);
  return size <= body.length ? body.subarray(size) : body;
}

type Split = Pick<Tag, 'frames' | 'unread'> & { intact: boolean };

function splitFrames(body: Uint8Array, version: Version, sizeBits: number): Split {
  const { bytes, idBytes, sizeBytes } = FRAME_HEADERS[version];
  const frames: Frame[] = [];
  let at = 0;
  while (at + bytes <= body.length && frames.length < MAX_FRAMES) {
    const id = latin1(body, at, at + idBytes);
    const size = readSize(body.subarray(at + idBytes, at + idBytes + sizeBytes), sizeBits);
    if (!isFrameId(id) || Number.isNaN(size)) break;
    const flags = version === 2 ? 0 : (body[at + 8] << 8) | body[at + 9];
    frames.push({ id, flags, body: body.subarray(at + bytes, at + bytes + size) });
    at += bytes + size;
  }
  const unread = isZeros(body.subarray(at)) ? NO_BYTES : body.subarray(at);
  return { frames, unread, intact: at <= body.length && unread.length === 0 };
}

/** iTunes wrote plain sizes into version 4, and others syncsafe ones into version 3: take the reading that fits. */
function findFrames(body: Uint8Array, version: Version): Split {
  const standard = splitFrames(body, version, FRAME_HEADERS[version].sizeBits);
  if (standard.intact || version === 2) return standard;
  const other = splitFrames(body, version, version === 4 ? 8 : 7);
  return other.intact || other.frames.length > standard.frames.length ? other : standard;
}

/** The frames within a frame, as a chapter has them. */
export const subFrames = (body: Uint8Array, version: Version): Pick<Tag, 'frames' | 'unread'> =>
  findFrames(body, version);

/** Null if the bytes are no tag that we can take apart. */
export function parseTag(bytes: Uint8Array): Tag | null {
  const length = id3Length(bytes);
  if (length === null) return null;
  const version = bytes[3] as Version;
  const isExtended = (bytes[5] & TAG_FLAGS.extended) !== 0;
  const isUnsynchronised = (bytes[5] & TAG_FLAGS.unsynchronised) !== 0;
  if (isExtended && version === 2) return null;

  let body = bytes.subarray(ID3_HEADER_BYTES, length - (hasFooter(bytes) ? ID3_HEADER_BYTES : 0));
  // Version 4 unsynchronises frame by frame, and earlier ones the tag as a whole.
  if (isUnsynchronised && version < 4) body = resynchronise(body);
  const { frames, unread } = findFrames(isExtended ? afterExtendedHeader(body, version) : body, version);
  if (isUnsynchronised) for (const frame of frames) frame.flags |= FRAME_FLAGS[version].unsynchronised;
  return { version, hasFooter: hasFooter(bytes), frames, unread, length: Math.min(length, bytes.length) };
}

/** A frame's own fields; none where it is compressed or encrypted. */
export function frameContent({ flags, body }: Frame, version: Version): Uint8Array {
  const { opaque, grouped, unsynchronised, lengthStated } = FRAME_FLAGS[version];
  if (flags & opaque) return NO_BYTES;
  const plain = flags & unsynchronised ? resynchronise(body) : body;
  return plain.subarray((flags & grouped ? 1 : 0) + (flags & lengthStated ? 4 : 0));
}

export function frameBytes(frames: readonly Frame[], version: Version): Uint8Array[] {
  const layout = FRAME_HEADERS[version];
  return frames.flatMap(({ id, flags, body }) => [
    latin1Bytes(id),
    sizeBytes(body.length, layout.sizeBytes, layout.sizeBits),
    version === 2 ? NO_BYTES : Uint8Array.of(flags >> 8, flags),
    body,
  ]);
}

/** Pads to the tag's old length, so that it can stay in its place. An extended header would be stale, and goes. */
export function tagBytes({ version, hasFooter, frames, unread, length }: Tag): Uint8Array {
  const parts = frameBytes(frames, version);
  const used = parts.reduce((sum, part) => sum + part.length, unread.length);
  // A tag with a footer may not have padding.
  const padding = new Uint8Array(hasFooter ? 0 : Math.max(0, length - ID3_HEADER_BYTES - used));
  const fields = [Uint8Array.of(version, 0, hasFooter ? TAG_FLAGS.footer : 0), sizeBytes(used + padding.length, 4, 7)];
  const footer = hasFooter ? [latin1Bytes('3DI'), ...fields] : [];
  return concatBytes([latin1Bytes('ID3'), ...fields, ...parts, unread, padding, ...footer]);
}
