// Fits hum to a few seconds: harmonics of steady amplitudes, whose phases all follow one slowly drifting frequency.
// That takes far less of the music with it than a notch for each harmonic does.
import { smoothTrack, trustOf, type LowSpectra, type Track } from '../../audio/analysis/damage/harmonics.ts';
import { findCombs, LOW_HARMONICS } from '../../audio/analysis/damage/mains.ts';
import { followHum, type HumPath, type TrackedHarmonic } from './hum-path.ts';

const MAX_HARMONICS = 60;
const ROUNDS = 5;
/** How far the frequency is expected to wander in a second, in Hz. */
const DRIFT = 0.015;
/** The spectra on each side that show a change of level. */
const GAIN_REACH = 5;
// The square of an estimate over its variance.
const LIKELY = 3;
const SIGNIFICANT = 10;
/** Spectra overlap, so this many of them say as much as one that stands alone. */
const REDUNDANCY = 2;

export interface HumFit extends HumPath {
  hertz: number;
  harmonics: Omit<TrackedHarmonic, 'track'>[];
}

interface Harmonic extends TrackedHarmonic {
  /** The track, less the drift. */
  steady: Track;
  trust: Float64Array;
}

/** Solves for the smooth curve that is nearest to `targets`, which are already multiplied by their weights. */
function smoothCurve(weights: Float64Array, targets: Float64Array, stiffness: number, jumps: Uint8Array): Float64Array {
  const count = weights.length;
  // The diagonal of the normal equations, and the two beside it.
  const middle = weights.slice();
  const [first, second] = [new Float64Array(count), new Float64Array(count)];
  const curve = Float64Array.of(...targets, 0, 0);
  for (let index = 0; index + 2 < count; index++) {
    if (jumps[index + 1] || jumps[index + 2]) continue;
    [1, 4, 1].forEach((factor, offset) => (middle[index + offset] += factor * stiffness));
    first[index] -= 2 * stiffness;
    first[index + 1] -= 2 * stiffness;
    second[index] = stiffness;
  }
  for (let index = 0; index + 1 < count; index++) {
    const [near, far] = [first[index] / middle[index], second[index] / middle[index]];
    middle[index + 1] -= near * first[index];
    first[index + 1] -= near * second[index];
    if (index + 2 < count) middle[index + 2] -= far * second[index];
    curve[index + 1] -= near * curve[index];
    curve[index + 2] -= far * curve[index];
  }
  for (let index = count - 1; index >= 0; index--)
    curve[index] = (curve[index] - first[index] * curve[index + 1] - second[index] * curve[index + 2]) / middle[index];
  return curve.subarray(0, count);
}

function removeDrift({ multiple, track, steady }: Harmonic, phases: Float64Array): void {
  for (let index = 0; index < phases.length; index++) {
    const cosine = Math.cos(multiple * phases[index]);
    const sine = Math.sin(multiple * phases[index]);
    steady.real[index] = track.real[index] * cosine + track.imaginary[index] * sine;
    steady.imaginary[index] = track.imaginary[index] * cosine - track.real[index] * sine;
  }
}

/** Fits the amplitude, and shrinks it by its uncertainty, to 0 where the harmonic may be chance. */
function fitAmplitude(harmonic: Harmonic, gains: Float64Array, usable: Uint8Array): void {
  const { steady } = harmonic;
  const rest = new Float64Array(gains.length);
  for (let index = 0; index < rest.length; index++)
    rest[index] =
      (steady.real[index] - gains[index] * harmonic.real) ** 2 +
      (steady.imaginary[index] - gains[index] * harmonic.imaginary) ** 2;
  const trust = (harmonic.trust = trustOf(rest, usable, 1));
  let real = 0;
  let imaginary = 0;
  let total = Number.MIN_VALUE;
  for (let index = 0; index < rest.length; index++) {
    real += trust[index] * gains[index] * steady.real[index];
    imaginary += trust[index] * gains[index] * steady.imaginary[index];
    total += trust[index] * gains[index] ** 2;
  }
  const significance = (real ** 2 + imaginary ** 2) / (total * REDUNDANCY);
  const kept =
    significance > (harmonic.multiple > LOW_HARMONICS ? SIGNIFICANT : LIKELY) ? (1 - 1 / significance) / total : 0;
  harmonic.real = real * kept;
  harmonic.imaginary = imaginary * kept;
}

