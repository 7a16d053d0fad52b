import { onDocument } from '../../document/behaviours.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import type { Behaviours } from '../../services/actions.ts';
import { openDialog } from '../../services/dialogs.ts';
import { plural } from '../../ui/format.ts';
import { isWholeFileStep } from '../steps/values.ts';
import type { Step } from '../../../shared/model/step.ts';
import { batch } from './batch.ts';
import BatchDialog from './BatchDialog.vue';

const wholeFileSteps = ({ history }: EditorDocument): Step[] =>
  history.notes.flatMap(({ step }) => (step && isWholeFileStep(step) ? step : []));

function useEditsInBatch(document: EditorDocument): Promise<void> {
  const steps = wholeFileSteps(document);
  const others = document.history.notes.length - steps.length;
  batch.takeSteps(steps);
  const note =
    others > 0 ? `This leaves out ${plural(others, 'edit')} made at a place in ${document.file.name}.` : undefined;
  return openDialog(BatchDialog, { note });
}

export const batchActions = {
  batch: { run: () => openDialog(BatchDialog, {}) },
  editsToBatch: onDocument(
    useEditsInBatch,
    (document) => wholeFileSteps(document).length > 0 && batch.phase !== 'running',
  ),
} satisfies Behaviours;
