import { defineStep } from './kind.ts';
import { number } from './params.ts';

export const speedStep = defineStep({
  label: 'Speed',
  help: 'play it faster and higher, or slower and lower, as with tape',
  group: 'Time and pitch',
  params: { value: number({ label: 'Speed', min: 0.1, max: 10, logarithmic: true, default: 1, required: true }) },
  channels: 'no',
  processor: async () => (await import('../processing/speed.ts')).createSpeedChanger,
  process: (_, { value }) =>
    value === 1
      ? null
      : { settings: null, lengthFactor: 1 / value, semitones: 12 * Math.log2(value), history: `speed ${value}` },
});
