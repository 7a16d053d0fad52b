// Janssen's method: fit a linear predictor to the audio round a gap, fill the gap from it, and repeat. Long models suit
// held notes and short ones speech, so the fill is the mean of three.
import { dropoutMargin, findDropouts } from '../../audio/analysis/damage/dropouts.ts';
import { sineWindow } from '../../dsp/stft/stft.ts';
import type { FrameRange } from '../../model/time-map.ts';
import type { ProcessorFactory } from '../processor.ts';
import { byChannel, type MendingSettings } from './by-channel.ts';
import { Predictor } from './predictor.ts';

export interface GapSettings extends MendingSettings {
  /** Whether the span is the gap. Otherwise the span is searched for dropouts. */
  fillsSpan?: boolean;
}

/** In seconds, for a gap of `USUAL_SECONDS`: the audio on each side, and the model's order. */
const MODELS = [
  { context: 0.03, order: 0.015, rounds: 3 },
  { context: 0.025, order: 0.007, rounds: 1 },
  { context: 0.1, order: 0.035, rounds: 2 },
];
const LONGEST = MODELS[MODELS.length - 1];
const USUAL_SECONDS = 0.02;
/** The work grows with its square. */
const MAX_ORDER = 4096;
const PART_FRAMES = 1 << 17;

/** The frames that each of the `MODELS`' seconds stands for. */
function scaleFor(gapFrames: number, sampleRate: number): number {
  return Math.min(MAX_ORDER / LONGEST.order, Math.max(sampleRate / 2, gapFrames / USUAL_SECONDS, 1000));
}

/** What should lie in a gap of the samples. */
function fillOf(
  samples: Float64Array,
  { start, end }: FrameRange,
  sampleRate: number,
  predictor: Predictor,
): Float64Array {
  const scale = scaleFor(end - start, sampleRate);
  const reach = Math.ceil(LONGEST.context * scale);
  const gap = { start: reach, end: reach + end - start };
  const fills: Float64Array[] = [];
  predictor.samples.set(samples.subarray(start - reach, end + reach));
  predictor.samples.fill(0, gap.start, gap.end);
  for (const model of MODELS) {
    const context = Math.floor(model.context * scale);
    const stretch = { start: gap.start - context, end: gap.end + context };
    const count = stretch.end - stretch.start;
    for (let index = 0; index < count; index++) predictor.weights[index] = sineWindow((index + 0.5) / count) ** 2;
    for (let round = 0; round < model.rounds; round++) {
      predictor.fitWeighted(stretch, Math.floor(model.order * scale));
      predictor.interpolate(gap);
    }
    fills.push(predictor.samples.slice(gap.start, gap.end));
  }
  return consensusOf(fills);
}

/** The mean of some guesses, turned down toward the middle of the gap by as much as they disagree. */
function consensusOf(fills: readonly Float64Array[]): Float64Array {
  const mean = fills[0].map((_, index) => fills.reduce((sum, fill) => sum + fill[index], 0) / fills.length);
  const energy = mean.reduce((sum, sample) => sum + sample ** 2, Number.MIN_VALUE);
  let spread = 0;
  for (const fill of fills)
    spread += fill.reduce((sum, sample, index) => sum + (sample - mean[index]) ** 2, 0) / fills.length;
  const doubt = 1 - energy / (energy + 2 * spread);
  return mean.map((sample, index) => sample * (1 - doubt * sineWindow((index + 0.5) / mean.length)));
}

export const createGapFiller: ProcessorFactory<GapSettings> = ({ fillsSpan, marksOnly }, setup) => {
  const { sampleRate, span } = setup;
  const maxGap = fillsSpan ? span.end - span.start : dropoutMargin(sampleRate);
  const reach = Math.ceil(LONGEST.context * scaleFor(maxGap, sampleRate));
  const margin = 2 * maxGap + reach;
  const predictor = new Predictor(maxGap + 2 * reach, maxGap + 2 * reach);
  return byChannel(setup, {
    partFrames: PART_FRAMES,
    margin,
    marksOnly,
    process({ samples, firstFrame, kept }) {
      const gaps = fillsSpan
        ? [{ start: span.start - firstFrame, end: span.end - firstFrame }]
        : findDropouts(samples, 0, { channels: 1, sampleRate }, { start: kept.start - maxGap, end: kept.end }).filter(
            ({ end }) => end > kept.start,
          );
      // All are worked out before any is filled, so that a gap gets the same fill in both parts that it touches.
      const fills = marksOnly ? [] : gaps.map((gap) => fillOf(samples, gap, sampleRate, predictor));
      fills.forEach((fill, index) => samples.set(fill, gaps[index].start));
      return gaps;
    },
  });
};
