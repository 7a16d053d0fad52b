// A coarse spectrogram of all channels together, from which the beat and the repeats of music are found.
import { Fourier } from '../../dsp/fourier.ts';
import type { AudioShape } from './analyser.ts';

export const BANDS = 32;
/** Frames are averaged down to about this rate. What that folds down, such as a cymbal, still shows the rhythm. */
const LOW_RATE = 11_025;
const SIZE = 512;
const HOP = 128;

/** The first bin of each band, and the end of the last: evenly spaced in pitch, and a bin wide at least. */
const EDGES = Array.from({ length: BANDS + 1 }, (_, band) =>
  Math.round(band + 2 * ((SIZE / 2 - BANDS) / 2) ** (band / BANDS)),
);

export class BandMeter {
  readonly hopFrames: number;
  readonly #groupSamples: number;
  readonly #onHop: (powers: Float64Array) => void;
  readonly #fourier = new Fourier(SIZE);
  readonly #window = new Float64Array(SIZE).map((_, index) => Math.sin((Math.PI * index) / SIZE) ** 2);
  readonly #recent = new Float64Array(SIZE);
  readonly #powers = new Float64Array(BANDS);
  /** The first window has its middle on the first frame. */
  #filled = SIZE / 2;
  #sum = 0;
  #summed = 0;

  /** `onHop` gets the power in each band, in an array that the next call reuses. */
  constructor({ channels, sampleRate }: AudioShape, onHop: (powers: Float64Array) => void) {
    const group = Math.max(1, Math.round(sampleRate / LOW_RATE));
    this.hopFrames = group * HOP;
    this.#groupSamples = group * channels;
    this.#onHop = onHop;
  }

  push(samples: Float64Array): void {
    const groupSamples = this.#groupSamples;
    let sum = this.#sum;
    let summed = this.#summed;
    for (let index = 0; index < samples.length; index++) {
      sum += samples[index];
      if (++summed < groupSamples) continue;
      this.#recent[this.#filled++] = Number.isFinite(sum) ? sum / groupSamples : 0;
      if (this.#filled === SIZE) this.#endHop();
      sum = summed = 0;
    }
    this.#sum = sum;
    this.#summed = summed;
  }

  #endHop(): void {
    const { data, places, transform } = this.#fourier;
    const recent = this.#recent;
    const window = this.#window;
    for (let index = 0; index < SIZE; index++) {
      data[2 * index] = recent[index] * window[index];
      data[2 * index + 1] = 0;
    }
    transform();
    for (let band = 0; band < BANDS; band++) {
      let power = 0;
      for (let bin = EDGES[band]; bin < EDGES[band + 1]; bin++) {
        const at = 2 * places[bin];
        power += data[at] * data[at] + data[at + 1] * data[at + 1];
      }
      this.#powers[band] = power;
    }
    recent.copyWithin(0, HOP);
    this.#filled -= HOP;
    this.#onHop(this.#powers);
  }
}
