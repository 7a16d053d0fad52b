const scratch = memory.data(16, 16);

/**
 * The same vector, by way of memory. V8 builds a constant or a splat anew each time round a loop, but keeps a loaded
 * value in a register.
 */
export function held(vector: v128): v128 {
  v128.store(scratch, vector);
  return v128.load(scratch);
}

export function heldDoubles(value: f64): v128 {
  return held(f64x2.splat(value));
}

export function heldIntegers(value: i32): v128 {
  return held(i32x4.splat(value));
}

/** Two doubles from anywhere, as one vector. */
export function loadPair(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

export function upperHalf(vector: v128): v128 {
  return v128.shuffle<u64>(vector, vector, 1, 1);
}

export function greaterLane(values: v128): f64 {
  return max(f64x2.extract_lane(values, 0), f64x2.extract_lane(values, 1));
}

/** NaN and the infinities become 0. Only they give NaN when taken from themselves. */
export function finiteOnly(samples: v128): v128 {
  const difference = f64x2.sub(samples, samples);
  return v128.and(samples, f64x2.eq(difference, difference));
}

/** The greater of each peak and the magnitude of a finite sample. */
export function raisePeaks(peaks: v128, samples: v128, magnitudeBits: v128): v128 {
  return f64x2.pmax(peaks, v128.and(samples, magnitudeBits));
}

export function heldMagnitudeBits(): v128 {
  return held(i64x2.splat(i64.MAX_VALUE));
}

/** In silence a filter's state would decay into denormal numbers, which are slow. */
export function settled(state: v128): v128 {
  return v128.and(state, f64x2.gt(f64x2.abs(state), f64x2.splat(1e-30)));
}
