// A dropout is a short run of silence, or of one held value, that cuts into audio which goes on afterwards.
import type { FrameRange } from '../../../model/time-map.ts';
import type { Analyser, AudioShape } from '../analyser.ts';
import { SlidingFrames } from './sliding-frames.ts';

const MIN_SECONDS = 0.0005;
const MIN_FRAMES = 8;
const MAX_SECONDS = 0.1;
/** Two steps at 16 bits, so that dither does not hide one. */
const FLATNESS = 2 ** -14;
const EDGE_SECONDS = 0.002;
const CONTEXT_SECONDS = 0.02;
const CHUNK_FRAMES = 1 << 15;

/** The frames that `findDropouts` needs on each side of where it looks. */
export const dropoutMargin = (sampleRate: number): number =>
  Math.ceil((MAX_SECONDS + CONTEXT_SECONDS) * sampleRate) + 2 * MIN_FRAMES;

/** One channel of interleaved samples. */
type Channel = (frame: number) => number;

/** How some frames lie round a value. */
interface Spread {
  rms: number;
  above: number;
  below: number;
  /** The least distance that is not 0. */
  step: number;
  /** The share of them that equal their neighbour. */
  repeated: number;
}

function spreadOf(sampleAt: Channel, value: number, first: number, direction: number, count: number): Spread {
  let [energy, above, below, repeated, step] = [0, 0, 0, 0, Infinity];
  for (let done = 0, frame = first; done < count; done++, frame += direction) {
    const distance = sampleAt(frame) - value;
    energy += distance ** 2;
    above = Math.max(above, distance);
    below = Math.max(below, -distance);
    if (distance !== 0) step = Math.min(step, Math.abs(distance));
    if (sampleAt(frame) === sampleAt(frame + direction)) repeated++;
  }
  return { rms: Math.sqrt(energy / count), above, below, step, repeated: repeated / count };
}

function isDropout(sampleAt: Channel, { start, end }: FrameRange, sampleRate: number): boolean {
  const value = sampleAt(start + 1);
  if (Math.max(Math.abs(sampleAt(start - 1) - value), Math.abs(sampleAt(end) - value)) < 8 * FLATNESS) return false;
  const sidesOf = (seconds: number): Spread[] => {
    const count = Math.max(MIN_FRAMES, Math.floor(seconds * sampleRate));
    return [spreadOf(sampleAt, value, start - 1, -1, count), spreadOf(sampleAt, value, end, 1, count)];
  };
  const edges = sidesOf(EDGE_SECONDS);
  if (!edges.every(({ rms }) => rms > 16 * FLATNESS)) return false;
  const [before, after] = sidesOf(CONTEXT_SECONDS);
  // Coarse samples and pulse waves are flat in many places.
  const step = Math.min(before.step, after.step);
  if (Math.max(before.repeated, after.repeated) > 0.5 || edges.some(({ rms }) => rms < 3 * step)) return false;
  const [quieter, louder] = [before.rms, after.rms].sort((a, b) => a - b);
  const fades = edges[0].rms < before.rms / 8 || edges[1].rms < after.rms / 8;
  const isClipping = Math.min(Math.max(before.above, after.above), Math.max(before.below, after.below)) < louder / 20;
  return !fades && !isClipping && quieter > louder / 6;
}

/** The dropouts of one channel of interleaved samples that start within a range of their frames. */
export function findDropouts(
  samples: Float64Array,
  channel: number,
  { channels, sampleRate }: AudioShape,
  range: FrameRange,
): FrameRange[] {
  const sampleAt: Channel = (frame) => samples[frame * channels + channel];
  const minFrames = Math.max(MIN_FRAMES, Math.ceil(MIN_SECONDS * sampleRate));
  const frames = samples.length / channels;
  const stride = minFrames >> 1;
  const found: FrameRange[] = [];
  for (let frame = range.start; frame < range.end + stride; frame += stride) {
    const at = frame * channels + channel;
    const value = samples[at];
    if (!(Math.abs(samples[at + stride * channels] - value) <= FLATNESS)) continue;
    let start = frame;
    let end = frame;
    while (start >= range.start && Math.abs(samples[(start - 1) * channels + channel] - value) <= FLATNESS) start--;
    while (end < frames && Math.abs(samples[end * channels + channel] - value) <= FLATNESS) end++;
    if (end - start < minFrames) continue;
    frame = end - stride;
    const isInRange = start >= range.start && start < range.end && end - start <= MAX_SECONDS * sampleRate;
    if (isInRange && isDropout(sampleAt, { start, end }, sampleRate)) found.push({ start, end });
  }
  return found;
}

/** Counts the dropouts of the channel that has the most. */
export class DropoutCounter implements Analyser<number> {
  readonly #counts: number[];
  readonly #frames: SlidingFrames;

  constructor(shape: AudioShape) {
    // A damaged header may state any rate.
    const margin = dropoutMargin(Math.min(shape.sampleRate, 768_000));
    const range = { start: margin, end: margin + CHUNK_FRAMES };
    this.#counts = Array<number>(shape.channels).fill(0);
    this.#frames = new SlidingFrames(shape.channels, CHUNK_FRAMES, margin, (samples) => {
      for (const channel of this.#counts.keys())
        this.#counts[channel] += findDropouts(samples, channel, shape, range).length;
    });
  }

  push(samples: Float64Array): void {
    this.#frames.push(samples);
  }

  finish(): number {
    this.#frames.finish();
    return Math.max(0, ...this.#counts);
  }
}
