// Chooses a coding for each channel of a packet, and writes the subframes (RFC 9639, section 9.2).
import { finishWriting, startWriting, writeBits, writeRice, writeUnary } from './bit-writer';
import { reverseBytes } from './bytes';
import { CONSTANT, FIXED, fixedCoefficient, LEFT_SIDE, LINEAR, MID_SIDE, SIDE_RIGHT, VERBATIM } from './format';
import { correlate, correlateMid, findPredictor, predictedBits } from './linear-prediction';
import { codeResiduals } from './residuals';
import { keepTrialIfSmaller, MAX_FRAMES, Subframe, subframeAt, trial } from './subframe';
import { loadChannel, loadMidAndSide, pickFixedOrder, survey } from './survey';

const LEFT = 0;
const RIGHT = 1;
const SIDE = 2;
const MID = 3;

/** Enough for eight channels of 34 bits a sample. */
const OUTPUT_BYTES = 35 * MAX_FRAMES;
const output = memory.data(OUTPUT_BYTES, 64);

let mostOrder = 0;
let mostPartitionOrder = 0;
let triesAllStereo = false;
let windows: usize = 0;
let windowCount = 0;

export function setEffort(order: i32, partitionOrder: i32, allStereo: bool, table: usize, count: i32): void {
  mostOrder = order;
  mostPartitionOrder = partitionOrder;
  triesAllStereo = allStereo;
  windows = table;
  windowCount = count;
}

function stepFor(frames: i32): i32 {
  return triesAllStereo || frames < MAX_FRAMES / 4 ? 1 : 5;
}

/** `isCorrelated` says that this has been done for the first window. */
function chooseCoding(subframe: Subframe, frames: i32, isCorrelated: bool): void {
  subframe.coding.type = subframe.isConstant ? CONSTANT : VERBATIM;
  subframe.coding.order = subframe.isConstant ? 1 : frames;
  subframe.coding.bits = subframe.coding.order * subframe.sampleBits;
  if (subframe.isConstant) return;
  for (let index = 0; index < windowCount; index++) {
    if (index > 0 || !isCorrelated) correlate(subframe, frames, windows + 8 * frames * index, mostOrder);
    if (!findPredictor(trial, subframe, frames, mostOrder)) continue;
    codeResiduals(trial, subframe, frames, mostPartitionOrder);
    keepTrialIfSmaller(subframe);
  }
  pickFixedOrder(subframe, frames, stepFor(frames));
  // A fixed predictor seldom wins, so it is tried only where it looks close.
  const best = subframe.coding;
  if (best.type >= LINEAR && !triesAllStereo && subframe.fixedBits > best.unpartitionedBits + 0.2 * frames) return;
  const order = subframe.fixedOrder;
  trial.type = FIXED + order;
  trial.order = order;
  trial.precision = 0;
  trial.shift = 0;
  for (let tap = 0; tap < order; tap++) store<i32>(trial.coefficients + 4 * tap, fixedCoefficient(order, tap));
  codeResiduals(trial, subframe, frames, mostPartitionOrder);
  keepTrialIfSmaller(subframe);
}

function writeSubframe(subframe: Subframe, frames: i32): void {
  const coding = subframe.coding;
  const order = coding.order;
  writeBits(2 * coding.type + i32(subframe.wastedBits > 0), 8);
  if (subframe.wastedBits > 0) writeUnary(subframe.wastedBits - 1);
  for (let frame = 0; frame < order; frame++) writeBits(load<i32>(subframe.samples + 4 * frame), subframe.sampleBits);
  if (coding.type < FIXED) return;
  if (coding.type >= LINEAR) {
    writeBits(coding.precision - 1, 4);
    writeBits(coding.shift, 5);
    for (let tap = 0; tap < order; tap++) writeBits(load<i32>(coding.coefficients + 4 * tap), coding.precision);
  }
  writeBits(coding.parameterBits - 4, 2);
  writeBits(coding.partitionOrder, 4);
  const length = frames >> coding.partitionOrder;
  for (let index = 0, start = order; index < 1 << coding.partitionOrder; start = ++index * length) {
    const parameter = load<u8>(coding.parameters + index);
    writeBits(parameter, coding.parameterBits);
    writeRice(coding.residuals + 4 * start, (index + 1) * length - start, parameter);
  }
}

function bitsOf(index: i32): f64 {
  return subframeAt(index).likelyBits;
}

function estimate(index: i32, frames: i32): f64 {
  const subframe = subframeAt(index);
  if (triesAllStereo) {
    chooseCoding(subframe, frames, false);
    return subframe.coding.bits;
  }
  if (windowCount == 0) {
    pickFixedOrder(subframe, frames, stepFor(frames));
    return subframe.isConstant ? 0 : subframe.fixedBits;
  }
  const left = subframeAt(LEFT);
  const right = subframeAt(RIGHT);
  const side = subframeAt(SIDE);
  if (index != MID || left.isConstant || right.isConstant || side.isConstant)
    correlate(subframe, frames, windows, mostOrder);
  else correlateMid(subframe, left, right, side, frames, mostOrder);
  return predictedBits(subframe, frames, mostOrder);
}

/** Left and right are loaded. Gives the channel assignment. */
function writeStereo(frames: i32, bits: i32): i32 {
  const hasSide = loadMidAndSide(
    subframeAt(LEFT).samples,
    subframeAt(RIGHT).samples,
    subframeAt(MID).samples,
    subframeAt(SIDE).samples,
    frames,
  );
  for (let index = LEFT; index <= (hasSide ? MID : RIGHT); index++) {
    survey(subframeAt(index), frames, bits + i32(index == SIDE));
    subframeAt(index).likelyBits = estimate(index, frames);
  }
  let partner = bitsOf(RIGHT) < bitsOf(LEFT) ? RIGHT : LEFT;
  if (bitsOf(MID) < bitsOf(partner)) partner = MID;
  const usesSide = hasSide && bitsOf(partner) + bitsOf(SIDE) < bitsOf(LEFT) + bitsOf(RIGHT);
  const first = !usesSide ? LEFT : partner == RIGHT ? SIDE : partner;
  const second = usesSide && partner != RIGHT ? SIDE : RIGHT;
  if (!triesAllStereo) chooseCoding(subframeAt(first), frames, true);
  writeSubframe(subframeAt(first), frames);
  if (!triesAllStereo) chooseCoding(subframeAt(second), frames, true);
  writeSubframe(subframeAt(second), frames);
  return !usesSide ? 1 : partner == LEFT ? LEFT_SIDE : partner == RIGHT ? SIDE_RIGHT : MID_SIDE;
}

export function encodeSubframes(source: usize, frames: i32, channels: i32, bits: i32, target: usize): i32 {
  const width = (bits + 7) >> 3;
  startWriting(output + OUTPUT_BYTES);
  for (let channel = 0; channel < channels; channel++) {
    const subframe = subframeAt(channels == 2 ? channel : 0);
    loadChannel(subframe, source + (channel + 1) * width, channels * width, frames, bits);
    if (channels == 2) continue;
    survey(subframe, frames, bits);
    chooseCoding(subframe, frames, false);
    writeSubframe(subframe, frames);
  }
  const assignment = channels == 2 ? writeStereo(frames, bits) : channels - 1;
  const start = finishWriting();
  const byteCount = i32(output + OUTPUT_BYTES - start);
  reverseBytes(start, target, byteCount);
  return (byteCount << 4) | assignment;
}
