// The bytes before and after a container: other formats' tags, padding, or debris.
import { HEADER_BYTES, type Framing } from '../iff/header.ts';
import { isOnlyFiller } from '../iff/recovery.ts';
import { isZeros, latin1 } from '../io/bytes.ts';
import { readBytes, type ByteRange, type ByteSource } from '../io/source.ts';
import { checkLimit } from '../limits.ts';
import { id3Length } from './tags/id3/index.ts';

const MAX_PADDING_BYTES = 1 << 16;

/** The ID3v2 tag that starts a range, if any. */
export async function id3At(source: ByteSource, { offset, length }: ByteRange): Promise<Uint8Array | null> {
  const tagLength = id3Length(await readBytes(source, offset, 10));
  if (tagLength === null) return null;
  checkLimit('metadataBytes', Math.min(tagLength, length), offset);
  return readBytes(source, offset, Math.min(tagLength, length));
}

/** What follows `end` and is worth keeping: not zeros, and not the filler of a save that was interrupted. */
export async function trailerAfter(source: ByteSource, end: number, framing: Framing): Promise<ByteRange | null> {
  if (!source.seekable || end >= source.size) return null;
  const length = source.size - end;
  const bytes = await readBytes(source, end, MAX_PADDING_BYTES);
  const isCutHeader = length < HEADER_BYTES && ['JUNK', 'FLLR'].some((id) => id.startsWith(latin1(bytes, 0, 4)));
  const isFiller = isCutHeader || (await isOnlyFiller(source, framing, end));
  return isFiller || (length <= MAX_PADDING_BYTES && isZeros(bytes)) ? null : { offset: end, length };
}
