import { reverse } from '../audio/edits/timing.ts';
import { defineStep } from './kind.ts';

export const reverseStep = defineStep({
  label: 'Reverse',
  help: 'play it backwards',
  group: 'Edit',
  params: {},
  edit: ({ list, span }) => reverse(list, span),
});
