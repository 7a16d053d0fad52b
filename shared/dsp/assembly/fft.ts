// Passes of an in-place, decimation-in-frequency Fourier transform. A vector holds one complex number.
// A pass splits each run of `radix` * `stride` numbers into `radix` runs. Its twiddle factors follow in the order of use,
// and the last pass, whose stride is 1, needs none.

const NUMBER = 16;
const FACTOR = 32;

// COS_k_n is the cosine of k/n of a full turn.
const SIN_1_3 = 0.8660254037844387;
const COS_1_5 = 0.30901699437494745;
const SIN_1_5 = 0.9510565162951535;
const COS_2_5 = -0.8090169943749473;
const SIN_2_5 = 0.5877852522924732;
const COS_1_7 = 0.6234898018587336;
const SIN_1_7 = 0.7818314824680298;
const COS_2_7 = -0.22252093395631434;
const SIN_2_7 = 0.9749279121818236;
const COS_3_7 = -0.900968867902419;
const SIN_3_7 = 0.43388373911755823;

function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

function swap(a: v128): v128 {
  return v128.shuffle<u64>(a, a, 1, 0);
}

function scale(a: v128, factor: f64): v128 {
  return f64x2.mul(a, f64x2.splat(factor));
}

/** The product with -i. */
function turn(a: v128): v128 {
  return v128.xor(swap(a), f64x2(0, -0.0));
}

/** A twiddle factor c + is is stored as c, c, -s, s. */
function twiddle(a: v128, factor: usize): v128 {
  return add(f64x2.mul(a, v128.load(factor)), f64x2.mul(swap(a), v128.load(factor, 16)));
}

/** Stores the output of a butterfly that has this number, from 1 on. */
function put(at: usize, stride: usize, factors: usize, last: bool, output: usize, value: v128): void {
  v128.store(at + output * stride, last ? value : twiddle(value, factors + (output - 1) * FACTOR));
}

function butterfly2(at: usize, stride: usize, factors: usize, last: bool): void {
  const a = v128.load(at);
  const b = v128.load(at + stride);
  v128.store(at, add(a, b));
  put(at, stride, factors, last, 1, sub(a, b));
}

function butterfly4(at: usize, stride: usize, factors: usize, last: bool): void {
  const a = v128.load(at);
  const b = v128.load(at + stride);
  const c = v128.load(at + 2 * stride);
  const d = v128.load(at + 3 * stride);
  const turned = turn(sub(b, d));
  v128.store(at, add(add(a, c), add(b, d)));
  put(at, stride, factors, last, 1, add(sub(a, c), turned));
  put(at, stride, factors, last, 2, sub(add(a, c), add(b, d)));
  put(at, stride, factors, last, 3, sub(sub(a, c), turned));
}

// With an odd radix, outputs k and radix - k share a part made of cosines and differ in the sign of one made of sines.

function butterfly3(at: usize, stride: usize, factors: usize, last: bool): void {
  const a = v128.load(at);
  const b = v128.load(at + stride);
  const c = v128.load(at + 2 * stride);
  const cosines = sub(a, scale(add(b, c), 0.5));
  const sines = turn(scale(sub(b, c), SIN_1_3));
  v128.store(at, add(a, add(b, c)));
  put(at, stride, factors, last, 1, add(cosines, sines));
  put(at, stride, factors, last, 2, sub(cosines, sines));
}

function butterfly5(at: usize, stride: usize, factors: usize, last: bool): void {
  const a = v128.load(at);
  const b = v128.load(at + stride);
  const c = v128.load(at + 2 * stride);
  const d = v128.load(at + 3 * stride);
  const e = v128.load(at + 4 * stride);
  const sum1 = add(b, e);
  const sum2 = add(c, d);
  const turned1 = turn(sub(b, e));
  const turned2 = turn(sub(c, d));
  v128.store(at, add(a, add(sum1, sum2)));
  let cosines = add(a, add(scale(sum1, COS_1_5), scale(sum2, COS_2_5)));
  let sines = add(scale(turned1, SIN_1_5), scale(turned2, SIN_2_5));
  put(at, stride, factors, last, 1, add(cosines, sines));
  put(at, stride, factors, last, 4, sub(cosines, sines));
  cosines = add(a, add(scale(sum1, COS_2_5), scale(sum2, COS_1_5)));
  sines = sub(scale(turned1, SIN_2_5), scale(turned2, SIN_1_5));
  put(at, stride, factors, last, 2, add(cosines, sines));
  put(at, stride, factors, last, 3, sub(cosines, sines));
}

