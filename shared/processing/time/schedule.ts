// Says where each of the vocoder's windows is taken from and where it goes. Round an onset the windows keep their
// spacing, so that the attack comes out once, as sharp as it was and at its exact place. The audio between makes up for it.
import { OnsetFinder } from '../../audio/analysis/onsets.ts';
import type { ProcessorInput, ProcessorSetup } from '../processor.ts';

const OVERLAP = 3;
const ONSET_SENSITIVITY = 75;
const MIN_ONSET_GAP_SECONDS = 0.04;
/** Onsets are found in blocks that each start afresh, after a lead-in, so that they do not depend on what was read before. */
const ONSET_BLOCK = { seconds: 2, leadSeconds: 0.1, maxSamples: 1 << 18 };
const MAX_CACHED_BLOCKS = 64;
/** The part of the way to the next onset's share that may keep its speed. */
const MAX_UNSTRETCHED_PART = 0.8;

/** The middle of a window in the input, and the onset that it holds unstretched, if any. */
export interface Source {
  centre: number;
  onset: number | null;
}

/** Windows are numbered from the one at the start of the span. A loop has the same ones each time round. */
export class Schedule {
  readonly #input: ProcessorInput;
  readonly #setup: ProcessorSetup;
  readonly #size: number;
  readonly #factor: number;
  /** So many windows take so many frames of output. */
  readonly #period: { windows: number; frames: number };
  readonly #blockFrames: number;
  readonly #blocks = new Map<number, number[]>();
  #samples?: Float64Array;

  constructor(input: ProcessorInput, setup: ProcessorSetup, size: number) {
    const { span, outputFrames, sampleRate, channels } = setup;
    this.#input = input;
    this.#setup = setup;
    this.#size = size;
    this.#factor = outputFrames / (span.end - span.start);
    const hop = Math.ceil(Math.min(size / OVERLAP, (size * this.#factor) / 2));
    this.#period = setup.isLoop
      ? { windows: Math.ceil(outputFrames / hop), frames: outputFrames }
      : { windows: 1, frames: hop };
    this.#blockFrames = Math.ceil(Math.min(ONSET_BLOCK.seconds * sampleRate, ONSET_BLOCK.maxSamples / channels));
  }

  /** The windows in so many frames of output. */
  windowsIn(frames: number): number {
    return (frames * this.#period.windows) / this.#period.frames;
  }

  /** The middle of a window in the output. */
  targetOf(window: number): number {
    return this.#setup.span.start + Math.floor((window * this.#period.frames) / this.#period.windows);
  }

  async sourceOf(window: number): Promise<Source> {
    const { span, isLoop } = this.#setup;
    const round = isLoop ? Math.floor(window / this.#period.windows) : 0;
    const { centre, onset } = await this.#warp(this.targetOf(window - round * this.#period.windows) - span.start);
    const origin = span.start + round * (span.end - span.start);
    return { centre: origin + centre, onset: onset === null ? null : origin + onset };
  }

  /** From here on, frames count from the start of the span. */
  async #warp(target: number): Promise<Source> {
    const factor = this.#factor;
    const even = target / factor;
    const reach = 2 * this.#size * Math.max(1, 1 / factor);
    const onsets = await this.#onsetsBetween(even - 2 * reach, even + 2 * reach);
    const before = onsets.findLast((onset) => onset <= even) ?? -Infinity;
    const after = onsets.find((onset) => onset > even) ?? Infinity;
    const onset = even - before <= after - even ? before : after;
    const share = Math.min(reach, (after - before) / 2);
    if (!(Math.abs(even - onset) < share)) return { centre: Math.round(even), onset: null };

    const offset = target - Math.round(onset * factor);
    const kept = Math.min(this.#size / 2, MAX_UNSTRETCHED_PART * share * Math.min(1, factor));
    if (Math.abs(offset) <= kept) return { centre: onset + offset, onset };
    const distance = kept + ((Math.abs(offset) - kept) * (share - kept)) / (share * factor - kept);
    return { centre: onset + Math.round(Math.sign(offset) * distance), onset: null };
  }

  async #onsetsBetween(from: number, to: number): Promise<number[]> {
    const { span, isLoop } = this.#setup;
    const length = span.end - span.start;
    // A loop this short is a waveform, and no rhythm.
    if (isLoop && length < 2 * this.#size) return [];
    const onsets: number[] = [];
    for (let block = Math.floor(from / this.#blockFrames); block * this.#blockFrames <= to; block++) {
      onsets.push(...(this.#blocks.get(block) ?? (await this.#findOnsets(block))));
    }
    if (isLoop) return onsets;
    // The ends of the span are kept like onsets, so that it meets the audio round it.
    const within = onsets.filter((onset) => onset >= 0 && onset < length);
    const isFree = (end: number): boolean => within.every((onset) => Math.abs(onset - end) > this.#size / 4);
    return [...[0].filter(isFree), ...within, ...[length].filter(isFree)];
  }

  async #findOnsets(block: number): Promise<number[]> {
    const { span, channels, sampleRate } = this.#setup;
    const lead = Math.ceil(Math.min(ONSET_BLOCK.leadSeconds * sampleRate, this.#blockFrames));
    const start = block * this.#blockFrames;
    this.#samples ??= new Float64Array((this.#blockFrames + 2 * lead) * channels);
    await this.#input.read(span.start + start - lead, this.#samples);
    const settings = { sensitivity: ONSET_SENSITIVITY, gapFrames: MIN_ONSET_GAP_SECONDS * sampleRate };
    const finder = new OnsetFinder(this.#setup, settings);
    finder.push(this.#samples);
    const onsets = finder
      .finish()
      .map(({ position }) => start - lead + position)
      .filter((onset) => onset >= start && onset < start + this.#blockFrames);
    if (this.#blocks.size >= MAX_CACHED_BLOCKS) this.#blocks.clear();
    this.#blocks.set(block, onsets);
    return onsets;
  }
}
