import { byteMap, LANES_32, LANES_64, samplesPerVector, signFlips, widthOf } from './layout';
import { held, heldDoubles, heldIntegers, heldMagnitudeBits, upperHalf } from './vectors';

// Dither comes from a hash of the sample's index: a product with the first of these, mixed by the second.
const INDEX_FACTOR: i32 = 0x7feb352d;
const MIX_FACTOR: i32 = 0x846ca68b;
/** Half a step, plus 1 because the noise has a mean of -1. */
const DITHER_CENTRE = 0x8001;

function rearrange(bytes: v128, map: v128, flips: v128): v128 {
  return v128.xor(i8x16.swizzle(bytes, map), flips);
}

/** The first step of the hash, for four samples in a row. An addition leads from these to the next four. */
function seedsFrom(firstIndex: u32): v128 {
  return i32x4.mul(i32x4.add(i32x4.splat(firstIndex), i32x4(1, 2, 3, 4)), i32x4.splat(INDEX_FACTOR));
}

/** Triangular noise of up to a step either way, in 65,536ths of a step: the sum of the hash's two signed halves. */
function noise(seeds: v128, mixFactors: v128): v128 {
  const hash = i32x4.mul(v128.xor(seeds, i32x4.shr_u(seeds, 15)), mixFactors);
  return i32x4.extadd_pairwise_i16x8_s(v128.xor(hash, i32x4.shr_u(hash, 16)));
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

function narrowTo(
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
  const highest = heldIntegers((1 << (bits - 1)) - 1);
  const lowest = held(v128.not(highest));
  const centres = heldIntegers(dither ? DITHER_CENTRE : 0x8000);
  const mixFactors = heldIntegers(MIX_FACTOR);
  const seedSteps = heldIntegers(4 * INDEX_FACTOR);
  const sourceStep = 4 * widthOf(from);
  const targetStep = 4 * widthOf(to);
  let seeds = seedsFrom(firstIndex);
  for (const end = source + count * widthOf(from); source < end; source += sourceStep, target += targetStep) {
    const samples = rearrange(v128.load(source), unpackMap, unpackFlips);
    // The kept bits and the lost ones are summed apart, so that nothing overflows.
    const lost = i32x4.shr_u(i32x4.shl(samples, bits), 16);
    const carry = i32x4.shr_s(i32x4.add(lost, dither ? i32x4.add(centres, noise(seeds, mixFactors)) : centres), 16);
    const rounded = i32x4.add(i32x4.shr_s(samples, 32 - bits), carry);
    const clamped = i32x4.max_s(i32x4.min_s(rounded, highest), lowest);
    v128.store(target, rearrange(i32x4.shl(clamped, 32 - bits), packMap, packFlips));
    seeds = i32x4.add(seeds, seedSteps);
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
  // The usual case gets a copy of its own, in which the shifts are constant.
  if (bits == 16 && dither) inline.always(narrowTo(source, target, count, from, to, 16, true, firstIndex));
  else narrowTo(source, target, count, from, to, bits, dither, firstIndex);
}

export function decodeIntegers(source: usize, target: usize, count: i32, from: i32): void {
  const map = byteMap(from, LANES_32);
  const flips = signFlips(from, LANES_32);
  const scale = heldDoubles(1.0 / 2147483648.0);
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

/** Two samples rounded down and clamped. NaN counts as 0. */
function quantise(samples: v128, offsets: v128, fullScale: v128, lowest: v128, highest: v128): v128 {
  const scaled = f64x2.mul(v128.and(samples, f64x2.eq(samples, samples)), fullScale);
  return f64x2.pmax(f64x2.pmin(f64x2.floor(f64x2.add(scaled, offsets)), highest), lowest);
}

function isWhole(values: v128): v128 {
  return f64x2.eq(values, f64x2.floor(values));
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
  sparesExact: bool,
): i32 {
  const map = byteMap(LANES_32, to);
  const flips = signFlips(LANES_32, to);
  const gains = heldDoubles(gain);
  const one = heldDoubles(1);
  const fullScale = heldDoubles(f64(u64(1) << (bits - 1)));
  const lowest = held(f64x2.neg(fullScale));
  const highest = held(f64x2.sub(fullScale, one));
  const unit = heldDoubles(1.0 / 65536.0);
  const halves = heldDoubles(0.5);
  // Adding 1.5 * 2 ** 52 leaves an integer in the low bits, and costs less than a conversion.
  const magic = heldDoubles(6755399441055744);
  const magnitudeBits = heldMagnitudeBits();
  const centres = heldIntegers(DITHER_CENTRE);
  const mixFactors = heldIntegers(MIX_FACTOR);
  const seedSteps = heldIntegers(4 * INDEX_FACTOR);
  const step = 4 * widthOf(to);
  const end = source + count * 8;
  let seeds = seedsFrom(firstIndex);
  let clipped = i64x2.splat(0);
  memory.fill(end, 0, 24);
  for (; source < end; source += 32, target += step) {
    const first = f64x2.mul(v128.load(source), gains);
    const second = f64x2.mul(v128.load(source, 16), gains);
    clipped = i64x2.sub(clipped, f64x2.gt(v128.and(first, magnitudeBits), one));
    clipped = i64x2.sub(clipped, f64x2.gt(v128.and(second, magnitudeBits), one));
    let firstOffsets = halves;
    let secondOffsets = firstOffsets;
    if (dither) {
      const offsets = i32x4.add(centres, noise(seeds, mixFactors));
      firstOffsets = f64x2.mul(f64x2.convert_low_i32x4_s(offsets), unit);
      secondOffsets = f64x2.mul(f64x2.convert_low_i32x4_s(upperHalf(offsets)), unit);
      seeds = i32x4.add(seeds, seedSteps);
      if (sparesExact) {
        firstOffsets = v128.bitselect(halves, firstOffsets, isWhole(f64x2.mul(first, fullScale)));
        secondOffsets = v128.bitselect(halves, secondOffsets, isWhole(f64x2.mul(second, fullScale)));
      }
    }
    const low = f64x2.add(quantise(first, firstOffsets, fullScale, lowest, highest), magic);
    const high = f64x2.add(quantise(second, secondOffsets, fullScale, lowest, highest), magic);
    v128.store(target, rearrange(i32x4.shl(v128.shuffle<u32>(low, high, 0, 2, 4, 6), 32 - bits), map, flips));
  }
  return i32(i64x2.extract_lane(clipped, 0) + i64x2.extract_lane(clipped, 1));
}

export function encodeFloats(source: usize, target: usize, count: i32, to: i32, gain: f64): void {
  const double = widthOf(to) == 8;
  const map = byteMap(double ? LANES_64 : LANES_32, to);
  const gains = heldDoubles(gain);
  for (const end = source + count * 8; source < end; source += 16, target += 2 * widthOf(to)) {
    const samples = f64x2.mul(v128.load(source), gains);
    v128.store(target, i8x16.swizzle(double ? samples : f32x4.demote_f64x2_zero(samples), map));
  }
}
