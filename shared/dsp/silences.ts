/** Finds the stretches of sound that silences divide. Feed it interleaved samples in blocks of any size. */
export class SoundFinder {
  readonly #channels: number;
  readonly #threshold: number;
  readonly #gapFrames: number;
  readonly #sounds: { position: number; length: number }[] = [];
  #frame = 0;

  /** A silence is at least `gapFrames` in which no channel passes `thresholdDb`. */
  constructor(channels: number, { thresholdDb, gapFrames }: { thresholdDb: number; gapFrames: number }) {
    this.#channels = channels;
    this.#threshold = 10 ** (thresholdDb / 20);
    this.#gapFrames = Math.max(1, gapFrames);
  }

  get found(): { position: number; length: number }[] {
    return this.#sounds;
  }

  push(samples: Float32Array): void {
    let sound = this.#sounds.at(-1);
    for (let index = 0; index < samples.length; index++) {
      if (!(Math.abs(samples[index]) > this.#threshold)) continue;
      const frame = this.#frame + Math.floor(index / this.#channels);
      if (!sound || frame - (sound.position + sound.length) >= this.#gapFrames) {
        this.#sounds.push((sound = { position: frame, length: 0 }));
      }
      sound.length = frame + 1 - sound.position;
    }
    this.#frame += samples.length / this.#channels;
  }
}
