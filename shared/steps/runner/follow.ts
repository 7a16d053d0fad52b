// What steps do to the metadata, for callers that follow each edit as it is made.
import { AudioReader } from '../../audio/audio-reader.ts';
import { roughlyClicks } from '../../audio/loops/seam.ts';
import { clipAt } from '../../audio/list-signal.ts';
import type { AudioSources } from '../../audio/sources.ts';
import { describeLoop } from '../../model/describe.ts';
import { listChange, listFrames, type EditList } from '../../model/edit-list.ts';
import type { Loss } from '../../model/export.ts';
import { followChange, type Followed } from '../../model/follow-change.ts';
import type { Loop } from '../../model/metadata.ts';
import { placeLoop } from '../../model/parts/loops.ts';
import type { StepResult } from '../kind.ts';
import { withAdditions } from './additions.ts';
import type { StepsInput } from './chain.ts';

const MAX_CHECKED_LOOPS = 16;

/** The input's channels must be numbered as they stand, so that the steps' own change can be told from earlier ones. */
export function followSteps(input: StepsInput, result: StepResult, loopMarkerIds: readonly number[]): Followed {
  const { list, timeMap, semitones, transpositions, history } = result;
  const before = { ...input.format, channels: input.list.channels };
  const change = { ...listChange(list, before), timeMap, samplesChanged: true, semitones, transpositions, history };
  const followed = followChange(input.metadata, change, loopMarkerIds);
  return { ...followed, metadata: withAdditions(followed.metadata, result, loopMarkerIds) };
}

/** Names the loops that were clean in `before`, and click after an edit. */
export async function findSpoiltSeams(
  sources: AudioSources,
  before: EditList,
  loops: readonly Loop[],
  { list, timeMap }: StepResult,
): Promise<Loss[]> {
  const losses: Loss[] = [];
  for (const loop of loops.slice(0, MAX_CHECKED_LOOPS)) {
    const placed = placeLoop(loop, timeMap);
    if (!placed || placed.end > listFrames(list) || loop.end > listFrames(before)) continue;
    const { clip, end } = clipAt(list, placed.start);
    const isOnlyScaled =
      end >= placed.end && clip.layers.every(({ fades, rendered }) => fades.length === 0 && !rendered);
    if (isOnlyScaled || !(await roughlyClicks(new AudioReader(sources, list), { ...loop, ...placed }))) continue;
    if (!(await roughlyClicks(new AudioReader(sources, before), loop)))
      losses.push({ kind: 'changed', message: `${describeLoop(loop)} was clean, and now clicks at its seam` });
  }
  return losses;
}
