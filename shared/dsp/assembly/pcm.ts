import { byteMap, LANES_32, LANES_64, samplesPerVector, signFlips, widthOf } from './layout';

function rearrange(bytes: v128, map: v128, flips: v128): v128 {
  return v128.xor(i8x16.swizzle(bytes, map), flips);
}

function upperHalf(vector: v128): v128 {
  return v128.shuffle<u64>(vector, vector, 1, 1);
}

function indicesFrom(first: u32): v128 {
  return i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
}

function scramble(value: v128, shift: i32, factor: v128): v128 {
  return i32x4.mul(v128.xor(value, i32x4.shr_u(value, shift)), factor);
}

/**
 * What to add to four samples before rounding down, in 65,536ths of a step: a half, plus triangular noise of up to a
 * step either way. The noise is the sum of the two halves of a hash of the sample's index.
 */
function ditheredHalf(indices: v128): v128 {
  let hash = scramble(indices, 16, i32x4(0x7feb352d, 0x7feb352d, 0x7feb352d, 0x7feb352d));
  hash = scramble(hash, 15, i32x4(0x846ca68b, 0x846ca68b, 0x846ca68b, 0x846ca68b));
  hash = v128.xor(hash, i32x4.shr_u(hash, 16));
  // The halves are signed, so their sum has a mean of -1.
  return i32x4.add(i32x4.extadd_pairwise_i16x8_s(hash), i32x4(0x8001, 0x8001, 0x8001, 0x8001));
}

export function repack(source: usize, target: usize, count: i32, from: i32, to: i32): void {
  const map = byteMap(from, to);
  const flips = signFlips(from, to);
  const sourceStep = samplesPerVector(from, to) * widthOf(from);
  const targetStep = samplesPerVector(from, to) * widthOf(to);
  for (const end = source + count * widthOf(from); source < end; source += 2 * sourceStep, target += 2 * targetStep) {
    v128.store(target, rearrange(v128.load(source), map, flips));
    v128.store(target + targetStep, rearrange(v128.load(source + sourceStep), map, flips));
  }
}

export function narrow(
  source: usize,
  target: usize,
  count: i32,
  from: i32,
  to: i32,
  bits: i32,
  dither: bool,
  firstIndex: u32,
): void {
  const unpackMap = byteMap(from, LANES_32);
  const unpackFlips = signFlips(from, LANES_32);
  const packMap = byteMap(LANES_32, to);
  const packFlips = signFlips(LANES_32, to);
  const highest = i32x4.splat((1 << (bits - 1)) - 1);
  const lowest = v128.not(highest);
  const sourceStep = 4 * widthOf(from);
  const targetStep = 4 * widthOf(to);
  let indices = indicesFrom(firstIndex);
  for (const end = source + count * widthOf(from); source < end; source += sourceStep, target += targetStep) {
    const samples = rearrange(v128.load(source), unpackMap, unpackFlips);
    // The kept bits and the lost ones are summed apart, so that nothing overflows.
    const lost = i32x4.shr_u(i32x4.shl(samples, bits), 16);
    const carry = i32x4.shr_s(i32x4.add(lost, dither ? ditheredHalf(indices) : i32x4.splat(0x8000)), 16);
    const rounded = i32x4.add(i32x4.shr_s(samples, 32 - bits), carry);
    const clamped = i32x4.max_s(i32x4.min_s(rounded, highest), lowest);
    v128.store(target, rearrange(i32x4.shl(clamped, 32 - bits), packMap, packFlips));
    indices = i32x4.add(indices, i32x4(4, 4, 4, 4));
  }
}

export function decodeIntegers(source: usize, target: usize, count: i32, from: i32): void {
  const map = byteMap(from, LANES_32);
  const flips = signFlips(from, LANES_32);
  const scale = f64x2.splat(1.0 / 2147483648.0);
  const step = 4 * widthOf(from);
  for (const end = target + count * 8; target < end; source += step, target += 32) {
    const samples = rearrange(v128.load(source), map, flips);
    v128.store(target, f64x2.mul(f64x2.convert_low_i32x4_s(samples), scale));
    v128.store(target, f64x2.mul(f64x2.convert_low_i32x4_s(upperHalf(samples)), scale), 16);
  }
}

