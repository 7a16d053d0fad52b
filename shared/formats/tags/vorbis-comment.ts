// Vorbis comments, as FLAC and Ogg hold them (RFC 9639, section 8.6): a vendor's name and lines of `NAME=value`, each behind its length.
import { uint32Bytes } from '../../iff/header.ts';
import { concatBytes, latin1, uint32At } from '../../io/bytes.ts';
import { utf8Bytes } from '../../text/decode.ts';
import type { FileText } from '../../text/file-text.ts';

const EQUALS_SIGN = 0x3d;

export interface VorbisField {
  /** In upper case; empty for a line without one. */
  name: string;
  value: string;
  /** The line as it was found. */
  line?: Uint8Array;
}

export interface VorbisComment {
  vendor: string;
  fields: VorbisField[];
}

/** Gives what can be read of a broken one, and says so. `length` is that of what it read. */
export function decodeVorbisComment(
  body: Uint8Array,
  text: FileText,
): VorbisComment & { isWhole: boolean; length: number } {
  let at = 0;
  const take = (): Uint8Array | null => {
    const end = at + 4 + uint32At(body, at, true);
    return end <= body.length ? body.subarray(at + 4, (at = end)) : null;
  };
  const vendor = take();
  const count = vendor ? uint32At(body, at, true) : NaN;
  at += 4;
  const fields: VorbisField[] = [];
  for (let line; fields.length < count && (line = take());) {
    const split = line.indexOf(EQUALS_SIGN);
    fields.push({
      name: latin1(line, 0, split).toUpperCase(),
      value: text.decodeNarrow(line.subarray(split + 1)),
      line,
    });
  }
  return { vendor: vendor ? text.decodeNarrow(vendor) : '', fields, isWhole: fields.length === count, length: at };
}

export function encodeVorbisComment({ vendor, fields }: VorbisComment): Uint8Array {
  const counted = (bytes: Uint8Array): Uint8Array[] => [uint32Bytes(bytes.length, true), bytes];
  return concatBytes([
    ...counted(utf8Bytes(vendor)),
    uint32Bytes(fields.length, true),
    ...fields.flatMap(({ name, value, line }) => counted(line ?? utf8Bytes(`${name}=${value}`))),
  ]);
}
