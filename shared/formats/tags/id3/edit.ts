import { concatBytes, isZeros, latin1Bytes, NO_BYTES } from '../../../io/bytes.ts';
import type { Tags } from '../../../model/metadata.ts';
import { plainComment } from './read.ts';
import { fitsVersion3, framesFor, holdsTag, ID3_TAG_NAMES, readTagValue } from './tag-frames.ts';
import { parseTag, tagBytes, type Frame, type Tag, type Version } from './tag.ts';
import { ENCODINGS, id3CodePage, textFrameBody } from './text.ts';

/** More programs read version 3 than version 4. */
const newTag = (tags: Tags): Tag => ({
  version: fitsVersion3(tags.date ?? '') ? 3 : 4,
  hasFooter: false,
  frames: [],
  unread: NO_BYTES,
  length: 0,
});

function rebuilt(bytes: Uint8Array | null, tag: Tag): Uint8Array | null {
  // Whatever followed the tag, or was no tag that we can read, stays behind the new one.
  const rest = bytes?.subarray(tag.length) ?? NO_BYTES;
  if (tag.frames.length > 0 || tag.unread.length > 0) return concatBytes([tagBytes(tag), rest]);
  return isZeros(rest) ? null : rest;
}

/** The tag with these frames in place of its own, or a new tag. Null if nothing is left. */
export const withFrames = (bytes: Uint8Array, frames: Frame[]): Uint8Array | null =>
  rebuilt(bytes, { ...(parseTag(bytes) ?? newTag({})), frames });

function commentFrame(text: string, version: Version): Frame {
  const body = textFrameBody(text.replaceAll('\0', ''), version);
  // Players show the comment that is marked as English and has no description.
  const description = body[0] === ENCODINGS.utf16 ? '\xff\xfe\0\0' : '\0';
  const fields = [body.subarray(0, 1), latin1Bytes(`eng${description}`), body.subarray(1)];
  return { id: version === 2 ? 'COM' : 'COMM', flags: 0, body: concatBytes(fields) };
}

/**
 * Makes the tag's `ID3_TAG_NAMES` those of `tags`, and removes the plain comments that are not in `comments`. With
 * `addsComments` it gets those that it lacks. The version and all other frames stay. Gives `bytes` itself if nothing
 * changes, and null if nothing is left.
 */
export function editId3(
  bytes: Uint8Array | null,
  tags: Tags,
  comments: readonly string[],
  { textEncoding, addsComments = false }: { textEncoding?: string; addsComments?: boolean } = {},
): Uint8Array | null {
  const tag = (bytes && parseTag(bytes)) ?? newTag(tags);
  const page = id3CodePage(textEncoding);
  const kept = new Set(['', ...comments]);
  const held = tag.frames.map((frame) => plainComment(frame, tag.version, page));
  let frames = tag.frames.filter((_, index) => kept.has(held[index]));
  for (const comment of ['', ...held]) kept.delete(comment);
  const added = addsComments ? [...kept].map((comment) => commentFrame(comment, tag.version)) : [];
  const changedNames = ID3_TAG_NAMES.filter((name) => readTagValue(tag, name, page) !== (tags[name] ?? ''));
  if (changedNames.length + added.length === 0 && frames.length === tag.frames.length) return bytes;

  for (const name of changedNames) {
    const place = frames.findIndex((frame) => holdsTag(frame, name));
    frames = frames.filter((frame) => !holdsTag(frame, name));
    frames.splice(place < 0 ? frames.length : place, 0, ...framesFor(name, tags[name] ?? '', tag.version));
  }
  return rebuilt(bytes, { ...tag, frames: frames.concat(added) });
}
