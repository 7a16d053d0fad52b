// Finds the few gaps between samples that could hold a new peak. A vector holds eight gaps, as samples and filters are
// rounded to about eight bits. The filter is a sinc of 12 taps under a Kaiser window with a beta of 3, split as in
// true-peak.ts. Beyond the nearest samples, its even part is the halfway filter over the root of 2 and its odd part
// is next to nothing, so the quarters cost little more than the halfway point.
import { held } from '../../../../dsp/assembly/vectors';

export const ROUGH_PAIRS = 6;
const SAMPLE_SCALE: f32 = 127;
const FILTER_SCALE: f32 = 75;
/** Up to 0.4 of the rate, it reads no lower than about this share of a crest. */
export const MIN_SHARE: f32 = 0.86;

/** From floats to 16-bit integers, in which `loudest` becomes 127. */
export function roughen(source: usize, target: usize, count: i32, loudest: f32): void {
  const scale = held(f32x4.splat(SAMPLE_SCALE / loudest));
  // Adding 1.5 * 2 ** 23 leaves an integer in the low bits, and costs less than a conversion.
  const magic = held(f32x4.splat(12582912));
  for (const end = source + 4 * count; source < end; source += 32, target += 16) {
    const low = i32x4.sub(f32x4.add(f32x4.mul(v128.load(source), scale), magic), magic);
    const high = i32x4.sub(f32x4.add(f32x4.mul(v128.load(source, 16), scale), magic), magic);
    v128.store(target, i16x8.narrow_i32x4_s(low, high));
  }
}

function heldShorts(value: i32): v128 {
  return held(i16x8.splat(i16(value)));
}

/**
 * Lists the offsets from `gap` of those groups of four gaps in which one passes a share of the loudest sample, and gives
 * the end of the list. It has no branch, which steady tones would keep mispredicting.
 */
export function listCandidates(gap: usize, gaps: i32, share: f32, list: usize): usize {
  const halfwayLimit = SAMPLE_SCALE * FILTER_SCALE * share;
  const halfwayLimits = heldShorts(i32(halfwayLimit));
  const quarterLimits = heldShorts(i32(halfwayLimit * Mathf.SQRT2));
  const halfway0 = heldShorts(47);
  const halfway1 = heldShorts(15);
  const halfway4 = heldShorts(3);
  const even0 = heldShorts(16);
  const odd0 = heldShorts(32);
  // Offsets cannot be negative, so this points at the earliest of the twelve samples.
  for (let at = gap - 10, offset = 0; offset < gaps; at += 16, offset += 8) {
    const early0 = v128.load(at, 10);
    const late0 = v128.load(at, 12);
    const early1 = v128.load(at, 8);
    const late1 = v128.load(at, 14);
    const sum0 = i16x8.add(early0, late0);
    const sum2 = i16x8.add(v128.load(at, 6), v128.load(at, 16));
    const sum3 = i16x8.add(v128.load(at, 4), v128.load(at, 18));
    const sum4 = i16x8.add(v128.load(at, 2), v128.load(at, 20));
    const sum5 = i16x8.add(v128.load(at), v128.load(at, 22));
    // The taps are 47, -15, 8, -4, 3 and -1.
    const near = i16x8.sub(i16x8.mul(sum0, halfway0), i16x8.mul(i16x8.add(early1, late1), halfway1));
    const middle = i16x8.shl(i16x8.sub(i16x8.add(sum2, sum2), sum3), 2);
    const halfway = i16x8.add(i16x8.add(near, middle), i16x8.sub(i16x8.mul(sum4, halfway4), sum5));
    const even = i16x8.add(halfway, i16x8.mul(sum0, even0));
    const odd = i16x8.sub(i16x8.mul(i16x8.sub(early0, late0), odd0), i16x8.shl(i16x8.sub(early1, late1), 2));
    const quarters = i16x8.add_sat_s(i16x8.abs(even), i16x8.abs(odd));
    const hits = v128.or(i16x8.gt_s(i16x8.abs(halfway), halfwayLimits), i16x8.gt_s(quarters, quarterLimits));
    const mask = i8x16.bitmask(hits);
    store<i32>(list, offset);
    list += (((mask & 255) + 255) >> 8) << 2;
    store<i32>(list, offset + 4);
    list += (((mask >> 8) + 255) >> 8) << 2;
  }
  return list;
}
