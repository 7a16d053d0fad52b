// A table from any program or person, read by what its header calls the columns.
import { quoted } from '../model/describe.ts';
import { picturesPerSecond } from '../model/timecode.ts';
import { readBand } from './bands.ts';
import { lineError, type Line } from '../text/lines.ts';
import { commentsOf, type StatedList, type StatedMarker, type Time, type Warn } from './marker-list.ts';
import { lastPartOf, NOT_RELATIVE, relativeName } from './relative-name.ts';
import { columnKey, findHeaderBy, type Header, type Row, type Table } from './table.ts';
import { isTimecode, parseFrameRate, readTimecode } from './timecode.ts';
import { cellError, LIKELY_SAMPLES, parseSeconds, readFrames, readRate, readSeconds, type Cell } from './times.ts';

const UNITS = {
  seconds: 's|secs?|seconds?',
  milliseconds: 'ms|msecs?|millis|milliseconds?',
  minutes: 'mins?|minutes?',
  samples: 'samples?|smpls?|frames?',
};
type Unit = keyof typeof UNITS;

/** A column of times is one of `words`, perhaps followed by "time", and then by a unit or a pattern such as hh:mm:ss. */
const timeColumn = (words: string): RegExp =>
  new RegExp(
    `^(?:marker|cue|region|chapter)?(?:${words})(?:time|timecode|tc|point|pos|position)?(?:in)?(?<unit>${Object.values(UNITS).join('|')}|[hmsf:.]+)?$`,
  );

/** Each list has the surest name first. */
const STARTS = [
  'start|begin|onset|tmin|from|in|anfang|beginn|d[ée]but|inicio',
  'time|timestamp|timecode|tc|zeit|temps|tiempo',
  'position|pos|location|at|offset',
  '',
].map(timeColumn);
const ENDS = ['end|stop|finish|tmax|to|out|until|ende|fin', 'offset'].map(timeColumn);
const LENGTHS = ['length|len|duration|dur|dauer|l[äa]nge|dur[ée]e|duraci[óo]n'].map(timeColumn);
const NAMES = [
  /^(?:marker|cue|region|chapter|clip|event|common)?(?:name|label|title)$/,
  /^(?:text|annotation|nom|nombre|titel|titre)$/,
];
const COMMENTS = [/^(?:comments?|notes?|remarks?)$/, /^description$/];
const FILES = [/^(?:(?:audio|sound|source|wav)?file(?:name|path)?|path)$/];
const FRAME_RATES = [/^(?:fps|framerate|timecoderate|timeformat)$/];
const SAMPLE_RATES = [/^(?:samplerate|samplingrate|rate|sr)(?:hz)?$/];
const frequencyColumn = (words: string): RegExp[] => [
  new RegExp(`^(?:(?:${words})(?:f|freq|frequency)|(?:f|freq|frequency)(?:${words})|(?:${words})(?=k?hz))(?:k?hz)?$`),
];
const LOW_FREQUENCIES = frequencyColumn('low|lower|lo|min');
const HIGH_FREQUENCIES = frequencyColumn('high|upper|hi|max');

const keyOf = (name: string): string => columnKey(name).replace(/[()[\]/]/g, '');

export const findTableHeader = (lines: readonly Line[]): Header | null =>
  findHeaderBy(
    lines,
    (columns) =>
      // A row below a header starts with a time, and may have a label that is named like a column.
      !columns.some((column) => /^\d/.test(column)) &&
      columns.filter(Boolean).length > 1 &&
      columns.some((column) => column !== '' && STARTS.some((pattern) => pattern.test(keyOf(column)))),
  );

/** Hands out each column once. */
function columnTaker(names: readonly string[]): (patterns: readonly RegExp[]) => string | undefined {
  const free = new Set(names.filter(Boolean));
  return (patterns) => {
    const name = patterns.flatMap((pattern) => [...free].filter((name) => pattern.test(keyOf(name)))).at(0);
    if (name !== undefined) free.delete(name);
    return name;
  };
}

function unitOf(column: string): Unit | undefined {
  const matches = [...STARTS, ...ENDS, ...LENGTHS].map((pattern) => pattern.exec(keyOf(column)));
  const unit = matches.find(Boolean)?.groups?.unit ?? '';
  return (Object.keys(UNITS) as Unit[]).find((name) => new RegExp(`^(?:${UNITS[name]})$`).test(unit));
}

