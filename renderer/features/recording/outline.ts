import type { Block } from './block.ts';

export const COLUMNS = 4096;
const FIRST_SECONDS = 10;

/** The peaks of a take in a fixed number of columns. When they are full, each comes to stand for twice the time. */
export class Outline {
  /** For each channel, the lowest and the highest sample of each column. */
  readonly lanes: { low: Float32Array; high: Float32Array }[];
  framesPerColumn: number;
  frames = 0;

  constructor({ channels, sampleRate }: Pick<Block, 'channels' | 'sampleRate'>) {
    const columns = (): Float32Array => new Float32Array(COLUMNS);
    this.lanes = Array.from({ length: channels }, () => ({ low: columns(), high: columns() }));
    this.framesPerColumn = Math.ceil((FIRST_SECONDS * sampleRate) / COLUMNS);
  }

  push(samples: Float32Array): void {
    for (let index = 0; index < samples.length; this.frames++) {
      if (this.frames === COLUMNS * this.framesPerColumn) this.#halve();
      const column = Math.floor(this.frames / this.framesPerColumn);
      for (const { low, high } of this.lanes) {
        low[column] = Math.min(low[column], samples[index]);
        high[column] = Math.max(high[column], samples[index++]);
      }
    }
  }

  #halve(): void {
    for (const { low, high } of this.lanes) {
      for (let column = 0; column < COLUMNS; column++) {
        low[column] = Math.min(low[2 * column] ?? 0, low[2 * column + 1] ?? 0);
        high[column] = Math.max(high[2 * column] ?? 0, high[2 * column + 1] ?? 0);
      }
    }
    this.framesPerColumn *= 2;
  }
}
