// Chapters as people type them, one a line, and as Ogg's tools and ffmpeg store them.
import { checkLimit } from '../limits.ts';
import { quoted } from '../model/describe.ts';
import { checkRowCount, lineError, linesOf, type Line } from '../text/lines.ts';
import type { StatedMarker, Warn } from './marker-list.ts';
import { cellError, LIKELY_SAMPLES, readEnd, readFrames, readSeconds } from './times.ts';

const CLOCK = String.raw`\d{1,4}(?::\d\d?){1,2}(?:[.,]\d{1,9})?`;
const NUMBER = String.raw`\d{1,12}(?:[.,]\d{1,20})?`;
const BULLET = String.raw`(?:[-*•] +|\d{1,3}[.)] +)?`;
const NAME = String.raw`(?::?| +[-–—:|])(?: +(?<name>.*))?`;

/** `0:53 Name`, `1. [0:53] - Name`, `0:53 - 1:10 Name`; then start, end and name between spaces; then `Name 0:53`. */
const LAYOUTS = [
  `${BULLET}[[(]?(?<start>${CLOCK})(?:(?: {0,3}(?:[-–—]|-->) {0,3}| +)(?<end>${CLOCK}))?[\\])]?(?: +[-–—:|](?= |$)|:)?(?: +(?<name>.*))?`,
  `(?<start>${NUMBER}) +(?<end>${NUMBER})${NAME}`,
  String.raw`(?<start>\d{1,12}\.\d{1,20}|\d{1,12},\d{1,20}(?= ))(?: +(?<name>.*))?`,
].map((layout) => new RegExp(`^${layout}$`));
const NAME_FIRST = new RegExp(`^(?<name>.*?)(?: [-–—|]|:)? +[[(]?(?<start>${CLOCK})[\\])]?$`);
const MAX_LINE_CHARACTERS = 2000;

function matchLine(text: string, layouts: readonly RegExp[]): Partial<Record<string, string>> | undefined {
  const line = text.trim().replace(/[ \u00a0]+/g, ' ');
  if (line.length > MAX_LINE_CHARACTERS) return undefined;
  return layouts.map((layout) => layout.exec(line)?.groups).find(Boolean);
}

/** The first line that is a time and a name with only spaces between. */
export const findFirstChapter = (lines: readonly Line[]): Line | undefined =>
  lines.find(({ text }) => !text.includes('\t') && matchLine(text, LAYOUTS));

export const endsLinesWithTimes = (lines: readonly Line[]): boolean =>
  lines.filter(({ text }) => matchLine(text.replaceAll('\t', ' '), [NAME_FIRST])).length * 2 > lines.length;

/** Without `first`, the names stand before the times. */
export function parseChapters(text: string, first: Line | undefined, warn: Warn): StatedMarker[] {
  checkRowCount(text, /^\d+[:.]\d/gm);
  const markers: StatedMarker[] = [];
  for (const { number: line, text: content } of linesOf(text)) {
    const match = matchLine(content.replaceAll('\t', ' '), first ? LAYOUTS : [NAME_FIRST]);
    if (!match) {
      const isTitle = markers.length === 0 && !/^\s*\d+\D\d/.test(content);
      if (!isTitle) warn(line, `${quoted(content)} has no time such as 1:05, and is left out`);
      continue;
    }
    const cell = { text: match.start ?? '', line, column: 'start' };
    if (/^\d+$/.test(cell.text + (match.end ?? '')) && Number(match.end) >= LIKELY_SAMPLES) {
      throw cellError(cell, 'could be frames or seconds; write 1.0 for seconds, or use a table with a header');
    }
    const start = readSeconds(cell);
    const end = match.end === undefined ? undefined : readEnd({ text: match.end, line, column: 'end' }, start);
    checkLimit('markers', markers.push({ start, end, name: match.name ?? '' }));
  }
  return markers;
}

const NUMBERED = /^\s*CHAPTER(\d+)(NAME)?\s*=(.*)/i;

export const hasNumberedChapters = (lines: readonly Line[]): boolean => lines.some(({ text }) => NUMBERED.test(text));

/** `CHAPTER01=00:01:05.250`, and `CHAPTER01NAME=Name`. */
export function parseNumberedChapters(text: string, warn: Warn): StatedMarker[] {
  const chapters = new Map<string, Partial<StatedMarker> & { line: number }>();
  for (const { number: line, text: content } of linesOf(text)) {
    const [, number, isName, value] = NUMBERED.exec(content) ?? [];
    if (number === undefined) {
      if (chapters.size > 0) warn(line, `${quoted(content)} is no chapter's start or name, and is left out`);
      continue;
    }
    if (chapters.get(number)?.[isName ? 'name' : 'start'] !== undefined)
      throw lineError(line, `CHAPTER${number} comes twice; give each chapter a number of its own`);
    const field = isName
      ? { name: value.trim() }
      : { start: readSeconds({ text: value.trim(), line, column: 'start' }) };
    checkLimit('markers', chapters.set(number, { line, ...chapters.get(number), ...field }).size);
  }
  return [...chapters].map(([number, { line, start, name = '' }]) => {
    if (!start) throw lineError(line, `the chapter has no start; add a line such as CHAPTER${number}=00:01:05.000`);
    return { start, name };
  });
}

export const isFfmpegMetadata = (text: string): boolean => /^\s*;FFMETADATA/.test(text);

/** A backslash protects the next character, even a line end. */
function* continuedLines(text: string): Generator<Line> {
  let open: Line | undefined;
  let next = 0;
  for (const line of linesOf(text)) {
    if (open && line.number !== next) yield { ...open, text: `${open.text}\n` };
    const whole: Line = open && line.number === next ? { ...open, text: `${open.text}\n${line.text}` } : line;
    open = line.text.replace(/\\./gs, '').endsWith('\\') ? whole : undefined;
    next = line.number + 1;
    if (!open) yield whole;
  }
  if (open) yield open;
}

/** Sections named `[CHAPTER]`, with `TIMEBASE`, `START`, `END` and `title`. */
export function parseFfmpegChapters(text: string): StatedMarker[] {
  const chapters: { line: number; fields: Map<string, string> }[] = [];
  let fields: Map<string, string> | null = null;
  for (const { number: line, text: content } of continuedLines(text)) {
    const [, key, value] = /^([^=]*)=(.*)/s.exec(content) ?? [];
    if (/^\[CHAPTER\]/.test(content))
      checkLimit('markers', chapters.push({ line, fields: (fields = new Map<string, string>()) }));
    else if (content.startsWith('[')) fields = null;
    else if (key !== undefined) fields?.set(key.trim().toLowerCase(), value.replace(/\\(.)/gs, '$1').trim());
  }
  return chapters.map(({ line, fields }) => {
    const [ticks, seconds] = (fields.get('timebase') ?? '1/1000000000').split('/').map(Number).reverse();
    if (!(ticks / seconds > 0 && ticks / seconds < Infinity))
      throw lineError(line, 'the TIMEBASE is no fraction such as 1/1000');
    const start = readFrames({ text: fields.get('start') ?? '', line, column: 'START' }, ticks / seconds);
    // A chapter ends where the next starts, so it is a marker like those of the other chapter lists.
    return { start, name: fields.get('title') ?? '' };
  });
}