function fitPhases(
  harmonics: readonly Harmonic[],
  { phases, gains, jumps }: HumPath,
  hopSeconds: number,
): Float64Array {
  const weights = new Float64Array(phases.length).fill(1e-3);
  const pulls = new Float64Array(phases.length);
  for (const { multiple, steady, trust, real, imaginary } of harmonics) {
    for (let index = 0; index < phases.length; index++) {
      const weight = (2 / REDUNDANCY) * multiple * trust[index] * gains[index];
      weights[index] += weight * multiple * gains[index] * (real ** 2 + imaginary ** 2);
      pulls[index] += weight * (steady.imaginary[index] * real - steady.real[index] * imaginary);
    }
  }
  const targets = pulls.map((pull, index) => pull + weights[index] * phases[index]);
  return smoothCurve(weights, targets, 1 / ((2 * Math.PI * DRIFT) ** 2 * hopSeconds ** 3), jumps);
}

/** 1, except where the hum is clearly weaker or stronger, as when a fridge stops or the audio fades. */
function fitGains(harmonics: readonly Harmonic[], isThere: Float64Array): Float64Array {
  const count = isThere.length;
  const [expected, found] = [new Float64Array(count), new Float64Array(count)];
  for (const { steady, trust, real, imaginary } of harmonics) {
    for (let index = 0; index < count; index++) {
      if (!isThere[index]) continue;
      expected[index] += trust[index] * (real ** 2 + imaginary ** 2);
      found[index] += trust[index] * (steady.real[index] * real + steady.imaginary[index] * imaginary);
    }
  }
  const smoothFound = smoothTrack(found, GAIN_REACH);
  return smoothTrack(expected, GAIN_REACH).map((weight, index) => {
    if (!isThere[index]) return 0;
    const excess = smoothFound[index] / weight - 1;
    const significance = excess ** 2 * weight * GAIN_REACH;
    return significance > SIGNIFICANT ? Math.max(0, Math.min(2, 1 + excess * (1 - SIGNIFICANT / significance))) : 1;
  });
}

export function fitHum(spectra: LowSpectra, nominal: number): HumFit {
  const { count, usable, maxHertz, hopSeconds } = spectra;
  const { hertz, start, end } = findCombs(spectra, nominal).reduce((best, comb) =>
    comb.score > best.score ? comb : best,
  );
  const all = Array.from({ length: Math.min(MAX_HARMONICS, Math.floor(maxHertz / hertz)) }, (_, index): Harmonic => ({
    multiple: index + 1,
    track: spectra.track((index + 1) * hertz),
    steady: { real: new Float64Array(count), imaginary: new Float64Array(count) },
    trust: new Float64Array(),
    real: 0,
    imaginary: 0,
  }));
  const low = all.slice(0, LOW_HARMONICS);
  let path: HumPath = {
    phases: new Float64Array(count),
    gains: new Float64Array(count).fill(1, start, end),
    jumps: new Uint8Array(count),
  };
  const refit = (harmonics: Harmonic[]): Harmonic[] => {
    for (const harmonic of harmonics) {
      removeDrift(harmonic, path.phases);
      fitAmplitude(harmonic, path.gains, usable);
    }
    return harmonics.filter(({ real, imaginary }) => real !== 0 || imaginary !== 0);
  };

  // The clearest piece gives a first shape. The higher harmonics add up only once the lower ones have shown the drift.
  path = followHum(refit(refit(low)), usable);
  const isThere = path.gains;
  let present = refit(low);
  for (let round = 0; round < ROUNDS; round++) {
    path.phases = fitPhases(present, path, hopSeconds);
    present = refit(round < 1 ? low : round === 1 ? all : present);
    path.gains = fitGains(present, isThere);
  }
  return { ...path, hertz, harmonics: present.map(({ multiple, real, imaginary }) => ({ multiple, real, imaginary })) };
}
