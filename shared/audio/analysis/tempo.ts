// Finds a steady tempo: the spacing at which the rises of the spectrum repeat.
import { Fourier } from '../../dsp/fourier.ts';
import { roundedBpm } from '../../model/parts/tempo.ts';
import type { Analyser, AudioShape } from './analyser.ts';
import { BandMeter, BANDS } from './bands.ts';

const BPM = { min: 50, max: 210, step: 1.002 };
/** Half and twice a tempo fit too. Listeners choose the one near this, give or take an octave. */
const USUAL_BPM = 125;
/** The counts of beats after which a rhythm should repeat, with the weight of each. */
const REPEATS = [
  [1, 2],
  [2, 1],
  [4, 1],
  [8, 0.5],
];
/** About six minutes. What follows is not heard. */
const MAX_HOPS = 1 << 15;
const MIN_BEATS = 3.5;
const MAX_ROUNDING_BPM = 0.04;
const TREND_HOPS = 24;
/** Rises that vary by less than this part of the level are a held note's vibrato. */
const MIN_PULSE = 0.04;
/** The correlation that a beat must reach, and what chance adds to that in one second. */
const MIN_CORRELATION = { base: 0.1, chance: 0.45 };

/** How much the spectrum rises at each hop. */
export class Pulse {
  readonly #rises: number[] = [];
  readonly #recent = new Float64Array(2 * BANDS);
  #level = 0;

  get isFull(): boolean {
    return this.#rises.length >= MAX_HOPS;
  }

  add(powers: Float64Array): void {
    if (this.isFull) return;
    const twoHopsAgo = (this.#rises.length % 2) * BANDS;
    let rise = 0;
    for (let band = 0; band < BANDS; band++) {
      const loudness = Math.sqrt(Math.sqrt(powers[band]));
      rise += Math.max(0, loudness - this.#recent[twoHopsAgo + band]);
      this.#recent[twoHopsAgo + band] = loudness;
      this.#level += loudness;
    }
    this.#rises.push(rise);
  }

  /** The hops in a beat, or null where there is no steady one. */
  beatHops(hopsPerSecond: number): number | null {
    const correlation = this.#correlation();
    if (!correlation) return null;
    const reach = 0.75 * correlation.length;
    const at = (lag: number): number => {
      const whole = Math.floor(lag);
      return correlation[whole] + (lag - whole) * (correlation[whole + 1] - correlation[whole]);
    };
    let best = { hops: 0, fit: 0, score: 0 };
    for (let bpm = BPM.min; bpm <= BPM.max; bpm *= BPM.step) {
      const hops = (60 * hopsPerSecond) / bpm;
      if (hops * MIN_BEATS > correlation.length) continue;
      const repeats = REPEATS.filter(([beats]) => beats * hops < reach);
      const total = repeats.reduce((sum, [, weight]) => sum + weight, 0);
      const fit = repeats.reduce((sum, [beats, weight]) => sum + weight * at(beats * hops), 0) / total;
      const score = fit * Math.exp(-0.5 * Math.log2(bpm / USUAL_BPM) ** 2);
      if (score > best.score && at(hops) > fit / 4) best = { hops, fit, score };
    }
    const seconds = correlation.length / hopsPerSecond;
    if (!(best.fit > MIN_CORRELATION.base + MIN_CORRELATION.chance / Math.sqrt(seconds))) return null;

    // Each doubling of the beats that are spanned halves the error.
    let { hops } = best;
    for (let beats = 2; beats * hops + 4 < reach; beats *= 2) {
      const near = Math.round(beats * hops);
      const lag = [near - 2, near - 1, near, near + 1, near + 2].reduce((a, b) => (at(b) > at(a) ? b : a));
      const [before, peak, after] = correlation.subarray(lag - 1);
      if (peak < best.fit / 3 || peak <= before || peak <= after) break;
      hops = (lag + (after - before) / (2 * (2 * peak - before - after))) / beats;
    }
    return hops;
  }

  /** Of the rises with themselves, at each lag, from 1 down. Null where nothing stands out. */
  #correlation(): Float64Array | null {
    // The first hops rise from nothing, whatever the audio is.
    const rises = this.#rises.slice(3);
    const { data, places, size, transform } = new Fourier(2 * rises.length);
    const sums = [0];
    for (const rise of rises) sums.push(sums[sums.length - 1] + rise);
    const meanRound = (hop: number, reach: number): number => {
      const [from, to] = [Math.max(0, hop - reach), Math.min(rises.length, hop + reach + 1)];
      return (sums[to] - sums[from]) / (to - from);
    };
    data.fill(0);
    rises.forEach((_, hop) => (data[2 * hop] = meanRound(hop, 1) - meanRound(hop, TREND_HOPS)));
    transform();
    const powers = Float64Array.from(places, (place) => data[2 * place] ** 2 + data[2 * place + 1] ** 2);
    data.fill(0);
    powers.forEach((power, bin) => (data[2 * bin] = power / size));
    transform();
    const variance = data[0] / rises.length;
    if (!(Math.sqrt(variance) > (MIN_PULSE * this.#level) / rises.length)) return null;
    return Float64Array.from(rises, (_, lag) => data[2 * places[lag]] / (rises.length - lag) / variance);
  }
}

/** Gives beats a minute, or null where there is no steady beat. */
export class TempoFinder implements Analyser<number | null> {
  readonly #shape: AudioShape;
  readonly #pulse = new Pulse();
  readonly #meter: BandMeter;
  #frames = 0;

  constructor(shape: AudioShape) {
    this.#shape = shape;
    this.#meter = new BandMeter(shape, (powers) => this.#pulse.add(powers));
  }

  push(samples: Float64Array): void {
    this.#frames += samples.length / this.#shape.channels;
    if (!this.#pulse.isFull) this.#meter.push(samples);
  }

  finish(): number | null {
    const { sampleRate } = this.#shape;
    const { hopFrames } = this.#meter;
    const hops = sampleRate > 0 ? this.#pulse.beatHops(sampleRate / hopFrames) : null;
    if (hops === null) return null;
    // The estimate is good to about a hop in the length that was heard. Within that, a loop is a whole number of beats,
    // and a tempo a whole number.
    const error = 1 / Math.min(MAX_HOPS, this.#frames / hopFrames);
    const beats = this.#frames / (hops * hopFrames);
    const isLoop = !this.#pulse.isFull && Math.abs(Math.round(beats) / beats - 1) <= 1.5 * error;
    const bpmOf = (count: number): number => (60 * sampleRate * count) / this.#frames;
    const [heard, whole] = [bpmOf(beats), Math.round(bpmOf(beats))];
    const looped = isLoop ? bpmOf(Math.round(beats)) : null;
    const isWhole = Math.abs(whole - heard) <= (looped === null ? error * heard : MAX_ROUNDING_BPM);
    return roundedBpm(isWhole || Math.abs(whole - (looped ?? 0)) < 0.01 ? whole : (looped ?? heard));
  }
}
