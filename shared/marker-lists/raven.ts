// Raven's selection tables, which BirdNET and other programs for animal sounds write too.
import { bandKey } from '../model/parts/bands.ts';
import { formatCsv } from '../text/csv.ts';
import { readBand } from './bands.ts';
import { onOneLine } from '../text/lines.ts';
import {
  commentCell,
  commentsByMarker,
  commentsOf,
  type ListedAudio,
  type StatedList,
  type StatedMarker,
  type Warn,
} from './marker-list.ts';
import { lastPartOf } from './relative-name.ts';
import type { Row, Table } from './table.ts';
import { parseSeconds, readEnd, readSeconds } from './times.ts';

export const RAVEN_COLUMNS = ['Begin Time (s)', 'End Time (s)'];
const BAND_COLUMNS = ['Low Freq (Hz)', 'High Freq (Hz)'];

export function formatRaven({ metadata, sampleRate }: ListedAudio): string {
  const comments = commentsByMarker(metadata.comments);
  const seconds = (frame: number): string => (frame / sampleRate).toFixed(9);
  const rows = metadata.markers.map(({ id, position, length, name, band }, index) => [
    index + 1,
    'Spectrogram 1',
    1,
    seconds(position),
    seconds(position + length),
    band?.low ?? 0,
    band?.high ?? sampleRate / 2,
    onOneLine(name),
    onOneLine(commentCell(comments.get(id))),
  ]);
  const header = ['Selection', 'View', 'Channel', ...RAVEN_COLUMNS, ...BAND_COLUMNS, 'Annotation', 'Notes'];
  return formatCsv([header, ...rows], '\t');
}

/** Raven's own columns: measurements have a unit in brackets. All others hold what its user noted. */
const RAVENS_OWN =
  /\)\s*$|^(?:selection|view|channel|occupancy|(?:begin|end) (?:file|path|date|clock|hour|sample).*)$/i;
/** Likely names of the label's column, the likeliest first. */
const LABELS = [
  /^annotations?$/i,
  /^common.?name$/i,
  /^(?:label|name|species)$/i,
  /label|species|annot|tag|class|call|type/i,
];
const NOTES = /^(?:notes?|comments?|remarks?)$/i;

/** The columns that someone filled with text, the label's first. Numbers count only under a label's name. */
function notedColumns({ names, rows }: Table): string[] {
  const rank = (name: string): number => {
    const place = LABELS.findIndex((pattern) => pattern.test(name));
    return place >= 0 ? place : LABELS.length + Number(NOTES.test(name));
  };
  const filled = [...new Set(names)]
    .filter((name) => name !== '' && !RAVENS_OWN.test(name) && rows.some((row) => row(name).text !== ''))
    .sort((a, b) => rank(a) - rank(b));
  const isText = (text: string): boolean => text !== '' && parseSeconds(text.replace(/^-/, '')) === null;
  const noted = filled.filter((name) => rank(name) !== LABELS.length || rows.some((row) => isText(row(name).text)));
  // Notes do not stand in for annotations that were left empty.
  if (NOTES.test(noted[0] ?? '') && names.includes('Annotation')) return ['Annotation', ...noted];
  return noted.length > 0 ? noted : filled.slice(0, 1);
}

const fileOf = (row: Row): string => lastPartOf(row('Begin File').text || row('Begin Path').text);

/** Within one file of a sequence, the two times of each row differ by the same, but for their rounding. */
function spansFiles(rows: readonly Row[]): boolean {
  const starts = rows.map(
    (row) => readSeconds(row('Begin Time (s)')).count - readSeconds(row('File Offset (s)')).count,
  );
  return starts.some((start) => Math.abs(start - starts[0]) > 0.1);
}

export function parseRaven(table: Table, warn: Warn): StatedList[] {
  const [label, ...others] = notedColumns(table);
  const selections = new Map<string, { file: string; marker: StatedMarker }>();
  const statesOffsets = table.rows.every((row) => row('File Offset (s)').text !== '');
  const isUnnamedSequence = statesOffsets && table.rows.some((row) => fileOf(row) === '') && spansFiles(table.rows);
  if (isUnnamedSequence)
    warn(table.line, 'the table is of several files and has no "Begin File", so its times count from the first');
  const hasOffsets = statesOffsets && !isUnnamedSequence;
  for (const row of table.rows) {
    const begin = readSeconds(row('Begin Time (s)'));
    const end = readEnd(row('End Time (s)'), begin);
    // Over a sequence of files, the times run on from one file to the next.
    const place = hasOffsets
      ? { start: readSeconds(row('File Offset (s)')), length: { count: end.count - begin.count, perSecond: 1 } }
      : { start: begin, end };
    const notes = others
      .filter((column) => row(column).text !== '')
      .map((column) => (NOTES.test(column) ? row(column).text : `${column}: ${row(column).text}`));
    const name = label === undefined ? '' : row(label).text;
    const file = fileOf(row);
    const band = readBand(row(BAND_COLUMNS[0]), row(BAND_COLUMNS[1]), row('End Time (s)').text);
    // A selection has a row for each view and channel.
    const key = [file, row('Selection').text || `${name} ${bandKey(band)}`, begin.count, end.count].join('\t');
    const known = selections.get(key)?.marker;
    const comments = commentsOf(notes.join('\n'));
    if (!known) selections.set(key, { file, marker: { ...place, name, band, alwaysHasBand: true, comments } });
    else if (band && /^spectrogram/i.test(row('View').text)) known.band = band;
  }
  const found = [...selections.values()];
  const files = new Set(found.map(({ file }) => file));
  const namesFiles = found.length > 0 && found.every(({ file }) => !/^\.{0,2}$/.test(file));
  if (namesFiles && (hasOffsets || files.size === 1))
    return found.map(({ file, marker }) => ({ file, markers: [marker] }));
  if (files.size > 1) {
    warn(
      table.line,
      `the table is of ${files.size} files and has no "File Offset (s)", so its times count from the first`,
    );
  }
  return [{ markers: found.map(({ marker }) => marker) }];
}
