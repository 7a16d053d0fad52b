import type { TakeMarker } from '../../../shared/ipc/recording.ts';
import type { Format } from './block.ts';

export const COLUMNS = 4096;
const FIRST_SECONDS = 10;

/** A channel's lowest and highest sample in each column. */
interface Lane {
  low: Float32Array;
  high: Float32Array;
}

function halve({ low, high }: Lane): void {
  for (let column = 0; column < COLUMNS; column++) {
    low[column] = Math.min(low[2 * column] ?? 0, low[2 * column + 1] ?? 0);
    high[column] = Math.max(high[2 * column] ?? 0, high[2 * column + 1] ?? 0);
  }
}

/** The peaks of a take in a fixed number of columns. When they are full, each comes to stand for twice the time. */
export class Outline {
  readonly lanes: Lane[];
  readonly sampleRate: number;
  markers: TakeMarker[] = [];
  framesPerColumn: number;
  frames = 0;

  constructor({ channels, sampleRate }: Format) {
    this.sampleRate = sampleRate;
    const columns = (): Float32Array => new Float32Array(COLUMNS);
    this.lanes = Array.from({ length: channels }, () => ({ low: columns(), high: columns() }));
    this.framesPerColumn = Math.ceil((FIRST_SECONDS * sampleRate) / COLUMNS);
  }

  push(samples: Float32Array): void {
    const { lanes } = this;
    let { frames, framesPerColumn } = this;
    for (let index = 0; index < samples.length; frames++) {
      if (frames === COLUMNS * framesPerColumn) {
        lanes.forEach(halve);
        framesPerColumn *= 2;
      }
      const column = Math.floor(frames / framesPerColumn);
      for (const { low, high } of lanes) {
        low[column] = Math.min(low[column], samples[index]);
        high[column] = Math.max(high[column], samples[index++]);
      }
    }
    Object.assign(this, { frames, framesPerColumn });
  }
}
