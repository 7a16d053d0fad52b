// A click is a short run of samples that a linear predictor cannot explain, in audio that it explains well on both sides.
// Drums, plucks and the pulses of a voice surprise it too, so most of the work is telling those apart.
import { frameSizeFor } from '../../dsp/stft/stft.ts';
import { mergeRanges, type FrameRange } from '../../model/time-map.ts';
import { bestExtent } from './click-extent.ts';
import { clickShape } from './click-shape.ts';
import { Predictor } from './predictor.ts';

/** The order of the model that finds clicks. That which mends them has a third of a block. */
const ORDER = 32;
const BLOCK_SECONDS = 0.023;
const MENDING_BLOCKS = 6;
/** The blocks at each end of the samples that are only listened to. */
export const CONTEXT_BLOCKS = 4;
/** A loud click hides softer ones, so the blocks round it are searched again. */
const PASSES = 3;
/** An error is suspect at this many times the usual one, and never below -80 dBFS. */
const SUSPECT_RATIO = 6;
const MIN_ERROR = 1e-4;
/** How far a click may start from its first large error, in samples. */
const LEAD = 8;
const LAG = 4;
/** A burst of errors is over after this many small ones. */
const CALM_SAMPLES = 24;
const MAX_CLICK_SECONDS = 0.003;
const MAX_CLICK_SAMPLES = 256;
/** The audio that must be ordinary on each side of a click. */
const NEAR_SECONDS = 0.0015;
/** The longest period of a pulsed tone. */
const PERIOD_SECONDS = 0.026;

// What mending must save, in powers of the usual error.
const SAVING_FOR_EXTENT = 10;
const MIN_SAVING = 100;
const MIN_SAVING_PER_SAMPLE = 30;
const UNMISTAKABLE_SAVING = 1000;

function peakOf(values: Float64Array, start = 0, end = values.length): number {
  let peak = 0;
  for (let index = start; index < end; index++) peak = Math.max(peak, Math.abs(values[index]));
  return peak;
}

function powerOf(values: Float64Array, start: number, end: number): number {
  let sum = 0;
  for (let index = start; index < end; index++) sum += values[index] ** 2;
  return sum / (end - start);
}

export const clickBlockFrames = (sampleRate: number): number => Math.max(256, frameSizeFor(BLOCK_SECONDS, sampleRate));

export class ClickMender {
  readonly #block: number;
  readonly #maxLength: number;
  readonly #near: number;
  readonly #period: number;
  readonly #predictor: Predictor;
  /** Each sample's error, by the model of its block. */
  readonly #errors: Float64Array;

