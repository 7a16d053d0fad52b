// Follows the peaks of a spectrum from frame to frame. Angles are in turns. The loops avoid branches, which the peaks of
// noise would make unpredictable.

/** At an onset, a peak that has grown by this factor belongs to the new sound. */
const NEW_SOUND_RATIO: f64 = 1.7;

function wrapped(turns: f64): f64 {
  return turns - nearest(turns);
}

/** The angle of a complex number, within 2e-6 of a turn (Abramowitz and Stegun, 4.4.47). */
function angleOf(real: f64, imaginary: f64): f64 {
  // Turned back by an eighth, the first quadrant has tangents from -1 to 1.
  const tangent = (abs(imaginary) - abs(real)) / (abs(imaginary) + abs(real) + 1e-300);
  const square = tangent * tangent;
  const series = 0.999866 + square * (-0.3302995 + square * (0.180141 + square * (-0.085133 + square * 0.0208351)));
  const inQuadrant = 0.125 + (tangent * series) / (2 * Math.PI);
  return copysign(0.25 + copysign(0.25 - inQuadrant, -real), imaginary);
}

/** Stores the cosine c and the sine s of an angle as c, c, -s, s. */
function storeRotor(target: usize, turns: f64): void {
  // The series are those of half the angle, where they converge soon.
  const half = Math.PI * wrapped(turns);
  const square = half * half;
  const sine =
    half * (1 + square * (-1.0 / 6 + square * (1.0 / 120 + square * (-1.0 / 5040 + square * (1.0 / 362880)))));
  const tail = 1.0 / 24 + square * (-1.0 / 720 + square * (1.0 / 40320 + square * (-1.0 / 3628800)));
  const cosine = 1 + square * (-0.5 + square * tail);
  v128.store(target, f64x2.splat(1 - 2 * sine * sine));
  store<f64>(target, -2 * sine * cosine, 16);
  store<f64>(target, 2 * sine * cosine, 24);
}

export function findPeaks(magnitudes: usize, bins: i32, extremes: usize, owners: usize): i32 {
  // Peaks and troughs alternate, and a peak comes first.
  let count = 0;
  let wasRising = 1;
  for (let bin = 0; bin < bins - 1; bin++) {
    const isRising = i32(load<f64>(magnitudes + bin * 8, 8) > load<f64>(magnitudes + bin * 8));
    store<u32>(extremes + count * 4, bin);
    store<u32>(owners + bin * 4, count >> 1);
    count += isRising ^ wasRising;
    wasRising = isRising;
  }
  store<u32>(extremes + count * 4, bins - 1);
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
  pairs: i32,
  places: usize,
  size: i32,
  inputHop: f64,
  outputHop: f64,
  formerOwners: usize,
  formerTracks: usize,
  tracks: usize,
  startsSection: bool,
): void {
  const binWidth = 1 / f64(size);
  const perFrame = inputHop > 0 ? 1 / inputHop : 0;
  for (const end = tracks + count * 16; tracks < end; extremes += 8, tracks += 16) {
    const bin = load<u32>(extremes);
    // The product with the conjugate of the former frame, summed over the channels.
    let straight = f64x2.splat(0);
    let crossed = straight;
    for (let pair = 0; pair < pairs; pair++) {
      const own = pair * size * 16 + load<u32>(places + bin * 8);
      const mirror = pair * size * 16 + load<u32>(places + bin * 8, 4);
      const a = v128.load(spectra + own);
      const b = v128.load(formerSpectra + own);
      const c = v128.load(spectra + mirror);
      const d = v128.load(formerSpectra + mirror);
      straight = f64x2.add(straight, f64x2.add(f64x2.mul(a, b), f64x2.mul(c, d)));
      const forward = f64x2.mul(a, v128.shuffle<u64>(b, b, 1, 0));
      crossed = f64x2.add(crossed, f64x2.sub(forward, f64x2.mul(c, v128.shuffle<u64>(d, d, 1, 0))));
    }
    const advance = angleOf(
      f64x2.extract_lane(straight, 0) + f64x2.extract_lane(straight, 1),
      f64x2.extract_lane(crossed, 1) - f64x2.extract_lane(crossed, 0),
    );
    // Under a Hann window, three magnitudes give a sine's place between the bins. That counts the advance's whole turns.
    const peak = load<f64>(magnitudes + bin * 8);
    const below = load<f64>(magnitudes + abs(i32(bin) - 1) * 8);
    const above = load<f64>(magnitudes + (size / 2 - abs(size / 2 - i32(bin) - 1)) * 8);
    const rough = (f64(bin) + (2 * (above - below)) / (below + 2 * peak + above + 1e-300)) * binWidth;
    const frequency = rough + wrapped(advance - rough * inputHop) * perFrame;

    const former = formerTracks + load<u32>(formerOwners + bin * 4) * 16;
    const kept = f64(i32(bin > 0) & i32(!beforeOnset || peak <= NEW_SOUND_RATIO * load<f64>(beforeOnset + bin * 8)));
    const rotation = kept * wrapped(load<f64>(former) + frequency * (outputHop - inputHop));
    store<f64>(tracks, startsSection ? 0 : rotation);
    store<f64>(tracks, startsSection ? rotation : kept * load<f64>(former, 8), 8);
  }
}

export function makeRotors(tracks: usize, count: i32, carried: f64, rotors: usize): void {
  for (const end = tracks + count * 16; tracks < end; tracks += 16, rotors += 32) {
    inline.always(storeRotor(rotors, load<f64>(tracks) + carried * load<f64>(tracks, 8)));
  }
}
