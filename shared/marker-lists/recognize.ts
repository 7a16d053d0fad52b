// Finds a list's format from its content, and hands it to that format's parser.
import { EarmarkError } from '../errors.ts';
import { quoted } from '../model/describe.ts';
import { findTableHeader, parseAnyTable } from './any-table.ts';
import { findFirstLabel, parseAudacity } from './audacity.ts';
import { parseAudition } from './audition.ts';
import {
  endsLinesWithTimes,
  findFirstChapter,
  hasNumberedChapters,
  isFfmpegMetadata,
  parseChapters,
  parseFfmpegChapters,
  parseNumberedChapters,
} from './chapters.ts';
import { parseCsv } from './csv.ts';
import { isCueSheet, parseCue } from './cue.ts';
import { isJson, parseJson } from './json.ts';
import { lineError, linesOf, type Line } from '../text/lines.ts';
import type { ListFormat } from './list-formats.ts';
import { warnOfColumns, type StatedList, type StatedMarker, type Warn } from './marker-list.ts';
import { isProToolsExport, parseProTools } from './pro-tools.ts';
import { parseRaven, RAVEN_COLUMNS } from './raven.ts';
import { parseReaper } from './reaper.ts';
import { columnKey, findHeader, readTable, type Header, type Table, type TableStart } from './table.ts';
import { parseTrackList, titlesOf } from './track-list.ts';

type Recognized = [ListFormat, StatedList[]];

/** How far down a header or a first entry may stand. */
const OPENING_LINES = 50;
const REAPER_COLUMNS = ['#', 'name', 'start', 'end', 'length', 'color', ''];
/** Columns that say nothing which a marker could hold. */
const BOOKKEEPING = /^(?:#|id|no\.?|nr\.?|number|index|type|colou?r|)$/;

function openingLines(text: string): Line[] {
  const lines: Line[] = [];
  for (const line of linesOf(text)) if (lines.push(line) === OPENING_LINES) break;
  return lines;
}

const ofOneFile = (format: ListFormat, markers: StatedMarker[]): Recognized => [format, [{ markers }]];

/** In a list of tracks, "position" is a row's number. */
const numbersRows = ({ rows }: Table): boolean =>
  rows.every((row, index) => row('position').text === String(index + 1));

function parseKnownTable(table: Table, { columns }: Header, warn: Warn): Recognized {
  const has = (...names: string[]): boolean => names.every((name) => columns.includes(name));
  if (has('position') && !((has('time') || has('start')) && numbersRows(table)))
    return ['csv', parseCsv(table, has('file'))];
  if (has('start', 'timeformat')) return ofOneFile('audition', parseAudition(table.rows));
  const isReaper = has('#', 'start') || has('name', 'start', 'end', 'length');
  if (isReaper && columns.every((name) => REAPER_COLUMNS.includes(name)))
    return ofOneFile('reaper', parseReaper(table.rows));
  return ['csv', parseAnyTable(table, warn)];
}

function parseTable(text: string, header: Header, warn: Warn): Recognized {
  const table = readTable(text, header);
  const result = parseKnownTable(table, header, warn);
  const unread = table.unreadColumns().filter((name) => !BOOKKEEPING.test(columnKey(name)));
  warnOfColumns(warn, table.line, unread);
  return result;
}

/** Labels have no header. Under one that we do not know, the columns may mean anything. */
function checkUnknownHeader(above: Line | undefined, { delimiter }: TableStart, warn: Warn): void {
  const columns = above?.text.split(delimiter).map(columnKey).filter(Boolean) ?? [];
  if (!above || columns.length < 2) return;
  const advice = 'name the columns start, end or length, and name';
  if (
    columns.length > 3 ||
    BOOKKEEPING.test(columns[0]) ||
    columns.some((name) => /^(?:length|duration)$/.test(name))
  ) {
    throw lineError(above.number, `${quoted(above.text)} names no column of times that we know; ${advice}`);
  }
  warn(
    above.number,
    `the columns under ${quoted(above.text)} were taken for start, end and name; if they are not, ${advice}`,
  );
}

function ofChapters(markers: StatedMarker[], asTracks: boolean): Recognized {
  const titles = asTracks ? titlesOf(markers.map(({ name }) => name)) : [];
  return ofOneFile('chapters', asTracks ? markers.map((marker, index) => ({ ...marker, ...titles[index] })) : markers);
}

/** With `asTracks`, lines that people have typed are an album's tracks, and need neither numbers nor times. */
export function recognize(text: string, warn: Warn, asTracks = false): Recognized {
  if (isJson(text)) return parseJson(text, warn);
  if (isProToolsExport(text)) return ofOneFile('csv', parseProTools(text, warn));
  if (isFfmpegMetadata(text)) return ofOneFile('csv', parseFfmpegChapters(text));
  const lines = openingLines(text);
  if (lines.length === 0) throw new EarmarkError('malformed', 'the list is empty');

  // A label or a row may be named like a header, so only what stands above the first of them counts.
  const label = findFirstLabel(lines);
  const above = lines.filter((line) => !label || line.number < label.line.number);
  const raven = findHeader(above, RAVEN_COLUMNS);
  if (raven) return ['raven', parseRaven(readTable(text, raven), warn)];
  if (isCueSheet(above)) return ['cue', [parseCue(text, warn)]];
  const trackList = !hasNumberedChapters(above) && parseTrackList(text, asTracks);
  if (trackList) return ['chapters', [trackList]];
  const chapter = findFirstChapter(lines);
  const aboveAll = above.filter((line) => !chapter || line.number < chapter.number);
  const header = findHeader(above, ['position']) ?? findHeader(above, ['#', 'start']) ?? findTableHeader(aboveAll);
  // Audacity's labels under a header are still labels: they know no quoting, and have lines of frequencies.
  if (
    label?.delimiter === '\t' &&
    /^start,end,(?:label|name)$/.test(header?.columns.join() ?? '') &&
    /^\\\t/m.test(text)
  ) {
    return ofOneFile('audacity', parseAudacity(text, label));
  }
  if (header) return parseTable(text, header, warn);
  if (hasNumberedChapters(above)) return ofOneFile('audacity', parseNumberedChapters(text, warn));
  if (chapter && !(label && (label.delimiter === '\t' || label.line.number < chapter.number)))
    return ofChapters(parseChapters(text, chapter, warn), asTracks);
  const namesFirst = endsLinesWithTimes(lines);
  if (label && !(namesFirst && /^\s*\p{L}/u.test(label.line.text))) {
    checkUnknownHeader(above.at(-1), label, warn);
    return ofOneFile('audacity', parseAudacity(text, label));
  }
  if (namesFirst) return ofChapters(parseChapters(text, undefined, warn), asTracks);
  throw lineError(
    lines[0].number,
    `${quoted(lines[0].text)} starts no list that we know; a table needs a header such as start,end,name`,
  );
}
