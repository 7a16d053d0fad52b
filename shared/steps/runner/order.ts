// The order in which an export's flags and steps apply.
import type { ExportOptions } from '../../model/export-options.ts';
import type { Step, StepRange } from '../../model/step.ts';
import { mergeRanges, type FrameRange } from '../../model/time-map.ts';
import { stepsOfFlags } from '../flags.ts';
import { kindOf } from '../table.ts';
import { activeSteps } from './chain.ts';
import { namedRanges, rangeWithin, trimmedRange, type Timeline } from './positions.ts';

/** The flags that neither move audio nor depend on where it ends. */
const IN_PLACE_FLAGS = ['pick-channels', 'silence', 'gain'];
/** Their steps do the same to a sound before a cut as after it. */
const IN_PLACE_GROUPS = ['Filter', 'Dynamics', 'Repair'];

const isInPlace = ({ step }: Step): boolean =>
  IN_PLACE_FLAGS.includes(step) || IN_PLACE_GROUPS.includes(kindOf(step).group);

/** What lies round and between the ranges. */
function gapsOf(ranges: readonly FrameRange[], frames: number): FrameRange[] {
  const merged = mergeRanges(ranges);
  return [0, ...merged.map(({ end }) => end)]
    .map((start, index) => ({ start, end: merged[index]?.start ?? frames }))
    .filter(({ start, end }) => start < end);
}

/**
 * The flags apply first. But a sample of noise is often just what they cut off, so their cuts then wait until it has been
 * used. Audio that is neither kept nor that sample still goes at once, or each slice would process the whole file.
 */
export function stepsOfOptions(options: ExportOptions, timeline: Timeline): Step[] {
  const [flags, steps] = [stepsOfFlags(options, timeline), activeSteps(options.steps ?? [])];
  const count = steps.findIndex(({ noise }) => noise !== undefined) + 1;
  const leading = steps.slice(0, count);
  if (count === 0 || !leading.every(isInPlace)) return [...flags, ...steps];

  const [noise] = namedRanges(timeline, leading[count - 1].noise as StepRange, 'use');
  const kept = trimmedRange(timeline, options.trim);
  const deleted = (options.delete ?? []).map((range) => rangeWithin(timeline, range, 'delete'));
  const removed = [...gapsOf([kept], timeline.frames), ...deleted];
  if (!removed.some(({ start, end }) => start < noise.end && end > noise.start)) return [...flags, ...steps];

  // A crossfade may need the audio before what is kept.
  const unused = options.crossfade ? [] : gapsOf([kept, noise], timeline.frames);
  return [
    ...flags.filter(isInPlace),
    ...(unused.length > 0 ? [{ step: 'delete', range: unused }] : []),
    ...leading,
    ...flags.filter((step) => !isInPlace(step)),
    ...steps.slice(count),
  ];
}
