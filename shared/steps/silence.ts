import { silenceAll } from '../audio/edits/levels.ts';
import { defineStep } from './kind.ts';

export const silenceStep = defineStep({
  label: 'Silence',
  help: 'make the audio silent',
  group: 'Edit',
  params: {},
  takesAllRanges: true,
  edit: ({ list, spans }) => silenceAll(list, spans),
});
