// SMPTE timecode: a count of picture frames since midnight, labelled as a time of day.
import { demand } from '../errors.ts';

export interface TimecodeRate {
  /** Pictures a second, as a fraction: `25/1`, `30000/1001`. */
  rate: string;
  dropFrame: boolean;
}

/** The rates in use, by the names that people give them. */
export const TIMECODE_RATES: ReadonlyMap<string, TimecodeRate> = new Map(
  ['23.976', '24', '25', '29.97', '29.97df', '30', '30df', '48', '50', '59.94', '59.94df', '60'].map((name) => [
    name,
    { rate: fractionOf(parseFloat(name)), dropFrame: name.endsWith('df') },
  ]),
);

function fractionOf(perSecond: number): string {
  const whole = Math.round(perSecond);
  return Math.abs(perSecond - whole) < 0.005 ? `${whole}/1` : `${whole * 1000}/1001`;
}

export function picturesPerSecond(rate: string): number {
  const [numerator, denominator = 1] = rate.split('/').map(Number);
  return numerator / denominator;
}

/** A rate as files state it, such as `24000/1001`, `25` or `029.970`, in our form. Null if it is none. */
export function rateFraction(text: string): string | null {
  const perSecond = picturesPerSecond(text.trim());
  const isUsual = Math.abs(perSecond - Math.round(perSecond)) < perSecond / 500;
  return isUsual && perSecond >= 1 && perSecond <= 1000 ? fractionOf(perSecond) : null;
}

export const timecodeRateName = ({ rate, dropFrame }: TimecodeRate): string =>
  `${Number(picturesPerSecond(rate).toFixed(3))}${dropFrame ? 'df' : ''}`;

/** Labels count whole pictures to the second. Dropping skips the first few of each minute but every tenth. */
export function labelling({ rate, dropFrame }: TimecodeRate): { perSecond: number; skipped: number } {
  const perSecond = Math.round(picturesPerSecond(rate));
  return { perSecond, skipped: dropFrame && perSecond % 30 === 0 ? perSecond / 15 : 0 };
}

/** `HH:MM:SS:FF` for a count of audio frames since midnight, with a semicolon before `FF` where labels are dropped. */
export function formatTimecode(frames: number, sampleRate: number, rate: TimecodeRate): string {
  const { perSecond, skipped } = labelling(rate);
  // Half a frame keeps a start that resampling has rounded down in its picture.
  const pictures = Math.floor(((frames + 0.5) * picturesPerSecond(rate.rate)) / sampleRate);
  const perMinute = 60 * perSecond - skipped;
  const perTenMinutes = 10 * perMinute + skipped;
  const minutes = Math.max(0, Math.floor(((pictures % perTenMinutes) - skipped) / perMinute));
  const label = pictures + skipped * (9 * Math.floor(pictures / perTenMinutes) + minutes);
  const seconds = Math.floor(label / perSecond);
  const pad = (value: number): string => String(Math.floor(value)).padStart(2, '0');
  const clock = [(seconds / 3600) % 24, (seconds / 60) % 60, seconds % 60].map(pad).join(':');
  return `${clock}${skipped > 0 ? ';' : ':'}${pad(label % perSecond)}`;
}

/** The hour, minute, second and picture of `HH:MM:SS:FF`, whether or not a rate has that label. */
export function timecodeFields(text: string): number[] {
  const match = /^(\d\d?)[:;.](\d\d)[:;.](\d\d)[:;.,](\d{2,3})$/.exec(text.trim());
  demand(match !== null, `"${text}" is no timecode; give HH:MM:SS:FF`);
  return match.slice(1).map(Number);
}

/** A semicolon says that labels are dropped, at any rate that can drop them. */
export function rateOfLabel(text: string, rate: TimecodeRate): TimecodeRate {
  const dropping = { rate: rate.rate, dropFrame: true };
  return text.includes(';') && labelling(dropping).skipped > 0 ? dropping : rate;
}

/** The count of labels from midnight to one of `timecodeFields`. */
export const labelOf = ([hour, minute, second, picture]: readonly number[], rate: TimecodeRate): number =>
  ((60 * hour + minute) * 60 + second) * labelling(rate).perSecond + picture;

/** The first audio frame since midnight that has this timecode. */
export function parseTimecode(text: string, sampleRate: number, stated: TimecodeRate): number {
  const rate = rateOfLabel(text, stated);
  const [hour, minute, second, picture] = timecodeFields(text);
  demand(sampleRate > 0, 'the sample rate is 0, so a timecode has no frame; set a rate');
  const { perSecond, skipped } = labelling(rate);
  const isSkipped = second === 0 && picture < skipped && minute % 10 !== 0;
  demand(
    hour < 24 && minute < 60 && second < 60 && picture < perSecond && !isSkipped,
    `there is no timecode ${text} at ${timecodeRateName(rate)} frames a second`,
  );
  return frameAtLabel(labelOf([hour, minute, second, picture], rate), sampleRate, rate);
}

/** The pictures since midnight at a label, which is given as if none were ever skipped. */
export function picturesAtLabel(label: number, rate: TimecodeRate): number {
  const { perSecond, skipped } = labelling(rate);
  const minutes = Math.floor(label / perSecond / 60);
  // A skipped label stands for the next that exists.
  const existing = minutes % 10 === 0 ? label : Math.max(label, 60 * minutes * perSecond + skipped);
  return existing - skipped * (minutes - Math.floor(minutes / 10));
}

/** The first audio frame since midnight of the picture at such a label. */
export function frameAtLabel(label: number, sampleRate: number, rate: TimecodeRate): number {
  const pictures = picturesAtLabel(label, rate);
  const [numerator, denominator] = rate.rate.split('/').map(Number);
  return Math.ceil((pictures * denominator * sampleRate) / numerator);
}
