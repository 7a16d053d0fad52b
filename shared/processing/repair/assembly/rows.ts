// Arithmetic on rows of 32-bit floats, one for each bin of a spectrum.
import { held } from '../../../dsp/assembly/vectors';

function heldFloats(value: f32): v128 {
  return held(f32x4.splat(value));
}

export function blendRows(
  target: usize,
  rows: usize,
  rowBytes: usize,
  weights: usize,
  count: usize,
  bins: usize,
): void {
  for (let at: usize = 0; at < bins * 4; at += 32) {
    let first = f32x4.splat(0);
    let second = first;
    for (let row = rows + at, weight = weights; weight < weights + count * 4; row += rowBytes, weight += 4) {
      const factor = v128.load32_splat(weight);
      first = f32x4.add(first, f32x4.mul(v128.load(row), factor));
      second = f32x4.add(second, f32x4.mul(v128.load(row, 16), factor));
    }
    v128.store(target + at, first);
    v128.store(target + at, second, 16);
  }
}

export function smoothRow(target: usize, source: usize, sideWeight: f32, bins: usize): void {
  const side = heldFloats(sideWeight);
  const middle = heldFloats(1 - 2 * sideWeight);
  store<f32>(source + 4 * bins, load<f32>(source + 4 * bins - 8));
  store<f32>(target, load<f32>(source) * (1 - 2 * sideWeight) + 2 * sideWeight * load<f32>(source, 4));
  for (let at: usize = 4; at < bins * 4; at += 16) {
    const sides = f32x4.add(v128.load(source + at - 4), v128.load(source + at + 4));
    v128.store(target + at, f32x4.add(f32x4.mul(sides, side), f32x4.mul(v128.load(source + at), middle)));
  }
}

export function shrinkGains(gains: usize, powers: usize, floors: usize, scale: f32, bins: usize): void {
  const one = heldFloats(1);
  const factor = heldFloats(scale);
  for (let at: usize = 0; at < bins * 4; at += 16) {
    const floor = f32x4.mul(v128.load(floors + at), factor);
    v128.store(gains + at, f32x4.sub(one, f32x4.div(floor, f32x4.pmax(floor, v128.load(powers + at)))));
  }
}

export function wienerGains(gains: usize, powers: usize, floors: usize, scale: f32, bins: usize): void {
  const factor = heldFloats(scale);
  for (let at: usize = 0; at < bins * 4; at += 16) {
    const power = v128.load(powers + at);
    v128.store(gains + at, f32x4.div(power, f32x4.add(power, f32x4.mul(v128.load(floors + at), factor))));
  }
}
