// Which step's form is open, and how its preview is heard.
import { shallowReactive } from 'vue';
import type { Step } from '../../../shared/model/step.ts';
import { notices } from '../../services/notices.ts';
import { panes } from '../../services/panes.ts';
import { rememberedStep } from './values.ts';

export const form = shallowReactive({
  /** Without the range and the channels, which are those of the selection. */
  step: { step: '' } as Step,
  /** Counts the times that a form was asked for, as each gives it the focus. */
  openings: 0,
  bypassed: false,
  hearsRemoved: false,
});

export const isFormOpen = (): boolean => panes.bar === 'step';

/** `values` take the place of those that the step was last given. */
export function openStep(name: string, values: Record<string, unknown> = {}): void {
  Object.assign(form, { step: { ...rememberedStep(name), ...values }, bypassed: false, hearsRemoved: false });
  // What the step before found would be taken for this one's.
  notices.value = notices.value.filter(({ tone }) => tone !== 'info');
  panes.bar = 'step';
  form.openings++;
}
