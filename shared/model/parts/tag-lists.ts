// `tags` has one text for each tag. Where that text joins several values, this part holds them.
import * as z from 'zod/mini';
import { VALUE_SEPARATOR } from '../tag-table.ts';
import type { MetadataPart } from './part.ts';
import type { Metadata, TagLists } from './values.ts';

export type Tagged = Pick<Metadata, 'tags' | 'tagLists'>;

/** A list counts only while its tag still has the text that it makes. */
export function tagValues({ tags, tagLists }: Tagged, key: string): string[] {
  if (!Object.hasOwn(tags, key) || tags[key] === '') return [];
  const list = tagLists && Object.hasOwn(tagLists, key) ? tagLists[key] : [];
  return list.join(VALUE_SEPARATOR) === tags[key] ? list : [tags[key]];
}

/** Null if no tag has several values. */
export function currentLists(tagged: Tagged): TagLists | null {
  const lists = Object.entries(tagged.tagLists ?? {}).filter(([key]) => tagValues(tagged, key).length > 1);
  return lists.length > 0 ? Object.fromEntries(lists) : null;
}

/** The tags with these values. Of two entries for one key the later counts, and one without values removes the tag. */
export function taggedWith(entries: Iterable<readonly [key: string, values: string[]]>): Required<Tagged> {
  const stated = [...new Map(entries)].filter(([, values]) => values.length > 0);
  const tags = Object.fromEntries(stated.map(([key, values]) => [key, values.join(VALUE_SEPARATOR)]));
  return { tags, tagLists: currentLists({ tags, tagLists: Object.fromEntries(stated) }) };
}

export const tagEntries = (tagged: Tagged): [key: string, values: string[]][] =>
  Object.keys(tagged.tags).map((key) => [key, tagValues(tagged, key)]);

export const tagLists: MetadataPart<TagLists | null> = {
  schema: () => z.nullable(z.record(z.string(), z.array(z.string()))),
  default: () => null,
  fields: () => [],
  json: (lists) => (lists ? { tagLists: lists } : {}),
  retime: (lists) => lists,
  carried: (lists, standard) =>
    Object.keys(lists ?? {})
      .filter((key) => !Object.hasOwn(standard ?? {}, key))
      .map((key) => ({ what: `that the ${key} tag has several values`, altered: false })),
};
