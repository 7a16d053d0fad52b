import { crop } from '../audio/edits/timing.ts';
import { defineStep } from './kind.ts';

export const cropStep = defineStep({
  label: 'Crop',
  help: 'keep only a range',
  group: 'Edit',
  params: {},
  range: 'kept',
  channels: 'no',
  edit: ({ list, span }) => crop(list, span),
});
