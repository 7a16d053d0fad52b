// Follows the peaks of a spectrum from frame to frame, four at a time. Angles are in turns. The loops avoid branches, which
// the peaks of noise would make unpredictable.

/** At an onset, a peak that has grown by this factor belongs to the new sound. */
const NEW_SOUND_RATIO: f32 = 1.7;
const TINY: f32 = 1e-37;

function all(value: f32): v128 {
  return f32x4.splat(value);
}

/** `a` times `b`, plus `c`. */
function scaled(a: v128, b: v128, c: f32): v128 {
  return f32x4.add(f32x4.mul(a, b), all(c));
}

function wrapped(turns: v128): v128 {
  return f32x4.sub(turns, f32x4.nearest(turns));
}

/** Changes the sign of each value whose partner is negative. */
function signedBy(values: v128, partners: v128): v128 {
  return v128.xor(values, v128.and(partners, all(-0.0)));
}

/** The floats at four offsets in bytes. */
function gather(row: usize, offsets: v128): v128 {
  const first = v128.load32_zero(row + i32x4.extract_lane(offsets, 0));
  const second = v128.load32_lane(row + i32x4.extract_lane(offsets, 1), first, 1);
  const third = v128.load32_lane(row + i32x4.extract_lane(offsets, 2), second, 2);
  return v128.load32_lane(row + i32x4.extract_lane(offsets, 3), third, 3);
}

/** The angle of a complex number, within 2e-6 of a turn (Abramowitz and Stegun, 4.4.47). */
function angleOf(real: v128, imaginary: v128): v128 {
  // Turned back by an eighth, the first quadrant has tangents from -1 to 1.
  const x = f32x4.abs(real);
  const y = f32x4.abs(imaginary);
  const tangent = f32x4.div(f32x4.sub(y, x), f32x4.add(f32x4.add(y, x), all(TINY)));
  const square = f32x4.mul(tangent, tangent);
  const tail = scaled(scaled(all(0.0208351), square, -0.085133), square, 0.180141);
  const radians = f32x4.mul(tangent, scaled(scaled(tail, square, -0.3302995), square, 0.999866));
  const belowQuarter = scaled(radians, all(-0.5 / Mathf.PI), 0.125);
  return signedBy(f32x4.sub(all(0.25), signedBy(belowQuarter, real)), imaginary);
}

export function findPeaks(magnitudes: usize, bins: i32, extremes: usize, owners: usize): i32 {
  // Peaks and troughs alternate, and a peak comes first.
  let count = 0;
  let wasRising = 1;
  for (let at = 0; at < (bins - 1) * 4; at += 4) {
    const isRising = i32(load<f32>(magnitudes + at, 4) > load<f32>(magnitudes + at));
    store<u32>(extremes + count * 4, at);
    store<u32>(owners + at, count >> 1);
    count += isRising ^ wasRising;
    wasRising = isRising;
  }
  // The last bin also fills the last group of four peaks.
  v128.store(extremes + count * 4, i32x4.splat((bins - 1) * 4));
  v128.store(extremes + count * 4, i32x4.splat((bins - 1) * 4), 16);
  store<u32>(owners + (bins - 1) * 4, count >> 1);
  return (count >> 1) + 1;
}

