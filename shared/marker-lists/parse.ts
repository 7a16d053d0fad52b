import { EarmarkError, type Warning } from '../errors.ts';
import { checkLimit } from '../limits.ts';
import { quoted } from '../model/describe.ts';
import { findFirstLabel, parseAudacity } from './audacity.ts';
import { parseAudition } from './audition.ts';
import { parseCsv } from './csv.ts';
import { isCueSheet, parseCue } from './cue.ts';
import { isJson, parseJson } from './json.ts';
import { lineError, linesOf, type Line } from './lines.ts';
import { LIST_FORMATS, type ListFormat } from './list-formats.ts';
import { decodeList } from './list-text.ts';
import { listAtRate, type MarkerList, type StatedList } from './marker-list.ts';
import { parseReaper } from './reaper.ts';
import { findHeader, readRows } from './table.ts';

/** How far down a header or a first entry may stand. */
const OPENING_LINES = 50;

function openingLines(text: string): Line[] {
  const lines: Line[] = [];
  for (const line of linesOf(text)) if (lines.push(line) === OPENING_LINES) break;
  return lines;
}

function parseText(text: string): [ListFormat, StatedList[]] {
  if (isJson(text)) return ['json', parseJson(text)];
  const lines = openingLines(text);
  if (lines.length === 0) throw new EarmarkError('malformed', 'the list is empty');

  // A label or a row may be named like a header, so only what stands above the first of them counts.
  const label = findFirstLabel(lines);
  const above = lines.filter((line) => !label || line.number < label.line.number);
  const ours = findHeader(above, ['position']);
  if (ours) return ['csv', parseCsv(readRows(text, ours), ours.columns.includes('file'))];
  const audition = findHeader(above, ['start', 'time format']);
  if (audition) return ['audition', [{ markers: parseAudition(readRows(text, audition)) }]];
  const reaper = findHeader(above, ['#', 'start']) ?? findHeader(above, ['name', 'start', 'end', 'length']);
  if (reaper) return ['reaper', [{ markers: parseReaper(readRows(text, reaper)) }]];
  if (isCueSheet(lines)) return ['cue', [{ markers: parseCue(text) }]];
  // Under these headers the second number is no end, as it would be in a label.
  const unknown = findHeader(above, ['length']) ?? findHeader(above, ['duration']);
  if (label && !unknown) return ['audacity', [{ markers: parseAudacity(text, label) }]];

  const { number, text: first } = unknown?.line ?? lines[0];
  throw lineError(
    number,
    `${quoted(first)} starts no list that we know (${LIST_FORMATS.join(', ')}); ` +
      'a table needs the header position,length,name,comment',
  );
}

/** Joins what the list says about each file, in order of first mention. */
function mergeByFile(lists: StatedList[]): StatedList[] {
  const merged = new Map<string | undefined, StatedList>();
  for (const list of lists) {
    const earlier = merged.get(list.file);
    if (!earlier) {
      merged.set(list.file, list);
      continue;
    }
    for (const marker of list.markers) earlier.markers.push(marker);
    for (const loop of list.loops ?? []) (earlier.loops ??= []).push(loop);
    for (const comment of list.fileComments ?? []) (earlier.fileComments ??= []).push(comment);
  }
  return [...merged.values()];
}

function parseLists(
  bytes: Uint8Array,
  textEncoding?: string,
): Pick<MarkerList, 'format' | 'warnings'> & { lists: StatedList[] } {
  checkLimit('markerListBytes', bytes.length);
  const warnings: Warning[] = [];
  const [format, lists] = parseText(decodeList(bytes, textEncoding, warnings));
  return { format, warnings, lists: mergeByFile(lists) };
}

/** The steps a second in which these formats state times. */
const TIME_STEPS: Partial<Record<ListFormat, number>> = { reaper: 1000, audition: 1000, cue: 75 };

function atRate(found: Pick<MarkerList, 'format' | 'warnings'>, list: StatedList, sampleRate: number): MarkerList {
  const steps = TIME_STEPS[found.format];
  return { ...found, ...listAtRate(list, sampleRate), slackFrames: steps ? Math.ceil(sampleRate / steps / 2) : 0 };
}

/** Reads a list in any of `LIST_FORMATS`, to the nearest frames at `sampleRate`. */
export function parseMarkerList(bytes: Uint8Array, options: { sampleRate: number; textEncoding?: string }): MarkerList {
  const { lists, ...found } = parseLists(bytes, options.textEncoding);
  if (lists.length > 1) {
    throw new EarmarkError('usage', `the list has the markers of ${lists.length} files; import it into their folder`);
  }
  return atRate(found, lists[0] ?? { markers: [] }, options.sampleRate);
}

/** Reads a folder's CSV or JSON. Each `file` is relative, with slashes, and stays inside the folder. */
export function parseFolderList(
  bytes: Uint8Array,
  options: { textEncoding?: string } = {},
): { file: string; listAt(sampleRate: number): MarkerList }[] {
  const { lists, ...found } = parseLists(bytes, options.textEncoding);
  return lists.map((list) => {
    if (list.file === undefined) {
      throw new EarmarkError(
        'usage',
        'the list names no files; import it into one file, or use a CSV with a "file" column',
      );
    }
    return { file: list.file, listAt: (sampleRate) => atRate(found, list, sampleRate) };
  });
}
