// Numbers of RFC 9639 that both directions need.

/** Channel assignments (section 9.1.3). Lower ones are a count of independent channels, less one. */
export const LEFT_SIDE = 8;
export const SIDE_RIGHT = 9;
export const MID_SIDE = 10;

/** Subframe types (section 9.2.1). A predictor's order is added to its type, less one for `LINEAR`. */
export const CONSTANT = 0;
export const VERBATIM = 1;
export const FIXED = 8;
export const LINEAR = 32;

export const MAX_ORDER = 32;
export const MAX_FIXED_ORDER = 4;

const FIXED_COEFFICIENTS = memory.data<i8>([1, 0, 0, 0, 2, -1, 0, 0, 3, -3, 1, 0, 4, -6, 4, -1]);

/** Tap 0 weighs the sample just before (section 9.2.5). */
export function fixedCoefficient(order: i32, tap: i32): i32 {
  return load<i8>(FIXED_COEFFICIENTS + 4 * (order - 1) + tap);
}

/** Adding this to a double rounds it, and leaves the integer in the low 32 bits. */
export const ROUNDER: f64 = 6755399441055744;

const scratch = memory.data(16, 16);

/** Two doubles by way of memory, so that V8 keeps them in a register and does not build them anew in a loop. */
export function heldPair(first: f64, second: f64): v128 {
  store<f64>(scratch, first);
  store<f64>(scratch, second, 8);
  return v128.load(scratch);
}
