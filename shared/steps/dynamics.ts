import { describeFigure } from '../model/describe-measurements.ts';
import { DEFAULT_TRUE_PEAK_DB, TRUE_PEAK_LIMITS } from '../model/export-options.ts';
import type { Dynamics } from '../processing/shaping/dynamics.ts';
import { checkFrequency } from './filters.ts';
import { defineStep, type Processing, type StepScope } from './kind.ts';
import { number, type Param } from './params.ts';

const time = (label: string, usual: number, min: number, max: number): Param<number> =>
  number({ label, unit: 'ms', min, max, logarithmic: min > 0, default: usual });

const dynamicsParams = (usual: Dynamics): Record<'value' | Exclude<keyof Dynamics, 'threshold'>, Param<number>> => ({
  value: number({ label: 'Threshold', unit: 'dBFS', min: -100, max: 0, default: usual.threshold }),
  ratio: number({ label: 'Ratio', min: 1, max: 100, logarithmic: true, default: usual.ratio }),
  attack: time('Attack', usual.attack, 0.01, 500),
  release: time('Release', usual.release, 1, 5000),
  knee: number({ label: 'Knee', unit: 'dB', min: 0, max: 24, default: usual.knee }),
});

export const describeDecibels = (decibels: number): string => describeFigure(decibels, 'dB');

/** `who` is the subject of its line in the report. */
export const reducing = <Settings>({ say }: StepScope, who: string, settings: Settings): Processing<Settings> => ({
  settings,
  history: who,
  onFigures: ({ maxima: { reduction = 0 } }) =>
    say(
      `the ${who} ${reduction > 0 ? `reduces the gain by up to ${describeDecibels(Math.max(0.1, reduction))}` : 'finds nothing to reduce'}`,
    ),
});

export const compressStep = defineStep({
  label: 'Compressor',
  help: 'turn down what is louder than a threshold',
  group: 'Dynamics',
  params: {
    ...dynamicsParams({ threshold: -20, ratio: 4, attack: 10, release: 100, knee: 6 }),
    makeup: number({ label: 'Make-up gain', unit: 'dB', min: 0, max: 40, default: 0 }),
  },
  streams: true,
  processor: async () => (await import('../processing/shaping/compressor.ts')).createCompressor,
  process: (context, { value, ...others }) => reducing(context, 'compressor', { threshold: value, ...others }),
});

export const gateStep = defineStep({
  label: 'Gate',
  help: 'turn down what is quieter than a threshold',
  group: 'Dynamics',
  params: {
    ...dynamicsParams({ threshold: -45, ratio: 10, attack: 2, release: 50, knee: 0 }),
    hold: time('Hold', 50, 0, 2000),
    depth: number({ label: 'Most reduction', unit: 'dB', min: 0, max: 120, default: 80 }),
  },
  streams: true,
  processor: async () => (await import('../processing/shaping/gate.ts')).createGate,
  process: (context, { value, ...others }) => reducing(context, 'gate', { threshold: value, ...others }),
});

export const deessStep = defineStep({
  label: 'De-esser',
  help: 'turn down the highs while they are louder than a threshold',
  group: 'Dynamics',
  params: {
    ...dynamicsParams({ threshold: -30, ratio: 4, attack: 1, release: 40, knee: 6 }),
    frequency: number({ label: 'From', unit: 'Hz', min: 2000, max: 16_000, logarithmic: true, default: 4000 }),
  },
  streams: true,
  processor: async () => (await import('../processing/shaping/compressor.ts')).createDeEsser,
  process(context, { value, ...others }) {
    checkFrequency('deess frequency', others.frequency, context.sampleRate);
    return reducing(context, 'de-esser', { threshold: value, ...others });
  },
});

export const CEILING = number({
  label: 'Ceiling',
  unit: 'dBTP',
  min: TRUE_PEAK_LIMITS[0],
  max: TRUE_PEAK_LIMITS[1],
  default: DEFAULT_TRUE_PEAK_DB,
});

export const limitStep = defineStep({
  label: 'Limiter',
  help: 'keep the true peak under a ceiling',
  group: 'Dynamics',
  params: {
    value: CEILING,
    gain: number({ label: 'Gain before it', unit: 'dB', min: -60, max: 60, default: 0 }),
    release: time('Release', 50, 1, 2000),
  },
  streams: true,
  processor: async () => (await import('../processing/shaping/limiter.ts')).createLimiter,
  process: (context, { value, ...others }) => reducing(context, 'limiter', { ceiling: value, ...others }),
});
