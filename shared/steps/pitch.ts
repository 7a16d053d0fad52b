import { defineStep } from './kind.ts';
import { number } from './params.ts';
import { isBeatLoop, statedBpm } from './stretch.ts';

export const pitchStep = defineStep({
  label: 'Transpose',
  help: 'make it higher or lower, and keep its length',
  group: 'Time and pitch',
  params: { value: number({ label: 'Pitch', unit: 'semitones', min: -24, max: 24, default: 0, required: true }) },
  processor: async () => (await import('../processing/time/stretch.ts')).createTransposer,
  process(context, { value }) {
    if (value === 0) return null;
    const wraps = isBeatLoop(context, statedBpm(context));
    return {
      settings: { ratio: 2 ** (value / 12) },
      semitones: value,
      movesPhase: true,
      wraps,
      history: `pitch ${value} semitones`,
    };
  },
});
