// An onset is a peak well above the peaks just before it: in the signal, or in its slope, which shows a bright hit
// over a low note that still rings.
import { checkLimit } from '../../limits.ts';
import type { Analyser, AudioShape } from './analyser.ts';
import { RISE_SECONDS, type Finding } from './finding.ts';

const HOP_SECONDS = 0.001;
/** The hops over which an attack may rise. */
const ATTACK_HOPS = 8;
/** The hops before those, which give the level to beat. They span half a period at 20 Hz. */
const BACKGROUND_HOPS = 25;
/** An attack starts at its first frame this far above the background. */
const START_RATIO = 1.2;

/** The recent magnitudes of one view of the signal, by frame and by hop, in rings. */
class Envelope {
  readonly frames: Float32Array;
  /** Of the hop that is open. */
  peak = 0;
  readonly #hops = new Float32Array(ATTACK_HOPS + BACKGROUND_HOPS);
  readonly #hopFrames: number;

  constructor(hopFrames: number) {
    this.#hopFrames = hopFrames;
    this.frames = new Float32Array(hopFrames * ATTACK_HOPS);
  }

  /** Closes a hop, and gives the frame at which an attack that reaches into it began, or null. */
  endHop(hop: number, ratio: number, floor: number): number | null {
    const { frames, peak } = this;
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
    while (frames[frame % frames.length] < startLevel) frame++;
    return frame;
  }
}

/** Finds where hits and notes begin. */
export class OnsetFinder implements Analyser<Finding[]> {
  readonly #found: Finding[] = [];
  readonly #riseFrames: number;
  readonly #previous: Float32Array;
  readonly #hopFrames: number;
  readonly #gapFrames: number;
  readonly #ratio: number;
  readonly #floor: number;
  readonly #level: Envelope;
  readonly #slope: Envelope;
  #frame = 0;

  /** `sensitivity` runs from 0 to 100. Onsets are at least `gapFrames` apart. */
  constructor({ channels, sampleRate }: AudioShape, settings: { sensitivity: number; gapFrames: number }) {
    const part = settings.sensitivity / 100;
    this.#riseFrames = sampleRate * RISE_SECONDS;
    this.#previous = new Float32Array(channels);
    this.#hopFrames = Math.max(1, Math.min(1024, Math.round(sampleRate * HOP_SECONDS)));
    this.#gapFrames = Math.max(settings.gapFrames, 2 * ATTACK_HOPS * this.#hopFrames);
    this.#ratio = 10 ** ((14 - 12 * part) / 20);
    this.#floor = 10 ** ((-24 - 36 * part) / 20);
    this.#level = new Envelope(this.#hopFrames);
    this.#slope = new Envelope(this.#hopFrames);
  }

  push(samples: Float64Array): void {
    const channels = this.#previous.length;
    for (let index = 0; index < samples.length;) {
      const frames = Math.min((samples.length - index) / channels, this.#hopFrames - (this.#frame % this.#hopFrames));
      this.#addFrames(samples, index, frames);
      index += frames * channels;
      this.#frame += frames;
      if (this.#frame % this.#hopFrames === 0) this.#endHop(this.#frame / this.#hopFrames - 1);
    }
    checkLimit('markers', this.#found.length);
  }

  finish(): Finding[] {
    return this.#found.map((onset) => (onset.position < this.#riseFrames ? { ...onset, position: 0 } : onset));
  }

  /** The frames lie within one hop. */
  #addFrames(samples: Float64Array, first: number, frames: number): void {
    const previous = this.#previous;
    const levels = this.#level.frames;
    const slopes = this.#slope.frames;
    let slot = this.#frame % levels.length;
    for (let index = first, end = slot + frames; slot < end; slot++) {
      let level = 0;
      let slope = 0;
      for (let channel = 0; channel < previous.length; channel++) {
        const sample = Math.fround(samples[index++]) || 0;
        level = Math.max(level, Math.abs(sample));
        slope = Math.max(slope, Math.abs(sample - previous[channel]) || 0);
        previous[channel] = sample;
      }
      levels[slot] = level;
      slopes[slot] = slope;
      if (level > this.#level.peak) this.#level.peak = level;
      if (slope > this.#slope.peak) this.#slope.peak = Math.fround(slope);
    }
  }

  #endHop(hop: number): void {
    const byLevel = this.#level.endHop(hop, this.#ratio, this.#floor);
    const position = this.#slope.endHop(hop, this.#ratio, this.#floor) ?? byLevel;
    const last = this.#found.at(-1)?.position ?? -Infinity;
    if (position === null || position - last < this.#gapFrames) return;
    this.#found.push({ position, length: 0 });
  }
}
