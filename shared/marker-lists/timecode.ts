// Times that count a video's or a disc's frames, as in 01:00:10:12.
import {
  labelling,
  labelOf,
  picturesAtLabel,
  picturesPerSecond,
  rateFraction,
  rateOfLabel,
  type TimecodeRate,
} from '../model/timecode.ts';
import type { Time } from './marker-list.ts';
import { cellError, type Cell } from './times.ts';

/** Pro Tools adds hundredths of a frame. */
const TIMECODE = /^(\d{1,3})[:;](\d\d?)[:;](\d\d?)[:;](\d{1,3})(?:[.,](\d\d))?$/;

export const isTimecode = (text: string): boolean => TIMECODE.test(text);

/** Reads `75 fps`, `29.97 Drop Frame` or `SMPTE 23.976`; null for text with no rate in it. */
export function parseFrameRate(text: string): TimecodeRate | null {
  const rate = rateFraction(/\d+(?:[.,]\d+)?/.exec(text)?.[0].replace(',', '.') ?? '');
  return rate === null ? null : { rate, dropFrame: /drop|df/i.test(text) && !/non|ndf/i.test(text) };
}

export function readTimecode(cell: Cell, stated: TimecodeRate): Time {
  const rate = rateOfLabel(cell.text, stated);
  const [hours, minutes, seconds, frames, hundredths] = (TIMECODE.exec(cell.text) ?? [])
    .slice(1)
    .map((digits) => Number(digits ?? 0));
  const { perSecond } = labelling(rate);
  if (!(minutes < 60 && seconds < 60 && frames < perSecond)) {
    throw cellError(cell, `is no timecode; write hh:mm:ss:ff, with ff below ${perSecond}`);
  }
  const label = labelOf([hours, minutes, seconds, frames], rate);
  return { count: picturesAtLabel(label, rate) + hundredths / 100, perSecond: picturesPerSecond(rate.rate) };
}
