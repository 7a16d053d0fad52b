// The Fourier transform of a real frame, in single precision. ../stft.ts says what each function does.
//
// The even and the odd samples form one complex signal of half the size, which goes through Stockham's passes. Real and
// imaginary parts lie in rows of their own, so a vector holds four neighbouring numbers and the bins come out in order.

const FLOAT: usize = 4;
const VECTOR: usize = 16;
/** The twiddle factors of four butterflies: the real and the imaginary parts for each of three outputs. */
const TWIDDLE_GROUP: usize = 6 * VECTOR;

function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

function reversed(a: v128): v128 {
  return v128.shuffle<f32>(a, a, 3, 2, 1, 0);
}

function lowerPairs(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 0, 4, 1, 5);
}

function upperPairs(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 2, 6, 3, 7);
}

/** Transposes four vectors in place. */
function transpose(at: usize): void {
  const a = v128.load(at);
  const b = v128.load(at, 16);
  const c = v128.load(at, 32);
  const d = v128.load(at, 48);
  v128.store(at, lowerPairs(lowerPairs(a, c), lowerPairs(b, d)));
  v128.store(at, upperPairs(lowerPairs(a, c), lowerPairs(b, d)), 16);
  v128.store(at, lowerPairs(upperPairs(a, c), upperPairs(b, d)), 32);
  v128.store(at, upperPairs(upperPairs(a, c), upperPairs(b, d)), 48);
}

/** In the first pass each lane has a factor of its own, and in the others all share one. */
function putTwiddled(at: usize, row: usize, real: v128, imaginary: v128, factor: usize, isFirst: bool): void {
  const cosine = isFirst ? v128.load(factor) : v128.load32_splat(factor);
  const sine = isFirst ? v128.load(factor, 16) : v128.load32_splat(factor, 16);
  v128.store(at, sub(mul(real, cosine), mul(imaginary, sine)));
  v128.store(at + row, add(mul(real, sine), mul(imaginary, cosine)));
}

function butterfly(
  from: usize,
  quarter: usize,
  to: usize,
  step: usize,
  row: usize,
  factors: usize,
  isFirst: bool,
): void {
  let a = v128.load(from);
  let b = v128.load(from + quarter);
  let c = v128.load(from + 2 * quarter);
  let d = v128.load(from + 3 * quarter);
  const real = sub(add(a, c), add(b, d));
  const evenReal = sub(a, c);
  const oddReal = sub(b, d);
  v128.store(to, add(add(a, c), add(b, d)));
  a = v128.load(from + row);
  b = v128.load(from + row + quarter);
  c = v128.load(from + row + 2 * quarter);
  d = v128.load(from + row + 3 * quarter);
  v128.store(to + row, add(add(a, c), add(b, d)));
  inline.always(putTwiddled(to + 2 * step, row, real, sub(add(a, c), add(b, d)), factors + 32, isFirst));
  a = sub(a, c);
  b = sub(b, d);
  inline.always(putTwiddled(to + step, row, add(evenReal, b), sub(a, oddReal), factors, isFirst));
  inline.always(putTwiddled(to + 3 * step, row, sub(evenReal, b), add(a, oddReal), factors + 64, isFirst));
}

function firstPass(from: usize, to: usize, quarter: usize, row: usize, twiddles: usize): void {
  for (const end = from + quarter; from < end; from += VECTOR, to += 4 * VECTOR, twiddles += TWIDDLE_GROUP) {
    inline.always(butterfly(from, quarter, to, VECTOR, row, twiddles, true));
    inline.always(transpose(to));
    inline.always(transpose(to + row));
  }
}

function laterPass(from: usize, to: usize, quarter: usize, step: usize, row: usize, twiddles: usize): void {
  for (const end = from + quarter; from < end; to += 3 * step, twiddles += (step / VECTOR) * TWIDDLE_GROUP) {
    for (const runEnd = from + step; from < runEnd; from += VECTOR, to += VECTOR) {
      inline.always(butterfly(from, quarter, to, step, row, twiddles, false));
    }
  }
}

function halvingPass(data: usize, half: usize): void {
  for (const end = data + half; data < end; data += VECTOR) {
    const a = v128.load(data);
    const b = v128.load(data + half);
    v128.store(data, add(a, b));
    v128.store(data + half, sub(a, b));
  }
}

