import { checkLimit } from '../../limits.ts';
import { factorOf } from '../../model/measurements.ts';
import type { Analyser, AudioShape } from './analyser.ts';
import { RISE_SECONDS, type Finding } from './finding.ts';

/** Finds the stretches of sound that silences divide. */
export class SoundFinder implements Analyser<Finding[]> {
  readonly #channels: number;
  readonly #threshold: number;
  readonly #gapFrames: number;
  readonly #riseFrames: number;
  readonly #sounds: Finding[] = [];
  #frame = 0;

  /** A silence is at least `gapFrames` in which no channel passes `thresholdDb`. */
  constructor({ channels, sampleRate }: AudioShape, settings: { thresholdDb: number; gapFrames: number }) {
    this.#channels = channels;
    this.#threshold = factorOf(settings.thresholdDb);
    this.#gapFrames = Math.max(1, settings.gapFrames);
    this.#riseFrames = Math.min(this.#gapFrames, sampleRate * RISE_SECONDS);
  }

  push(samples: Float64Array): void {
    const channels = this.#channels;
    const threshold = this.#threshold;
    let sound = this.#sounds.at(-1);
    for (let index = 0; index < samples.length; index++) {
      if (!(Math.abs(samples[index]) > threshold)) continue;
      const frame = this.#frame + Math.floor(index / channels);
      if (!sound || frame - (sound.position + sound.length) >= this.#gapFrames) {
        this.#sounds.push((sound = { position: frame < this.#riseFrames ? 0 : frame, length: 0 }));
      }
      // Only the last loud sample within a gap's length matters, so the search for it goes backward.
      index = Math.min(samples.length, (frame - this.#frame + this.#gapFrames + 1) * channels) - 1;
      while (!(Math.abs(samples[index]) > threshold)) index--;
      const last = Math.floor(index / channels);
      sound.length = this.#frame + last + 1 - sound.position;
      if (this.#frame + last > frame) index--;
    }
    this.#frame += samples.length / this.#channels;
    checkLimit('markers', this.#sounds.length);
  }

  finish(): Finding[] {
    return this.#sounds;
  }
}

/** The frames from the first that passes a threshold to just after the last, or null if none does. */
export class EndSilenceFinder implements Analyser<{ start: number; end: number } | null> {
  readonly #channels: number;
  readonly #threshold: number;
  #sound: { start: number; end: number } | null = null;
  #frame = 0;

  constructor({ channels }: AudioShape, { thresholdDb }: { thresholdDb: number }) {
    this.#channels = channels;
    this.#threshold = factorOf(thresholdDb);
  }

  push(samples: Float64Array): void {
    const threshold = this.#threshold;
    const frameOf = (index: number): number => this.#frame + Math.floor(index / this.#channels);
    let last = samples.length - 1;
    while (last >= 0 && !(Math.abs(samples[last]) > threshold)) last--;
    if (last >= 0) {
      const start = this.#sound?.start ?? frameOf(samples.findIndex((sample) => Math.abs(sample) > threshold));
      this.#sound = { start, end: frameOf(last) + 1 };
    }
    this.#frame += samples.length / this.#channels;
  }

  finish(): { start: number; end: number } | null {
    return this.#sound;
  }
}
