// Our own table. Each row states the rate at which it counts frames, and in a folder's also its file.
import { formatCsv } from '../text/csv.ts';
import { readBand } from './bands.ts';
import {
  commentCell,
  commentsByMarker,
  commentsOf,
  type FolderEntry,
  type ListedAudio,
  type StatedList,
  type StatedMarker,
  type Time,
} from './marker-list.ts';
import { NOT_RELATIVE, relativeName } from './relative-name.ts';
import type { Row, Table } from './table.ts';
import { cellError, readFrames, readRate, thousandsMarkIn, withoutThousands, type Cell } from './times.ts';

const COLUMNS = ['position', 'length', 'name', 'comment', 'sampleRate'];
const BAND_COLUMNS = ['lowFrequency', 'highFrequency'];

const hasBands = ({ metadata }: ListedAudio | FolderEntry): boolean => metadata.markers.some(({ band }) => band);
const header = (withBands: boolean): string[] => (withBands ? [...COLUMNS, ...BAND_COLUMNS] : COLUMNS);

function markerRows({ metadata, sampleRate }: ListedAudio | FolderEntry, withBands: boolean): (string | number)[][] {
  const comments = commentsByMarker(metadata.comments);
  return metadata.markers.map(({ id, position, length, name, band }) => [
    position,
    length,
    name,
    commentCell(comments.get(id)),
    sampleRate,
    ...(withBands ? [band?.low ?? '', band?.high ?? ''] : []),
  ]);
}

export function formatMarkerCsv(audio: ListedAudio): string {
  const withBands = hasBands(audio);
  return formatCsv([header(withBands), ...markerRows(audio, withBands)]);
}

export function formatFolderCsv(files: readonly FolderEntry[]): string {
  const withBands = files.some(hasBands);
  const rows = files.flatMap((entry) => markerRows(entry, withBands).map((row) => [entry.file, ...row]));
  return formatCsv([['file', ...header(withBands)], ...rows]);
}

/** The first of the columns that has a value: people rename ours. */
function anyOf(row: Row, ...columns: string[]): Cell {
  const first = row(columns[0]);
  for (let index = 1; first.text === '' && index < columns.length; index++) {
    const cell = row(columns[index]);
    if (cell.text !== '') return cell;
  }
  return first;
}

function readMarker(row: Row, thousandsMark: string): StatedMarker {
  const rate = readRate(anyOf(row, 'sample rate', 'rate'));
  const time = (cell: Cell): Time => readFrames(withoutThousands(cell, thousandsMark), rate);
  const length = anyOf(row, 'length', 'duration');
  const { text } = anyOf(row, 'comment', 'comments', 'note', 'description');
  const start = time(row('position'));
  const end = length.text === '' && row('end').text !== '' ? time(row('end')) : undefined;
  if (end && end.perSecond === start.perSecond && end.count < start.count)
    throw cellError(row('end'), 'lies before the position; swap them');
  return {
    start,
    end,
    length: length.text === '' ? undefined : time(length),
    name: anyOf(row, 'name', 'label', 'title').text,
    band: readBand(row('low frequency'), row('high frequency')),
    comments: commentsOf(text),
  };
}

export function parseCsv({ eachRow }: Table, namesFiles: boolean): StatedList[] {
  let thousandsMark = '';
  for (const row of eachRow()) thousandsMark ||= thousandsMarkIn(row('position').text);
  if (!namesFiles) return [{ markers: Array.from(eachRow(), (row) => readMarker(row, thousandsMark)) }];
  return Array.from(eachRow(), (row) => {
    const file = relativeName(row('file').text);
    if (file === null) throw cellError(row('file'), NOT_RELATIVE);
    return { file, markers: [readMarker(row, thousandsMark)] };
  });
}
