const MAX_GAP_MS = 2500;
const MIN_TAPS = 4;

/** The times of the taps so far, and one more. After a wait they start again. */
export const withTap = (times: readonly number[], time: number): number[] =>
  time - (times.at(-1) ?? -Infinity) > MAX_GAP_MS ? [time] : [...times, time];

/** Beats a minute, to a tenth, by the straight line that fits the taps best. Null while they are too few. */
export function tappedBpm(times: readonly number[]): number | null {
  if (times.length < MIN_TAPS) return null;
  const middle = (times.length - 1) / 2;
  const products = times.reduce((sum, time, tap) => sum + (time - times[0]) * (tap - middle), 0);
  const squares = times.reduce((sum, _, tap) => sum + (tap - middle) ** 2, 0);
  return Math.round((600_000 * squares) / products) / 10;
}
