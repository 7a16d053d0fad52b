import { finiteOnly, greaterLane, heldDoubles, heldMagnitudeBits, loadPair, raisePeaks } from './vectors';

export function joinSignals(real: usize, imaginary: usize, step: usize, target: usize, count: i32): f64 {
  const magnitudeBits = heldMagnitudeBits();
  let even = f64x2.splat(0);
  let odd = even;
  for (const end = target + count * 16; target < end; real += 2 * step, imaginary += 2 * step, target += 32) {
    const first = finiteOnly(loadPair(real, imaginary));
    const second = finiteOnly(loadPair(real + step, imaginary + step));
    v128.store(target, first);
    v128.store(target, second, 16);
    even = raisePeaks(even, first, magnitudeBits);
    odd = raisePeaks(odd, second, magnitudeBits);
  }
  return greaterLane(f64x2.pmax(even, odd));
}

export function filterBins(source: usize, target: usize, count: i32, places: usize, gains: usize): void {
  for (const end = target + count * 16; target < end; places += 4, gains += 8, target += 16) {
    v128.store(target, f64x2.mul(v128.load(source + load<u32>(places) * 16), v128.load64_splat(gains)));
  }
}

export function splitSignals(
  source: usize,
  places: usize,
  count: i32,
  real: usize,
  imaginary: usize,
  step: usize,
  floor: f64,
): void {
  const magnitudeBits = heldMagnitudeBits();
  const floors = heldDoubles(floor);
  for (const end = places + count * 4; places < end; places += 4, real += step, imaginary += step) {
    const pair = v128.load(source + load<u32>(places) * 16);
    const cleared = v128.and(pair, f64x2.gt(v128.and(pair, magnitudeBits), floors));
    if (imaginary == real + 8) v128.store(real, cleared);
    else {
      v128.store64_lane(imaginary, cleared, 1);
      v128.store64_lane(real, cleared, 0);
    }
  }
}

export function interpolate(
  source: usize,
  sourceStart: f64,
  target: usize,
  targetStart: f64,
  frames: i32,
  channels: i32,
  step: f64,
  table: usize,
  taps: i32,
  phases: i32,
): void {
  const frameBytes = channels * 8;
  const rowBytes = taps * 8;
  for (let frame = 0; frame < frames; frame++, target += frameBytes) {
    const position = (targetStart + frame) * step;
    const phase = (position - floor(position)) * phases;
    const row = table + i32(phase) * rowBytes;
    const between = f64x2.splat(phase - floor(phase));
    const first = source + i32(floor(position) - sourceStart) * frameBytes;
    // Channels go in twos. An odd one's partner is overwritten by the next frame.
    for (let channel = 0; channel < frameBytes; channel += 16) {
      let before = f64x2.splat(0);
      let after = before;
      let at = first + channel;
      for (let tap = row; tap < row + rowBytes; tap += 16, at += 2 * frameBytes) {
        const early = v128.load(at);
        const late = v128.load(at + frameBytes);
        before = f64x2.add(before, twoTaps(early, late, tap));
        after = f64x2.add(after, twoTaps(early, late, tap + rowBytes));
      }
      v128.store(target + channel, f64x2.add(before, f64x2.mul(f64x2.sub(after, before), between)));
    }
  }
}

function twoTaps(early: v128, late: v128, weights: usize): v128 {
  return f64x2.add(f64x2.mul(early, v128.load64_splat(weights)), f64x2.mul(late, v128.load64_splat(weights, 8)));
}
