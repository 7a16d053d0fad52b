// Adobe Audition's markers: a table with tabs, in which each row names the unit of its times.
import { formatClock } from '../model/position.ts';
import { formatCsv } from '../text/csv.ts';
import { onOneLine } from '../text/lines.ts';
import {
  commentCell,
  commentsByMarker,
  commentsOf,
  type ListedAudio,
  type StatedMarker,
  type Time,
} from './marker-list.ts';
import type { Row } from './table.ts';
import { parseFrameRate, readTimecode } from './timecode.ts';
import { cellError, readFrames, readSeconds, type Cell } from './times.ts';

export function formatAudition({ metadata, sampleRate }: ListedAudio): string {
  const comments = commentsByMarker(metadata.comments);
  const rows = metadata.markers.map(({ id, position, length, name }) => [
    onOneLine(name),
    formatClock(position / sampleRate),
    formatClock(length / sampleRate),
    'decimal',
    'Cue',
    onOneLine(commentCell(comments.get(id))),
  ]);
  return formatCsv([['Name', 'Start', 'Duration', 'Time Format', 'Type', 'Description'], ...rows], '\t');
}

function timeReader(unit: Cell): (cell: Cell) => Time {
  if (/^decimal$/i.test(unit.text)) return readSeconds;
  if (/^samples$/i.test(unit.text)) return (cell) => readFrames(cell);
  const rate = /^([1-9]\d{0,9}) ?hz$/i.exec(unit.text)?.[1];
  if (rate) return (cell) => readFrames(cell, Number(rate));
  const frameRate = /fps|smpte|drop/i.test(unit.text) && parseFrameRate(unit.text);
  if (frameRate) return (cell) => readTimecode(cell, frameRate);
  throw cellError(unit, "is not supported; set Audition's time display to Decimal or Samples and export again");
}

export function parseAudition(rows: Row[]): StatedMarker[] {
  return rows.map((row) => {
    const readTime = timeReader(row('time format'));
    return {
      start: readTime(row('start')),
      length: row('duration').text === '' ? undefined : readTime(row('duration')),
      name: row('name').text,
      comments: commentsOf(row('description').text),
    };
  });
}
