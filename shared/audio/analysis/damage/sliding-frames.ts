/** Cuts pushed audio into chunks of one size, each with some audio on both sides. Silence lies beyond the ends. */
export class SlidingFrames {
  readonly #buffer: Float64Array;
  readonly #marginSamples: number;
  readonly #onChunk: (samples: Float64Array) => void;
  #filled: number;

  /** `onChunk` gets interleaved samples with their margins, which are valid during the call. */
  constructor(channels: number, chunkFrames: number, margin: number, onChunk: (samples: Float64Array) => void) {
    this.#buffer = new Float64Array((chunkFrames + 2 * margin) * channels);
    this.#filled = this.#marginSamples = margin * channels;
    this.#onChunk = onChunk;
  }

  push(samples: Float64Array): void {
    for (let done = 0; done < samples.length;) {
      const piece = samples.subarray(done, done + this.#buffer.length - this.#filled);
      this.#buffer.set(piece, this.#filled);
      this.#filled += piece.length;
      done += piece.length;
      if (this.#filled === this.#buffer.length) this.#slide();
    }
  }

  finish(): void {
    while (this.#filled > this.#marginSamples) {
      this.#buffer.fill(0, this.#filled);
      this.#slide();
    }
  }

  #slide(): void {
    const chunkSamples = this.#buffer.length - 2 * this.#marginSamples;
    this.#onChunk(this.#buffer);
    this.#buffer.copyWithin(0, chunkSamples);
    this.#filled -= chunkSamples;
  }
}
