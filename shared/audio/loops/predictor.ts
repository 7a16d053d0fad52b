// Linear prediction: what a sound's last few samples say of its next one. A click is what they cannot foresee.
import { roundUp } from '../../io/bytes.ts';
import { emptyWorkspace } from './kernels.ts';

/** The predictor is fitted as if white noise lay 60 dB under the sound, so that clicks far below it do not count. */
const NOISE_RATIO = 1e-6;
/** Neighbouring errors are nearly the same, so about this many give their percentile. */
const RANKED_ERRORS = 4096;

export interface Predictor {
  /** The error at a frame is the sum of these times the samples up to it. The last, for the frame itself, is 1. */
  weights: Float64Array;
  /** The energy that the assumed noise adds to each frame's error. It is above 0. */
  floor: number;
}

/** Sum n is that of each weight times the sample n places after it. The result is valid until the next call. */
function slidingSums(weights: Float64Array, samples: Float64Array): Float64Array {
  const workspace = emptyWorkspace();
  const sums = samples.length - weights.length + 1;
  const [first, second] = [workspace.store(weights), workspace.store(samples)];
  const target = workspace.allocate(roundUp(sums, 8) * 8);
  workspace.kernels.slidingSums(first, weights.length, second, target, sums);
  return workspace.doubles(target, sums);
}

/** Solves for the weights by the Levinson-Durbin recursion. */
function weightsFor(correlation: Float64Array): Float64Array {
  const taps = new Float64Array(correlation.length);
  taps[0] = 1;
  let error = correlation[0] * (1 + NOISE_RATIO);
  for (let order = 1; order < taps.length && error > 0; order++) {
    let unexplained = 0;
    for (let tap = 0; tap < order; tap++) unexplained += taps[tap] * correlation[order - tap];
    const reflection = -unexplained / error;
    const former = taps.slice();
    for (let tap = 1; tap <= order; tap++) taps[tap] += reflection * former[order - tap];
    error *= 1 - reflection * reflection;
  }
  return taps.reverse();
}

/** Puts a piece, under a Hann window, into `tapered`, and gives its energy without the window. */
function taper(piece: Float64Array, tapered: Float64Array): number {
  const angle = Math.PI / piece.length;
  const twiceCosine = 2 * Math.cos(angle);
  // Each sine follows from the two before it.
  let sine = Math.sin(angle / 2);
  let before = -sine;
  let energy = 0;
  for (let frame = 0; frame < piece.length; frame++) {
    tapered[frame] = piece[frame] * sine * sine;
    energy += piece[frame] * piece[frame];
    const next = twiceCosine * sine - before;
    before = sine;
    sine = next;
  }
  return energy;
}

/** Fits one predictor to pieces, all of one length, of a channel that has no DC offset. */
export function fitPredictor(pieces: readonly Float64Array[], order: number): Predictor {
  const { length } = pieces[0];
  const correlation = new Float64Array(order + 1);
  const tapered = new Float64Array(length + order);
  let energy = 0;
  for (const piece of pieces) {
    energy += taper(piece, tapered);
    slidingSums(tapered.subarray(0, length), tapered).forEach((sum, lag) => (correlation[lag] += sum));
  }
  const weights = weightsFor(correlation);
  const noiseGain = weights.reduce((sum, weight) => sum + weight * weight, 0);
  return { weights, floor: (NOISE_RATIO * noiseGain * energy) / (length * pieces.length) + 1e-30 };
}

function energyOf(errors: Float64Array, start: number, { weights, floor }: Predictor): number {
  let energy = 0;
  for (let frame = start; frame < start + weights.length - 1; frame++) energy += errors[frame] * errors[frame] + floor;
  return energy;
}

/** The energy of the error in the second half of `samples`, which are twice the predictor's order. */
export const errorAfterMiddle = (predictor: Predictor, samples: Float64Array): number =>
  energyOf(slidingSums(predictor.weights, samples), 0, predictor);

/** What that energy stays under at 95% of the places in some pieces. Each is at least twice the order long. */
export function usualError(predictor: Predictor, pieces: readonly Float64Array[]): number {
  const places = pieces[0].length - 2 * (predictor.weights.length - 1) + 1;
  const stride = Math.ceil((places * pieces.length) / RANKED_ERRORS);
  const energies = new Float64Array(pieces.length * Math.ceil(places / stride));
  let count = 0;
  for (const piece of pieces) {
    const errors = slidingSums(predictor.weights, piece);
    for (let place = 0; place < places; place += stride) energies[count++] = energyOf(errors, place, predictor);
  }
  return energies.sort()[Math.round(0.95 * (count - 1))];
}
