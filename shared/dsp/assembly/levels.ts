/** NaN and the infinities become 0. */
export function finiteOnly(samples: v128): v128 {
  return v128.and(samples, f64x2.lt(f64x2.abs(samples), f64x2(Infinity, Infinity)));
}

export function greaterLane(values: v128): f64 {
  return max(f64x2.extract_lane(values, 0), f64x2.extract_lane(values, 1));
}

export function peak(source: usize, count: i32): f64 {
  const end = source + count * 8;
  let even = f64x2.splat(0);
  let odd = even;
  memory.fill(end, 0, 24);
  for (; source < end; source += 32) {
    even = f64x2.pmax(even, f64x2.abs(finiteOnly(v128.load(source))));
    odd = f64x2.pmax(odd, f64x2.abs(finiteOnly(v128.load(source, 16))));
  }
  return greaterLane(f64x2.pmax(even, odd));
}
