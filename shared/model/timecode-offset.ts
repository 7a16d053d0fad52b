// Moving a recording's start, as for a recorder whose clock was wrong.
import { demand } from '../errors.ts';
import type { Metadata } from './metadata.ts';
import { emptyBroadcast } from './parts/broadcast.ts';
import { timeReferenceOf } from './parts/timecode.ts';
import { labelling, labelOf, picturesAtLabel, picturesPerSecond, timecodeRateName } from './timecode.ts';
import type { TimecodeRate } from './timecode.ts';

const DAY_SECONDS = 86_400;

/** `fields` are hours, minutes, seconds and pictures. */
type Offset = { sign: number; fields: number[] } | { seconds: number };

/** Reads `+01:00:00:00`, `-2f` for pictures, or a time such as `-1.5s` or `40ms`. */
export function parseOffset(text: string): Offset {
  const [, mark, amount] = /^([+\-−–]?)\s*(.*)$/s.exec(String(text).trim()) ?? [];
  const sign = mark === '' || mark === '+' ? 1 : -1;
  const [, number, unit] = /^(\d{1,9}(?:\.\d+)?)\s*(s|ms)$/.exec(amount) ?? [];
  if (unit) return { seconds: (sign * Number(number)) / (unit === 's' ? 1 : 1000) };
  const match = /^(\d\d?):([0-5]\d):([0-5]\d)[:;](\d{2,3})$/.exec(amount) ?? /^()()()(\d{1,9})\s*f$/.exec(amount);
  demand(match !== null, `"${text}" is no offset; give one like +01:00:00:00, -2f or 1.5s`);
  return { sign, fields: match.slice(1).map(Number) };
}

const wrapped = (value: number, period: number): number => ((value % period) + period) % period;

/** The start keeps its place within its picture, so that takes stay in step with each other. */
function movedByPictures(start: number, pictures: number, sampleRate: number, rate: TimecodeRate): number {
  const [numerator, denominator] = rate.rate.split('/').map(Number);
  const frameAt = (picture: number): number => Math.ceil((picture * denominator * sampleRate) / numerator);
  const from = Math.floor(((start + 0.5) * picturesPerSecond(rate.rate)) / sampleRate);
  const to = wrapped(from + pictures, picturesAtLabel(DAY_SECONDS * labelling(rate).perSecond, rate));
  // Pictures need not be a whole number of frames long, and the last frame that has a label is found as a label is.
  const last = Math.ceil(((to + 1) * denominator * sampleRate) / numerator - 0.5) - 1;
  return Math.min(frameAt(to) + Math.max(0, start - frameAt(from)), last);
}

/** Frames from midnight to the first frame. Null where the file states none: `bext` says 0 for that. */
export const statedStart = (metadata: Metadata): number | null =>
  metadata.timecode ? timeReferenceOf(metadata) : timeReferenceOf(metadata) || null;

export function setTimeReference(metadata: Metadata, timeReference: number): Metadata {
  const broadcast = { ...(metadata.broadcast ?? emptyBroadcast()), timeReference };
  return { ...metadata, broadcast, timecode: metadata.timecode && { ...metadata.timecode, timeReference: null } };
}

/** The start after an offset, which wraps at midnight. */
export function offsetStart(metadata: Metadata, text: string, sampleRate: number): number {
  const [offset, start, { timecode }] = [parseOffset(text), statedStart(metadata), metadata];
  demand(start !== null && sampleRate > 0, 'it has no timecode');
  if ('fields' in offset && timecode) {
    const [hours, minutes, seconds, pictures] = offset.fields;
    const fits = pictures < labelling(timecode).perSecond || text.trim().endsWith('f');
    demand(fits, `a second has no frame ${pictures} at ${timecodeRateName(timecode)} frames a second`);
    const whole = picturesAtLabel(labelOf([hours, minutes, seconds, 0], timecode), timecode);
    return movedByPictures(start, offset.sign * (whole + pictures), sampleRate, timecode);
  }
  demand('seconds' in offset || offset.fields[3] === 0, 'it has no frame rate; set one, or give the offset in seconds');
  const seconds =
    'seconds' in offset
      ? offset.seconds
      : offset.sign * (3600 * offset.fields[0] + 60 * offset.fields[1] + offset.fields[2]);
  const labels = timecode && picturesAtLabel(DAY_SECONDS * labelling(timecode).perSecond, timecode);
  const day = timecode && labels ? labels / picturesPerSecond(timecode.rate) : DAY_SECONDS;
  return wrapped(start + Math.round(seconds * sampleRate), Math.round(day * sampleRate));
}

export const offsetTimecode = (metadata: Metadata, offset: string, sampleRate: number): Metadata =>
  setTimeReference(metadata, offsetStart(metadata, offset, sampleRate));
