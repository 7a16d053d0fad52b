// LRC: a line starts with the times at which it is sung, as `[01:02.50]`, and a word may have its own, as `<01:02.75>`.
import type { TimeMover } from './times.ts';

const LINE_TIMES = /^(?:\[\d{1,4}:\d\d(?:[.:]\d{1,3})?\][ \t]*)+/;
const TIME = /([[<])(\d{1,4}):(\d\d)(?:[.:](\d{1,3}))?([\]>])/g;

function clock(seconds: number, digits: number): string {
  const rounded = Number(seconds.toFixed(digits));
  return `${String(Math.floor(rounded / 60)).padStart(2, '0')}:${(rounded % 60).toFixed(digits).padStart(3 + digits, '0')}`;
}

/** A line goes once all of its times have gone. */
export function movedLyrics(text: string, mover: TimeMover): string {
  // By this much all lines come sooner than they state.
  const offset = Number(/^\[offset: ?([+-]?\d{1,8})\]/im.exec(text)?.[1] ?? 0) / 1000;
  const { timeMap, after } = mover.change;
  const lines = text.split(/(?<=\n|\r(?!\n))/).map((line) => {
    if (/^\[offset:/i.test(line)) return '';
    if (!LINE_TIMES.test(line))
      return line.replace(/^(\[length: ?)[\d:.]+/i, `$1${clock(timeMap.frames / after.sampleRate, 2)}`);
    const moved = line.replace(
      TIME,
      (_, open: string, minutes: string, seconds: string, fraction = '', close: string) => {
        const time = mover.move(Math.max(0, 60 * Number(minutes) + Number(`${seconds}.${fraction}`) - offset));
        return time === null ? '' : open + clock(time, String(fraction).length === 3 ? 3 : 2) + close;
      },
    );
    return LINE_TIMES.test(moved) ? moved : '';
  });
  const moved = lines.join('');
  return /[\r\n]$/.test(text) ? moved : moved.replace(/\r?\n$|\r$/, '');
}
