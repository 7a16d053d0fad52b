// The two ways in which the window reaches the runner: at once in the page, or on a job thread.
import { EarmarkError } from '../../../shared/errors.ts';
import { fromJson, toJson } from '../../../shared/ipc.ts';
import type { StepLine, StepsOutcome } from '../../../shared/ipc/steps.ts';
import type { Step } from '../../../shared/model/step.ts';
import { isInstant } from '../../../shared/steps/kind.ts';
import { runInstantSteps, type StepsInput } from '../../../shared/steps/runner/chain.ts';
import { kindOf } from '../../../shared/steps/table.ts';
import { withOwnChannels } from '../../document/audio-edits.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { learnSource } from '../../document/sources.ts';
import { request } from '../../services/bridge.ts';
import { ask } from '../../services/dialogs.ts';
import { sentence } from '../../ui/format.ts';

export const isInstantStep = ({ step }: Step): boolean => isInstant(kindOf(step));

export function stepsInput({ audio, frames, channels, sampleRate, metadata, facts }: EditorDocument): StepsInput {
  return { list: withOwnChannels(audio), frames, channels, sampleRate, metadata, format: facts.track.format };
}

export function runInPage(input: StepsInput, step: Step): StepsOutcome {
  const lines: StepLine[] = [];
  const result = runInstantSteps(input, [step], {
    add: (kind, message, asked = false) => void lines.push({ kind, message, asked }),
  });
  return { ...result, changesAudio: result.list !== input.list, lines, spoiltSeams: [] };
}

/** Gives a function for the outcome. Call it just before the edit, as the page forgets sources that no edit uses. */
export async function runOnThread(
  document: EditorDocument,
  { list, sampleRate, metadata }: StepsInput,
  step: Step,
  { task, preview }: { task: number; preview: boolean },
): Promise<() => StepsOutcome> {
  const input = { document: document.handle, list, sampleRate, metadata: toJson(metadata), steps: [step] };
  const { outcome, sources, damage } = await request('runSteps', { ...input, task, preview });
  // Once it is rendered, a save could no longer tell that the audio was damaged.
  const text = `${sentence(damage ?? '')}. What cannot be read stays silent in the result.`;
  if (damage && !(await ask('The audio is damaged', text, ['Salvage'], { cautious: true })))
    throw new EarmarkError('cancelled', 'cancelled');
  return () => {
    sources.forEach(learnSource);
    return fromJson(outcome);
  };
}
