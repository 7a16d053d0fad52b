import { chunkBytes } from '../../iff/header.ts';
import { subChunks, type SubChunk } from '../../iff/sub-chunks.ts';
import { concatBytes, latin1Bytes } from '../../io/bytes.ts';
import { groupBy } from '../../model/group-by.ts';
import type { Comment, Metadata, Tags } from '../../model/metadata.ts';
import { namesIn, VALUE_SEPARATOR } from '../../model/tag-table.ts';
import type { Bodies, ChunkContext } from '../chunked/dialect.ts';
import { fileComments } from '../id3-metadata.ts';
import { isPoorerCopy } from '../tag-copies.ts';

const COMMENT_ID = 'ICMT';

/** Ids that the table lacks are tags under their own name. */
const TAG_IDS = namesIn('info');
const TAG_NAMES = new Map([...TAG_IDS].flatMap(([name, ids]) => ids.map((id) => [id, name] as const)));

const nameOf = (id: string): string => TAG_NAMES.get(id.toUpperCase()) ?? id.toUpperCase();

export const infoHoldsTag = (name: string): boolean =>
  TAG_IDS.has(name) || (/^[A-Z][A-Z0-9 ]{3}$/.test(name) && name !== COMMENT_ID && !TAG_NAMES.has(name));

const entriesOf = (bodies: Bodies, littleEndian: boolean): SubChunk[] =>
  (bodies.get('INFO') ?? []).flatMap((list) => subChunks(list, littleEndian));

/** `ITRK` and `IPRT` often state one track number, the second with the count of tracks. */
const withoutPoorerCopies = (name: string, texts: string[]): string[] =>
  texts.length > 4
    ? texts
    : texts.filter((copy) => !texts.some((whole) => name === 'track' && isSameTrack(copy, whole)));

const isSameTrack = (copy: string, whole: string): boolean =>
  isPoorerCopy('track', copy, whole) || (/^\d+$/.test(copy + whole) && copy.length < whole.length && +copy === +whole);

export function decodeInfo(bodies: Bodies, { littleEndian, text }: ChunkContext): { tags: Tags; comments: Comment[] } {
  const tags: Tags = {};
  let comments: Comment[] = [];
  for (const [name, entries] of groupBy(entriesOf(bodies, littleEndian), ({ id }) => nameOf(id))) {
    const texts = [...new Set(entries.map(({ body }) => text.decode(body)))].filter(Boolean);
    if (name === COMMENT_ID) comments = texts.map((comment) => ({ text: comment, markerId: null, time: null }));
    else if (texts.length > 0) tags[name] = withoutPoorerCopies(name, texts).join(VALUE_SEPARATOR);
  }
  return { tags, comments };
}

/** Unedited entries keep their bytes, and an edited tag is written under each id that it had. */
export function encodeInfo(metadata: Metadata, previous: Bodies, context: ChunkContext): Uint8Array[] {
  const { littleEndian, text, before } = context;
  // Other programs show one comment only, so it holds them all.
  const valuesOf = (of: Metadata): Map<string, string> =>
    new Map(Object.entries(of.tags)).set(COMMENT_ID, fileComments(of).join('\n'));
  const [values, oldValues] = [valuesOf(metadata), before && valuesOf(before)];
  const olds = groupBy(entriesOf(previous, littleEndian), ({ id }) => nameOf(id));
  const entries = [...new Set([...olds.keys(), ...values.keys()])].flatMap((name): SubChunk[] => {
    const [value, old] = [values.get(name), olds.get(name)];
    if (old && oldValues && value === oldValues.get(name)) return old;
    if (!value || !(old || name === COMMENT_ID || infoHoldsTag(name))) return [];
    const ids = old ? new Set(old.map(({ id }) => id)) : [TAG_IDS.get(name)?.[0] ?? name];
    return [...ids].map((id) => ({ id, body: text.encodeWithNul(value) }));
  });
  if (entries.length === 0) return [];
  return [concatBytes([latin1Bytes('INFO'), ...entries.map(({ id, body }) => chunkBytes(id, body, littleEndian))])];
}
