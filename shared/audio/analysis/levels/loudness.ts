// From K-weighted energy to the figures of ITU-R BS.1770 (loudness), EBU Tech 3341 (momentary and short-term loudness)
// and EBU Tech 3342 (range). A power is a mean square, summed over the channels by their weights.
import { factorOf, type Loudness } from '../../../model/measurements.ts';

/** Energy is gathered in ticks of 10 ms, so that the greatest momentary loudness is found wherever it starts. */
const TICKS_A_SECOND = 100;
const MOMENTARY_TICKS = 40;
const SHORT_TERM_TICKS = 300;
/** Gating takes a window of each length every 100 ms. */
const STEP_TICKS = 10;

const LOUDNESS_OF_UNIT_POWER = -0.691;
const ABSOLUTE_GATE_POWER = 10 ** ((-70 - LOUDNESS_OF_UNIT_POWER) / 10);
const LOUDNESS_GATE_DB = -10;
const RANGE_GATE_DB = -20;
const RANGE_PERCENTILES = [0.1, 0.95];

/** The powers of a piece of audio, from which its loudness follows at any gain. */
export interface Powers {
  /** Of the windows of 400 ms and of 3 s, one every 100 ms. */
  momentary: Float64Array;
  shortTerm: Float64Array;
  greatestMomentary: number;
  greatestShortTerm: number;
  /** Of all the audio. */
  whole: number;
}

/** A window that slides over the ticks. */
class PowerWindow {
  readonly powers: number[] = [];
  greatest = 0;
  readonly #energies: Float64Array;
  readonly #frames: number;
  #sum = 0;

  constructor(ticks: number, sampleRate: number) {
    this.#energies = new Float64Array(ticks);
    this.#frames = (ticks * sampleRate) / TICKS_A_SECOND;
  }

  add(tick: number, energy: number): void {
    const energies = this.#energies;
    const leaving = energies[tick % energies.length];
    energies[tick % energies.length] = energy;
    this.#sum += energy - leaving;
    // When a loud tick leaves a quiet window, its rounding error would be most of what stays.
    if (leaving > this.#sum) this.#sum = energies.reduce((sum, value) => sum + value);
    if (tick + 1 < energies.length) return;
    const power = this.#sum / this.#frames;
    if (power > this.greatest) this.greatest = power;
    if ((tick + 1) % STEP_TICKS === 0) this.powers.push(power);
  }
}

/** Gathers energy into `Powers`. */
export class PowerGatherer {
  readonly #sampleRate: number;
  readonly #momentary: PowerWindow;
  readonly #shortTerm: PowerWindow;
  #tick = 0;
  #frame = 0;
  #energy = 0;
  #wholeEnergy = 0;

  constructor(sampleRate: number) {
    this.#sampleRate = sampleRate;
    this.#momentary = new PowerWindow(MOMENTARY_TICKS, sampleRate);
    this.#shortTerm = new PowerWindow(SHORT_TERM_TICKS, sampleRate);
  }

  /** The most frames that the next `add` may cover. */
  get framesLeftInTick(): number {
    return Math.round(((this.#tick + 1) * this.#sampleRate) / TICKS_A_SECOND) - this.#frame;
  }

  add(frames: number, energy: number): void {
    this.#frame += frames;
    this.#energy += energy;
    this.#wholeEnergy += energy;
    if (this.framesLeftInTick > 0) return;
    this.#momentary.add(this.#tick, this.#energy);
    this.#shortTerm.add(this.#tick++, this.#energy);
    this.#energy = 0;
  }

  finish(): Powers {
    return {
      momentary: Float64Array.from(this.#momentary.powers),
      shortTerm: Float64Array.from(this.#shortTerm.powers),
      greatestMomentary: this.#momentary.greatest,
      greatestShortTerm: this.#shortTerm.greatest,
      whole: this.#wholeEnergy / (this.#frame || 1),
    };
  }
}

export const lufsOf = (power: number): number | null =>
  power > 0 ? LOUDNESS_OF_UNIT_POWER + 10 * Math.log10(power) : null;
const meanOf = (powers: Float64Array): number => powers.reduce((sum, power) => sum + power, 0) / (powers.length || 1);

function gated(powers: Float64Array, gain: number, relativeGateDb: number): Float64Array {
  const audible = powers.map((power) => power * gain * gain).filter((power) => power > ABSOLUTE_GATE_POWER);
  const gate = meanOf(audible) * 10 ** (relativeGateDb / 10);
  return audible.filter((power) => power > gate);
}

const integrated = (powers: Powers, gain: number): number | null =>
  lufsOf(meanOf(gated(powers.momentary, gain, LOUDNESS_GATE_DB)));

/** The loudness of audio after its samples are multiplied by `gain`. */
export function loudnessOf(powers: Powers, gain = 1): Loudness {
  const sorted = gated(powers.shortTerm, gain, RANGE_GATE_DB).sort();
  const [low, high] = RANGE_PERCENTILES.map((part) => sorted[Math.round((sorted.length - 1) * part)]);
  return {
    loudness: integrated(powers, gain),
    loudnessRange: sorted.length > 0 ? 10 * Math.log10(high / low) : null,
    maxMomentary: lufsOf(powers.greatestMomentary * gain * gain),
    maxShortTerm: lufsOf(powers.greatestShortTerm * gain * gain),
  };
}

/** The loudness that is brought to a target. A sound too short for the standard's window is measured whole, without gates. */
export const matchedLoudness = (powers: Powers, gain = 1): number | null =>
  powers.momentary.length > 0 ? integrated(powers, gain) : lufsOf(powers.whole * gain * gain);

const MAX_GAIN_ROUNDS = 20;

/**
 * The factor that brings audio to a loudness, or null if it has none. A gain moves windows across the absolute gate,
 * and so changes what counts: each round corrects for that.
 */
export function gainToLoudness(powers: Powers, targetLufs: number): number | null {
  let gain = 1;
  for (let round = 0; round < MAX_GAIN_ROUNDS; round++) {
    const reached = matchedLoudness(powers, gain);
    if (reached === null) return round === 0 ? null : gain;
    if (Math.abs(targetLufs - reached) < 1e-4) break;
    gain *= factorOf(targetLufs - reached);
  }
  return gain;
}