export function followPeaks(
  extremes: usize,
  count: i32,
  magnitudes: usize,
  beforeOnset: usize,
  spectra: usize,
  formerSpectra: usize,
  channels: i32,
  row: usize,
  size: i32,
  inputHop: f32,
  outputHop: f32,
  formerOwners: usize,
  formerTracks: usize,
  tracks: usize,
  startsSection: bool,
): void {
  const lastOffset = i32x4.splat(size * 2);
  const addedHops = all(inputHop > 0 ? (outputHop - inputHop) / inputHop : 0);
  for (const end = tracks + count * 4; tracks < end; extremes += 32, tracks += 16) {
    const offsets = v128.shuffle<u32>(v128.load(extremes), v128.load(extremes, 16), 0, 2, 4, 6);
    // The product with the conjugate of the former frame, summed over the channels.
    let real = all(0);
    let imaginary = all(0);
    for (let at: usize = 0; at < 2 * channels * row; at += 2 * row) {
      const a = inline.always(gather(spectra + at, offsets));
      const b = inline.always(gather(spectra + at + row, offsets));
      const c = inline.always(gather(formerSpectra + at, offsets));
      const d = inline.always(gather(formerSpectra + at + row, offsets));
      real = f32x4.add(real, f32x4.add(f32x4.mul(a, c), f32x4.mul(b, d)));
      imaginary = f32x4.add(imaginary, f32x4.sub(f32x4.mul(b, c), f32x4.mul(a, d)));
    }
    // Under a Hann window, three magnitudes give a sine's place between the bins. That counts the advance's whole turns.
    const peak = inline.always(gather(magnitudes, offsets));
    const below = inline.always(gather(magnitudes, i32x4.abs(i32x4.sub(offsets, i32x4.splat(4)))));
    const above = inline.always(gather(magnitudes, i32x4.min_s(i32x4.add(offsets, i32x4.splat(4)), lastOffset)));
    const sum = f32x4.add(f32x4.add(below, above), scaled(peak, all(2), TINY));
    const place = f32x4.add(f32x4.convert_i32x4_s(offsets), f32x4.div(f32x4.mul(f32x4.sub(above, below), all(8)), sum));
    const rough = f32x4.mul(place, all(0.25 / f32(size)));
    const error = wrapped(f32x4.sub(inline.always(angleOf(real, imaginary)), f32x4.mul(rough, all(inputHop))));
    const gained = f32x4.add(f32x4.mul(rough, all(outputHop - inputHop)), f32x4.mul(error, addedHops));

    let kept = i32x4.gt_s(offsets, i32x4.splat(0));
    if (beforeOnset) {
      kept = v128.and(
        kept,
        f32x4.le(peak, f32x4.mul(inline.always(gather(beforeOnset, offsets)), all(NEW_SOUND_RATIO))),
      );
    }
    const parents = i32x4.shl(inline.always(gather(formerOwners, offsets)), 2);
    const rotation = v128.and(kept, wrapped(f32x4.add(inline.always(gather(formerTracks, parents)), gained)));
    v128.store(tracks, startsSection ? all(0) : rotation);
    v128.store(
      tracks + row,
      startsSection ? rotation : v128.and(kept, inline.always(gather(formerTracks + row, parents))),
    );
  }
}

export function makeRotors(tracks: usize, row: usize, count: i32, carried: f32, rotors: usize): void {
  for (const end = tracks + count * 4; tracks < end; tracks += 16, rotors += 32) {
    // The series are those of half the angle, where they converge soon.
    const turns = wrapped(f32x4.add(v128.load(tracks), f32x4.mul(v128.load(tracks + row), all(carried))));
    const half = f32x4.mul(turns, all(Mathf.PI));
    const square = f32x4.mul(half, half);
    const sineTail = scaled(scaled(all(1.0 / 362880), square, -1.0 / 5040), square, 1.0 / 120);
    const sine = f32x4.mul(half, scaled(scaled(sineTail, square, -1.0 / 6), square, 1));
    const cosineTail = scaled(scaled(all(-1.0 / 3628800), square, 1.0 / 40320), square, -1.0 / 720);
    const cosine = scaled(scaled(scaled(cosineTail, square, 1.0 / 24), square, -0.5), square, 1);
    const cosines = scaled(f32x4.mul(sine, sine), all(-2), 1);
    const sines = f32x4.mul(f32x4.add(sine, sine), cosine);
    v128.store(rotors, v128.shuffle<f32>(cosines, sines, 0, 4, 1, 5));
    v128.store(rotors, v128.shuffle<f32>(cosines, sines, 2, 6, 3, 7), 16);
  }
}
