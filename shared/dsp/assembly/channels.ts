import { heldDoubles, loadPair } from './vectors';

export function mixDown(source: usize, target: usize, frames: i32, channels: i32): void {
  const frameBytes = channels * 8;
  const divisor = heldDoubles(channels);
  for (const end = target + frames * 8; target < end; source += frameBytes, target += 16) {
    let sums = f64x2.splat(0);
    for (const frameEnd = source + frameBytes; source < frameEnd; source += 8) {
      sums = f64x2.add(sums, loadPair(source, source + frameBytes));
    }
    v128.store(target, f64x2.div(sums, divisor));
  }
}

export function copyUp(source: usize, target: usize, frames: i32, channels: i32, width: i32): void {
  for (const end = source + frames * width; source < end; source += width) {
    // Eight bytes hold a sample of any width; the next store covers the excess.
    const sample = load<u64>(source);
    for (let channel = 0; channel < channels; channel++, target += width) store<u64>(target, sample);
  }
}
