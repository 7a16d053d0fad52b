// How an ID3 tag and the model stay in step.
import type { Metadata } from '../model/metadata.ts';
import { currentLists, tagEntries, taggedWith, tagValues, type Tagged } from '../model/parts/tag-lists.ts';
import { sameValue } from '../model/same-value.ts';
import { isFurtherTag } from '../model/tag-table.ts';
import type { FileText } from '../text/file-text.ts';
import { editId3, ID3_TAG_NAMES, readId3 } from './tags/id3/index.ts';
import { legacyStringsIn } from './tags/id3/read.ts';
import { isPoorerCopy } from './tag-copies.ts';

/** Bounds the time that comparing each comment with each takes. */
const MAX_COMPARED_COMMENTS = 16;

export const fileComments = ({ comments }: Metadata): string[] =>
  comments.flatMap(({ markerId, text }) => (markerId === null ? text : []));

const mapTags = (tagged: Tagged, change: (text: string) => string): Required<Tagged> =>
  taggedWith(tagEntries(tagged).map(([name, values]) => [name, values.map(change)]));

/** The first release showed only the basic tags of an ID3 tag, so the FLAC and AU files that it wrote have the others only there. */
export function withFurtherTags(metadata: Metadata, id3: Uint8Array | null, text: FileText): Metadata {
  const missing = tagEntries(id3 ? readId3(id3, text.id3CodePage) : { tags: {} }).filter(
    ([name]) => isFurtherTag(name) && !(name in metadata.tags),
  );
  return missing.length > 0 ? { ...metadata, ...taggedWith([...tagEntries(metadata), ...missing]) } : metadata;
}

/** Adds the tags and comments that only the ID3 tag has. The container's own come first, unless they are poorer copies. */
export function withId3(stated: Metadata, id3: Uint8Array | null, text?: FileText): Metadata {
  if (!id3) return stated;
  if (text?.options.textEncoding) for (const bytes of legacyStringsIn(id3)) text.noteLegacy(bytes);
  const corrected = (copy: string): string => text?.corrected(copy) ?? copy;
  const read = readId3(id3, text?.id3CodePage);
  const found = { ...mapTags(read, corrected), comments: read.comments.map(corrected) };
  const metadata = {
    ...stated,
    ...mapTags(stated, corrected),
    comments: stated.comments.map((comment) => ({ ...comment, text: corrected(comment.text) })),
  };
  const tags = { ...found.tags, ...metadata.tags };
  for (const [name, value] of Object.entries(found.tags))
    if (isPoorerCopy(name, tags[name], value, text)) tags[name] = value;

  const own = fileComments(metadata);
  const added = new Set(found.comments);
  for (const known of [...own, own.join('\n')]) added.delete(known);
  const compares = own.length + added.size <= MAX_COMPARED_COMMENTS;
  const comments = metadata.comments.map((comment) => {
    if (comment.markerId !== null || !compares) return comment;
    const whole = [...added].find((other) => isPoorerCopy('comment', comment.text, other, text));
    return whole !== undefined && added.delete(whole) ? { ...comment, text: whole } : comment;
  });
  return {
    ...metadata,
    tags,
    tagLists: currentLists({ tags, tagLists: { ...found.tagLists, ...metadata.tagLists } }),
    comments: comments.concat([...added].map((comment) => ({ text: comment, markerId: null, time: null }))),
  };
}

export interface Id3Update {
  /** Whether the container has no field of its own for a tag, or for its list of values. */
  needsId3(name: string, isList: boolean): boolean;
  /** Whether the source had no such tag, though one may have been made since, for chapters or pictures. */
  isAdded: boolean;
  textEncoding?: string;
  /** Puts right what was written from a wrong guess. */
  corrected?(copy: string): string;
}

/**
 * Brings a tag up to date with the edits from `before` to `after`, and gives it the tags for which the container has
 * no field of its own. Many programs read nothing else once there is an ID3 tag, so one that we add gets all tags and
 * comments. Anything else in it stays, even where it disagrees with the container.
 */
export function updateId3(
  id3: Uint8Array | null,
  before: Metadata,
  after: Metadata,
  { needsId3, isAdded, textEncoding, corrected = (copy) => copy }: Id3Update,
): Uint8Array | null {
  const isNeeded = (name: string): boolean => name in after.tags && needsId3(name, tagValues(after, name).length > 1);
  if (!id3 && !ID3_TAG_NAMES.some(isNeeded)) return null;
  const found = id3 ? readId3(id3, textEncoding) : { tags: {}, comments: [] };
  const takesAll = isAdded || !id3;
  const taken = ID3_TAG_NAMES.filter((name) => {
    const isEdited = !sameValue(tagValues(before, name), tagValues(after, name));
    return isEdited || (!(name in found.tags) && (takesAll || isNeeded(name)));
  });
  const { tags, tagLists } = taggedWith([
    ...tagEntries(mapTags(found, corrected)),
    ...taken.map((name) => [name, tagValues(after, name)] as const),
  ]);
  const wanted = fileComments(after);
  if (!takesAll && sameValue(wanted, fileComments(before)))
    return editId3(id3, tags, found.comments, { textEncoding, tagLists });
  // A tag may have one plain comment in each language, so several share a frame.
  const held = new Set<string>(found.comments);
  const comments = wanted.every((comment) => held.has(comment)) ? wanted : [wanted.join('\n')];
  return editId3(id3, tags, comments, { textEncoding, tagLists, addsComments: true });
}
