// Decodes subframes two at a time, one in each lane of a vector of doubles. A double holds every sum that RFC 9639
// allows exactly (33-bit samples, 15-bit coefficients, 32 taps), so one path serves all depths.
import { position, ranOut, readRice, readSigned, readUnary, readUnsigned, startReading } from './bit-reader';
import {
  CONSTANT,
  FIXED,
  fixedCoefficient,
  heldPair,
  LEFT_SIDE,
  LINEAR,
  MID_SIDE,
  MAX_FIXED_ORDER,
  MAX_ORDER,
  ROUNDER,
  SIDE_RIGHT,
  VERBATIM,
} from './format';

const INVALID = -1;
const RAN_OUT = -2;

/** A pair for each tap, with the shift already applied. */
const coefficients = memory.data(16 * MAX_ORDER, 16);
/** For each lane: how many samples were stored as they are, and how many low bits are wasted. */
const givenCounts = memory.data(8);
const wastedBits = memory.data(8);
const byteMap = memory.data(16, 16);
let taps = 0;

function readResiduals(target: usize, frames: i32, order: i32): bool {
  const method = readUnsigned(2);
  const partitionOrder = i32(readUnsigned(4));
  const length = frames >> partitionOrder;
  if (method > 1 || length << partitionOrder != frames || length < order) return false;
  const parameterBits = 4 + i32(method);
  for (let start = order, end = length; end <= frames && !ranOut(); start = end, end += length) {
    const parameter = i32(readUnsigned(parameterBits));
    if (parameter < (1 << parameterBits) - 1) readRice(target + 4 * start, end - start, parameter);
    else {
      const bits = i32(readUnsigned(5));
      for (let frame = start; frame < end; frame++) {
        const residual = i32(readSigned(bits));
        store<i32>(target + 4 * frame, (residual << 1) ^ (residual >> 31));
      }
    }
  }
  return true;
}

/** Section 9.2. A constant is taken as a predictor that repeats its sample. */
function readSubframe(lane: i32, pairs: usize, residuals: usize, frames: i32, bits: i32): bool {
  const type = i32(readUnsigned(7));
  const wasted = readUnsigned(1) ? readUnary() + 1 : 0;
  const isLinear = type >= LINEAR && type < LINEAR + MAX_ORDER;
  const isFixed = type >= FIXED && type <= FIXED + MAX_FIXED_ORDER;
  const order = isLinear ? type - LINEAR + 1 : isFixed ? type - FIXED : type == CONSTANT ? 1 : 0;
  if (wasted >= u32(bits) || order > frames || !(isLinear || isFixed || type <= VERBATIM)) return false;
  const given = type == VERBATIM ? frames : order;
  store<i32>(givenCounts + 4 * lane, given);
  store<u32>(wastedBits + 4 * lane, wasted);
  taps = max(taps, order);
  for (let frame = 0; frame < given; frame++) {
    store<f64>(pairs + 16 * frame + 8 * lane, f64(readSigned(bits - wasted)));
  }
  const precision = isLinear ? i32(readUnsigned(4)) + 1 : 0;
  const shift = isLinear ? i32(readSigned(5)) : 0;
  if (precision > 15 || shift < 0) return false;
  for (let tap = 0; tap < order; tap++) {
    const coefficient = isLinear ? i32(readSigned(precision)) : fixedCoefficient(order, tap);
    store<f64>(coefficients + 16 * tap + 8 * lane, f64(coefficient) / f64(1 << shift));
  }
  if (type == CONSTANT) memory.fill(residuals, 0, 4 * frames);
  return type <= VERBATIM || readResiduals(residuals, frames, order);
}

/** Brings one lane up to the frame from which both are predicted. */
function predictLane(lane: i32, pairs: usize, residuals: usize, end: i32): void {
  const order = load<i32>(givenCounts + 4 * lane);
  for (let frame = order; frame < end; frame++) {
    const at = pairs + 16 * frame + 8 * lane;
    const folded = load<u32>(residuals + 4 * frame);
    let sum = f64(i32(folded >> 1) ^ -i32(folded & 1));
    for (let tap = order - 1; tap >= 0; tap--) {
      sum += load<f64>(coefficients + 16 * tap + 8 * lane) * load<f64>(at - 16 * (tap + 1));
    }
    store<f64>(at, floor(sum));
  }
}

