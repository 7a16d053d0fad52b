// Recorders repeat their fields in the description of `bext`, as lines like `sSCENE=A101`. The letter names the maker.
import { rateFraction, timecodeRateName, type TimecodeRate } from './timecode.ts';

const LINE = /^([a-z])([A-Z]+)(\d*)=(.*)$/gm;
const KNOWN_LINE = /^([a-z])(?:PROJECT|SCENE|TAKE|TAPE|NOTE|SPEED|TRK\d+)=/m;
const TRACK = 'TRK';
const DESCRIPTION_BYTES = 256;

const utf8Bytes = (text: string): Uint8Array => new TextEncoder().encode(text);

const linesOf = (description: string, key: string): RegExpExecArray[] =>
  description.includes(key) ? [...description.matchAll(LINE)].filter((line) => line[2] === key) : [];

/** A recorder's flag, in a line or in iXML. */
export const isTrue = (text: string): boolean => /^\s*true\s*$/i.test(text);

/** Empty if there is no such line. */
export const recorderLine = (description: string, key: string): string => linesOf(description, key).at(0)?.[4] ?? '';

/** The numbers on the tracks' lines are the recorder's inputs; their order is that of the channels. */
export const recorderTracks = (description: string): string[] => linesOf(description, TRACK).map((line) => line[4]);

/** As much of a value, on one line, as the description's field has room for beside `rest`. */
function fitted(value: string, rest: string): string {
  const room = new Uint8Array(Math.max(0, DESCRIPTION_BYTES - utf8Bytes(rest).length));
  const line = value.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ');
  return line.slice(0, new TextEncoder().encodeInto(line, room).read);
}

function withValue(description: string, line: RegExpExecArray, value: string): string {
  const end = line.index + line[0].length;
  const [front, back] = [description.slice(0, end - line[4].length), description.slice(end)];
  return front + fitted(value, front + back) + back;
}

/** A description that no recorder wrote is the user's own text, and gets no lines. */
function withNewLine(description: string, key: string, value: string): string {
  const maker = KNOWN_LINE.exec(description)?.[1];
  const front = `${description}${description.endsWith('\n') ? '' : '\r\n'}${maker}${key}=`;
  if (maker === undefined || utf8Bytes(`${front}\r\n`).length >= DESCRIPTION_BYTES) return description;
  return `${front}${fitted(value, `${front}\r\n`)}\r\n`;
}

export function withRecorderLine(description: string, key: string, value: string): string {
  const line = linesOf(description, key).at(0);
  if (line) return withValue(description, line, value);
  return value === '' ? description : withNewLine(description, key, value);
}

/** Renames the tracks whose names differ between `before` and `after`. */
export function withRecorderTracks(description: string, before: readonly string[], after: readonly string[]): string {
  let text = description;
  for (let channel = 0; channel < Math.max(before.length, after.length); channel++) {
    const [old = '', name = ''] = [before[channel], after[channel]];
    if (old === name) continue;
    const lines = linesOf(text, TRACK);
    if (channel < lines.length) text = withValue(text, lines[channel], name);
    else if (name !== '') {
      const lastInput = lines.reduce((highest, line) => Math.max(highest, Number(line[3])), 0);
      for (let added = lines.length; added <= channel; added++)
        text = withNewLine(text, `${TRACK}${lastInput + added - lines.length + 1}`, after[added] ?? '');
    }
  }
  return text;
}

/** Keeps the tracks' lines of these old channels, in this order. */
export function withPickedTracks(description: string, origins: readonly (number | null)[]): string {
  const lines = linesOf(description, TRACK);
  if (lines.length === 0) return description;
  const [{ index, 1: maker }] = lines;
  const picked = origins.map(
    (origin, channel) => `${maker}${TRACK}${channel + 1}=${lines[origin ?? -1]?.[4] ?? ''}\r\n`,
  );
  const rest = description.slice(index).replace(/^[a-z]TRK\d*=.*\r?\n?/gm, '');
  return description.slice(0, index) + picked.join('') + rest;
}

/** From a line like `sSPEED=023.976-ND`. */
export function recorderSpeed(description: string): TimecodeRate | null {
  const [, perSecond = '', flag = ''] = /^([\d.]+)-?(\w*)/.exec(recorderLine(description, 'SPEED')) ?? [];
  const rate = rateFraction(perSecond);
  return rate === null ? null : { rate, dropFrame: flag.startsWith('D') };
}

export function withRecorderSpeed(description: string, rate: TimecodeRate | null): string {
  const perSecond = rate && parseFloat(timecodeRateName(rate)).toFixed(3).padStart(7, '0');
  return withRecorderLine(description, 'SPEED', rate ? `${perSecond}-${rate.dropFrame ? 'DF' : 'ND'}` : '');
}
