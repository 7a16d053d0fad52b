// Cue sheets as marker lists.
import { withSheetTags } from '../formats/cue/comment.ts';
import { albumLines, inQuotes, parseSheet, SECTORS_PER_SECOND, trackLines } from '../formats/cue/sheet.ts';
import { hasTracks } from '../model/tracks.ts';
import type { Line } from '../text/lines.ts';
import { commentsOf, type ListedAudio, type StatedList, type Warn } from './marker-list.ts';

export function formatCue({ metadata, sampleRate, frames, fileName }: ListedAudio): string {
  const { markers, comments } = metadata;
  const tags = withSheetTags(metadata.tags);
  const isAlbum = hasTracks(markers);
  const head = {
    ...tags,
    album: (isAlbum && tags.album) || tags.title,
    artist: (isAlbum && tags.albumartist) || tags.artist,
    ...(isAlbum && comments.at(-1)?.markerId === null && { comment: comments.at(-1)?.text }),
  };
  const type = /\.aif[fc]?$/i.test(fileName) ? 'AIFF' : /\.mp3$/i.test(fileName) ? 'MP3' : 'WAVE';
  const file = `FILE ${inQuotes(fileName)} ${type}`;
  return [...albumLines(head), file, ...trackLines(markers, sampleRate, frames), ''].join('\n');
}

export const isCueSheet = (lines: readonly Line[]): boolean =>
  lines.some(({ text }) =>
    /^\s*(?:TRACK\s+\d+\s+AUDIO|FILE\s.*\s(?:WAVE|AIFF|MP3|BINARY|MOTOROLA))$/i.test(text.trimEnd()),
  );

export function parseCue(text: string, warn: Warn): StatedList {
  const sheet = parseSheet(text, warn);
  const { comment, ...tags } = sheet.tags;
  const markers = sheet.points.map(({ sectors, name, track }) => ({
    start: { count: sectors, perSecond: SECTORS_PER_SECOND },
    name,
    track,
  }));
  return { markers, tags, fileComments: comment ? commentsOf(comment) : undefined };
}
