import { stepAction, type StepActionId } from '../../../shared/actions.ts';
import { hasForm } from '../../../shared/steps/kind.ts';
import { kindOf, STEPS } from '../../../shared/steps/table.ts';
import { onDocument } from '../../document/behaviours.ts';
import type { EditorDocument } from '../../document/editor-document.ts';
import type { Behaviour, Behaviours } from '../../services/actions.ts';
import { applyToSelection, lastStep } from './apply.ts';
import { form, isFormOpen, openStep } from './form.ts';
import { rememberedStep, valuesOfBox } from './values.ts';

function canTake({ facts, frames, selection }: EditorDocument, name: string): boolean {
  const { range } = kindOf(name);
  if (range === 'required' || range === 'kept') return facts.decodable && selection !== null;
  return facts.decodable && (frames > 0 || name === 'insert-silence');
}

export const applyingAtOnce = (name: string): Behaviour =>
  onDocument(
    (document) => applyToSelection(document, rememberedStep(name)),
    (document) => canTake(document, name),
  );

const behaviourOf = (name: string): Behaviour =>
  hasForm(kindOf(name)) ? { ...applyingAtOnce(name), run: () => openStep(name) } : applyingAtOnce(name);

const fromRows: Record<StepActionId, Behaviour> = Object.fromEntries(
  Object.keys(STEPS).map((name) => [stepAction(name), behaviourOf(name)]),
);

export const stepActions = {
  ...fromRows,
  repeatStep: onDocument(
    (document) =>
      lastStep.value &&
      applyToSelection(document, { ...lastStep.value, ...valuesOfBox(document, lastStep.value.step) }),
    (document) => lastStep.value !== null && canTake(document, lastStep.value.step),
  ),
  bypass: {
    run: () => (form.bypassed = !form.bypassed),
    enabled: isFormOpen,
    checked: () => isFormOpen() && form.bypassed,
  },
} satisfies Behaviours;
