// The encoder's first look at a packet's samples.
import { MAX_FIXED_ORDER } from './format';
import { Subframe } from './subframe';

const lanes = memory.data(16 * (MAX_FIXED_ORDER + 1), 16);

/** Takes one channel of PCM. `source` is the end of its first sample. */
export function loadChannel(subframe: Subframe, source: usize, stride: i32, frames: i32, bits: i32): void {
  const samples = subframe.samples;
  for (let at = 0, word = source - 4; at < 4 * frames; at += 16, word += 4 * stride) {
    const low = v128.load32_lane(word + stride, v128.load32_zero(word), 1);
    const high = v128.load32_lane(word + 3 * stride, v128.load32_zero(word + 2 * stride), 1);
    v128.store(samples + at, i32x4.shr_s(v128.shuffle<u64>(low, high, 0, 2), 32 - bits));
  }
  // Repeating a sample fills the last vector without changing what is found in it.
  v128.store(samples + 4 * frames, v128.load32_splat(samples));
}

/** Gives false if the side needs 33 bits, which the format allows but these kernels do not. */
export function loadMidAndSide(left: usize, right: usize, mid: usize, side: usize, frames: i32): bool {
  let overflows = i32x4.splat(0);
  for (let at = 0; at < 4 * frames; at += 16) {
    const first = v128.load(left + at);
    const second = v128.load(right + at);
    const differing = v128.xor(first, second);
    const difference = i32x4.sub(first, second);
    v128.store(mid + at, i32x4.add(v128.and(first, second), i32x4.shr_s(differing, 1)));
    v128.store(side + at, difference);
    overflows = v128.or(overflows, v128.and(differing, v128.xor(first, difference)));
  }
  return i32x4.bitmask(overflows) == 0;
}

/** Finds the range, and takes out the wasted bits. */
export function survey(subframe: Subframe, frames: i32, bits: i32): void {
  const samples = subframe.samples;
  let used = v128.load(samples);
  let lows = used;
  let highs = used;
  for (let at = 16; at < 4 * frames; at += 16) {
    const vector = v128.load(samples + at);
    used = v128.or(used, vector);
    lows = i32x4.min_s(lows, vector);
    highs = i32x4.max_s(highs, vector);
  }
  v128.store(lanes, used);
  v128.store(lanes, lows, 16);
  v128.store(lanes, highs, 32);
  let usedBits = 0;
  let low = i32.MAX_VALUE;
  let high = i32.MIN_VALUE;
  for (let lane = lanes; lane < lanes + 16; lane += 4) {
    usedBits |= load<i32>(lane);
    low = min(low, load<i32>(lane, 16));
    high = max(high, load<i32>(lane, 32));
  }
  const wasted = low == high ? 0 : ctz(usedBits);
  for (let at = 0; wasted > 0 && at < 4 * frames; at += 16) {
    v128.store(samples + at, i32x4.shr_s(v128.load(samples + at), wasted));
  }
  subframe.isConstant = low == high;
  subframe.wastedBits = wasted;
  subframe.sampleBits = bits - wasted;
  subframe.peak = max(-f64(low >> wasted), f64(high >> wasted));
}

/** It looks at every `step`th vector. */
export function pickFixedOrder(subframe: Subframe, frames: i32, step: i32): void {
  let sum0 = f32x4.splat(0);
  let sum1 = sum0;
  let sum2 = sum0;
  let sum3 = sum0;
  let sum4 = sum0;
  let count = 0;
  for (let at = subframe.samples, end = at + 4 * frames - 32; at <= end; at += 16 * step, count += 4) {
    const x1 = v128.load(at, 12);
    const x2 = v128.load(at, 8);
    const x3 = v128.load(at, 4);
    const error0 = v128.load(at, 16);
    const error1 = i32x4.sub(error0, x1);
    const slope1 = i32x4.sub(x1, x2);
    const slope2 = i32x4.sub(x2, x3);
    const error2 = i32x4.sub(error1, slope1);
    const bend1 = i32x4.sub(slope1, slope2);
    const bend2 = i32x4.sub(slope2, i32x4.sub(x3, v128.load(at)));
    const error3 = i32x4.sub(error2, bend1);
    const error4 = i32x4.sub(error3, i32x4.sub(bend1, bend2));
    sum0 = f32x4.add(sum0, f32x4.abs(f32x4.convert_i32x4_s(error0)));
    sum1 = f32x4.add(sum1, f32x4.abs(f32x4.convert_i32x4_s(error1)));
    sum2 = f32x4.add(sum2, f32x4.abs(f32x4.convert_i32x4_s(error2)));
    sum3 = f32x4.add(sum3, f32x4.abs(f32x4.convert_i32x4_s(error3)));
    sum4 = f32x4.add(sum4, f32x4.abs(f32x4.convert_i32x4_s(error4)));
  }
  v128.store(lanes, sum0);
  v128.store(lanes, sum1, 16);
  v128.store(lanes, sum2, 32);
  v128.store(lanes, sum3, 48);
  v128.store(lanes, sum4, 64);
  let least = f32.MAX_VALUE;
  for (let order = 0, at = lanes; order <= MAX_FIXED_ORDER; order++, at += 16) {
    const sum = load<f32>(at) + load<f32>(at, 4) + load<f32>(at, 8) + load<f32>(at, 12);
    if (sum >= least) continue;
    least = sum;
    subframe.fixedOrder = order;
  }
  // Rice codes take about this much for errors of a mean magnitude.
  subframe.fixedBits = frames * Math.log2(2 + (3.8 * least) / max(count, 1));
}
