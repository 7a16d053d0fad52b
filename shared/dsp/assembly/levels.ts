import { finiteOnly, greaterLane, heldMagnitudeBits, raisePeaks } from './vectors';

export function peak(source: usize, count: i32): f64 {
  const magnitudeBits = heldMagnitudeBits();
  const end = source + count * 8;
  let even = f64x2.splat(0);
  let odd = even;
  memory.fill(end, 0, 24);
  for (; source < end; source += 32) {
    even = raisePeaks(even, finiteOnly(v128.load(source)), magnitudeBits);
    odd = raisePeaks(odd, finiteOnly(v128.load(source, 16)), magnitudeBits);
  }
  return greaterLane(f64x2.pmax(even, odd));
}
