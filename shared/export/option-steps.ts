// Runs the steps that export options ask for.
import type { AudioChange } from '../model/audio-change.ts';
import { wholeSource } from '../model/edit-list.ts';
import type { ExportOptions } from '../model/export-options.ts';
import type { Loss } from '../model/export.ts';
import type { Metadata } from '../model/metadata.ts';
import { placeLoop } from '../model/parts/loops.ts';
import { identityMap, moveLoop, withRate } from '../model/time-map.ts';
import { moveMarkers } from '../steps/runner/chain.ts';
import { withAdditions } from '../steps/runner/additions.ts';
import { findSpoiltSeams } from '../steps/runner/follow.ts';
import { stepsOfOptions } from '../steps/runner/order.ts';
import { runSteps, type StepsControl, type StepsResult } from '../steps/runner/run.ts';
import type { ExportInput } from './input.ts';

export interface OptionSteps extends StepsResult {
  /** Its list is another than the input's. */
  isChanged: boolean;
  /** For the report. They are kept, so that planning again need not run the steps again. */
  lines: [kind: Loss['kind'], message: string, asked?: boolean][];
}

/** The time map and the channels' origins of the result lead from the input. */
export async function runOptionSteps(
  input: ExportInput,
  options: ExportOptions,
  control: StepsControl,
): Promise<OptionSteps> {
  const list = { ...input.list, channelOrigins: input.list.channelOrigins.map((_, channel) => channel) };
  const lines: OptionSteps['lines'] = [];
  const result = await runSteps(
    { ...input, list, format: input.document.track.format },
    stepsOfOptions(options, input),
    { host: input.host, report: { add: (...line) => lines.push(line) } },
    control,
  );
  const isChanged = result.list !== list;
  if (isChanged && !control.quick && options.metadata !== 'none')
    for (const { kind, message } of await findSpoiltSeams(result.sources, list, input.metadata.loops, result))
      lines.push([kind, message]);
  return { ...result, isChanged, lines };
}

/** `change` holds the change of rate that follows the steps. */
export function withStepMarkers(
  metadata: Metadata,
  { list, markers, loop, bpm, timeMap }: StepsResult,
  change: AudioChange | null,
): Metadata {
  const resampling = withRate(identityMap(timeMap.frames), change?.timeMap.ratio ?? 1);
  return withAdditions(metadata, {
    list,
    bpm,
    markers: moveMarkers(markers, resampling),
    loop: loop && moveLoop(resampling, loop),
  });
}

/** Names the file's own loops that its user's edits have made click, if they are still among the metadata. */
export async function seamsSpoiltByEdits({ document, sources, list, edited, metadata }: ExportInput): Promise<Loss[]> {
  if (!edited || list.originFrames !== document.track.frames) return [];
  const { timeMap } = edited;
  const kept = document.metadata.loops.filter((loop) => {
    const placed = placeLoop(loop, timeMap);
    return metadata.loops.some(({ start, end }) => start === placed?.start && end === placed.end);
  });
  return findSpoiltSeams(sources, wholeSource(document.track), kept, { list, timeMap });
}
