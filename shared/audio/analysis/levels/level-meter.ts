import { roundUp } from '../../../io/bytes.ts';
import { KernelWorkspace, type Address } from '../../../io/kernel-module.ts';
import type { ClippedRun } from '../../../model/measurements.ts';
import type { Analyser, AudioShape } from '../analyser.ts';
import { ClipFinder } from './clipping.ts';
import { kWeighting, MIN_WEIGHTED_RATE } from './k-weighting.ts';
import { levelKernels, type LevelKernels } from './kernels.ts';
import { PowerGatherer, type Powers } from './loudness.ts';
import { TruePeakFinder } from './true-peak.ts';

const BLOCK_SAMPLES = 1 << 13;
const MIN_BLOCK_FRAMES = 64;
const GREATEST_SAMPLE = 1e100;
const MAX_LISTED_RUNS = 100_000;

// What is kept for each pair of channels, as places in an array of doubles. Each item has a value for either channel.
const [SUMS, SQUARES, BLOCK_PEAKS, WEIGHTS, FILTER_STATE, PAIR_DOUBLES] = [0, 2, 4, 6, 8, 16];

export interface LevelSettings {
  /** From `channelWeights`. */
  weights: readonly number[];
  /** From `fullScaleOf`. Without it, clipped runs are not looked for. */
  fullScale?: number;
  /** False saves half the work, and leaves the true peaks at 0. */
  truePeak?: boolean;
}

/** Amplitudes, where full scale is 1. */
export interface ChannelLevels {
  samplePeak: number;
  truePeak: number;
  rms: number;
  dcOffset: number;
}

export interface Levels {
  frames: number;
  channels: ChannelLevels[];
  powers: Powers;
  clippedRuns: ClippedRun[];
  clippedRunCount: number;
}

/** Making a workspace costs more than measuring a short file does, so a meter that has finished hands its own on. */
let spareWorkspace: KernelWorkspace<LevelKernels> | undefined;

/** Loudness, peaks, RMS, DC offset and clipping. They are one analyser because they share their kernels' work. */
export class LevelMeter implements Analyser<Levels> {
  readonly #workspace = spareWorkspace ?? new KernelWorkspace(levelKernels);
  readonly #channels: number;
  readonly #hasLoudness: boolean;
  readonly #hasTruePeak: boolean;
  readonly #filter: Address;
  readonly #pairs: Float64Array;
  /** The kernels see blocks of this one size, whatever is pushed. */
  readonly #block: Float64Array;
  readonly #samplePeaks: Float64Array;
  readonly #truePeaks: TruePeakFinder;
  readonly #powers: PowerGatherer;
  readonly #clips: ClipFinder | null;
  #samplesInBlock = 0;
  #frame = 0;

