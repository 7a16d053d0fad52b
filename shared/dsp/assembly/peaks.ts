import { byteMap, LANES_32 } from './layout';

const lanes = memory.data(32, 16);

export function floatsToPeaks(source: usize, target: usize, count: i32, from: i32): void {
  const map = byteMap(from, LANES_32);
  const scale = f32x4.splat(32768);
  for (const end = source + count * 4; source < end; source += 32, target += 16) {
    const first = f32x4.floor(f32x4.mul(i8x16.swizzle(v128.load(source), map), scale));
    const second = f32x4.floor(f32x4.mul(i8x16.swizzle(v128.load(source, 16), map), scale));
    v128.store(target, i16x8.narrow_i32x4_s(i32x4.trunc_sat_f32x4_s(first), i32x4.trunc_sat_f32x4_s(second)));
  }
}

function widenByLanes(bucket: usize, firstChannel: i32, channels: i32, low: v128, high: v128): void {
  v128.store(lanes, low);
  v128.store(lanes, high, 16);
  for (let lane = 0, channel = firstChannel; lane < 8; lane++) {
    const peak = bucket + channel * 4;
    store<i16>(peak, min<i32>(load<i16>(peak), load<i16>(lanes + lane * 2)));
    store<i16>(peak, max<i32>(load<i16>(peak, 2), load<i16>(lanes + lane * 2, 16)), 2);
    if (++channel == channels) channel = 0;
  }
}

export function widenBuckets(source: usize, target: usize, buckets: i32, bucketFrames: i32, channels: i32): void {
  // After this many vectors, each lane holds the same channel again.
  const period = channels >> min(ctz(channels), 3);
  const step = period * 16;
  const bucketBytes = bucketFrames * channels * 2;
  for (; buckets > 0; buckets--, source += bucketBytes, target += channels * 4) {
    const end = source + bucketBytes;
    for (let vector = 0; vector < period; vector++) {
      let at = source + vector * 16;
      let low = v128.load(at);
      let high = low;
      for (; at + 3 * step < end; at += 4 * step) {
        const a = v128.load(at);
        const b = v128.load(at + step);
        const c = v128.load(at + 2 * step);
        const d = v128.load(at + 3 * step);
        low = i16x8.min_s(low, i16x8.min_s(i16x8.min_s(a, b), i16x8.min_s(c, d)));
        high = i16x8.max_s(high, i16x8.max_s(i16x8.max_s(a, b), i16x8.max_s(c, d)));
      }
      for (; at < end; at += step) {
        low = i16x8.min_s(low, v128.load(at));
        high = i16x8.max_s(high, v128.load(at));
      }
      widenByLanes(target, (vector * 8) % channels, channels, low, high);
    }
  }
}
