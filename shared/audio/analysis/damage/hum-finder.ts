import type { Hum } from '../../../model/measurements.ts';
import type { Analyser, AudioShape } from '../analyser.ts';
import { LowRateAudio } from './harmonics.ts';
import { findMains } from './mains.ts';

export const HUM_EXCERPT_SECONDS = 8;

/** Listens for hum in excerpts that lie ever farther apart, so that a long file costs little more than a short one. */
export class HumFinder implements Analyser<Hum | null> {
  readonly #shape: AudioShape;
  readonly #excerptFrames: number;
  #excerpt: LowRateAudio | null = null;
  #excerptStart = 0;
  #frames = 0;
  #hum: Hum | null = null;

  constructor(shape: AudioShape) {
    this.#shape = shape;
    this.#excerptFrames = Math.ceil(HUM_EXCERPT_SECONDS * shape.sampleRate);
  }

  push(samples: Float64Array): void {
    const { channels } = this.#shape;
    const first = this.#frames;
    this.#frames += samples.length / channels;
    while (!this.#hum && this.#excerptFrames > 0 && this.#excerptStart < this.#frames) {
      const end = this.#excerptStart + this.#excerptFrames;
      this.#excerpt ??= new LowRateAudio(this.#shape, this.#excerptFrames);
      this.#excerpt.push(
        samples.subarray(Math.max(0, this.#excerptStart - first) * channels, (end - first) * channels),
      );
      if (end > this.#frames) return;
      this.finish();
      this.#excerptStart = 4 * end;
    }
  }

  finish(): Hum | null {
    if (this.#excerpt) this.#hum = findMains(this.#excerpt.spectra());
    this.#excerpt = null;
    return this.#hum;
  }
}