function weigh(a: v128, weightA: f64, b: v128, weightB: f64, c: v128, weightC: f64): v128 {
  return add(add(scale(a, weightA), scale(b, weightB)), scale(c, weightC));
}

function butterfly7(at: usize, stride: usize, factors: usize, last: bool): void {
  const a = v128.load(at);
  const b = v128.load(at + stride);
  const c = v128.load(at + 2 * stride);
  const d = v128.load(at + 3 * stride);
  const e = v128.load(at + 4 * stride);
  const f = v128.load(at + 5 * stride);
  const g = v128.load(at + 6 * stride);
  const sum1 = add(b, g);
  const sum2 = add(c, f);
  const sum3 = add(d, e);
  const turned1 = turn(sub(b, g));
  const turned2 = turn(sub(c, f));
  const turned3 = turn(sub(d, e));
  v128.store(at, add(add(a, sum1), add(sum2, sum3)));
  let cosines = add(a, weigh(sum1, COS_1_7, sum2, COS_2_7, sum3, COS_3_7));
  let sines = weigh(turned1, SIN_1_7, turned2, SIN_2_7, turned3, SIN_3_7);
  put(at, stride, factors, last, 1, add(cosines, sines));
  put(at, stride, factors, last, 6, sub(cosines, sines));
  cosines = add(a, weigh(sum1, COS_2_7, sum2, COS_3_7, sum3, COS_1_7));
  sines = weigh(turned1, SIN_2_7, turned2, -SIN_3_7, turned3, -SIN_1_7);
  put(at, stride, factors, last, 2, add(cosines, sines));
  put(at, stride, factors, last, 5, sub(cosines, sines));
  cosines = add(a, weigh(sum1, COS_3_7, sum2, COS_1_7, sum3, COS_2_7));
  sines = weigh(turned1, SIN_3_7, turned2, -SIN_1_7, turned3, SIN_2_7);
  put(at, stride, factors, last, 3, add(cosines, sines));
  put(at, stride, factors, last, 4, sub(cosines, sines));
}

function butterfly(radix: usize, at: usize, stride: usize, factors: usize, last: bool): void {
  if (radix == 2) butterfly2(at, stride, factors, last);
  else if (radix == 3) butterfly3(at, stride, factors, last);
  else if (radix == 4) butterfly4(at, stride, factors, last);
  else if (radix == 5) butterfly5(at, stride, factors, last);
  else butterfly7(at, stride, factors, last);
}

function pass(radix: usize, data: usize, end: usize, stride: usize, twiddles: usize): void {
  if (stride == NUMBER) {
    for (let at = data; at < end; at += radix * NUMBER) butterfly(radix, at, NUMBER, 0, true);
    return;
  }
  for (let run = data; run < end; run += radix * stride) {
    let factors = twiddles;
    for (let at = run; at < run + stride; at += NUMBER, factors += (radix - 1) * FACTOR) {
      butterfly(radix, at, stride, factors, false);
    }
  }
}

export function fftPass(data: usize, count: i32, radix: i32, stride: i32, twiddles: usize): void {
  const end = data + count * NUMBER;
  // Inlining with a constant radix gives each its own loops, free of tests.
  if (radix == 2) inline.always(pass(2, data, end, stride * NUMBER, twiddles));
  else if (radix == 3) inline.always(pass(3, data, end, stride * NUMBER, twiddles));
  else if (radix == 4) inline.always(pass(4, data, end, stride * NUMBER, twiddles));
  else if (radix == 5) inline.always(pass(5, data, end, stride * NUMBER, twiddles));
  else inline.always(pass(7, data, end, stride * NUMBER, twiddles));
}
