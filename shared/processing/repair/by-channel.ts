import { mergeRanges, type FrameRange } from '../../model/time-map.ts';
import { addTotal, type Figures } from '../figures.ts';
import type { PartProcessor, ProcessorSetup } from '../processor.ts';

/** One channel of a part, with its margins. */
export interface ChannelPart {
  channel: number;
  /** To be changed in place. Their count is always the same. */
  samples: Float64Array;
  /** The frame of the first sample. */
  firstFrame: number;
  /** The indexes of the samples that will be kept. */
  kept: FrameRange;
}

export interface MendingSettings {
  /** The output is not used, and the figures say where each place is, which takes memory for each. */
  marksOnly?: boolean;
}

export interface ChannelWork extends MendingSettings {
  partFrames: number;
  /** The frames that it needs on each side of a part. */
  margin: number;
  /** Gives the indexes of what it found, if it looks for damage. */
  process(part: ChannelPart): FrameRange[] | void;
}

/** Counts a place in the part where it starts, and each of its samples in its own part. */
function notePlaces(figures: Figures, places: FrameRange[], part: FrameRange, span: FrameRange): FrameRange[] {
  return places.flatMap((place) => {
    const start = Math.max(place.start, part.start, span.start);
    const end = Math.min(place.end, part.end, span.end);
    if (start >= end) return [];
    addTotal(figures, 'samples', end - start);
    if (start === Math.max(place.start, span.start)) addTotal(figures, 'places', 1);
    return [{ start, end }];
  });
}

/** A processor that treats each channel by itself. Its figures total the `places` and the `samples` that were found. */
export function byChannel({ channels, span }: ProcessorSetup, work: ChannelWork): PartProcessor {
  const { partFrames, margin, marksOnly } = work;
  const samples = new Float64Array(partFrames + 2 * margin);
  const frames = new Float64Array(samples.length * channels);
  return {
    partFrames,
    async render(input, part, figures) {
      const firstFrame = Math.floor(part.start / partFrames) * partFrames - margin;
      const kept = { start: part.start - firstFrame, end: part.end - firstFrame };
      const found: FrameRange[] = [];
      await input.read(firstFrame, frames);
      for (let channel = 0; channel < channels; channel++) {
        takeChannel(frames, channel, channels, samples);
        const places = work.process({ channel, samples, firstFrame, kept }) ?? [];
        putChannel(samples, kept, frames, channel, channels);
        for (const { start, end } of places) found.push({ start: start + firstFrame, end: end + firstFrame });
      }
      const noted = notePlaces(figures, found, part, span);
      if (marksOnly) for (const place of mergeRanges(noted)) figures.places.push(place);
      return frames.subarray(kept.start * channels, kept.end * channels);
    },
  };
}

function takeChannel(frames: Float64Array, channel: number, channels: number, samples: Float64Array): void {
  for (let index = 0; index < samples.length; index++) samples[index] = frames[index * channels + channel];
}

function putChannel(
  samples: Float64Array,
  kept: FrameRange,
  frames: Float64Array,
  channel: number,
  channels: number,
): void {
  for (let index = kept.start; index < kept.end; index++) frames[index * channels + channel] = samples[index];
}
