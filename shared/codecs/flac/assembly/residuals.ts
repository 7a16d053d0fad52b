// What a predictor leaves over, and the Rice parameters that code it best (RFC 9639, section 9.2.7).
import { heldPair, MAX_ORDER, ROUNDER } from './format';
import { Coding, MARGIN_BYTES, MAX_FRAMES, MAX_PARTITION_ORDER, Subframe } from './subframe';

const doubles = memory.data(8 * MAX_FRAMES + 4 * MARGIN_BYTES, 64);
const scaled = memory.data(16 * MAX_ORDER, 16);
const sums = memory.data(8 << MAX_PARTITION_ORDER, 16);
const parameters = memory.data(1 << MAX_PARTITION_ORDER);

/** A residual that does not fit in 32 bits is clamped, and so folds to this or more. */
const CLAMPED: u32 = 0xfffffffe;

function fold(residuals: v128): v128 {
  return v128.xor(i32x4.add(residuals, residuals), i32x4.shr_s(residuals, 31));
}

function subtractInWords(coding: Coding, samples: usize, frames: i32): void {
  const first = coding.coefficients;
  const end = first + 4 * coding.order;
  const shift = coding.shift;
  for (let target = coding.residuals, last = target + 4 * frames; target < last; target += 64, samples += 64) {
    let sum0 = i32x4.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    for (let tap = first, past = samples - 4; tap < end; tap += 4, past -= 4) {
      const coefficient = v128.load32_splat(tap);
      sum0 = i32x4.add(sum0, i32x4.mul(coefficient, v128.load(past)));
      sum1 = i32x4.add(sum1, i32x4.mul(coefficient, v128.load(past, 16)));
      sum2 = i32x4.add(sum2, i32x4.mul(coefficient, v128.load(past, 32)));
      sum3 = i32x4.add(sum3, i32x4.mul(coefficient, v128.load(past, 48)));
    }
    v128.store(target, fold(i32x4.sub(v128.load(samples), i32x4.shr_s(sum0, shift))));
    v128.store(target, fold(i32x4.sub(v128.load(samples, 16), i32x4.shr_s(sum1, shift))), 16);
    v128.store(target, fold(i32x4.sub(v128.load(samples, 32), i32x4.shr_s(sum2, shift))), 32);
    v128.store(target, fold(i32x4.sub(v128.load(samples, 48), i32x4.shr_s(sum3, shift))), 48);
  }
}

/** A sample less its prediction rounded down is their difference rounded up. Doubles hold these sums exactly. */
function subtractInDoubles(coding: Coding, samples: usize, frames: i32): void {
  const end = scaled + 16 * coding.order;
  for (let tap = 0; tap < coding.order; tap++) {
    const coefficient = f64(load<i32>(coding.coefficients + 4 * tap)) / f64(1 << coding.shift);
    v128.store(scaled + 16 * tap, f64x2.splat(coefficient));
  }
  let source = doubles + 2 * MARGIN_BYTES;
  for (let at = 0; at < 4 * frames; at += 8) {
    v128.store(source + 2 * at, f64x2.convert_low_i32x4_s(v128.load64_zero(samples + at)));
  }
  const low = heldPair(i32.MIN_VALUE, i32.MIN_VALUE);
  const high = heldPair(i32.MAX_VALUE, i32.MAX_VALUE);
  const rounder = heldPair(ROUNDER, ROUNDER);
  for (let target = coding.residuals, last = target + 4 * frames; target < last; target += 32, source += 64) {
    let rest0 = v128.load(source);
    let rest1 = v128.load(source, 16);
    let rest2 = v128.load(source, 32);
    let rest3 = v128.load(source, 48);
    for (let tap = scaled, past = source - 8; tap < end; tap += 16, past -= 8) {
      const coefficient = v128.load(tap);
      rest0 = f64x2.sub(rest0, f64x2.mul(coefficient, v128.load(past)));
      rest1 = f64x2.sub(rest1, f64x2.mul(coefficient, v128.load(past, 16)));
      rest2 = f64x2.sub(rest2, f64x2.mul(coefficient, v128.load(past, 32)));
      rest3 = f64x2.sub(rest3, f64x2.mul(coefficient, v128.load(past, 48)));
    }
    rest0 = f64x2.add(f64x2.pmin(f64x2.pmax(f64x2.ceil(rest0), low), high), rounder);
    rest1 = f64x2.add(f64x2.pmin(f64x2.pmax(f64x2.ceil(rest1), low), high), rounder);
    rest2 = f64x2.add(f64x2.pmin(f64x2.pmax(f64x2.ceil(rest2), low), high), rounder);
    rest3 = f64x2.add(f64x2.pmin(f64x2.pmax(f64x2.ceil(rest3), low), high), rounder);
    v128.store(target, fold(v128.shuffle<u32>(rest0, rest1, 0, 2, 4, 6)));
    v128.store(target, fold(v128.shuffle<u32>(rest2, rest3, 0, 2, 4, 6)), 16);
  }
}