export function decodeFloats(source: usize, target: usize, count: i32, from: i32): void {
  if (widthOf(from) == 8) return repack(source, target, count, from, LANES_64);
  const map = byteMap(from, LANES_32);
  for (const end = target + count * 8; target < end; source += 16, target += 32) {
    const samples = i8x16.swizzle(v128.load(source), map);
    v128.store(target, f64x2.promote_low_f32x4(samples));
    v128.store(target, f64x2.promote_low_f32x4(upperHalf(samples)), 16);
  }
}

/** Two samples rounded down and clamped, each as an integer in the low half of its lane. NaN counts as 0. */
function quantise(samples: v128, offsets: v128, fullScale: v128, lowest: v128, highest: v128): v128 {
  const scaled = f64x2.mul(v128.and(samples, f64x2.eq(samples, samples)), fullScale);
  const clamped = f64x2.pmax(f64x2.pmin(f64x2.floor(f64x2.add(scaled, offsets)), highest), lowest);
  // Adding 1.5 * 2 ** 52 leaves the integer in the low bits, and costs less than a conversion.
  return f64x2.add(clamped, f64x2(6755399441055744, 6755399441055744));
}

export function encodeIntegers(
  source: usize,
  target: usize,
  count: i32,
  to: i32,
  gain: f64,
  bits: i32,
  dither: bool,
  firstIndex: u32,
): i32 {
  const map = byteMap(LANES_32, to);
  const flips = signFlips(LANES_32, to);
  const gains = f64x2.splat(gain);
  const one = f64x2.splat(1);
  const fullScale = f64x2.splat(f64(u64(1) << (bits - 1)));
  const lowest = f64x2.neg(fullScale);
  const highest = f64x2.sub(fullScale, one);
  const unit = f64x2.splat(1.0 / 65536.0);
  const step = 4 * widthOf(to);
  const end = source + count * 8;
  let indices = indicesFrom(firstIndex);
  let clipped = i64x2.splat(0);
  memory.fill(end, 0, 24);
  for (; source < end; source += 32, target += step) {
    const first = f64x2.mul(v128.load(source), gains);
    const second = f64x2.mul(v128.load(source, 16), gains);
    clipped = i64x2.sub(clipped, i64x2.add(f64x2.gt(f64x2.abs(first), one), f64x2.gt(f64x2.abs(second), one)));
    let firstOffsets = f64x2(0.5, 0.5);
    let secondOffsets = firstOffsets;
    if (dither) {
      const offsets = ditheredHalf(indices);
      firstOffsets = f64x2.mul(f64x2.convert_low_i32x4_s(offsets), unit);
      secondOffsets = f64x2.mul(f64x2.convert_low_i32x4_s(upperHalf(offsets)), unit);
      indices = i32x4.add(indices, i32x4(4, 4, 4, 4));
    }
    const low = quantise(first, firstOffsets, fullScale, lowest, highest);
    const high = quantise(second, secondOffsets, fullScale, lowest, highest);
    v128.store(target, rearrange(i32x4.shl(v128.shuffle<u32>(low, high, 0, 2, 4, 6), 32 - bits), map, flips));
  }
  return i32(i64x2.extract_lane(clipped, 0) + i64x2.extract_lane(clipped, 1));
}

export function encodeFloats(source: usize, target: usize, count: i32, to: i32, gain: f64): void {
  const double = widthOf(to) == 8;
  const map = byteMap(double ? LANES_64 : LANES_32, to);
  const gains = f64x2.splat(gain);
  for (const end = source + count * 8; source < end; source += 16, target += 2 * widthOf(to)) {
    const samples = f64x2.mul(v128.load(source), gains);
    v128.store(target, i8x16.swizzle(double ? samples : f32x4.demote_f64x2_zero(samples), map));
  }
}
