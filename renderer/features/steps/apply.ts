// Applies a step to a tab, as one edit of its history.
import { shallowRef } from 'vue';
import type { StepsOutcome } from '../../../shared/ipc/steps.ts';
import type { Step } from '../../../shared/model/step.ts';
import type { StepsInput } from '../../../shared/steps/runner/chain.ts';
import { withAdditions } from '../../../shared/steps/runner/additions.ts';
import { kindOf } from '../../../shared/steps/table.ts';
import { editAudio, tellOfEdit, warnOfEdit, type MetadataEdit } from '../../document/audio-edits.ts';
import { documents } from '../../document/documents.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import { notify } from '../../services/notices.ts';
import { TaskSlot } from '../../services/tasks.ts';
import { mayRaiseLevel, reportClipping } from './clipping.ts';
import { isInstantStep, runInPage, runOnThread, stepsInput } from './running.ts';
import { onSelection, stepTitle } from './values.ts';

interface Naming extends MetadataEdit {
  /** For the history. By default it is the step's label and value. */
  label?: string;
}

const LONG_MS = 3000;

/** Without its range and channels. */
export const lastStep = shallowRef<Step | null>(null);

/** The last of each tab's steps that are running or waiting. */
const queues = new WeakMap<EditorDocument, Promise<unknown>>();

const asText = (label: string, lines: readonly { message: string }[]): string =>
  `${label}: ${lines.map(({ message }) => message).join('; ')}`;

function commit(document: EditorDocument, step: Step, outcome: StepsOutcome, naming: Naming, tookLong: boolean): void {
  const { label = stepTitle(step), ...metadataEdit } = naming;
  const { changesAudio, lines, spoiltSeams } = outcome;
  const findings = lines.filter(({ asked }) => asked);
  const problems = [...lines.filter(({ asked }) => !asked), ...spoiltSeams];
  const heading =
    findings.length > 0 ? asText(label, findings) : changesAudio ? label : `${label} changes nothing here`;
  // The status bar would have moved on before the user is back from a long rendering, and a repair finds much.
  const lasting = findings.length > 0 && (tookLong || kindOf(step.step).group === 'Repair');
  if (changesAudio) editAudio(document, label, () => outcome, { ...metadataEdit, step, heading, lasting });
  else {
    const metadata = withAdditions(document.metadata, outcome, document.facts.loopMarkerIds);
    if (metadata !== document.metadata) document.edit(label, metadata);
    tellOfEdit(document, heading, [], lasting);
  }
  if (problems.length > 0) warnOfEdit(document, `${asText(label, problems)}.`);
}

/** An instant step reads no audio, so its loops are checked afterwards. */
async function reportSeams(document: EditorDocument, input: StepsInput, step: Step): Promise<void> {
  const { draft } = document;
  const checking = (task: number): Promise<() => StepsOutcome> =>
    runOnThread(document, input, step, { task, preview: true });
  const spoilt = (await new TaskSlot().run(null, checking, document))?.().spoiltSeams ?? [];
  if (spoilt.length > 0 && document.draft === draft) warnOfEdit(document, `${asText(stepTitle(step), spoilt)}.`);
}

async function applyNow(
  document: EditorDocument,
  step: Step,
  naming: Naming,
): Promise<(() => Promise<unknown>) | undefined> {
  const input = stepsInput(document);
  const { audio, history, span } = document;
  const [{ position }, started] = [history, performance.now()];
  const label = naming.label ?? stepTitle(step);
  const rendering = (task: number): Promise<() => StepsOutcome> =>
    runOnThread(document, input, step, { task, preview: false });
  const getOutcome = isInstantStep(step)
    ? () => runInPage(input, step)
    : await new TaskSlot().run(label, rendering, document);
  if (!getOutcome || !documents.value.includes(document)) return;
  if (document.audio !== audio) {
    // A save gives the same audio another source.
    if (history.position === position && document.frames === input.frames) return applyNow(document, step, naming);
    return void notify({ tone: 'warning', text: `${label}: the audio was edited meanwhile, so nothing was done.` });
  }
  const outcome = getOutcome();
  commit(document, step, outcome, naming, performance.now() - started > LONG_MS);
  if (!outcome.changesAudio) return;
  return () =>
    Promise.all([
      isInstantStep(step) && input.metadata.loops.length > 0 && reportSeams(document, input, step),
      mayRaiseLevel(input.list, outcome, span) && reportClipping(document, label),
    ]);
}

/** An instant step is applied before this returns, unless it must wait for one that is still running. */
export async function applyStep(document: EditorDocument, step: Step, naming: Naming = {}): Promise<void> {
  const { frames } = document;
  const afterWaiting = (): ReturnType<typeof applyNow> | undefined => {
    if (!documents.value.includes(document)) return;
    if (document.frames === frames || step.range === undefined) return applyNow(document, step, naming);
    notify({ tone: 'warning', text: `${stepTitle(step)}: the step before it moved the audio, so nothing was done.` });
  };
  const earlier = queues.get(document);
  const applied = earlier ? earlier.then(afterWaiting) : applyNow(document, step, naming);
  if (earlier || !isInstantStep(step)) {
    const settled: Promise<unknown> = applied
      .catch(() => {})
      .then(() => queues.get(document) === settled && queues.delete(document));
    queues.set(document, settled);
  }
  await (
    await applied
  )?.();
}

/** Applies a step to what is selected, and makes it the one to repeat. */
export function applyToSelection(document: EditorDocument, step: Step, naming?: Naming): Promise<void> {
  lastStep.value = step;
  return applyStep(document, onSelection(document, step), naming);
}
