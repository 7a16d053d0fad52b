import { channelOf } from '../../loops/sound.ts';
import type { Analyser, AudioShape } from '../analyser.ts';
import { plateauOf, type Plateau } from './plateau.ts';
import { SlidingFrames } from './sliding-frames.ts';

const CHUNK_FRAMES = 4096;
/** The chunks that are examined for each side of a channel. A click may lie above the clipping, so one is too few. */
const KEPT_CHUNKS = 8;
/** A flat top has at least this many samples, so the ranking of chunks can pass over the others. */
const STRIDE = 3;
/** The two ends of the scale differ by a step. */
const SAME_LEVEL = 2 ** -13;

/** The chunks of one channel that reach farthest toward one side, farthest first. */
class Side {
  readonly sign: number;
  readonly chunks: { height: number; samples: Float64Array }[] = [];

  constructor(sign: number) {
    this.sign = sign;
  }

  offer(height: number, samples: () => Float64Array): void {
    if (height <= (this.chunks[KEPT_CHUNKS - 1]?.height ?? 0) || height === Infinity) return;
    this.chunks.push({ height, samples: samples() });
    this.chunks.sort((a, b) => b.height - a.height).splice(KEPT_CHUNKS);
  }

  plateau(): Plateau | undefined {
    return this.chunks
      .flatMap(({ samples }) => plateauOf(samples, this.sign) ?? [])
      .sort((a, b) => b.evidence - a.evidence)[0];
  }

  /** A side with only single clipped samples shows no corners, but it stops where the others do. */
  sharedPlateau(others: readonly Plateau[]): Plateau | undefined {
    if (others.length === 0) return undefined;
    const height = Math.max(
      ...this.chunks.map(({ samples }) => samples.reduce((most, sample) => Math.max(most, this.sign * sample), 0)),
    );
    const same = others.find(
      ({ level, tolerance }) => Math.abs(Math.abs(level) - height) <= tolerance + SAME_LEVEL * height,
    );
    return same && { ...same, level: this.sign * height };
  }
}

/** Gives each channel's levels of clipping: none, one, or one on each side. */
export class ClipLevelFinder implements Analyser<Plateau[][]> {
  readonly #sides: [Side, Side][];
  readonly #frames: SlidingFrames;

  constructor({ channels }: AudioShape) {
    this.#sides = Array.from({ length: channels }, () => [new Side(1), new Side(-1)]);
    this.#frames = new SlidingFrames(channels, CHUNK_FRAMES, 0, (samples) => this.#scan(samples));
  }

  push(samples: Float64Array): void {
    this.#frames.push(samples);
  }

  #scan(samples: Float64Array): void {
    const channels = this.#sides.length;
    for (let channel = 0; channel < channels; channel++) {
      let high = 0;
      let low = 0;
      for (let index = channel; index < samples.length; index += STRIDE * channels) {
        const sample = samples[index];
        if (sample > high) high = sample;
        if (sample < low) low = sample;
      }
      this.#sides[channel][0].offer(high, () => channelOf(samples, channels, channel));
      this.#sides[channel][1].offer(-low, () => channelOf(samples, channels, channel));
    }
  }

  finish(): Plateau[][] {
    this.#frames.finish();
    const own = new Map(this.#sides.flat().map((side) => [side, side.plateau()]));
    const all = [...own.values()].filter((plateau) => plateau !== undefined);
    return this.#sides.map((sides) => sides.flatMap((side) => own.get(side) ?? side.sharedPlateau(all) ?? []));
  }
}
