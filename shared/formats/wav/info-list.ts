import { chunkBytes } from '../../iff/header.ts';
import { subChunks, type SubChunk } from '../../iff/sub-chunks.ts';
import { concatBytes, latin1Bytes } from '../../io/bytes.ts';
import { groupBy } from '../../model/group-by.ts';
import type { Comment, Metadata, Tags } from '../../model/metadata.ts';
import type { Bodies, ChunkContext } from '../chunked/dialect.ts';

const COMMENT_ID = 'ICMT';

/** A tag is written under its first id, unless the file uses another. Ids not listed are tags under their own name. */
const TAG_IDS = new Map([
  ['title', ['INAM']],
  ['artist', ['IART']],
  ['album', ['IPRD']],
  ['track', ['ITRK', 'IPRT']],
  ['genre', ['IGNR']],
  ['date', ['ICRD']],
  ['copyright', ['ICOP']],
  ['composer', ['IMUS']],
  ['engineer', ['IENG']],
  ['keywords', ['IKEY']],
  ['subject', ['ISBJ']],
  ['source', ['ISRC']],
  ['software', ['ISFT']],
]);
const TAG_NAMES = new Map([...TAG_IDS].flatMap(([name, ids]) => ids.map((id) => [id, name] as const)));

const nameOf = (id: string): string => TAG_NAMES.get(id.toUpperCase()) ?? id.toUpperCase();

export const infoHoldsTag = (name: string): boolean =>
  TAG_IDS.has(name) || (/^[A-Z][A-Z0-9 ]{3}$/.test(name) && name !== COMMENT_ID && !TAG_NAMES.has(name));

const entriesOf = (bodies: Bodies, littleEndian: boolean): SubChunk[] =>
  (bodies.get('INFO') ?? []).flatMap((list) => subChunks(list, littleEndian));

export function decodeInfo(bodies: Bodies, { littleEndian, text }: ChunkContext): { tags: Tags; comments: Comment[] } {
  const tags: Tags = {};
  let comments: Comment[] = [];
  for (const [name, entries] of groupBy(entriesOf(bodies, littleEndian), ({ id }) => nameOf(id))) {
    const texts = [...new Set(entries.map(({ body }) => text.decode(body)))].filter(Boolean);
    if (name === COMMENT_ID) comments = texts.map((comment) => ({ text: comment, markerId: null, time: null }));
    else if (texts.length > 0) tags[name] = texts.join('; ');
  }
  return { tags, comments };
}

export function encodeInfo(
  { tags, comments }: Metadata,
  previous: Bodies,
  { littleEndian, text }: ChunkContext,
): Uint8Array[] {
  const oldIds = new Map(entriesOf(previous, littleEndian).map(({ id }) => [nameOf(id), id]));
  const entries = Object.entries(tags)
    .filter(([name]) => infoHoldsTag(name) || (oldIds.has(name) && name !== COMMENT_ID))
    .map(([name, value]) => [oldIds.get(name) ?? TAG_IDS.get(name)?.[0] ?? name, value]);
  // Other programs show one comment only, so it holds them all.
  const comment = comments.flatMap(({ markerId, text }) => (markerId === null ? text : [])).join('\n');
  if (comment) entries.push([COMMENT_ID, comment]);
  if (entries.length === 0) return [];
  return [
    concatBytes([
      latin1Bytes('INFO'),
      ...entries.map(([id, value]) => chunkBytes(id, text.encodeWithNul(value), littleEndian)),
    ]),
  ];
}
