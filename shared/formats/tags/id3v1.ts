// The 128 bytes that end many older files. Its fields have fixed places, and no stated code page.
import { beforeNul, latin1 } from '../../io/bytes.ts';
import type { Metadata } from '../../model/metadata.ts';
import type { FileText } from '../../text/file-text.ts';
import { readGenre } from './id3/genres.ts';

export const ID3V1_BYTES = 128;
export const ID3V1_FIELDS = [
  ['title', 3, 30],
  ['artist', 33, 30],
  ['album', 63, 30],
  ['date', 93, 4],
  ['comment', 97, 28],
] as const;
const [TRACK, GENRE] = [126, 127];

/** With the tags of the ID3v1 tag that ends `trailer`, if one does. */
export function withId3v1(metadata: Metadata, trailer: Uint8Array, text: FileText): Metadata {
  const tag = trailer.subarray(-ID3V1_BYTES);
  if (tag.length < ID3V1_BYTES || latin1(tag, 0, 3) !== 'TAG') return metadata;
  // A track's number takes the last two bytes of the comment, behind a zero.
  const hasTrack = tag[TRACK - 1] === 0 && tag[TRACK] !== 0;
  const { comment, ...tags } = Object.fromEntries(
    ID3V1_FIELDS.map(([name, at, length]) => [
      name,
      text.decodeNarrow(beforeNul(tag.subarray(at, name === 'comment' ? GENRE : at + length))).trim(),
    ]),
  );
  const genre = readGenre([`(${tag[GENRE]})`]);
  return {
    ...metadata,
    tags: { ...tags, track: hasTrack ? String(tag[TRACK]) : '', genre: /^\(?\d+\)?$/.test(genre) ? '' : genre },
    comments: [{ text: comment, markerId: null, time: null }],
  };
}