/** Transforms rows of `bytes` each, going to and fro between two buffers. Gives the one that holds the result. */
function transform(from: usize, to: usize, bytes: usize, row: usize, twiddles: usize): usize {
  let step = FLOAT;
  for (; step * 4 <= bytes; step *= 4) {
    if (step == FLOAT) firstPass(from, to, bytes / 4, row, twiddles);
    else laterPass(from, to, bytes / 4, step, row, twiddles);
    const result = to;
    to = from;
    from = result;
  }
  if (step < bytes) {
    halvingPass(from, step);
    halvingPass(from + row, step);
  }
  return from;
}

/**
 * Turns the complex signal's spectrum into twice the real one's. It is its own inverse, apart from a factor and the sign
 * of the imaginary parts.
 */
function untangle(from: usize, to: usize, bytes: usize, row: usize, turns: usize, isInverse: bool): void {
  for (let low: usize = 0; low <= bytes / 2; low += VECTOR, turns += 2 * VECTOR) {
    const high = bytes - low - 3 * FLOAT;
    const lowReal = v128.load(from + low);
    const highReal = reversed(v128.load(from + high));
    const lowImaginary = v128.load(from + row + low);
    const highImaginary = reversed(v128.load(from + row + high));
    const evenReal = add(lowReal, highReal);
    const evenImaginary = isInverse ? sub(highImaginary, lowImaginary) : sub(lowImaginary, highImaginary);
    const sum = isInverse ? f32x4.neg(add(lowImaginary, highImaginary)) : add(lowImaginary, highImaginary);
    const difference = sub(highReal, lowReal);
    const oddReal = sub(mul(sum, v128.load(turns)), mul(difference, v128.load(turns, 16)));
    const oddImaginary = add(mul(sum, v128.load(turns, 16)), mul(difference, v128.load(turns)));
    v128.store(to + low, add(evenReal, oddReal));
    v128.store(to + row + low, add(evenImaginary, oddImaginary));
    v128.store(to + high, reversed(sub(evenReal, oddReal)));
    v128.store(to + row + high, reversed(sub(oddImaginary, evenImaginary)));
  }
}

export function analyseFrame(
  samples: usize,
  spectrum: usize,
  size: usize,
  row: usize,
  window: usize,
  twiddles: usize,
  turns: usize,
  scratch: usize,
): void {
  const bytes = (size / 2) * FLOAT;
  for (let at = scratch; at < scratch + bytes; at += VECTOR, samples += 2 * VECTOR, window += 2 * VECTOR) {
    const first = mul(v128.load(samples), v128.load(window));
    const second = mul(v128.load(samples, 16), v128.load(window, 16));
    v128.store(at, v128.shuffle<f32>(first, second, 0, 2, 4, 6));
    v128.store(at + row, v128.shuffle<f32>(first, second, 1, 3, 5, 7));
  }
  const result = transform(scratch, scratch + 2 * row, bytes, row, twiddles);
  store<f32>(result + bytes, load<f32>(result));
  store<f32>(result + row + bytes, load<f32>(result + row));
  inline.always(untangle(result, spectrum, bytes, row, turns, false));
}

export function addFrame(
  spectrum: usize,
  samples: usize,
  size: usize,
  row: usize,
  window: usize,
  twiddles: usize,
  turns: usize,
  scratch: usize,
): void {
  const bytes = (size / 2) * FLOAT;
  inline.always(untangle(spectrum, scratch, bytes, row, turns, true));
  const result = transform(scratch, scratch + 2 * row, bytes, row, twiddles);
  for (let at = result; at < result + bytes; at += VECTOR, samples += 2 * VECTOR, window += 2 * VECTOR) {
    const even = v128.load(at);
    const odd = f32x4.neg(v128.load(at + row));
    v128.store(samples, add(v128.load(samples), mul(lowerPairs(even, odd), v128.load(window))));
    v128.store(samples, add(v128.load(samples, 16), mul(upperPairs(even, odd), v128.load(window, 16))), 16);
  }
}

export function binPowers(spectrum: usize, powers: usize, bins: usize, row: usize): void {
  for (let at: usize = 0; at < bins * FLOAT; at += VECTOR) {
    const real = v128.load(spectrum + at);
    const imaginary = v128.load(spectrum + row + at);
    v128.store(powers + at, add(mul(real, real), mul(imaginary, imaginary)));
  }
}

export function scaleBins(spectrum: usize, gains: usize, bins: usize, row: usize): void {
  for (let at: usize = 0; at < bins * FLOAT; at += VECTOR) {
    const gain = v128.load(gains + at);
    v128.store(spectrum + at, mul(v128.load(spectrum + at), gain));
    v128.store(spectrum + row + at, mul(v128.load(spectrum + row + at), gain));
  }
}
