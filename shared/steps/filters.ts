import { demand } from '../errors.ts';
import type { Filter } from '../processing/shaping/filter-design.ts';
import { defineStep, type StepKind } from './kind.ts';
import { number, type Param, type ParamTable } from './params.ts';

const FREQUENCY = { label: 'Frequency', unit: 'Hz', min: 1, max: 96_000, logarithmic: true } as const;
const SLOPE = number({
  label: 'Slope',
  unit: 'dB/octave',
  choices: [6, 12, 18, 24, 30, 36, 42, 48, 72, 96],
  default: 24,
});
const GAIN = number({ label: 'Gain', unit: 'dB', min: -40, max: 40, default: 0, required: true });

const frequency = (hertz: number): Param<number> => number({ ...FREQUENCY, default: hertz, required: true });
const q = (usual: number, max: number): Param<number> =>
  number({ label: 'Q', min: 0.1, max, logarithmic: true, default: usual });

export function checkFrequency(step: string, hertz: number, sampleRate: number): void {
  demand(hertz < sampleRate / 2, `${step}: ${hertz} Hz is not below half the sample rate of ${sampleRate} Hz`);
}

function describeFilter(label: string, { frequency, slope, gain, q }: Filter): string {
  const figures = [
    gain !== undefined && `${gain > 0 ? '+' : ''}${gain} dB`,
    slope && `${slope} dB an octave`,
    q && `Q ${q}`,
  ];
  return `the ${label.toLowerCase()} is applied at ${frequency} Hz, with ${figures.filter(Boolean).join(' and ')}`;
}

const filterStep = (shape: Filter['shape'], label: string, help: string, params: ParamTable): StepKind =>
  defineStep({
    label,
    help,
    group: 'Filter',
    params,
    streams: true,
    processor: async () => (await import('../processing/shaping/filter.ts')).createFilter,
    process({ sampleRate, say }, { value, ...others }) {
      const filter: Filter = { ...others, shape, frequency: Number(value) };
      checkFrequency(shape, filter.frequency, sampleRate);
      if (filter.gain === 0) return null;
      return {
        settings: filter,
        history: `${shape} ${filter.frequency} Hz`,
        onFigures: () => say(describeFilter(label, filter)),
      };
    },
  });

export const highpassStep = filterStep('highpass', 'High-pass filter', 'remove what lies below a frequency', {
  value: number({ ...FREQUENCY, default: 80 }),
  slope: SLOPE,
});

export const lowpassStep = filterStep('lowpass', 'Low-pass filter', 'remove what lies above a frequency', {
  value: frequency(3500),
  slope: SLOPE,
});

export const eqStep = filterStep('eq', 'Equaliser band', 'lift or lower what lies round a frequency', {
  value: frequency(1000),
  gain: GAIN,
  q: q(1, 30),
});

export const lowShelfStep = filterStep('low-shelf', 'Low shelf', 'lift or lower what lies below a frequency', {
  value: frequency(200),
  gain: GAIN,
  q: q(0.707, 4),
});

export const highShelfStep = filterStep('high-shelf', 'High shelf', 'lift or lower what lies above a frequency', {
  value: frequency(3000),
  gain: GAIN,
  q: q(0.707, 4),
});

export const notchStep = filterStep('notch', 'Notch filter', 'remove one frequency', {
  value: frequency(1000),
  gain: number({ label: 'Gain', unit: 'dB', min: -120, max: 0, otherwise: 'removed altogether' }),
  q: q(10, 100),
});
