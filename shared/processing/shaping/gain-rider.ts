// What the dynamics share. A detector finds the level of each tick, of about a third of a millisecond, in all channels
// together. A law turns the levels into gains, and the audio, delayed to match, ramps from each gain to the next.
import type { AudioShape } from '../../audio/analysis/analyser.ts';
import type { Address } from '../../io/kernel-module.ts';
import { raiseMaximum, type Figures } from '../figures.ts';
import { MAX_BLOCK_FRAMES, type StreamProcessor } from '../processor.ts';
import { createWorkspace, type ShapingWorkspace } from './kernels.ts';

const TICKS_A_SECOND = 3000;
const MIN_TICK_FRAMES = 8;
const MAX_TICK_FRAMES = 1024;

export const tickFramesAt = (sampleRate: number): number =>
  Math.min(MAX_TICK_FRAMES, Math.max(MIN_TICK_FRAMES, 2 ** Math.round(Math.log2(sampleRate / TICKS_A_SECOND))));

export const ticksIn = (milliseconds: number, sampleRate: number): number =>
  (milliseconds * sampleRate) / 1000 / tickFramesAt(sampleRate);

/** The most frames that a detector gets at once. */
export const MAX_DETECTED_FRAMES = MAX_BLOCK_FRAMES + MAX_TICK_FRAMES;

export interface Detector {
  /** The frames that it reads on each side of its ticks. */
  reach: number;
  /** Where it leaves the part of the audio that the gain applies to, if not to all. The law may not look ahead then. */
  band?: Address;
  /** `frame` is the number of the one at `source`. */
  detect(source: Address, ticks: number, levels: Address, frame: number): void;
}

export type DetectorFactory = (workspace: ShapingWorkspace, channels: number, tickFrames: number) => Detector;

export interface GainLaw {
  /** The ticks by which its gains lag the levels. */
  lookAhead: number;
  /** The ticks after which a level no longer shows in the gain. */
  memory: number;
  reset(): void;
  /** Replaces each tick's level with a gain. Both are factors. */
  follow(values: Float64Array): void;
}

export const samplePeaks: DetectorFactory = ({ kernels }, channels, tickFrames) => ({
  reach: 0,
  detect: (source, ticks, levels) => kernels.findTickPeaks(source, ticks, tickFrames * channels, levels),
});

/** Its figure is the `reduction`, in decibels. Ticks lie on a grid from frame 0, so the blocks' sizes do not matter. */
export class GainRider implements StreamProcessor {
  readonly warmUp: number;
  readonly latency: number;
  readonly #kernels: ShapingWorkspace['kernels'];
  readonly #detector: Detector;
  readonly #law: GainLaw;
  readonly #channels: number;
  readonly #tickFrames: number;
  readonly #tickSamples: number;
  /** The samples by which the detector's ticks, and the gains' ticks, lag the newest one. */
  readonly #detectorLag: number;
  readonly #gainLag: number;
  /** `#history` samples that are still needed, and then the `#waiting` ones, which fill no tick yet. */
  readonly #input: Float64Array;
  readonly #history: number;
  #waiting = 0;
  /** The first frame of the detector's next tick. */
  #frame = 0;
  /** It starts with what is left of the last tick. */
  readonly #output: Float64Array;
  /** The last gain, and then those of the new ticks. */
  readonly #gains: Float64Array;
  readonly #ramp: Address;
  readonly #makeUp: number;

  /** `makeUp` is a factor for the whole output, which a detector with a band does not allow. */
  constructor({ channels, sampleRate }: AudioShape, createDetector: DetectorFactory, law: GainLaw, makeUp = 1) {
    this.#makeUp = makeUp;
    const workspace = createWorkspace();
    const tickFrames = (this.#tickFrames = tickFramesAt(sampleRate));
    const tickSamples = (this.#tickSamples = tickFrames * channels);
    this.#kernels = workspace.kernels;
    this.#detector = createDetector(workspace, channels, tickFrames);
    this.#law = law;
    this.#channels = channels;
    const reachTicks = Math.ceil(this.#detector.reach / tickFrames);
    this.latency = (1 + reachTicks + law.lookAhead) * tickFrames;
    this.warmUp = (2 + reachTicks + law.memory) * tickFrames;
    this.#detectorLag = reachTicks * tickSamples;
    this.#gainLag = this.#detectorLag + law.lookAhead * tickSamples;
    this.#history = Math.max(this.#gainLag, 2 * this.#detectorLag);
    const ramp = Float64Array.from({ length: tickSamples }, (_, at) => (Math.floor(at / channels) + 1) / tickFrames);
    this.#ramp = workspace.store(ramp);
    const room = MAX_DETECTED_FRAMES * channels;
    const counts = [this.#history + room, tickSamples + room, 1 + room / tickSamples];
    [this.#input, this.#output, this.#gains] = counts
      .map((count) => workspace.allocate(count * 8))
      .map((address, index) => workspace.doubles(address, counts[index]));
  }

  reset(frame: number): void {
    this.#waiting = (frame & (this.#tickFrames - 1)) * this.#channels;
    this.#frame = frame - (this.#waiting + this.#detectorLag) / this.#channels;
    this.#input.fill(0, 0, this.#history + this.#waiting);
    this.#output.fill(0, 0, this.#tickSamples);
    this.#gains[0] = this.#makeUp;
    this.#law.reset();
  }

  process(block: Float64Array, figures: Figures): void {
    const left = this.#tickSamples - this.#waiting;
    const available = this.#waiting + block.length;
    const ticks = Math.floor(available / this.#tickSamples);
    const used = ticks * this.#tickSamples;
    this.#input.set(block, this.#history + this.#waiting);
    this.#ride(ticks, this.#output.byteOffset + left * 8, figures);
    block.set(this.#output.subarray(0, block.length));
    this.#output.copyWithin(0, block.length, left + used);
    this.#input.copyWithin(0, used, this.#history + available);
    this.#waiting = available - used;
  }

  #ride(ticks: number, target: Address, figures: Figures): void {
    const gains = this.#gains;
    const newest = this.#input.byteOffset + this.#history * 8;
    const source = newest - this.#gainLag * 8;
    this.#detector.detect(newest - this.#detectorLag * 8, ticks, gains.byteOffset + 8, this.#frame);
    this.#frame += ticks * this.#tickFrames;
    this.#law.follow(gains.subarray(1, 1 + ticks));
    let lowest = 1;
    for (let tick = 1; tick <= ticks; tick++) {
      if (gains[tick] < lowest) lowest = gains[tick];
      gains[tick] *= this.#makeUp;
    }
    const band = this.#detector.band ?? source;
    this.#kernels.applyGains(source, band, target, ticks, this.#tickSamples, gains.byteOffset, this.#ramp);
    raiseMaximum(figures, 'reduction', 20 * Math.log10(1 / lowest));
    gains[0] = gains[ticks];
  }
}
