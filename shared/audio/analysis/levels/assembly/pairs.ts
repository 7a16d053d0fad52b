// These kernels take two neighbouring channels of interleaved doubles, one in each lane.
import { heldMagnitudeBits, raisePeaks, settled } from '../../../../dsp/assembly/vectors';

export function survey(source: usize, frames: i32, frameBytes: i32, totals: usize, first: usize, second: usize): bool {
  const magnitudeBits = heldMagnitudeBits();
  let sums = f64x2.splat(0);
  let squares = sums;
  let peaks = sums;
  for (const end = source + frames * frameBytes; source < end; source += 2 * frameBytes, first += 8, second += 8) {
    const early = v128.load(source);
    const late = v128.load(source + frameBytes);
    sums = f64x2.add(sums, f64x2.add(early, late));
    squares = f64x2.add(squares, f64x2.add(f64x2.mul(early, early), f64x2.mul(late, late)));
    peaks = f64x2.pmax(peaks, raisePeaks(v128.and(early, magnitudeBits), late, magnitudeBits));
    const floats = v128.shuffle<f32>(f32x4.demote_f64x2_zero(early), f32x4.demote_f64x2_zero(late), 0, 4, 1, 5);
    v128.store64_lane(first, floats, 0);
    v128.store64_lane(second, floats, 1);
  }
  if (!i64x2.all_true(f64x2.lt(squares, f64x2.splat(Infinity)))) return false;
  v128.store(totals, f64x2.add(v128.load(totals), sums));
  v128.store(totals, f64x2.add(v128.load(totals, 16), squares), 16);
  v128.store(totals, peaks, 32);
  return true;
}

export function weigh(source: usize, frames: i32, frameBytes: i32, filter: usize, state: usize, weights: usize): f64 {
  const b0 = v128.load64_splat(filter);
  const b1 = v128.load64_splat(filter, 8);
  const b2 = v128.load64_splat(filter, 16);
  const a1 = v128.load64_splat(filter, 24);
  const a2 = v128.load64_splat(filter, 32);
  const c1 = v128.load64_splat(filter, 40);
  const c2 = v128.load64_splat(filter, 48);
  // Both sections are in direct form II, which needs the fewest registers.
  let shelf1 = v128.load(state);
  let shelf2 = v128.load(state, 16);
  let pass1 = v128.load(state, 32);
  let pass2 = v128.load(state, 48);
  let energy = f64x2.splat(0);
  for (const end = source + frames * frameBytes; source < end; source += frameBytes) {
    const shelf = f64x2.sub(f64x2.sub(v128.load(source), f64x2.mul(a2, shelf2)), f64x2.mul(a1, shelf1));
    const shelved = f64x2.add(f64x2.mul(b0, shelf), f64x2.add(f64x2.mul(b1, shelf1), f64x2.mul(b2, shelf2)));
    const pass = f64x2.sub(f64x2.sub(shelved, f64x2.mul(c2, pass2)), f64x2.mul(c1, pass1));
    const weighted = f64x2.sub(f64x2.sub(pass, pass1), f64x2.sub(pass1, pass2));
    energy = f64x2.add(energy, f64x2.mul(weighted, weighted));
    shelf2 = shelf1;
    shelf1 = shelf;
    pass2 = pass1;
    pass1 = pass;
  }
  v128.store(state, settled(shelf1));
  v128.store(state, settled(shelf2), 16);
  v128.store(state, settled(pass1), 32);
  v128.store(state, settled(pass2), 48);
  energy = f64x2.mul(energy, v128.load(weights));
  return f64x2.extract_lane(energy, 0) + f64x2.extract_lane(energy, 1);
}
