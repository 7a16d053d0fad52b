// Frequencies as lists state them.
import type { Band } from '../model/metadata.ts';
import { cellError, type Cell } from './times.ts';

/** Null for an empty cell, and for the -1 by which Audacity leaves an end open. */
function readHertz(cell: Cell | undefined): number | null {
  if (!cell || cell.text === '') return null;
  const [, digits, kilo] = /^(-?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)\s*(k)?(?:hz)?$/i.exec(cell.text) ?? [];
  const hertz = Number(digits?.replace(',', '.')) * (kilo || /khz/i.test(cell.column) ? 1000 : 1);
  if (hertz === -1) return null;
  if (!(hertz >= 0 && hertz < Infinity)) throw cellError(cell, 'is no frequency; write it in hertz, such as 2000.5');
  return hertz;
}

/** An open top is Infinity until the audio's rate is known. */
export function readBand(lowCell: Cell | undefined, highCell: Cell | undefined): Band | undefined {
  const [low, high] = [readHertz(lowCell), readHertz(highCell)];
  if (low === null && high === null) return undefined;
  const band = { low: low ?? 0, high: high ?? Infinity };
  if (highCell && band.high < band.low) throw cellError(highCell, 'lies below the low frequency; swap them');
  return band;
}
