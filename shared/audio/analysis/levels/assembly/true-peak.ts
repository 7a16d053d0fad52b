// A vector holds four gaps between samples. The filters for a quarter and three quarters of the way across a gap are
// mirror images, so they are applied as an even part, to the sums of samples that lie equally far before and after
// the gap, and an odd part, to their differences. A row of a table has, for one such pair, a vector each of the
// halfway filter, the even part and the odd part.
import { held } from '../../../../dsp/assembly/vectors';
import { listCandidates, MIN_SHARE, ROUGH_PAIRS, roughen } from './rough-peak';

const ROW_BYTES = 48;
export const FINE_PAIRS = 16;

/** The greatest magnitude on the parabola through three evenly spaced points, between the outer two. */
function crest(left: v128, middle: v128, right: v128, one: v128, half: v128): v128 {
  const slope = f32x4.mul(f32x4.sub(right, left), half);
  const bend = f32x4.sub(middle, f32x4.mul(f32x4.add(left, right), half));
  // In this order, the NaN of a level line becomes 1.
  const place = f32x4.pmax(f32x4.neg(one), f32x4.pmin(one, f32x4.div(f32x4.mul(slope, half), bend)));
  return f32x4.abs(f32x4.add(middle, f32x4.mul(place, f32x4.sub(slope, f32x4.mul(place, bend)))));
}

/** The peak in each of four gaps, the first of which follows the sample at `gap`. */
export function peaksOfGaps(gap: usize, table: usize, one: v128, half: v128): v128 {
  let halfway = f32x4.splat(0);
  let even = halfway;
  let odd = halfway;
  // Two pairs a round. `before` and `after` point at the earlier sample of each side.
  let before = gap - 4;
  let after = gap + 4;
  for (let row = table; row < table + FINE_PAIRS * ROW_BYTES; row += 2 * ROW_BYTES, before -= 8, after += 8) {
    const nearEarly = v128.load(before, 4);
    const nearLate = v128.load(after);
    const farEarly = v128.load(before);
    const farLate = v128.load(after, 4);
    const near = f32x4.add(nearEarly, nearLate);
    const far = f32x4.add(farEarly, farLate);
    const nearOdd = f32x4.mul(f32x4.sub(nearEarly, nearLate), v128.load(row, 32));
    halfway = f32x4.add(halfway, f32x4.add(f32x4.mul(near, v128.load(row)), f32x4.mul(far, v128.load(row, 48))));
    even = f32x4.add(even, f32x4.add(f32x4.mul(near, v128.load(row, 16)), f32x4.mul(far, v128.load(row, 64))));
    odd = f32x4.add(odd, f32x4.add(nearOdd, f32x4.mul(f32x4.sub(farEarly, farLate), v128.load(row, 80))));
  }
  const early = inline.always(crest(v128.load(gap), f32x4.add(even, odd), halfway, one, half));
  return f32x4.pmax(early, inline.always(crest(halfway, f32x4.sub(even, odd), v128.load(gap, 4), one, half)));
}

export function greatestFloat(values: v128): f32 {
  const pairs = f32x4.pmax(values, v128.shuffle<f32>(values, values, 2, 3, 0, 1));
  return f32x4.extract_lane(f32x4.pmax(pairs, v128.shuffle<f32>(pairs, pairs, 1, 0, 3, 2)), 0);
}

export function raiseTruePeak(peak: f32, source: usize, gaps: i32, table: usize, scratch: usize, list: usize): f32 {
  roughen(source - 4 * ROUGH_PAIRS, scratch, gaps + 2 * ROUGH_PAIRS + 1, peak);
  const listEnd = listCandidates(scratch + 2 * ROUGH_PAIRS, gaps, MIN_SHARE, list);
  const one = held(f32x4.splat(1));
  const half = held(f32x4.splat(0.5));
  let peaks = f32x4.splat(peak);
  for (; list < listEnd; list += 4) {
    peaks = f32x4.pmax(peaks, inline.always(peaksOfGaps(source + 4 * load<i32>(list), table, one, half)));
  }
  return greatestFloat(peaks);
}
