import { amplifyWithRamps } from '../audio/edits/levels.ts';
import { factorOf } from '../model/measurements.ts';
import { defineStep } from './kind.ts';
import { length, number } from './params.ts';

export const RAMP = length({ label: 'Ramps at its ends', default: '5ms' });

export const gainStep = defineStep({
  label: 'Gain',
  help: 'change the level',
  group: 'Level',
  params: { value: number({ label: 'Gain', unit: 'dB', min: -200, max: 200, default: 0, required: true }), ramp: RAMP },
  edit: ({ list, span }, { value, ramp }) => (value === 0 ? null : amplifyWithRamps(list, span, factorOf(value), ramp)),
});
