import { concatBytes, isZeros, NO_BYTES } from '../../../io/bytes.ts';
import type { TagLists, Tags } from '../../../model/metadata.ts';
import { tagValues } from '../../../model/parts/tag-lists.ts';
import { sameValue } from '../../../model/same-value.ts';
import { VALUE_SEPARATOR } from '../../../model/tag-table.ts';
import { plainComment } from './read.ts';
import { englishBody, fitsVersion3, framesFor, ID3_TAG_NAMES, readTagValues, tagOfFrame } from './tag-frames.ts';
import { parseTag, tagBytes, type Frame, type Tag } from './tag.ts';
import { id3CodePage } from './text.ts';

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

/** Whether its frames mean the same in version 4. Flags differ there, and so do the sizes within a chapter. */
const fitsVersion4 = ({ version, frames, unread }: Tag): boolean =>
  version > 2 &&
  unread.length === 0 &&
  frames.every(({ id, flags }) => flags === 0 && !/^(CHAP|CTOC|RVAD|IPLS)$/.test(id));

interface EditOptions {
  textEncoding?: string;
  addsComments?: boolean;
  tagLists?: TagLists | null;
}

/**
 * Makes the tag's `ID3_TAG_NAMES` those of `tags`, and removes the plain comments that are not in `comments`. With
 * `addsComments` it gets those that it lacks. All other frames stay, and so does the version, unless a new list needs
 * version 4. Gives `bytes` itself if nothing changes, and null if nothing is left.
 */
export function editId3(
  bytes: Uint8Array | null,
  tags: Tags,
  comments: readonly string[],
  { textEncoding, addsComments = false, tagLists }: EditOptions = {},
): Uint8Array | null {
  const tag = (bytes && parseTag(bytes)) ?? newTag(tags);
  const page = id3CodePage(textEncoding);
  const kept = new Set(['', ...comments]);
  const held = tag.frames.map((frame) => plainComment(frame, tag.version, page));
  let frames = tag.frames.filter((_, index) => kept.has(held[index]));
  for (const comment of ['', ...held]) kept.delete(comment);
  const added = addsComments ? [...kept] : [];
  const found = readTagValues(tag, page);
  const wanted = (name: string): string[] => tagValues({ tags, tagLists }, name);
  // A caller that states no lists knows only the joined texts.
  const isSame = (name: string, values: string[] = []): boolean =>
    tagLists === undefined ? values.join(VALUE_SEPARATOR) === (tags[name] ?? '') : sameValue(values, wanted(name));
  const changed = new Set(ID3_TAG_NAMES.filter((name) => !isSame(name, found.get(name))));
  if (changed.size + added.length === 0 && frames.length === tag.frames.length) return bytes;

  const version = [...changed].some((name) => wanted(name).length > 1) && fitsVersion4(tag) ? 4 : tag.version;
  if (version !== tag.version) changed.add('date');
  for (const name of changed) {
    const holdsIt = (frame: Frame): boolean => tagOfFrame(frame, tag.version) === name;
    const place = frames.findIndex(holdsIt);
    // Further lyrics are translations, which the tag does not show.
    frames = frames.filter((frame, index) => (name === 'lyrics' && name in tags ? index !== place : !holdsIt(frame)));
    frames.splice(place < 0 ? frames.length : place, 0, ...framesFor(name, wanted(name), version));
  }
  const id = version === 2 ? 'COM' : 'COMM';
  const commentFrames = added.map((comment) => ({ id, flags: 0, body: englishBody(comment, version) }));
  return rebuilt(bytes, { ...tag, version, frames: frames.concat(commentFrames) });
}