/** With no unit in the header, times are seconds. Only whole numbers leave a doubt. */
function checkUnstatedUnit(cells: readonly Cell[], warn: Warn): void {
  if (cells.length === 0 || !cells.every(({ text }) => /^\d+$/.test(text))) return;
  const { column, line } = cells[0];
  const advice = `name the unit in the header, as in ${quoted(`${column} (samples)`)}, "(s)" or "(ms)"`;
  const large = cells.find(({ text }) => Number(text) >= LIKELY_SAMPLES);
  if (large) throw cellError(large, `could be samples, milliseconds or seconds; ${advice}`);
  warn(line, `whole numbers were taken for seconds; if they are not, ${advice}`);
}

function readTime(cell: Cell, unit: Unit | undefined, rates: { frameRate: string; sampleRate?: number }): Time {
  if (isTimecode(cell.text)) {
    const rate = parseFrameRate(rates.frameRate);
    if (!rate) throw cellError(cell, 'is a timecode with no frame rate; add a column named fps');
    return readTimecode(cell, rate);
  }
  if (unit === 'samples') {
    const videoRate = /frame/i.test(cell.column) ? parseFrameRate(rates.frameRate) : null;
    return readFrames(cell, videoRate ? picturesPerSecond(videoRate.rate) : rates.sampleRate);
  }
  const { count } = readSeconds(cell);
  if (/[:s]/i.test(cell.text)) return { count, perSecond: 1 };
  return { count: unit === 'minutes' ? count * 60 : count, perSecond: unit === 'milliseconds' ? 1000 : 1 };
}

function fileIn(cell: Cell): string {
  const file = relativeName(cell.text) ?? relativeName(lastPartOf(cell.text));
  if (file === null) throw cellError(cell, NOT_RELATIVE);
  return file;
}

export function parseAnyTable({ names, rows, line }: Table, warn: Warn): StatedList[] {
  const take = columnTaker(names);
  const [start, end, length, frameRate, sampleRate] = [STARTS, ENDS, LENGTHS, FRAME_RATES, SAMPLE_RATES].map(take);
  if (start === undefined) throw lineError(line, 'no column holds the times; name one "start" or "time"');
  const [file, low, high] = [FILES, LOW_FREQUENCIES, HIGH_FREQUENCIES].map(take);
  const isText = (name: string): boolean =>
    ![start, end, length, frameRate, sampleRate, file, low, high].includes(name) &&
    rows.some((row) => row(name, { peek: true }).text !== '' && parseSeconds(row(name, { peek: true }).text) === null);
  const unknownText = names.find((name) => isText(name) && !COMMENTS.some((pattern) => pattern.test(keyOf(name))));
  const name = take(NAMES) ?? unknownText ?? take(COMMENTS.toReversed());
  const comment = take(COMMENTS);

  const stated = (row: Row, column?: string): Cell | undefined =>
    column === undefined || row(column).text === '' ? undefined : row(column);
  const units = new Map([start, end, length].map((column) => [column, unitOf(column ?? '') ?? unitOf(start)]));
  const unstated = [start, end, length].filter((column) => !units.get(column));
  checkUnstatedUnit(
    rows.flatMap((row) => unstated.flatMap((column) => stated(row, column) ?? [])),
    warn,
  );

  const markers = rows.map((row): StatedMarker => {
    const rateCell = stated(row, sampleRate);
    const rates = { frameRate: stated(row, frameRate)?.text ?? '', sampleRate: rateCell && readRate(rateCell) };
    const time = (cell: Cell): Time => readTime(cell, units.get(cell.column), rates);
    const [from, endCell, lengthCell] = [time(row(start)), stated(row, end), stated(row, length)];
    const to = endCell && time(endCell);
    if (endCell && to && to.count / (to.perSecond ?? 1) < from.count / (from.perSecond ?? 1)) {
      throw cellError(endCell, 'lies before the start; swap them, or correct one');
    }
    return {
      start: from,
      ...(to ? { end: to } : { length: lengthCell && time(lengthCell) }),
      name: stated(row, name)?.text ?? '',
      band: readBand(stated(row, low), stated(row, high), row(start).text),
      comments: commentsOf(stated(row, comment)?.text ?? ''),
    };
  });
  if (file === undefined || !rows.some((row) => stated(row, file))) return [{ markers }];
  return rows.map((row, index) => ({ file: fileIn(row(file)), markers: [markers[index]] }));
}
