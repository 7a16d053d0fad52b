// Passes of an in-place, decimation-in-frequency Fourier transform. A vector holds one complex number.
// A pass splits each run of `radix` * `stride` numbers into `radix` runs. Its twiddle factors follow in the order of use,
// and the last pass, whose stride is 1, needs none.

const NUMBER = 16;
const FACTOR = 32;

// Vectors in memory, which load faster than V8 builds constants. COS_k_n is the cosine of k/n of a full turn. A sine is
// stored with both signs, so that its product with a swapped number is also a product with -i.
const IMAGINARY_SIGN = memory.data<f64>([0, -0.0], 16);
const COS_1_3 = memory.data<f64>([-0.5, -0.5], 16);
const SIN_1_3 = memory.data<f64>([0.8660254037844387, -0.8660254037844387], 16);
const COS_1_5 = memory.data<f64>([0.30901699437494745, 0.30901699437494745], 16);
const SIN_1_5 = memory.data<f64>([0.9510565162951535, -0.9510565162951535], 16);
const COS_2_5 = memory.data<f64>([-0.8090169943749473, -0.8090169943749473], 16);
const SIN_2_5 = memory.data<f64>([0.5877852522924732, -0.5877852522924732], 16);
const COS_1_7 = memory.data<f64>([0.6234898018587336, 0.6234898018587336], 16);
const SIN_1_7 = memory.data<f64>([0.7818314824680298, -0.7818314824680298], 16);
const COS_2_7 = memory.data<f64>([-0.22252093395631434, -0.22252093395631434], 16);
const SIN_2_7 = memory.data<f64>([0.9749279121818236, -0.9749279121818236], 16);
const COS_3_7 = memory.data<f64>([-0.900968867902419, -0.900968867902419], 16);
const SIN_3_7 = memory.data<f64>([0.43388373911755823, -0.43388373911755823], 16);

function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

function swap(a: v128): v128 {
  return v128.shuffle<u64>(a, a, 1, 0);
}

function scale(a: v128, factor: usize): v128 {
  return f64x2.mul(a, v128.load(factor));
}

/** The product with -i. */
function turn(a: v128): v128 {
  return v128.xor(swap(a), v128.load(IMAGINARY_SIGN));
}

/** A twiddle factor c + is is stored as c, c, -s, s. */
function twiddle(a: v128, factor: usize): v128 {
  return add(scale(a, factor), scale(swap(a), factor + 16));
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
  const cosines = add(a, scale(add(b, c), COS_1_3));
  const sines = scale(swap(sub(b, c)), SIN_1_3);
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
  const swapped1 = swap(sub(b, e));
  const swapped2 = swap(sub(c, d));
  v128.store(at, add(a, add(sum1, sum2)));
  let cosines = add(a, add(scale(sum1, COS_1_5), scale(sum2, COS_2_5)));
  let sines = add(scale(swapped1, SIN_1_5), scale(swapped2, SIN_2_5));
  put(at, stride, factors, last, 1, add(cosines, sines));
  put(at, stride, factors, last, 4, sub(cosines, sines));
  cosines = add(a, add(scale(sum1, COS_2_5), scale(sum2, COS_1_5)));
  sines = sub(scale(swapped1, SIN_2_5), scale(swapped2, SIN_1_5));
  put(at, stride, factors, last, 2, add(cosines, sines));
  put(at, stride, factors, last, 3, sub(cosines, sines));
}

function weigh(a: v128, weightA: usize, b: v128, weightB: usize, c: v128, weightC: usize): v128 {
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
  const swapped1 = swap(sub(b, g));
  const swapped2 = swap(sub(c, f));
  const swapped3 = swap(sub(d, e));
  v128.store(at, add(add(a, sum1), add(sum2, sum3)));
  let cosines = add(a, weigh(sum1, COS_1_7, sum2, COS_2_7, sum3, COS_3_7));
  let sines = weigh(swapped1, SIN_1_7, swapped2, SIN_2_7, swapped3, SIN_3_7);
  put(at, stride, factors, last, 1, add(cosines, sines));
  put(at, stride, factors, last, 6, sub(cosines, sines));
  cosines = add(a, weigh(sum1, COS_2_7, sum2, COS_3_7, sum3, COS_1_7));
  sines = sub(scale(swapped1, SIN_2_7), add(scale(swapped2, SIN_3_7), scale(swapped3, SIN_1_7)));
  put(at, stride, factors, last, 2, add(cosines, sines));
  put(at, stride, factors, last, 5, sub(cosines, sines));
  cosines = add(a, weigh(sum1, COS_3_7, sum2, COS_1_7, sum3, COS_2_7));
  sines = add(sub(scale(swapped1, SIN_3_7), scale(swapped2, SIN_1_7)), scale(swapped3, SIN_2_7));
  put(at, stride, factors, last, 3, add(cosines, sines));
  put(at, stride, factors, last, 4, sub(cosines, sines));
}

function butterfly(radix: usize, at: usize, stride: usize, factors: usize, last: bool): void {
  if (radix == 2) inline.always(butterfly2(at, stride, factors, last));
  else if (radix == 3) inline.always(butterfly3(at, stride, factors, last));
  else if (radix == 4) inline.always(butterfly4(at, stride, factors, last));
  else if (radix == 5) inline.always(butterfly5(at, stride, factors, last));
  else inline.always(butterfly7(at, stride, factors, last));
}

function pass(radix: usize, data: usize, end: usize, stride: usize, twiddles: usize): void {
  if (stride == NUMBER) {
    for (let at = data; at < end; at += radix * NUMBER) inline.always(butterfly(radix, at, NUMBER, 0, true));
    return;
  }
  for (let run = data; run < end; run += radix * stride) {
    let factors = twiddles;
    for (let at = run; at < run + stride; at += NUMBER, factors += (radix - 1) * FACTOR) {
      inline.always(butterfly(radix, at, stride, factors, false));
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