  constructor({ channels, sampleRate }: AudioShape, { weights, fullScale, truePeak = true }: LevelSettings) {
    spareWorkspace = undefined;
    const workspace = this.#workspace;
    const blockFrames = roundUp(Math.ceil(BLOCK_SAMPLES / channels), MIN_BLOCK_FRAMES);
    const pairDoubles = Math.ceil(channels / 2) * PAIR_DOUBLES;
    const [block, pairs] = [workspace.allocate(blockFrames * channels * 8), workspace.allocate(pairDoubles * 8)];
    this.#filter = workspace.store(kWeighting(sampleRate));
    this.#truePeaks = new TruePeakFinder(workspace, channels, blockFrames);
    this.#block = workspace.doubles(block, blockFrames * channels);
    // With an odd count of channels, the last pair of a block reaches one sample past it.
    workspace.doubles(block + this.#block.byteLength, 1).fill(0);
    this.#pairs = workspace.doubles(pairs, pairDoubles).fill(0);
    for (let channel = 0; channel < channels; channel++) this.#pairs[placeOf(channel, WEIGHTS)] = weights[channel];
    this.#channels = channels;
    this.#hasLoudness = sampleRate >= MIN_WEIGHTED_RATE;
    this.#hasTruePeak = truePeak;
    this.#samplePeaks = new Float64Array(channels);
    this.#powers = new PowerGatherer(sampleRate);
    this.#clips = fullScale === undefined ? null : new ClipFinder(channels, fullScale, MAX_LISTED_RUNS);
  }

  push(samples: Float64Array): void {
    for (let at = 0; at < samples.length;) {
      const part = samples.subarray(at, at + this.#block.length - this.#samplesInBlock);
      this.#block.set(part, this.#samplesInBlock);
      this.#samplesInBlock += part.length;
      at += part.length;
      if (this.#samplesInBlock === this.#block.length) this.#measureBlock(false);
    }
  }

  finish(): Levels {
    this.#block.fill(0, this.#samplesInBlock);
    this.#measureBlock(true);
    const frames = this.#frame;
    const channels = Array.from(this.#samplePeaks, (samplePeak, channel) => ({
      samplePeak,
      truePeak: this.#truePeaks.peaks[channel],
      rms: Math.sqrt(this.#pairs[placeOf(channel, SQUARES)] / (frames || 1)),
      dcOffset: this.#pairs[placeOf(channel, SUMS)] / (frames || 1),
    }));
    this.#workspace.freeAll();
    spareWorkspace = this.#workspace;
    const clipping = this.#clips?.finish() ?? { clippedRuns: [], clippedRunCount: 0 };
    return { frames, channels, powers: this.#powers.finish(), ...clipping };
  }

  #measureBlock(isLast: boolean): void {
    const channels = this.#channels;
    const frames = this.#samplesInBlock / channels;
    for (let channel = 0; channel < channels; channel++) {
      if (channel % 2 === 0 && !this.#survey(channel, frames)) {
        this.#cleanBlock();
        this.#survey(channel, frames);
      }
      const peak = this.#pairs[placeOf(channel, BLOCK_PEAKS)];
      this.#samplePeaks[channel] = Math.max(this.#samplePeaks[channel], peak);
      if (this.#hasTruePeak) this.#truePeaks.take(channel, frames, peak, isLast);
      if (this.#clips && peak >= this.#clips.leastPeak) {
        this.#clips.scan(this.#block.subarray(0, this.#samplesInBlock), channel, this.#frame);
      }
    }
    if (this.#hasLoudness) this.#weighBlock(frames);
    this.#frame += frames;
    this.#samplesInBlock = 0;
  }

  #survey(channel: number, frames: number): boolean {
    const source = this.#block.byteOffset + channel * 8;
    const first = this.#truePeaks.planeOf(channel);
    const second = this.#truePeaks.planeOf(channel + 1);
    return this.#workspace.kernels.survey(
      source,
      frames,
      this.#channels * 8,
      this.#addressOf(channel, SUMS),
      first,
      second,
    );
  }

  /** What is not finite counts as 0, and so does what is too great to be squared and summed. */
  #cleanBlock(): void {
    const block = this.#block;
    for (let index = 0; index < block.length; index++)
      if (!(Math.abs(block[index]) < GREATEST_SAMPLE)) block[index] = 0;
  }

  #weighBlock(frames: number): void {
    const frameBytes = this.#channels * 8;
    for (let done = 0; done < frames;) {
      const count = Math.min(frames - done, this.#powers.framesLeftInTick);
      let energy = 0;
      for (let channel = 0; channel < this.#channels; channel += 2) {
        const source = this.#block.byteOffset + done * frameBytes + channel * 8;
        const state = this.#addressOf(channel, FILTER_STATE);
        const weights = this.#addressOf(channel, WEIGHTS);
        energy += this.#workspace.kernels.weigh(source, count, frameBytes, this.#filter, state, weights);
      }
      this.#powers.add(count, energy);
      done += count;
    }
  }

  #addressOf(channel: number, item: number): Address {
    return this.#pairs.byteOffset + placeOf(channel, item) * 8;
  }
}

const placeOf = (channel: number, item: number): number => (channel >> 1) * PAIR_DOUBLES + item + (channel & 1);
