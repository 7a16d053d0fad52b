import { formatClock, parsePosition } from '../../shared/model/position.ts';
import { formatCount } from '../ui/format.ts';

/** A time, or frames where the rate is 0. */
export const formatTime = (frames: number, sampleRate: number): string =>
  sampleRate > 0 ? formatClock(frames / sampleRate) : formatCount(frames);

/** Takes what the command line takes, and also frames as we show them, with commas, and seconds with no unit. */
export function parseTypedPosition(text: string, sampleRate: number, mostFrames = Infinity): number {
  const plain = text.trim().replace(/^\d{1,3}(,\d{3})+$/, (digits) => digits.replaceAll(',', ''));
  const frames = parsePosition(/^\d*\.\d+$/.test(plain) ? `${plain}s` : plain, sampleRate);
  if (frames > mostFrames) throw new Error(`That is past the end. The most is ${formatTime(mostFrames, sampleRate)}`);
  return frames;
}
