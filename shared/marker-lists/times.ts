// Times as people and spreadsheets spell them. What could mean two things is refused.
import { quoted } from '../model/describe.ts';
import { parseClock } from '../model/position.ts';
import { lineError } from '../text/lines.ts';
import type { Time } from './marker-list.ts';

/** One value of a list, with what a message about it needs. */
export interface Cell {
  text: string;
  line: number;
  column: string;
}

const DECIMAL = /^\+?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
/** Thousands whose separator cannot be a decimal mark: a space, an apostrophe, or a mark that is not the last. */
const GROUPED = /^\d{1,3}([\s'’,.])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;
const ONE_MARK = /^[1-9]\d{0,2}[.,]\d{3}$/;
const MAX_SECONDS = 1e9;
/** Whole numbers from here on are more likely samples than seconds. */
export const LIKELY_SAMPLES = 10_000;

export function cellError({ text, line, column }: Cell, problem: string): Error {
  if (text === '') return lineError(line, `the ${column} is empty; fill it in, or delete the row`);
  return lineError(line, `the ${column} ${quoted(text)} ${problem}`);
}

/** With no thousands separators, and a point for a decimal comma. */
function plainNumber(text: string): string {
  const separator = ONE_MARK.test(text) ? undefined : GROUPED.exec(text)?.[1];
  const isThousands = separator !== undefined && !/^0/.test(text);
  return (isThousands ? text.replaceAll(separator, '') : text).replace(',', '.');
}

/** Seconds (`1.5`, `1,5`, `1.5s`) or a clock time; null for other text. */
export function parseSeconds(text: string): number | null {
  if (text.length > 40) return null;
  const plain = plainNumber(text.trim().replace(/\s*s$/i, ''));
  const seconds = DECIMAL.test(plain) ? Number(plain) : parseClock(plain);
  return seconds !== null && seconds <= MAX_SECONDS ? seconds : null;
}

function refuse(cell: Cell, accepted: string): never {
  if (/^[-−]\d/.test(cell.text)) throw cellError(cell, 'is negative; times count from the start of the audio');
  throw cellError(cell, `is no time; write ${accepted}`);
}

export function readSeconds(cell: Cell): Time {
  return { count: parseSeconds(cell.text) ?? refuse(cell, 'seconds (1.5) or a clock time (1:02.500)'), perSecond: 1 };
}

/** The mark in a number such as `3,000,000`, which settles what `72,000` means in the same list; else empty. */
export const thousandsMarkIn = (text: string): string => /^\d{1,3}([.,])\d{3}(?:\1\d{3})+$/.exec(text)?.[1] ?? '';

export const withoutThousands = (cell: Cell, marks: string): Cell =>
  marks !== '' && ONE_MARK.test(cell.text) && marks.includes(cell.text[cell.text.length - 4])
    ? { ...cell, text: cell.text.replace(/[.,]/, '') }
    : cell;

/** A number with nothing after it, where a count of frames or a rate is due; null for other text. */
export function readCount(cell: Cell): number | null {
  if (/^\d+$/.test(cell.text)) return Number(cell.text);
  if (ONE_MARK.test(cell.text)) {
    const whole = cell.text.replace(/[.,]/, '');
    throw cellError(cell, `is ambiguous; write ${whole}, or ${cell.text.replace(',', '.')}s if it is seconds`);
  }
  const plain = plainNumber(cell.text.trim());
  if (!DECIMAL.test(plain)) return null;
  if (/e/i.test(plain)) throw cellError(cell, 'may have lost digits; format the column as plain numbers');
  return Number(plain);
}

/** A rate that is empty or 0 is unknown, and frames then stay as they are. */
export function readRate(cell: Cell): number | undefined {
  // No rate is 44.1 Hz to three decimals.
  const rate = cell.text === '' ? 0 : readCount(withoutThousands(cell, '.,'));
  if (rate === null || rate === Infinity) throw cellError(cell, 'is no rate; write it in hertz, such as 48000');
  return rate || undefined;
}

/** Frames at `rate`, or a time that says it is one: `1.5s`, `1:02.500`. */
export function readFrames(cell: Cell, rate?: number): Time {
  const accepted = 'frames (48000), seconds (1.5s) or a clock time (1:02.500)';
  const count = readCount(cell);
  if (count === null) return { count: parseSeconds(cell.text) ?? refuse(cell, accepted), perSecond: 1 };
  if (count > Number.MAX_SAFE_INTEGER / 2) refuse(cell, accepted);
  if (!Number.isInteger(count)) throw cellError(cell, `is no whole frame; write ${count}s if it is seconds`);
  return { count, perSecond: rate };
}

/** A region's end, which may not lie before its start. */
export function readEnd(cell: Cell, start: Time): Time {
  const end = readSeconds(cell);
  if (end.count < start.count) throw cellError(cell, 'lies before the start; swap them, or correct one');
  return end;
}