/** Infinity if a residual was clamped. */
function sumOf(start: usize, count: i32): f64 {
  const end = start + 4 * count;
  let lanes = i32x4.splat(0);
  let used = lanes;
  let at = start;
  for (; at + 16 <= end; at += 16) {
    lanes = i32x4.add(lanes, v128.load(at));
    used = v128.or(used, v128.load(at));
  }
  let sum: u64 = 0;
  // A lane takes at most 1,024 words, so it has not overflowed if none has more than 22 bits.
  if (v128.any_true(i32x4.shr_u(used, 22))) at = start;
  else {
    const halves = i64x2.add(i64x2.extend_low_i32x4_u(lanes), i64x2.extend_high_i32x4_u(lanes));
    sum = i64x2.extract_lane(halves, 0) + i64x2.extract_lane(halves, 1);
  }
  for (; at < end; at += 4) {
    if (load<u32>(at) >= CLAMPED) return Infinity;
    sum += load<u32>(at);
  }
  return f64(i64(sum));
}

/** Gives the estimated bits, which are at most half a bit a sample short. */
function choosePartitions(coding: Coding, frames: i32, mostOrder: i32): f64 {
  let order = min(mostOrder, ctz(frames));
  while (order > 0 && frames >> order <= coding.order) order--;
  for (let index = 0; index < 1 << order; index++) {
    const sum = sumOf(coding.residuals + 4 * index * (frames >> order), frames >> order);
    if (sum == Infinity) return Infinity;
    store<i64>(sums + 8 * index, i64(sum));
  }
  let leastBits = i64.MAX_VALUE;
  for (; order >= 0; order--) {
    let bits: i64 = 0;
    let largest = 0;
    for (let index = 0; index < 1 << order; index++) {
      const count = i64((frames >> order) - (index == 0 ? coding.order : 0));
      const sum = load<i64>(sums + 8 * index);
      // The least parameter at which the high parts come to about one bit a sample.
      let parameter = max(0, i32(clz(count) - clz(sum | 1)) - 1);
      parameter = min(30, parameter + i32(sum + (count >> 1) > count << (parameter + 1)));
      bits += count * (parameter + 1) + ((sum + (count >> 1)) >> parameter) - (count >> 1);
      largest = max(largest, parameter);
      store<u8>(parameters + index, parameter);
      store<i64>(sums + 8 * (index >> 1), index & 1 ? load<i64>(sums + 8 * (index >> 1)) + sum : sum);
    }
    const parameterBits = largest > 14 ? 5 : 4;
    bits += parameterBits << order;
    coding.unpartitionedBits = f64(bits);
    if (bits >= leastBits) continue;
    leastBits = bits;
    coding.partitionOrder = order;
    coding.parameterBits = parameterBits;
    memory.copy(coding.parameters, parameters, 1 << order);
  }
  return f64(leastBits);
}

/** Completes a coding whose predictor is set. */
export function codeResiduals(coding: Coding, subframe: Subframe, frames: i32, mostPartitionOrder: i32): void {
  let gain: f64 = 1;
  for (let tap = 0; tap < coding.order; tap++) gain += abs(load<i32>(coding.coefficients + 4 * tap));
  if (gain * subframe.peak < i32.MAX_VALUE) subtractInWords(coding, subframe.samples, frames);
  else subtractInDoubles(coding, subframe.samples, frames);
  memory.fill(coding.residuals, 0, 4 * coding.order);
  const predictorBits = coding.order * (subframe.sampleBits + coding.precision) + (coding.precision ? 9 : 0);
  coding.bits = 6 + predictorBits + choosePartitions(coding, frames, mostPartitionOrder);
}
