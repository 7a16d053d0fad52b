import type { FrameRange } from '../../model/time-map.ts';
import type { Equations } from './predictor.ts';

export interface Extent extends FrameRange {
  /** By how much the prediction error's energy falls when these samples are replaced. */
  saving: number;
}

/**
 * The run of samples whose replacement saves the most, after a `cost` for each. It starts among
 * the first `starts` samples.
 *
 * Levinson's recursion gives filters whose outputs are independent, so each further sample adds a square to the saving.
 */
export function bestExtent({ lags, slopes }: Equations, starts: number, cost: number): Extent {
  const filter = new Float64Array(lags.length);
  const savings = new Float64Array(starts);
  let best = { start: 0, end: 0, saving: 0 };
  let bestProfit = 0;
  let [error] = lags;
  filter[0] = 1;
  for (let last = 0; last + starts <= slopes.length && error > 0; last++) {
    for (let start = 0; start < starts; start++) {
      let output = 0;
      for (let tap = 0; tap <= last; tap++) output += filter[tap] * slopes[start + last - tap];
      savings[start] += (output * output) / error;
      const profit = savings[start] - cost * (last + 1);
      if (profit <= bestProfit) continue;
      bestProfit = profit;
      best = { start, end: start + last + 1, saving: savings[start] };
    }
    let overlap = 0;
    for (let tap = 0; tap <= last; tap++) overlap += filter[tap] * lags[last + 1 - tap];
    const reflection = -overlap / error;
    for (let low = 0, high = last + 1; low <= high; low++, high--) {
      const first = filter[low];
      const second = filter[high];
      filter[low] = first + reflection * second;
      filter[high] = second + reflection * first;
    }
    error *= 1 - reflection * reflection;
  }
  return best;
}
