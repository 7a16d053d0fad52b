import { EarmarkError } from '../errors.ts';
import { checkLimit, LIMITS } from '../limits.ts';

export interface Line {
  /** Counted from 1. */
  number: number;
  text: string;
  /** Of its first character in the whole text. */
  offset: number;
}

/** The lines that are not blank, whatever ends them. */
export function* linesOf(text: string): Generator<Line> {
  let number = 1;
  for (const { 0: match, index: offset } of text.matchAll(/[^\r\n]+|[\r\n]+/g)) {
    if (match[0] === '\r' || match[0] === '\n') number += countLineEnds(match);
    else if (/\S/.test(match)) yield { number, text: match, offset };
  }
}

export function countLineEnds(text: string): number {
  let count = 0;
  for (let at = 0; at < text.length; at++)
    if (text[at] === '\n' || (text[at] === '\r' && text[at + 1] !== '\n')) count++;
  return count;
}

/** Refuses a list of too many rows at once, as parsing them would take seconds. `row` is global, and matches one. */
export function checkRowCount(text: string, row: RegExp, headerRows = 0): void {
  if (text.length < LIMITS.markers.most) return;
  for (let count = 1 - headerRows; row.test(text); count++) checkLimit('markers', count);
}

/** For formats in which a name cannot span lines or hold a tab. */
export const onOneLine = (text: string): string => text.replace(/[\t\r\n]+/g, ' ');

export const lineError = (line: number, problem: string): EarmarkError =>
  new EarmarkError('malformed', `line ${line}: ${problem}`);