/** The newest samples are added last and stay in registers, since each sample must wait for the one before it. */
function predictPairs(pairs: usize, first: usize, second: usize, start: i32, frames: i32): void {
  const c0 = v128.load(coefficients);
  const c1 = v128.load(coefficients, 16);
  const c2 = v128.load(coefficients, 32);
  const c3 = v128.load(coefficients, 48);
  const c4 = v128.load(coefficients, 64);
  const c5 = v128.load(coefficients, 80);
  const c6 = v128.load(coefficients, 96);
  const c7 = v128.load(coefficients, 112);
  const tapBytes = 16 * taps;
  let history = pairs + 16 * (start - 8);
  let last = v128.load(history, 112);
  let beforeLast = v128.load(history, 96);
  for (let at = 4 * start; at < 4 * frames; at += 4, history += 16) {
    const folded = v128.load32_lane(second + at, v128.load32_zero(first + at), 1);
    let sum = f64x2.convert_low_i32x4_s(v128.xor(i32x4.shr_u(folded, 1), i32x4.shr_s(i32x4.shl(folded, 31), 31)));
    for (let tap = 128, older = history - 64; tap < tapBytes; tap += 64, older -= 64) {
      const near = f64x2.add(
        f64x2.mul(v128.load(tap, coefficients), v128.load(older, 48)),
        f64x2.mul(v128.load(tap, coefficients + 16), v128.load(older, 32)),
      );
      const far = f64x2.add(
        f64x2.mul(v128.load(tap, coefficients + 32), v128.load(older, 16)),
        f64x2.mul(v128.load(tap, coefficients + 48), v128.load(older)),
      );
      sum = f64x2.add(sum, f64x2.add(near, far));
    }
    sum = f64x2.add(sum, f64x2.add(f64x2.mul(c7, v128.load(history)), f64x2.mul(c6, v128.load(history, 16))));
    sum = f64x2.add(sum, f64x2.add(f64x2.mul(c5, v128.load(history, 32)), f64x2.mul(c4, v128.load(history, 48))));
    sum = f64x2.add(sum, f64x2.mul(c3, v128.load(history, 64)));
    sum = f64x2.add(sum, f64x2.mul(c2, v128.load(history, 80)));
    sum = f64x2.add(sum, f64x2.mul(c1, beforeLast));
    beforeLast = last;
    last = f64x2.floor(f64x2.add(sum, f64x2.mul(c0, last)));
    v128.store(history, last, 128);
  }
}

/**
 * Restores wasted bits and undoes the stereo coding (section 4.2), into 32-bit words. Each channel is a weighted sum of
 * its own lane and the other; mid and side give halves, which round up.
 */
function separate(pairs: usize, target: usize, stride: i32, frames: i32, assignment: i32, isPair: bool): void {
  const first = f64(u64(1) << load<u32>(wastedBits));
  const second = f64(u64(1) << load<u32>(wastedBits, 4));
  const isMid = assignment == MID_SIDE;
  const own = heldPair(first, isMid ? -second / 2 : assignment == LEFT_SIDE ? -second : second);
  const other = heldPair(
    isMid ? second / 2 : assignment == SIDE_RIGHT ? second : 0,
    isMid || assignment == LEFT_SIDE ? first : 0,
  );
  const quarter = heldPair(0.25, 0.25);
  const rounder = heldPair(ROUNDER, ROUNDER);
  for (const end = pairs + 16 * frames; pairs < end; pairs += 16, target += stride) {
    const pair = v128.load(pairs);
    const sum = f64x2.add(f64x2.mul(own, pair), f64x2.mul(other, v128.shuffle<u64>(pair, pair, 1, 0)));
    const rounded = f64x2.add(f64x2.add(sum, quarter), rounder);
    if (isPair) v128.store64_lane(target, v128.shuffle<u32>(rounded, rounded, 0, 2, 0, 2), 0);
    else v128.store32_lane(target, rounded, 0);
  }
}

/** From 32-bit words to whole bytes with the valid bits on top, in place. */
function narrow(samples: usize, count: i32, bits: i32): void {
  const width = (bits + 7) >> 3;
  for (let at = 0; at < 16; at++) store<u8>(byteMap + at, 4 * (at / width) + (at % width));
  const map = v128.load(byteMap);
  for (let source = samples, target = samples; source < samples + 4 * count; source += 16, target += 4 * width) {
    v128.store(target, i8x16.swizzle(i32x4.shl(v128.load(source), 8 * width - bits), map));
  }
}

export function decodeSubframes(
  end: usize,
  byteCount: u32,
  frames: i32,
  assignment: i32,
  bits: i32,
  scratch: usize,
  target: usize,
): i32 {
  const channels = assignment < LEFT_SIDE ? assignment + 1 : 2;
  const pairs = scratch + 16 * MAX_ORDER;
  const first = pairs + 16 * frames;
  startReading(end, byteCount);
  // Taps beyond a lane's order weigh nothing, but a NaN left there would still count.
  memory.fill(scratch, 0, 16 * MAX_ORDER);
  for (let channel = 0; channel < channels; channel += 2) {
    const isPair = channel + 1 < channels;
    const second = isPair ? first + 4 * frames : first;
    memory.fill(coefficients, 0, 16 * MAX_ORDER);
    taps = 0;
    const secondBits = bits + i32(assignment == LEFT_SIDE || assignment == MID_SIDE);
    const isValid =
      readSubframe(0, pairs, first, frames, bits + i32(assignment == SIDE_RIGHT)) &&
      (!isPair || readSubframe(1, pairs, second, frames, secondBits));
    if (ranOut()) return RAN_OUT;
    if (!isValid) return INVALID;
    const start = max(load<i32>(givenCounts), isPair ? load<i32>(givenCounts, 4) : 0);
    predictLane(0, pairs, first, start);
    if (isPair) predictLane(1, pairs, second, start);
    else for (let frame = 0; frame < start; frame++) store<f64>(pairs + 16 * frame, 0, 8);
    predictPairs(pairs, first, second, start, frames);
    separate(pairs, target + 4 * channel, 4 * channels, frames, assignment, isPair);
  }
  narrow(target, frames * channels, bits);
  return (position + 7) >> 3;
}
