import { invert } from '../audio/edits/levels.ts';
import { defineStep } from './kind.ts';

export const invertStep = defineStep({
  label: 'Invert',
  help: 'invert the polarity',
  group: 'Level',
  params: {},
  edit: ({ list, span }) => invert(list, span),
});
