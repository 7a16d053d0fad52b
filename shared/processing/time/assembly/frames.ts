// A vector holds a pair of channels, or the complex number that they form.
import { held } from '../../../dsp/assembly/vectors';

function swap(pair: v128): v128 {
  return v128.shuffle<u64>(pair, pair, 1, 0);
}

/** Keeps both lanes of a pair, or only the first where a channel has no partner. */
function laneMask(isPair: bool): v128 {
  return held(i64x2.replace_lane(i64x2.splat(-1), 1, isPair ? -1 : 0));
}

export function windowFrame(source: usize, step: usize, isPair: bool, window: usize, target: usize, size: i32): void {
  const mask = laneMask(isPair);
  for (const end = target + size * 16; target < end; source += step, window += 8, target += 16) {
    v128.store(target, f64x2.mul(v128.and(v128.load(source), mask), v128.load64_splat(window)));
  }
}

export function addPowers(spectrum: usize, places: usize, powers: usize, bins: i32): void {
  for (const end = powers + bins * 8; powers < end; places += 8, powers += 8) {
    const bin = v128.load(spectrum + load<u32>(places));
    const mirror = v128.load(spectrum + load<u32>(places, 4));
    const squares = f64x2.add(f64x2.mul(bin, bin), f64x2.mul(mirror, mirror));
    store<f64>(powers, load<f64>(powers) + f64x2.extract_lane(f64x2.add(squares, swap(squares)), 0));
  }
}

export function takeRoots(values: usize, count: i32): void {
  for (const end = values + count * 8; values < end; values += 16) v128.store(values, f64x2.sqrt(v128.load(values)));
}

export function rotateBins(
  spectrum: usize,
  places: usize,
  owners: usize,
  rotors: usize,
  target: usize,
  size: i32,
): void {
  // With positive and negative frequencies exchanged, a forward transform is a backward one.
  for (let bin = 1; bin < size / 2; bin++) {
    const rotor = rotors + load<u32>(owners + bin * 4) * 32;
    const cosines = v128.load(rotor);
    const sines = v128.load(rotor, 16);
    const own = v128.load(spectrum + load<u32>(places + bin * 8));
    const mirror = v128.load(spectrum + load<u32>(places + bin * 8, 4));
    v128.store(target + (size - bin) * 16, f64x2.add(f64x2.mul(own, cosines), f64x2.mul(swap(own), sines)));
    v128.store(target + bin * 16, f64x2.sub(f64x2.mul(mirror, cosines), f64x2.mul(swap(mirror), sines)));
  }
  v128.store(target, v128.load(spectrum));
  v128.store(target + size * 8, v128.load(spectrum + load<u32>(places + size * 4)));
}

export function addFrame(
  frame: usize,
  places: usize,
  window: usize,
  isPair: bool,
  target: usize,
  step: usize,
  size: i32,
): void {
  if (isPair) {
    for (const end = places + size * 4; places < end; places += 4, window += 8, target += step) {
      const pair = f64x2.mul(v128.load(frame + load<u32>(places)), v128.load64_splat(window));
      v128.store(target, f64x2.add(v128.load(target), pair));
    }
  } else {
    for (const end = places + size * 4; places < end; places += 4, window += 8, target += step) {
      store<f64>(target, load<f64>(target) + load<f64>(frame + load<u32>(places)) * load<f64>(window));
    }
  }
}

export function addWeights(weights: usize, target: usize, size: i32): void {
  for (const end = target + size * 8; target < end; weights += 16, target += 16) {
    v128.store(target, f64x2.add(v128.load(target), v128.load(weights)));
  }
}

export function divideFrames(sums: usize, weights: usize, target: usize, frames: i32, channels: i32): void {
  for (const end = weights + frames * 8; weights < end; weights += 8) {
    const gain = 1 / load<f64>(weights);
    for (const frameEnd = sums + channels * 8; sums < frameEnd; sums += 8, target += 8) {
      store<f64>(target, load<f64>(sums) * gain);
    }
  }
}
