import { settled, upperHalf } from '../../../dsp/assembly/vectors';

export function filterPair(at: usize, frames: i32, frameBytes: i32, isPair: bool, sections: usize, state: usize): void {
  const b0 = v128.load64_splat(sections);
  const b1 = v128.load64_splat(sections, 8);
  const b2 = v128.load64_splat(sections, 16);
  const a1 = v128.load64_splat(sections, 24);
  const a2 = v128.load64_splat(sections, 32);
  const d0 = v128.load64_splat(sections, 40);
  const d1 = v128.load64_splat(sections, 48);
  const d2 = v128.load64_splat(sections, 56);
  const c1 = v128.load64_splat(sections, 64);
  const c2 = v128.load64_splat(sections, 72);
  // In direct form II, a frame waits for only one product and one difference of the frame before.
  let first1 = v128.load(state);
  let first2 = v128.load(state, 16);
  let second1 = v128.load(state, 32);
  let second2 = v128.load(state, 48);
  for (const end = at + frames * frameBytes; at < end; at += frameBytes) {
    const first = f64x2.sub(f64x2.sub(v128.load(at), f64x2.mul(a2, first2)), f64x2.mul(a1, first1));
    const between = f64x2.add(f64x2.mul(b0, first), f64x2.add(f64x2.mul(b1, first1), f64x2.mul(b2, first2)));
    const second = f64x2.sub(f64x2.sub(between, f64x2.mul(c2, second2)), f64x2.mul(c1, second1));
    const result = f64x2.add(f64x2.mul(d0, second), f64x2.add(f64x2.mul(d1, second1), f64x2.mul(d2, second2)));
    if (isPair) v128.store(at, result);
    else v128.store64_lane(at, result, 0);
    first2 = first1;
    first1 = first;
    second2 = second1;
    second1 = second;
  }
  v128.store(state, settled(first1));
  v128.store(state, settled(first2), 16);
  v128.store(state, settled(second1), 32);
  v128.store(state, settled(second2), 48);
}

function storeAsDoubles(target: usize, floats: v128): void {
  v128.store(target, f64x2.promote_low_f32x4(floats));
  v128.store(target, f64x2.promote_low_f32x4(upperHalf(floats)), 16);
}

export function filterSymmetric(
  source: usize,
  target: usize,
  count: i32,
  channels: i32,
  taps: usize,
  pairs: i32,
  scratch: usize,
): void {
  const reach = pairs * channels;
  for (let from = source - 8 * reach, to = scratch; from < source + 8 * (count + reach); from += 16, to += 8) {
    v128.store64_lane(to, f32x4.demote_f64x2_zero(v128.load(from)), 0);
  }
  for (let middle = scratch + 4 * reach, end = middle + 4 * count; middle < end; middle += 64, target += 128) {
    let sum0 = f32x4.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    let early = middle;
    let late = middle;
    for (let at = taps; at < taps + 4 * pairs; at += 4, early -= 4 * channels, late += 4 * channels) {
      const tap = v128.load32_splat(at);
      sum0 = f32x4.add(sum0, f32x4.mul(tap, f32x4.add(v128.load(early), v128.load(late))));
      sum1 = f32x4.add(sum1, f32x4.mul(tap, f32x4.add(v128.load(early, 16), v128.load(late, 16))));
      sum2 = f32x4.add(sum2, f32x4.mul(tap, f32x4.add(v128.load(early, 32), v128.load(late, 32))));
      sum3 = f32x4.add(sum3, f32x4.mul(tap, f32x4.add(v128.load(early, 48), v128.load(late, 48))));
    }
    storeAsDoubles(target, sum0);
    storeAsDoubles(target + 32, sum1);
    storeAsDoubles(target + 64, sum2);
    storeAsDoubles(target + 96, sum3);
  }
}