  /** `sampleCount` is a multiple of the block. */
  constructor(sampleRate: number, sampleCount: number) {
    const block = (this.#block = clickBlockFrames(sampleRate));
    this.#maxLength = Math.min(MAX_CLICK_SAMPLES, Math.max(80, Math.ceil(MAX_CLICK_SECONDS * sampleRate)));
    this.#near = Math.max(CALM_SAMPLES, Math.ceil(NEAR_SECONDS * sampleRate));
    this.#period = Math.max(2 * LEAD, Math.ceil(PERIOD_SECONDS * sampleRate));
    this.#predictor = new Predictor(sampleCount, MENDING_BLOCKS * block, [2 * block, MENDING_BLOCKS * block]);
    this.#errors = new Float64Array(sampleCount);
  }

  /** Mends the samples in place, and gives the clicks in order. The step at an end of the `audio` is no click. */
  mend(samples: Float64Array, audio: FrameRange): FrameRange[] {
    const block = this.#block;
    const found: FrameRange[] = [];
    this.#predictor.samples.set(samples);
    this.#errors.fill(0);
    let starts = Array.from(
      { length: samples.length / block - 2 * CONTEXT_BLOCKS },
      (_, index) => (index + CONTEXT_BLOCKS) * block,
    );
    for (let pass = 0; pass < PASSES; pass++) {
      const suspects = starts.flatMap((start) => this.#suspectsOf(start));
      const clicks = this.#search(suspects.filter((at) => at >= audio.start + 2 * ORDER && at < audio.end - ORDER));
      found.push(...clicks);
      starts = starts.filter((start) =>
        clicks.some((click) => Math.abs(click.start - start - block / 2) < 1.5 * block),
      );
    }
    const clicks = mergeRanges(found, 2);
    for (const click of clicks) if (click.end - click.start <= this.#maxLength) this.#refine(click, samples);
    samples.set(this.#predictor.samples);
    return clicks;
  }

  #suspectsOf(start: number): number[] {
    const block = this.#block;
    this.#predictor.fit(start - block / 2, 2 * block, ORDER);
    const errors = this.#predictor.errors({ start, end: start + block });
    const limit = Math.max(SUSPECT_RATIO * this.#predictor.usualError(block), MIN_ERROR);
    const suspects = [];
    for (let index = 0; index < block; index++) if (Math.abs(errors[index]) > limit) suspects.push(start + index);
    this.#errors.set(errors, start);
    return suspects;
  }

  #search(suspects: number[]): FrameRange[] {
    const clicks: FrameRange[] = [];
    let next = 0;
    for (const [index, at] of suspects.entries()) {
      if (at < next || this.#errors[at] === 0) continue;
      const click = this.#examine(suspects, index);
      next = click?.end ?? at + LEAD;
      if (!click) continue;
      this.#errors.fill(0, click.start, click.end + ORDER);
      clicks.push(click);
    }
    return clicks;
  }

  /** Mends the click that starts at a suspect, roughly, if it is one. */
  #examine(suspects: number[], index: number): FrameRange | null {
    const at = suspects[index];
    const peak = peakOf(this.#errors, at, at + ORDER);
    const end = this.#burstEnd(this.#errors, at, 0.3 * peak);
    const before = peakOf(this.#errors, at - this.#period, at - LEAD);
    const after = peakOf(this.#errors, end + ORDER, end + ORDER + this.#period);
    // One of a row of like pulses is part of a tone.
    if (peak < 1.5 * Math.min(before, after)) return null;

    const stretch = { start: at - this.#block / 2, end: at + this.#block / 2 + this.#maxLength };
    const excluded = [{ start: at - LEAD, end: end + LEAD }];
    for (let other = index; suspects[other] < stretch.end; other++) {
      const start = suspects[other];
      if (Math.abs(this.#errors[start]) > 0.3 * peak) excluded.push({ start: start - LAG, end: start + LAG });
    }
    this.#fitWithout(stretch, excluded);
    return this.#tryMending(at, stretch, peak > 2 * Math.max(before, after) ? 0 : UNMISTAKABLE_SAVING);
  }

  #burstEnd(errors: Float64Array, start: number, limit: number): number {
    let end = start + 1;
    for (let index = end; index < end + CALM_SAMPLES && end <= start + this.#maxLength + ORDER; index++)
      if (Math.abs(errors[index]) > limit) end = index + 1;
    return end;
  }

  #fitWithout(stretch: FrameRange, excluded: FrameRange[]): void {
    const { weights } = this.#predictor;
    weights.fill(1, 0, stretch.end - stretch.start);
    for (const { start, end } of excluded)
      weights.fill(0, start - ORDER / 2 - stretch.start, end + ORDER / 2 - stretch.start);
    this.#predictor.fitWeighted(stretch, ORDER);
  }

  #tryMending(at: number, stretch: FrameRange, minSaving: number): FrameRange | null {
    const predictor = this.#predictor;
    const near = this.#near;
    const errors = predictor.errors(stretch);
    const first = at - stretch.start;
    const deviation = Math.max(1.3 * predictor.usualError(errors.length & ~1), MIN_ERROR / 100);
    const last = this.#burstEnd(errors, first, Math.max(5 * deviation, peakOf(errors, first, first + ORDER) / 50));
    if (last > first + this.#maxLength + ORDER) return null;
    const sides = [
      powerOf(errors, first - LEAD - near, first - LEAD),
      powerOf(errors, last, Math.min(last + near, errors.length)),
    ];
    const usual = Math.max(deviation ** 2, Math.min(...sides));

    const zone = { start: at - LEAD, end: stretch.start + last + LEAD + LAG };
    const { start, end, saving } = bestExtent(predictor.equations(zone), LEAD + 1 + LAG, SAVING_FOR_EXTENT * usual);
    const click = { start: zone.start + start - 1, end: zone.start + end + 1 };
    if (saving < MIN_SAVING * usual || click.end - click.start > this.#maxLength) return null;

    const old = predictor.samples.slice(click.start, click.end);
    const height = this.#subtractShape(click, usual, powerOf(old, 0, old.length));
    const needed = Math.max(minSaving, MIN_SAVING + MIN_SAVING_PER_SAMPLE * old.length);
    if (saving > needed * Math.max(...this.#errorsBeside(click)) && !this.#isPartOfSound(click, height)) return click;
    predictor.samples.set(old, click.start);
    return null;
  }

  /** Whether it is slight beside the audio, or the start of something louder. */
  #isPartOfSound({ start, end }: FrameRange, height: number): boolean {
    const { samples } = this.#predictor;
    const before = powerOf(samples, start - this.#period, start);
    const after = powerOf(samples, end, end + (this.#period >> 1));
    return height ** 2 < before / 100 || (after > 12 * before && height ** 2 < 30 * after);
  }

  /** The power of the error before a click and after it. */
  #errorsBeside({ start, end }: FrameRange): [number, number] {
    const near = this.#near;
    const errors = this.#predictor.errors({ start: start - near, end: end + near });
    return [powerOf(errors, 0, near), powerOf(errors, errors.length - near, errors.length)];
  }

  /** Gives the click's height. */
  #subtractShape(click: FrameRange, errorPower: number, variance: number): number {
    const shape = clickShape(this.#predictor.equations(click), errorPower, variance);
    shape.forEach((excess, index) => (this.#predictor.samples[click.start + index] -= excess));
    return peakOf(shape);
  }

  /** Mends a click anew with a long model, now that its neighbours are gone. */
  #refine(click: FrameRange, damaged: Float64Array): void {
    const { samples } = this.#predictor;
    const size = MENDING_BLOCKS * this.#block;
    const old = damaged.subarray(click.start, click.end);
    const roughShape = old.map((sample, index) => sample - samples[click.start + index]);
    this.#predictor.fit(click.start - size / 2, size, Math.min(512, Math.round(this.#block / 3)));
    const [before, after] = this.#errorsBeside(click);
    samples.set(old, click.start);
    this.#subtractShape(click, before + after, powerOf(roughShape, 0, old.length));
  }
}
