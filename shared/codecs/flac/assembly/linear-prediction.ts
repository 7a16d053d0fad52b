// Finds a linear predictor: the autocorrelation of the windowed samples, then Levinson and Durbin's recursion.
import { LINEAR, MAX_ORDER } from './format';
import { Coding, MAX_FRAMES, Subframe } from './subframe';

const LAGS_A_PASS = 9;
const ZEROS_BYTES = 8 * (MAX_ORDER + 2 * LAGS_A_PASS);

const windowed = memory.data(8 * MAX_FRAMES + ZEROS_BYTES, 64);
/** A row of coefficients for each order. */
const predictors = memory.data(8 * MAX_ORDER * (MAX_ORDER + 1), 16);

function rowOf(order: i32): usize {
  return predictors + 8 * MAX_ORDER * order;
}

function applyWindow(samples: usize, window: usize, frames: i32): void {
  for (let at = 0; at < 8 * frames; at += 32, samples += 16) {
    const low = f64x2.convert_low_i32x4_s(v128.load64_zero(samples));
    const high = f64x2.convert_low_i32x4_s(v128.load64_zero(samples, 8));
    v128.store(at, f64x2.mul(low, v128.load(window + at)), windowed);
    v128.store(at, f64x2.mul(high, v128.load(window + at, 16)), windowed + 16);
  }
  memory.fill(windowed + 8 * frames, 0, ZEROS_BYTES);
}

function storeSum(target: usize, sums: v128): void {
  store<f64>(target, f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1));
}

function correlateLags(target: usize, frames: i32, lag: i32): void {
  let sum0 = f64x2.splat(0);
  let sum1 = sum0;
  let sum2 = sum0;
  let sum3 = sum0;
  let sum4 = sum0;
  let sum5 = sum0;
  let sum6 = sum0;
  let sum7 = sum0;
  let sum8 = sum0;
  for (let at = windowed, later = at + 8 * lag; at < windowed + 8 * frames; at += 16, later += 16) {
    const pair = v128.load(at);
    sum0 = f64x2.add(sum0, f64x2.mul(pair, v128.load(later)));
    sum1 = f64x2.add(sum1, f64x2.mul(pair, v128.load(later, 8)));
    sum2 = f64x2.add(sum2, f64x2.mul(pair, v128.load(later, 16)));
    sum3 = f64x2.add(sum3, f64x2.mul(pair, v128.load(later, 24)));
    sum4 = f64x2.add(sum4, f64x2.mul(pair, v128.load(later, 32)));
    sum5 = f64x2.add(sum5, f64x2.mul(pair, v128.load(later, 40)));
    sum6 = f64x2.add(sum6, f64x2.mul(pair, v128.load(later, 48)));
    sum7 = f64x2.add(sum7, f64x2.mul(pair, v128.load(later, 56)));
    sum8 = f64x2.add(sum8, f64x2.mul(pair, v128.load(later, 64)));
  }
  storeSum(target, sum0);
  storeSum(target + 8, sum1);
  storeSum(target + 16, sum2);
  storeSum(target + 24, sum3);
  storeSum(target + 32, sum4);
  storeSum(target + 40, sum5);
  storeSum(target + 48, sum6);
  storeSum(target + 56, sum7);
  storeSum(target + 64, sum8);
}

/** A constant has no need of it. */
export function correlate(subframe: Subframe, frames: i32, window: usize, mostOrder: i32): void {
  if (subframe.isConstant) return;
  applyWindow(subframe.samples, window, frames);
  for (let lag = 0; lag <= mostOrder; lag += LAGS_A_PASS) correlateLags(subframe.correlations + 8 * lag, frames, lag);
}

function correlationOf(subframe: Subframe, lag: i32): f64 {
  return load<f64>(subframe.correlations + 8 * lag) * f64(u64(1) << (2 * subframe.wastedBits));
}

