// The period of a short stretch of sound, after YIN (de Cheveigné and Kawahara, 2002): the shortest lag at which the
// sound differs from itself about as little as it does at any.
import { Fourier } from '../../dsp/fourier.ts';

/** A dip's depth is the difference at its lag over the mean at shorter ones. Noise gives about 1. */
const MAX_DEPTH = 0.4;
/** A shorter lag is preferred to the deepest dip while its depth is under that one's times the first, plus the second. */
const TOLERANCE = { factor: 1.3, margin: 0.06 };
/**
 * Low notes often lack their fundamental, since small bodies cannot radiate it. A higher sound that lacks it, and nearly
 * repeats at half its period, is the octave above with a fifth added, as in an organ's mixture.
 */
const MIXTURE = { leastHertz: 240, mostFundamentalShare: 0.003, mostDepth: 0.5 };
/** A high or bright note's dips are narrower than a frame, so the difference is also read between frames. */
const STEPS = 8;
const HALF_TAPS = 8;
/** A short period is measured again over as many repeats as fit in this many frames. */
const REFINING_FRAMES = 256;

interface Dip {
  lag: number;
  difference: number;
}

const SINC_ROWS = Array.from({ length: STEPS }, (_, step) => {
  const row = Float64Array.from({ length: 2 * HALF_TAPS }, (_, tap) => {
    const angle = Math.PI * (tap - HALF_TAPS + 1 - step / STEPS);
    return (angle === 0 ? 1 : Math.sin(angle) / angle) * Math.cos(angle / HALF_TAPS / 2) ** 2;
  });
  const sum = row.reduce((a, b) => a + b);
  return row.map((weight) => weight / sum);
});

/** The difference at a lag of `step / STEPS` frames. */
function differenceAt(differences: Float64Array, step: number): number {
  const row = SINC_ROWS[step % STEPS];
  const first = Math.floor(step / STEPS) - HALF_TAPS + 1;
  let sum = 0;
  for (let tap = 0; tap < row.length; tap++) sum += row[tap] * differences[Math.abs(first + tap)];
  return sum;
}

/** The lowest point within a frame of `lag`. */
function dipNear(differences: Float64Array, lag: number): Dip {
  let step = lag * STEPS;
  let before = differenceAt(differences, step - 1);
  let here = differenceAt(differences, step);
  let after = differenceAt(differences, step + 1);
  while (before < here && step > (lag - 1) * STEPS + 1) {
    after = here;
    here = before;
    before = differenceAt(differences, --step - 1);
  }
  while (after < here && step < (lag + 1) * STEPS - 1) {
    before = here;
    here = after;
    after = differenceAt(differences, ++step + 1);
  }
  const bend = before - 2 * here + after;
  const shift = bend > 0 ? Math.max(-1, Math.min(1, (before - after) / (2 * bend))) : 0;
  return { lag: (step + shift) / STEPS, difference: Math.max(0, here - ((before - after) * shift) / 4) };
}

export class PeriodFinder {
  readonly #fourier: Fourier;
  readonly #power: Float64Array;
  readonly #sampleRate: number;

  constructor(mostFrames: number, sampleRate: number) {
    this.#sampleRate = sampleRate;
    this.#fourier = new Fourier(1.5 * mostFrames + HALF_TAPS + 2);
    this.#power = new Float64Array(this.#fourier.size);
  }

  /** The period in frames, up to half the length of `samples`, or null. The samples must have no DC offset. */
  find(samples: Float32Array): number | null {
    const mostLag = Math.min(samples.length >> 1, samples.length - HALF_TAPS - 3);
    if (mostLag < 2) return null;
    const differences = this.#differences(samples, mostLag + HALF_TAPS + 2);
    const dips: (Dip & { depth: number })[] = [];
    for (let lag = 2, sum = differences[1]; lag <= mostLag; lag++) {
      const difference = differences[lag];
      sum += difference;
      const mean = sum / lag;
      if (difference >= mean || difference >= differences[lag - 1] || difference > differences[lag + 1]) continue;
      const dip = dipNear(differences, lag);
      dips.push({ lag: dip.lag, difference: dip.difference, depth: dip.difference / mean });
    }
    const least = dips.reduce((depth, dip) => Math.min(depth, dip.depth), Infinity);
    if (least > MAX_DEPTH) return null;
    const first = dips.find(({ depth }) => depth <= least * TOLERANCE.factor + TOLERANCE.margin)!;
    // A strong overtone ripples the valley, so its first dip need not be its lowest.
    const valley = dips.filter(({ lag }) => lag >= first.lag && lag < first.lag * 1.25);
    let period = valley.reduce((best, dip) => (dip.difference < best.difference ? dip : best)).lag;
    for (let repeats = 2; repeats * period < Math.min(REFINING_FRAMES, mostLag); repeats *= 2) {
      period = dipNear(differences, Math.round(repeats * period)).lag / repeats;
    }
    const isMixture =
      this.#sampleRate / period >= MIXTURE.leastHertz &&
      dips.some(({ lag, depth }) => Math.abs(2 * lag - period) < 0.03 * period && depth < MIXTURE.mostDepth) &&
      this.#shareAround(period) < MIXTURE.mostFundamentalShare;
    return isMixture ? period / 2 : period;
  }

  /** The part of the last sound's power that lies within a tenth of a period's frequency. */
  #shareAround(period: number): number {
    const sum = (values: Float64Array): number => values.reduce((a, b) => a + b, 0);
    const bin = this.#fourier.size / period;
    return (2 * sum(this.#power.subarray(Math.floor(0.9 * bin), Math.ceil(1.1 * bin) + 1))) / sum(this.#power);
  }

  /** For each lag, the energy of the difference from the shifted sound, over the energy of both. */
  #differences(samples: Float32Array, lags: number): Float64Array {
    const { data, places, size, transform } = this.#fourier;
    const power = this.#power;
    let energy = 0;
    data.fill(0);
    for (let frame = 0; frame < samples.length; frame++) {
      data[2 * frame] = samples[frame];
      energy += 2 * samples[frame] ** 2;
    }
    transform();
    for (let bin = 0; bin < size; bin++) power[bin] = data[2 * places[bin]] ** 2 + data[2 * places[bin] + 1] ** 2;
    data.fill(0);
    for (let bin = 0; bin < size; bin++) data[2 * bin] = power[bin] / size;
    transform();
    const differences = new Float64Array(lags);
    for (let lag = 0; lag < lags; lag++) {
      differences[lag] = energy > 0 ? 1 - (2 * data[2 * places[lag]]) / energy : 1;
      energy -= samples[lag] ** 2 + samples[samples.length - 1 - lag] ** 2;
    }
    return differences;
  }
}
