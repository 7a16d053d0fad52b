import { removeAll } from '../audio/edits/timing.ts';
import { defineStep } from './kind.ts';
import { length } from './params.ts';

export const deleteStep = defineStep({
  label: 'Delete',
  help: 'remove a range, with a crossfade centred on the cut if one is given',
  group: 'Edit',
  params: { crossfade: length({ label: 'Crossfade', default: 0 }) },
  range: 'required',
  channels: 'no',
  takesAllRanges: true,
  edit: ({ list, spans }, { crossfade }) => removeAll(list, spans, crossfade),
});
