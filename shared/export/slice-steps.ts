// A split's steps name positions, regions and channels of the whole file. Each slice gets those that concern it.
import type { ExportOptions } from '../model/export-options.ts';
import { LOOP_POSITION, type Position } from '../model/option-values.ts';
import { parsePosition } from '../model/position.ts';
import type { Step, StepRange } from '../model/step.ts';
import { mergeRanges, type FrameRange } from '../model/time-map.ts';
import { activeSteps } from '../steps/runner/chain.ts';
import { channelIndex, namedRanges, type Timeline } from '../steps/runner/positions.ts';
import { kindOf } from '../steps/table.ts';

type Part = FrameRange & Pick<Timeline, 'metadata'> & { channel?: number };

const namesLoop = (range: StepRange): boolean =>
  typeof range !== 'string' && [range.start, range.end].includes(LOOP_POSITION);

/** `loop` is the slice's own first loop, if it has one. */
function framesOf(file: Timeline, slice: Part, step: string, range: StepRange): FrameRange[] {
  const timeline = namesLoop(range) && slice.metadata.loops.length > 0 ? { ...file, metadata: slice.metadata } : file;
  return namedRanges(timeline, range, kindOf(step).range === 'kept' ? null : `apply ${step} to`);
}

const rangesIn = (file: Timeline, slice: Part, { step, range = [] }: Step): FrameRange[] =>
  [range]
    .flat()
    .flatMap((each) => framesOf(file, slice, step, each))
    .filter(({ start, end }) => start < slice.end && end > slice.start);

function stepInSlice(file: Timeline, slice: Part, given: Step): Step[] {
  const step = { ...given };
  if (step.range !== undefined) {
    step.range = rangesIn(file, slice, step);
    if (step.range.length === 0) return [];
  }
  if (step.noise !== undefined) [step.noise] = namedRanges(file, step.noise as StepRange, 'use');
  if (slice.channel !== undefined && Array.isArray(step.channels)) {
    if (!step.channels.map((channel) => channelIndex(file, channel)).includes(slice.channel)) return [];
    delete step.channels;
  }
  if (step.at === undefined || step.at === 'end') return [step];
  const at = parsePosition(step.at as Position, file.sampleRate);
  const isLast = slice.end === file.frames;
  if (at >= slice.end && at <= file.frames && !isLast) return [];
  if (step.step !== 'overlay') return at < slice.start ? [] : [step];
  // The rest of the overlay belongs to the next slice.
  return [isLast ? step : { ...step, grow: false }];
}

export const stepsInSlice = (file: Timeline, slice: Part, steps: ExportOptions['steps'] = []): Step[] =>
  activeSteps(steps).flatMap((step) => stepInSlice(file, slice, step));

/** Whether the steps delete all of a slice, or crop to other audio. It throws for a range that the file does not have. */
export function removesSlice(file: Timeline, slice: Part, steps: ExportOptions['steps'] = []): boolean {
  const ranged = activeSteps(steps).map((step) => ({ name: step.step, ranges: rangesIn(file, slice, step) }));
  const deleted = mergeRanges(ranged.flatMap(({ name, ranges }) => (name === 'delete' ? ranges : [])));
  return (
    deleted.some(({ start, end }) => start <= slice.start && end >= slice.end) ||
    ranged.some(({ name, ranges }) => name === 'crop' && ranges.length === 0)
  );
}
