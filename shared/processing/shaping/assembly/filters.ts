import { settled } from '../../../dsp/assembly/vectors';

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

export function filterSymmetric(
  source: usize,
  target: usize,
  count: i32,
  frameBytes: i32,
  taps: usize,
  pairs: i32,
): void {
  for (const end = source + 8 * count; source < end; source += 64, target += 64) {
    let sum0 = f64x2.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    let early = source;
    let late = source;
    for (let at = taps; at < taps + 8 * pairs; at += 8, early -= frameBytes, late += frameBytes) {
      const tap = v128.load64_splat(at);
      sum0 = f64x2.add(sum0, f64x2.mul(tap, f64x2.add(v128.load(early), v128.load(late))));
      sum1 = f64x2.add(sum1, f64x2.mul(tap, f64x2.add(v128.load(early, 16), v128.load(late, 16))));
      sum2 = f64x2.add(sum2, f64x2.mul(tap, f64x2.add(v128.load(early, 32), v128.load(late, 32))));
      sum3 = f64x2.add(sum3, f64x2.mul(tap, f64x2.add(v128.load(early, 48), v128.load(late, 48))));
    }
    v128.store(target, sum0);
    v128.store(target, sum1, 16);
    v128.store(target, sum2, 32);
    v128.store(target, sum3, 48);
  }
}
