// Reads numbers and positions in the ways that people type them.
import { formatCount } from './format.ts';

/** The units that a field takes, in lower case, each with the factor that gives the field's own unit. */
export type Units = Readonly<Record<string, number>>;

export const DECIBELS: Units = { db: 1, dbfs: 1, dbtp: 1 };
export const HERTZ: Units = { hz: 1, khz: 1000, k: 1000 };
const SECONDS: Units = { ms: 0.001, msec: 0.001, s: 1, sec: 1, secs: 1, second: 1, seconds: 1, min: 60 };
const FRAME_UNITS = ['f', 'frame', 'frames', 'sample', 'samples'];

/** Splits typed text into its figures and its unit, with any kind of minus as `-`. */
function splitUnit(text: string): [figures: string, unit: string] {
  const plain = text
    .normalize('NFKC')
    .trim()
    .toLowerCase()
    .replace(/^[−–-]\s*/, '-');
  const [, figures, unit] = /^(.*?)\s*([a-z]*)$/s.exec(plain) ?? ['', '', ''];
  return [figures, unit];
}

/** A number with a decimal point or comma, or NaN. With `grouped`, a comma or space before three digits parts thousands. */
function readFigures(figures: string, grouped: boolean): number {
  const hasGroups = grouped && /^[+-]?[1-9]\d{0,2}([, '’]\d{3})+(\.\d*)?$/.test(figures);
  const plain = hasGroups ? figures.replace(/[, '’]/g, '') : figures.replace(',', '.');
  return /^[+-]?(\d+\.?\d*|\.\d+)$/.test(plain) ? Number(plain) : NaN;
}

/** Multiplies, without the noise that makes 44.1 × 1000 no whole number. */
const scaled = (value: number, by: number): number => Number((value * by).toPrecision(15));

/** A number as typed, within limits, with or without one of `units`. Throws a message for the user otherwise. */
export function parseNumber(text: string, least: number, most: number, whole = true, units: Units = {}): number {
  const [figures, unit] = splitUnit(text);
  const by = unit === '' ? 1 : Object.hasOwn(units, unit) ? units[unit] : NaN;
  const value = scaled(readFigures(figures, by <= 1 && most >= 1000), by);
  if (value >= least && value <= most && (!whole || Number.isInteger(value))) return value;
  throw new Error(`Give a ${whole ? 'whole ' : ''}number from ${formatCount(least)} to ${formatCount(most)}`);
}

/**
 * A typed position in the command line's spelling: `48,000` gives `48000`, and `500 ms` or `0,5` gives `0.5s`. A whole
 * number with no unit counts what `bare` says. Text that is no position comes back as it is.
 */
export function plainPosition(text: string, bare: 'frames' | 'seconds' = 'frames'): string {
  const [figures, unit] = splitUnit(text);
  if (figures.includes(':')) return unit === '' ? figures.replace(',', '.') : text;
  const countsFrames = FRAME_UNITS.includes(unit) || (unit === '' && bare === 'frames');
  if (countsFrames && /^(\d+|[1-9]\d{0,2}([, '’]\d{3})+)$/.test(figures)) return figures.replace(/\D/g, '');
  const by = unit === '' ? 1 : Object.hasOwn(SECONDS, unit) ? SECONDS[unit] : NaN;
  const seconds = scaled(readFigures(figures, by < 1), by);
  return seconds >= 0 ? `${Number(seconds.toFixed(6))}s` : text;
}

/** A length with no unit counts frames, which someone who types `1` for a second must be shown. */
export function lengthUnit(text: string): string | undefined {
  if (!/^[\d\s.,]+$/.test(text)) return undefined;
  const plain = plainPosition(text);
  return /^\d+$/.test(plain) ? (plain === '1' ? 'frame' : 'frames') : 's';
}
