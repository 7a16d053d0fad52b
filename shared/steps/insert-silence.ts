import { insertSilence } from '../audio/edits/timing.ts';
import { defineStep } from './kind.ts';
import { length, position } from './params.ts';

export const insertSilenceStep = defineStep({
  label: 'Insert silence',
  help: 'put silence in; at=end puts it after the audio',
  group: 'Edit',
  params: {
    value: length({ label: 'Length', default: '1s', required: true }),
    at: position({ label: 'At', otherwise: 'the start' }),
  },
  range: 'no',
  channels: 'no',
  edit({ list, say }, { value, at = 0 }) {
    if (at === null) say('no silence is inserted, as its place is not in the result');
    return at === null ? null : insertSilence(list, at, value);
  },
});
