// How an ID3 tag and the model stay in step.
import type { Metadata } from '../model/metadata.ts';
import { editId3, ID3_TAG_NAMES, readId3 } from './id3/index.ts';

/** Adds the tags and comments that only the ID3 tag has. The container's own fields come first. */
export function withId3(metadata: Metadata, id3: Uint8Array | null): Metadata {
  if (!id3) return metadata;
  const { tags, comments } = readId3(id3);
  const known = new Set(metadata.comments.filter(({ markerId }) => markerId === null).map(({ text }) => text));
  const added = [...new Set(comments)].filter((text) => !known.has(text));
  return {
    ...metadata,
    tags: { ...tags, ...metadata.tags },
    comments: metadata.comments.concat(added.map((text) => ({ text, markerId: null, time: null }))),
  };
}

/**
 * Brings a tag up to date with the edits from `before` to `after`, and gives it the tags for which the container has
 * no field of its own. Anything else in it stays, even where it disagrees with the container.
 */
export function updateId3(
  id3: Uint8Array | null,
  before: Metadata,
  after: Metadata,
  needsId3: (name: string) => boolean,
): Uint8Array | null {
  const tags = id3 ? { ...readId3(id3).tags } : {};
  for (const name of ID3_TAG_NAMES) {
    const isEdited = id3 !== null && before.tags[name] !== after.tags[name];
    if (!isEdited && (name in tags || !needsId3(name))) continue;
    if (name in after.tags) tags[name] = after.tags[name];
    else delete tags[name];
  }
  const comments = after.comments.filter(({ markerId }) => markerId === null).map(({ text }) => text);
  return id3 || Object.keys(tags).length > 0 ? editId3(id3, tags, comments) : null;
}
