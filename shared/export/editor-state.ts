// An `AudioEditor`'s state, and its edits as plain data. Those after a step that reads audio are made when it is written.
import { copyAudio, mixedFor, withCopiedMarkers } from '../audio/edits/copies.ts';
import { replace } from '../audio/edits/timing.ts';
import type { AudioSource } from '../audio/sources.ts';
import type { Warning } from '../errors.ts';
import type { AudioFormat } from '../model/audio.ts';
import { listFrames, type EditList } from '../model/edit-list.ts';
import type { Loss, PendingEdit } from '../model/export.ts';
import type { Metadata } from '../model/metadata.ts';
import { parsePosition } from '../model/position.ts';
import { checkedMetadata } from '../model/schema.ts';
import type { StepReport, StepResult } from '../steps/kind.ts';
import { runInstantSteps, type StepsInput } from '../steps/runner/chain.ts';
import { followSteps } from '../steps/runner/follow.ts';
import { channelIndex, rangeWithin, type Timeline } from '../steps/runner/positions.ts';
import { runSteps, type StepHost, type StepsControl } from '../steps/runner/run.ts';

export interface EditorState {
  format: AudioFormat;
  loopMarkerIds: readonly number[];
  list: EditList;
  metadata: Metadata;
  losses: Loss[];
  askedLosses: Loss[];
}

export const timelineOf = (list: EditList, metadata: Metadata): Timeline => ({
  frames: listFrames(list),
  channels: list.channels,
  sampleRate: list.sampleRate,
  metadata,
});

/** One edit of a state: what the steps start from, where they report, and the state that their result makes. */
export function beginEdit(state: EditorState): {
  input: StepsInput;
  report: StepReport;
  finish(result: StepResult): EditorState;
} {
  const { list: old, format, metadata } = state;
  const list = { ...old, channelOrigins: old.channelOrigins.map((_, channel) => channel) };
  const input = { ...timelineOf(list, metadata), list, format };
  const [losses, askedLosses] = [[...state.losses], [...state.askedLosses]];
  return {
    input,
    report: { add: (kind, message, asked) => (asked ? askedLosses : losses).push({ kind, message }) },
    finish(result) {
      const followed = followSteps(input, result, state.loopMarkerIds);
      const channelOrigins = result.list.channelOrigins.map((channel) =>
        channel === null ? null : old.channelOrigins[channel],
      );
      return {
        ...state,
        list: { ...result.list, channelOrigins },
        metadata: followed.metadata,
        losses: [...losses, ...followed.losses],
        askedLosses: [...askedLosses, ...followed.askedLosses],
      };
    },
  };
}

/** A step must be instant. */
export function applyEdit(state: EditorState, edit: PendingEdit): EditorState {
  if ('metadata' in edit) return { ...state, metadata: checkedMetadata({ ...state.metadata, ...edit.metadata }) };
  const { input, report, finish } = beginEdit(state);
  if ('step' in edit) return finish(runInstantSteps(input, [edit.step], report));

  const { position, selection, from = state } = edit.paste;
  const timeline = timelineOf(from.list, from.metadata);
  const channels = selection.channels?.map((channel) => channelIndex(timeline, channel));
  const copy = copyAudio(from.list, from.metadata, { ...rangeWithin(timeline, selection, 'copy'), channels });
  const start = position === 'end' ? input.frames : parsePosition(position, input.sampleRate);
  const pasted = finish(
    replace(input.list, { start, end: start }, mixedFor(copy, input.metadata, input.list.channels)),
  );
  const { metadata, losses } = withCopiedMarkers(pasted.metadata, copy, start, input.sampleRate);
  return { ...pasted, metadata, losses: [...pasted.losses, ...losses] };
}

/** Makes the edits that had to wait for the audio. `sources` gains those that they render. */
export async function applyPendingEdits(
  first: EditorState,
  edits: readonly PendingEdit[],
  { sources, host }: { sources: (AudioSource | undefined)[]; host: StepHost },
  control: StepsControl,
): Promise<EditorState & { warnings: Warning[] }> {
  const warnings: Warning[] = [];
  let state = first;
  for (const edit of edits) {
    if (!('step' in edit)) {
      state = applyEdit(state, edit);
      continue;
    }
    const { input, report, finish } = beginEdit(state);
    const result = await runSteps({ ...input, sources }, [edit.step], { host, report }, control);
    Object.assign(sources, result.sources);
    warnings.push(...result.warnings);
    state = finish(result);
  }
  return { ...state, warnings };
}
