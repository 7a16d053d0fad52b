// An onset is a peak well above the peaks just before it: in the signal, or in its slope, which shows a bright hit
// over a low note that still rings.
import { checkLimit } from '../../limits.ts';
import { factorOf } from '../../model/measurements.ts';
import type { Analyser, AudioShape } from './analyser.ts';
import { RISE_SECONDS, type Finding } from './finding.ts';

const HOP_SECONDS = 0.001;
/** The hops over which an attack may rise. */
const ATTACK_HOPS = 8;
/** The hops before those, which give the level to beat. They span half a period at 20 Hz. */
const BACKGROUND_HOPS = 25;
/** An attack starts at its first frame this far above the background. */
const START_RATIO = 1.2;

/** One view of the signal: the peaks of its recent hops, in a ring. */
class Envelope {
  /** Of the hop that is open. */
  peak = 0;
  readonly #hops = new Float64Array(ATTACK_HOPS + BACKGROUND_HOPS);
  readonly #hopFrames: number;
  readonly #magnitudeAt: (frame: number) => number;

  constructor(hopFrames: number, magnitudeAt: (frame: number) => number) {
    this.#hopFrames = hopFrames;
    this.#magnitudeAt = magnitudeAt;
  }

  /** Closes a hop, and gives the frame at which an attack that reaches into it began, or null. */
  endHop(hop: number, ratio: number, floor: number): number | null {
    const { peak } = this;
    this.peak = 0;
    const hops = this.#hops;
    hops[hop % hops.length] = peak;
    if (peak < floor) return null;
    let background = 0;
    for (let later = BACKGROUND_HOPS; later >= 1; later--) {
      background = Math.max(background, hops[(hop + later) % hops.length]);
      if (peak < background * ratio) return null;
    }
    const startLevel = Math.max(background * START_RATIO, floor / 8);
    let frame = Math.max(0, hop + 1 - ATTACK_HOPS) * this.#hopFrames;
    while (this.#magnitudeAt(frame) < startLevel) frame++;
    return frame;
  }
}

/** Finds where hits and notes begin. */
export class OnsetFinder implements Analyser<Finding[]> {
  readonly #found: Finding[] = [];
  readonly #riseFrames: number;
  readonly #channels: number;
  /** A ring of the frames in which an attack may start, and a hop more. */
  readonly #recent: Float64Array;
  readonly #hopFrames: number;
  readonly #gapFrames: number;
  readonly #ratio: number;
  readonly #floor: number;
  readonly #level: Envelope;
  readonly #slope: Envelope;
  #hop = 0;
  /** The samples of that hop so far. */
  #filled = 0;

  /** `sensitivity` runs from 0 to 100. Onsets are at least `gapFrames` apart. */
  constructor({ channels, sampleRate }: AudioShape, settings: { sensitivity: number; gapFrames: number }) {
    const part = settings.sensitivity / 100;
    this.#riseFrames = sampleRate * RISE_SECONDS;
    this.#channels = channels;
    this.#hopFrames = Math.max(1, Math.min(1024, Math.round(sampleRate * HOP_SECONDS))) | 0;
    this.#gapFrames = Math.max(settings.gapFrames, 2 * ATTACK_HOPS * this.#hopFrames);
    this.#ratio = factorOf(14 - 12 * part);
    this.#floor = factorOf(-24 - 36 * part);
    this.#recent = new Float64Array((ATTACK_HOPS + 1) * this.#hopFrames * channels);
    this.#level = new Envelope(this.#hopFrames, (frame) => this.#magnitudeAt(frame, false));
    this.#slope = new Envelope(this.#hopFrames, (frame) => this.#magnitudeAt(frame, true));
  }

  push(samples: Float64Array): void {
    const hopSamples = this.#hopFrames * this.#channels;
    for (let index = 0; index < samples.length;) {
      const count = Math.min(samples.length - index, hopSamples - this.#filled);
      this.#add(samples, index | 0, count | 0, ((this.#hop % (ATTACK_HOPS + 1)) * hopSamples + this.#filled) | 0);
      index += count;
      this.#filled += count;
      if (this.#filled < hopSamples) continue;
      this.#filled = 0;
      this.#endHop(this.#hop++);
    }
    checkLimit('markers', this.#found.length);
  }

  finish(): Finding[] {
    return this.#found.map((onset) => (onset.position < this.#riseFrames ? { ...onset, position: 0 } : onset));
  }

  /** Takes whole frames that lie within one hop, and stores them from `slot` on. */
  #add(samples: Float64Array, first: number, count: number, slot: number): void {
    const channels = this.#channels | 0;
    const recent = this.#recent;
    const before = (slot || recent.length) - channels;
    let level = this.#level.peak;
    let slope = this.#slope.peak;
    for (let index = 0; index < count; index++) {
      const sample = samples[first + index];
      const rise = Math.abs(sample - (index < channels ? recent[before + index] : samples[first + index - channels]));
      // NaN fails both comparisons.
      if (Math.abs(sample) > level) level = Math.abs(sample);
      if (rise > slope) slope = rise;
      recent[slot + index] = sample;
    }
    this.#level.peak = level;
    this.#slope.peak = slope;
  }

  #slotOf(frame: number): number {
    return (frame * this.#channels + this.#recent.length) % this.#recent.length;
  }

  #magnitudeAt(frame: number, ofSlope: boolean): number {
    const [slot, slotBefore] = [this.#slotOf(frame), this.#slotOf(frame - 1)];
    let magnitude = 0;
    for (let channel = 0; channel < this.#channels; channel++) {
      const before = ofSlope ? this.#recent[slotBefore + channel] : 0;
      magnitude = Math.max(magnitude, Math.abs(this.#recent[slot + channel] - before) || 0);
    }
    return magnitude;
  }

  #endHop(hop: number): void {
    const byLevel = this.#level.endHop(hop, this.#ratio, this.#floor);
    const position = this.#slope.endHop(hop, this.#ratio, this.#floor) ?? byLevel;
    const last = this.#found.at(-1)?.position ?? -Infinity;
    if (position === null || position - last < this.#gapFrames) return;
    this.#found.push({ position, length: 0 });
  }
}
