// Text inside frames. A frame's first byte names its encoding, and zeros end each string.
import { concatBytes, latin1Bytes } from '../../../io/bytes.ts';
import { decodeText, encodeText, tryUtf8, utf8Bytes } from '../../../text/decode.ts';
import type { Version } from './tag.ts';

export const ENCODINGS = { latin1: 0, utf16: 1, utf16be: 2, utf8: 3 };

const isWide = (encoding: number): boolean => encoding === ENCODINGS.utf16 || encoding === ENCODINGS.utf16be;

/** For frames that claim to be Latin-1. Mac Roman is named for an AIFF's own text, and no tagger writes it. */
export const id3CodePage = (page = 'windows-1252'): string => (/^mac/i.test(page) ? 'windows-1252' : page);

function decode(bytes: Uint8Array, encoding: number, page = 'windows-1252'): string {
  if (!isWide(encoding)) return tryUtf8(bytes)?.replace(/^\uFEFF/, '') ?? decodeText(bytes, page);
  const mark = (bytes[0] << 8) | bytes[1];
  const isBigEndian = mark === 0xfeff || (mark !== 0xfffe && encoding === ENCODINGS.utf16be);
  return decodeText(bytes, isBigEndian ? 'utf-16be' : 'utf-16le');
}

/** The first string, and the bytes after its terminator. */
export function takeString(bytes: Uint8Array, encoding: number, page?: string): [text: string, rest: Uint8Array] {
  const width = isWide(encoding) ? 2 : 1;
  let end = 0;
  while (end < bytes.length && (bytes[end] !== 0 || bytes[end + width - 1])) end += width;
  return [decode(bytes.subarray(0, end), encoding, page), bytes.subarray(end + width)];
}

/** Bounds the time that a frame of nothing but terminators takes. */
const MAX_VALUES = 1000;

/** Every string that is not empty. */
export function readValues(bytes: Uint8Array, encoding: number, page?: string): string[] {
  const values: string[] = [];
  for (let rest = bytes; rest.length > 0 && values.length < MAX_VALUES;) {
    const [value, after] = takeString(rest, encoding, page);
    values.push(value);
    rest = after;
  }
  return values.filter((value) => value !== '');
}

/** Only ASCII is written as Latin-1, since readers disagree about the rest of it. Zeros part several strings. */
export function textFrameBody(strings: string | readonly string[], version: Version): Uint8Array {
  const text = [strings].flat().join('\0');
  if (/^[\0-\x7f]*$/.test(text)) return concatBytes([Uint8Array.of(ENCODINGS.latin1), latin1Bytes(text)]);
  if (version === 4) return concatBytes([Uint8Array.of(ENCODINGS.utf8), utf8Bytes(text)]);
  const marked = `\uFEFF${[strings].flat().join('\0\uFEFF')}`;
  return concatBytes([Uint8Array.of(ENCODINGS.utf16), encodeText(marked, 'utf-16le')]);
}
