// Pro Tools' "Session Info as Text": lines of settings, then sections under headings in spaced capitals.
import { EarmarkError } from '../errors.ts';
import { checkLimit } from '../limits.ts';
import { quoted } from '../model/describe.ts';
import { parseClock } from '../model/position.ts';
import type { TimecodeRate } from '../model/timecode.ts';
import { lineError, linesOf, type Line } from '../text/lines.ts';
import { commentsOf, warnOfColumns, type StatedMarker, type Time, type Warn } from './marker-list.ts';
import { isTimecode, parseFrameRate, readTimecode } from './timecode.ts';
import { cellError, readFrames, type Cell } from './times.ts';

const MARKERS_HEADING = /^[ \t]*M A R K E R S +L I S T I N G/m;
const ANY_HEADING = /^(?:[A-Z-] {1,2}){5,}[A-Z]\s*$/;
const ROW_START = /^\d+ *\t/;
const KNOWN_COLUMNS = ['#', 'LOCATION', 'TIME REFERENCE', 'UNITS', 'NAME', 'TRACK NAME', 'TRACK TYPE', 'COMMENTS'];
const FRAMES_A_FOOT = 16;
/** The export does not state the rate of its feet and frames. The first is Pro Tools' default. */
const FILM_RATES = [24, 24_000 / 1001, 25];

export const isProToolsExport = (text: string): boolean =>
  /^\s*SESSION NAME:\t/.test(text) || MARKERS_HEADING.test(text);

interface Session {
  sampleRate?: number;
  frameRate: TimecodeRate | null;
  startTimecode: string;
}

type Entry = Record<string, string | undefined>;
interface Row {
  line: number;
  entry: Entry;
}

function readSession(text: string): Session {
  const setting = (name: string): string => new RegExp(`^${name}:(.*)`, 'm').exec(text)?.[1].trim() ?? '';
  return {
    sampleRate: parseFloat(setting('SAMPLE RATE')) || undefined,
    frameRate: parseFrameRate(setting('TIME ?CODE FORMAT')),
    startTimecode: setting('SESSION START TIME ?CODE') || '00:00:00:00',
  };
}

/** A cell is padded to its header's width, so a tab that comes sooner, and after no padding, is part of its text. */
function splitRow(row: string, header: readonly string[]): Entry {
  const entry: Entry = {};
  let start = 0;
  for (const column of header.slice(0, -1)) {
    const first = row.indexOf('\t', start);
    let end = first;
    while (column.trim() === 'NAME' && end >= 0 && end - start < column.length && row[end - 1] !== ' ') {
      end = row.indexOf('\t', end + 1);
    }
    if (end < 0) end = first < 0 ? row.length : first;
    entry[column.trim()] = row.slice(start, end).trim();
    start = end + 1;
  }
  // The further lines of a comment are indented by empty cells.
  entry[header[header.length - 1].trim()] = row
    .slice(start)
    .replace(/\n[ \t]*\t/g, '\n')
    .trim();
  return entry;
}

function readListing(text: string, warn: Warn): Row[] {
  const heading = MARKERS_HEADING.exec(text);
  if (!heading) {
    throw new EarmarkError('malformed', 'this Pro Tools export lists no markers; export it with "Include Markers" on');
  }
  let header: Line | undefined;
  const rows: { line: number; text: string }[] = [];
  for (const line of linesOf(text)) {
    if (line.offset <= heading.index) continue;
    const last = rows.at(-1);
    if (ANY_HEADING.test(line.text)) break;
    if (!header) header = line;
    else if (ROW_START.test(line.text)) checkLimit('markers', rows.push({ line: line.number, text: line.text }));
    else if (last) last.text += `\n${line.text}`;
    else throw lineError(line.number, `${quoted(line.text)} is no marker; a row starts with its number and a tab`);
  }
  const columns = header?.text.trimEnd().toUpperCase().split('\t') ?? [];
  if (header && !columns.some((column) => column.trim() === 'LOCATION')) {
    throw lineError(header.number, 'the markers have no LOCATION column; export them again, and keep the tabs');
  }
  const unknown = columns
    .map((column) => column.trim())
    .filter((column) => column !== '' && !KNOWN_COLUMNS.includes(column));
  if (header) warnOfColumns(warn, header.number, unknown);
  return rows.map((row) => ({ line: row.line, entry: splitRow(row.text, columns) }));
}

const cellOf = ({ line, entry }: Row, column: string): Cell => ({
  text: entry[column] ?? '',
  line,
  column: column.toLowerCase(),
});
const countsSamples = ({ entry }: Row): boolean => /^samples$/i.test(entry.UNITS ?? '');

function filmFrames(location: string): number | null {
  const match = /^(\d+)\+(\d+(?:\.\d+)?)$/.exec(location);
  return match && Number(match[1]) * FRAMES_A_FOOT + Number(match[2]);
}

/** The rate that fits a row which states its place both in feet and in samples. */
function filmRateOf(rows: readonly Row[], { sampleRate }: Session): number {
  const known = rows.findLast((row) => countsSamples(row) && filmFrames(row.entry.LOCATION ?? ''));
  if (!known || !sampleRate) return FILM_RATES[0];
  const frames = filmFrames(known.entry.LOCATION ?? '') ?? 0;
  const seconds = Number(known.entry['TIME REFERENCE']) / sampleRate;
  return FILM_RATES.find((rate) => Math.abs(seconds * rate - frames) < 1) ?? FILM_RATES[0];
}

function sinceSessionStart(cell: Cell, { frameRate, startTimecode }: Session): Time {
  if (!frameRate) throw cellError(cell, 'is a timecode, and the export states no TIMECODE FORMAT; export it whole');
  const start = readTimecode({ ...cell, text: startTimecode, column: 'session start timecode' }, frameRate);
  const { count, perSecond } = readTimecode(cell, frameRate);
  const { count: day } = readTimecode({ ...cell, text: '24:00:00:00' }, frameRate);
  return { count: (count - start.count + day) % day, perSecond };
}

/** Null for bars and beats, as the export has no tempo map. */
function readLocation(cell: Cell, session: Session, filmRate: number): Time | null {
  if (cell.text.includes('|')) return null;
  if (isTimecode(cell.text)) return sinceSessionStart(cell, session);
  const frames = filmFrames(cell.text);
  return frames === null ? readFrames(cell, session.sampleRate) : { count: frames, perSecond: filmRate };
}

export function parseProTools(text: string, warn: Warn): StatedMarker[] {
  const session = readSession(text);
  const rows = readListing(text, warn);
  const filmRate = filmRateOf(rows, session);
  const advice = 'export with the time format Samples';
  return rows.map((row) => {
    const { NAME: name = '', COMMENTS: comment = '' } = row.entry;
    const cell = cellOf(row, countsSamples(row) ? 'TIME REFERENCE' : 'LOCATION');
    const start = readLocation(cell, session, filmRate);
    if (!start) throw cellError(cell, `is in bars and beats, which give no time; ${advice}`);
    if (Number.isInteger(parseClock(cell.text)) && !cell.text.includes('.'))
      warn(row.line, `the marker ${quoted(name)} is placed only to the second; ${advice}`);
    return { start, name, comments: commentsOf(comment) };
  });
}
