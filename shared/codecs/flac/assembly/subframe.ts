// What the encoder knows of one channel of a packet, and a way to code it.
import { MAX_ORDER } from './format';

export const MAX_FRAMES = 4096;
export const MAX_PARTITION_ORDER = 8;
/** Loops run over whole groups of vectors, and predictors look back, so a buffer has this room at both ends. */
export const MARGIN_BYTES = 4 * MAX_ORDER;
const CORRELATIONS_BYTES = 16 * MAX_ORDER;
const WORDS_BYTES = 4 * MAX_FRAMES + 2 * MARGIN_BYTES;

@unmanaged
export class Coding {
  type: i32;
  order: i32;
  precision: i32;
  shift: i32;
  partitionOrder: i32;
  /** Of each Rice parameter: 4 or 5. */
  parameterBits: i32;
  /** The estimated size. */
  bits: f64;
  /** That of the residuals under a single Rice parameter. */
  unpartitionedBits: f64;

  /** 32-bit words, like the residuals, whose sign is folded. */
  get coefficients(): usize {
    return changetype<usize>(this) + 64;
  }

  /** A byte for each partition. */
  get parameters(): usize {
    return this.coefficients + 4 * MAX_ORDER;
  }

  get residuals(): usize {
    return this.parameters + (1 << MAX_PARTITION_ORDER);
  }
}
const CODING_BYTES = 64 + 4 * MAX_ORDER + (1 << MAX_PARTITION_ORDER) + WORDS_BYTES;

@unmanaged
export class Subframe {
  /** Of a sample, without the wasted ones. */
  sampleBits: i32;
  wastedBits: i32;
  /** The greatest magnitude. */
  peak: f64;
  isConstant: bool;
  /** The best fixed predictor, and a rough size with it. */
  fixedOrder: i32;
  fixedBits: f64;
  /** By which stereo codings are compared. */
  likelyBits: f64;
  /** The best so far. */
  coding: Coding;

  /** Doubles: the autocorrelation under the latest window. */
  get correlations(): usize {
    return changetype<usize>(this) + 64;
  }

  /** 32-bit words. */
  get samples(): usize {
    return this.correlations + CORRELATIONS_BYTES + MARGIN_BYTES;
  }
}
const SUBFRAME_BYTES = 64 + CORRELATIONS_BYTES + WORDS_BYTES;

const subframes = memory.data(4 * SUBFRAME_BYTES, 64);
const codings = memory.data(5 * CODING_BYTES, 64);

/** There are four: for left, right, side and mid. */
export function subframeAt(index: i32): Subframe {
  return changetype<Subframe>(subframes + index * SUBFRAME_BYTES);
}

for (let index = 0; index < 4; index++) subframeAt(index).coding = changetype<Coding>(codings + index * CODING_BYTES);

/** The coding that is being tried. */
export let trial = changetype<Coding>(codings + 4 * CODING_BYTES);

export function keepTrialIfSmaller(subframe: Subframe): void {
  const best = subframe.coding;
  if (trial.bits >= best.bits) return;
  subframe.coding = trial;
  trial = best;
}