/** The mid is half the sum and the side the difference, so the mid's autocorrelation follows from the other three. */
export function correlateMid(
  mid: Subframe,
  left: Subframe,
  right: Subframe,
  side: Subframe,
  frames: i32,
  mostOrder: i32,
): void {
  // Halving an odd sum adds noise of this power, under a window that passes about 0.7 of it.
  const noise = side.wastedBits == 0 ? (0.7 * frames) / 16 : 0;
  for (let lag = 0; lag <= mostOrder; lag++) {
    const sum = (correlationOf(left, lag) + correlationOf(right, lag)) / 2 - correlationOf(side, lag) / 4;
    store<f64>(mid.correlations + 8 * lag, (lag == 0 ? sum + noise : sum) / f64(u64(1) << (2 * mid.wastedBits)));
  }
}

/** Up to 16 bits and their side, this keeps the sums within the 32 bits that decoders are quickest with. */
function precisionFor(subframe: Subframe): i32 {
  return subframe.sampleBits > 17 ? 15 : subframe.sampleBits > 12 ? 12 : 9;
}

/** The size that `solve` last expected. */
let leastBits: f64 = 0;

/** Fills the rows, and gives the order whose error best repays its taps; 0 if the window holds only silence. */
function solve(subframe: Subframe, frames: i32, mostOrder: i32): i32 {
  const correlations = subframe.correlations;
  const bitsATap = precisionFor(subframe) + subframe.sampleBits;
  let error = load<f64>(correlations);
  let best = 0;
  leastBits = Infinity;
  for (let order = 1; order <= min(mostOrder, frames - 1) && error > 0; order++) {
    const before = rowOf(order - 1);
    const row = rowOf(order);
    let rest = load<f64>(correlations + 8 * order);
    for (let tap = 0; tap < order - 1; tap++) {
      rest -= load<f64>(before + 8 * tap) * load<f64>(correlations + 8 * (order - 1 - tap));
    }
    const reflection = rest / error;
    for (let tap = 0; tap < order - 1; tap++) {
      store<f64>(row + 8 * tap, load<f64>(before + 8 * tap) - reflection * load<f64>(before + 8 * (order - 2 - tap)));
    }
    store<f64>(row + 8 * (order - 1), reflection);
    error *= 1 - reflection * reflection;
    // Rice codes take about this much for errors of that power, and never less than a bit.
    const bits = 0.5 * frames * Math.log2(4 + (21 * max(error, 0)) / frames) + order * bitsATap;
    if (bits < leastBits) {
      leastBits = bits;
      best = order;
    }
  }
  return best;
}

/** Each coefficient's rounding error is passed on to the next. Gives false if they are too large for any shift. */
function quantize(coding: Coding, order: i32, precision: i32): bool {
  const row = rowOf(order);
  const most = f64((1 << (precision - 1)) - 1);
  let largest: f64 = 0;
  for (let tap = 0; tap < order; tap++) largest = max(largest, abs(load<f64>(row + 8 * tap)));
  let shift = 15;
  while (shift >= 0 && !(largest * f64(1 << shift) <= most + 1)) shift--;
  if (shift < 0) return false;
  let carried: f64 = 0;
  for (let tap = 0; tap < order; tap++) {
    carried += load<f64>(row + 8 * tap) * f64(1 << shift);
    const coefficient = max(-most - 1, min(most, nearest(carried)));
    store<i32>(coding.coefficients + 4 * tap, i32(coefficient));
    carried -= coefficient;
  }
  coding.type = LINEAR + order - 1;
  coding.order = order;
  coding.precision = precision;
  coding.shift = shift;
  return true;
}

/** Of a subframe that has been correlated. */
export function predictedBits(subframe: Subframe, frames: i32, mostOrder: i32): f64 {
  if (subframe.isConstant) return 0;
  solve(subframe, frames, mostOrder);
  return min(leastBits, frames * subframe.sampleBits);
}

/** Puts a predictor for the latest autocorrelation into `coding`, or gives false. */
export function findPredictor(coding: Coding, subframe: Subframe, frames: i32, mostOrder: i32): bool {
  const order = solve(subframe, frames, mostOrder);
  return order > 0 && quantize(coding, order, precisionFor(subframe));
}
