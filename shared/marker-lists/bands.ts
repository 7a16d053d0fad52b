// Frequencies as lists state them.
import type { Band } from '../model/metadata.ts';
import { cellError, type Cell } from './times.ts';

/** Null for an empty cell, and for the -1 by which Audacity leaves an end open. */
function readHertz(cell: Cell | undefined, hasDecimalComma: boolean): number | null {
  if (!cell || cell.text === '') return null;
  const grouped = hasDecimalComma
    ? /^[1-9]\d{0,2}([. '’\u00a0\u202f])\d{3}(?!\d|\s*k)/
    : /^[1-9]\d{0,2}([, '’\u00a0\u202f])\d{3}(?!\d|\s*k)/;
  const text = cell.text.replace(grouped.exec(cell.text)?.[1] ?? '', '');
  const [, digits, kilo] = /^(-?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)\s*(k)?(?:hz)?$/i.exec(text) ?? [];
  const hertz = Number(digits?.replace(',', '.')) * (kilo || /khz/i.test(cell.column) ? 1000 : 1);
  if (hertz === -1) return null;
  if (!(hertz >= 0 && hertz < Infinity)) throw cellError(cell, 'is no frequency; write it in hertz, such as 2000.5');
  return hertz;
}

/** An open top is Infinity until the audio's rate is known. The row's `seconds` tell whether `2,000` is 2 or 2000. */
export function readBand(lowCell: Cell | undefined, highCell: Cell | undefined, seconds = ''): Band | undefined {
  const [low, high] = [lowCell, highCell].map((cell) => readHertz(cell, /,\d+\s*s?$/.test(seconds)));
  if (low === null && high === null) return undefined;
  const band = { low: low ?? 0, high: high ?? Infinity };
  if (highCell && band.high < band.low) throw cellError(highCell, 'lies below the low frequency; swap them');
  return band;
}
