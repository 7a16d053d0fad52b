// Linear prediction, in doubles.
import { heldDoubles, upperHalf } from '../../../dsp/assembly/vectors';

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

function sumOfLanes(values: v128): f64 {
  return f64x2.extract_lane(f64x2.add(values, upperHalf(values)), 0);
}

export function dot(a: usize, b: usize, count: i32): f64 {
  let first = f64x2.splat(0);
  let second = first;
  for (; count >= 4; count -= 4, a += 32, b += 32) {
    first = addProduct(first, v128.load(a), v128.load(b));
    second = addProduct(second, v128.load(a, 16), v128.load(b, 16));
  }
  let sum = sumOfLanes(f64x2.add(first, second));
  for (; count > 0; count--, a += 8, b += 8) sum += load<f64>(a) * load<f64>(b);
  return sum;
}

export function correlate(target: usize, count: i32, samples: usize, taps: usize, tapCount: i32): void {
  const tapsEnd = taps + 8 * tapCount;
  for (; count >= 8; count -= 8, target += 64, samples += 64) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let tap = taps, at = samples; tap < tapsEnd; tap += 8, at += 8) {
      const weight = v128.load64_splat(tap);
      a = addProduct(a, v128.load(at), weight);
      b = addProduct(b, v128.load(at, 16), weight);
      c = addProduct(c, v128.load(at, 32), weight);
      d = addProduct(d, v128.load(at, 48), weight);
    }
    v128.store(target, a);
    v128.store(target, b, 16);
    v128.store(target, c, 32);
    v128.store(target, d, 48);
  }
  for (; count > 0; count--, target += 8, samples += 8) store<f64>(target, dot(samples, taps, tapCount));
}

export function multiply(target: usize, a: usize, b: usize, count: usize): void {
  for (let at: usize = 0; at < count * 8; at += 16)
    v128.store(target + at, f64x2.mul(v128.load(a + at), v128.load(b + at)));
}

export function cappedMagnitude(values: usize, count: usize, cap: f64): f64 {
  const caps = heldDoubles(cap);
  let sum = f64x2.splat(0);
  for (let at: usize = 0; at < count * 8; at += 16)
    sum = f64x2.add(sum, f64x2.pmin(f64x2.abs(v128.load(values + at)), caps));
  return sumOfLanes(sum) / <f64>count;
}

/** Raises an error filter to `order`, with a reflection coefficient. */
function extendFilter(filter: usize, order: i32, reflection: f64): void {
  store<f64>(filter + 8 * order, 0);
  for (let low = filter, high = filter + 8 * order; low <= high; low += 8, high -= 8) {
    const first = load<f64>(low);
    const last = load<f64>(high);
    store<f64>(low, first + reflection * last);
    store<f64>(high, last + reflection * first);
  }
}

export function burg(filter: usize, order: i32, forward: usize, backward: usize, weights: usize, count: i32): void {
  memory.fill(filter, 0, 8 * (order + 1));
  store<f64>(filter, 1);
  for (let stage = 1; stage <= order; stage++) {
    const bytes = <usize>(8 * ((count - stage) & ~1));
    const ahead = forward + 8 * stage;
    const centred = weights + 8 * (stage >> 1);
    let cross = f64x2.splat(0);
    let energy = cross;
    for (let at: usize = 0; at < bytes; at += 16) {
      const f = v128.load(ahead + at);
      const b = v128.load(backward + at);
      const weight = v128.load(centred + at);
      cross = addProduct(cross, f64x2.mul(f, b), weight);
      energy = addProduct(energy, addProduct(f64x2.mul(f, f), b, b), weight);
    }
    if (!(sumOfLanes(energy) > 0)) return;
    const reflection = (-2 * sumOfLanes(cross)) / sumOfLanes(energy);
    const factor = heldDoubles(reflection);
    for (let at: usize = 0; at <= bytes; at += 16) {
      const f = v128.load(ahead + at);
      const b = v128.load(backward + at);
      v128.store(ahead + at, addProduct(f, b, factor));
      v128.store(backward + at, addProduct(b, f, factor));
    }
    extendFilter(filter, stage, reflection);
  }
}

export function solveToeplitz(filter: usize, lags: usize, count: i32, values: usize): f64 {
  let error = load<f64>(lags);
  memory.fill(filter, 0, 8 * count);
  store<f64>(filter, 1);
  if (!(error > 0)) return 0;
  if (values) store<f64>(values, load<f64>(values) / error);
  for (let order = 1; order < count; order++) {
    let overlap: f64 = 0;
    let reached: f64 = 0;
    for (let index = 0; index < order; index++) {
      const lag = load<f64>(lags + 8 * (order - index));
      overlap += lag * load<f64>(filter + 8 * index);
      if (values) reached += lag * load<f64>(values + 8 * index);
    }
    const reflection = -overlap / error;
    if (!(abs(reflection) < 1)) return 0;
    extendFilter(filter, order, reflection);
    error *= 1 - reflection * reflection;
    if (!values) continue;
    const step = (load<f64>(values + 8 * order) - reached) / error;
    store<f64>(values + 8 * order, 0);
    for (let index = 0; index <= order; index++) {
      store<f64>(values + 8 * index, load<f64>(values + 8 * index) + step * load<f64>(filter + 8 * (order - index)));
    }
  }
  return error;
}
