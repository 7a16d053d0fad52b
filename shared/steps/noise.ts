// The repairs that take a steady sound out of all the audio.
import { demand } from '../errors.ts';
import { describeFigure, describeHum } from '../model/describe-measurements.ts';
import { factorOf, decibelsOf } from '../model/measurements.ts';
import { defineStep } from './kind.ts';
import { number, range } from './params.ts';

export const dehumStep = defineStep({
  label: 'Dehum',
  help: 'remove mains hum with all its harmonics',
  group: 'Repair',
  params: { value: number({ label: 'Mains', unit: 'Hz', min: 30, max: 1000, logarithmic: true, otherwise: 'found' }) },
  measures: true,
  processor: async () => (await import('../processing/repair/dehum.ts')).createDehummer,
  async process(context, { value }) {
    const { surveyHum } = await import('../processing/repair/survey.ts');
    const mains = await surveyHum({ ...context, sound: await context.sound() }, value);
    if (!mains) return (context.say(`dehum finds no hum near ${value ?? '50 or 60'} Hz`), null);
    context.say(`dehum removes hum of ${describeHum(mains)}`);
    return { settings: { hertz: mains.frequency, frames: context.frames }, history: 'dehum', costly: true };
  },
});

export const denoiseStep = defineStep({
  label: 'Denoise',
  help: 'lower hiss and other steady noise',
  group: 'Repair',
  params: {
    value: number({ label: 'Most reduction', unit: 'dB', min: 0, max: 60, default: 18 }),
    noise: range({ label: 'Noise alone', otherwise: 'found' }),
  },
  measures: true,
  processor: async () => (await import('../processing/repair/denoise.ts')).createDenoiser,
  async process(context, { value, noise }) {
    if (value === 0) return null;
    const { noiseWindowSize, surveyNoise } = await import('../processing/repair/survey.ts');
    const minFrames = noiseWindowSize(context.sampleRate);
    demand(
      noise !== null,
      'the noise that denoise is given is not in the result; put denoise before the step that removes it',
    );
    demand(!noise || noise.end - noise.start >= minFrames, `denoise needs at least ${minFrames} frames of noise`);
    const { profiles, size, rms } = await surveyNoise({ ...context, sound: await context.sound() }, noise);
    if (rms === 0) {
      context.say(
        noise
          ? 'the noise that denoise is given is silence'
          : 'denoise finds no steady noise; name some with noise=START..END',
      );
      return null;
    }
    context.say(`denoise lowers noise of ${describeFigure(decibelsOf(rms), 'dBFS')} by up to ${value} dB`);
    return { settings: { profiles, size, minGain: factorOf(-value) }, history: `denoise ${value} dB` };
  },
});
