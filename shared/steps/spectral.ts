// The repairs that lower chosen parts of the spectrum.
import { demand } from '../errors.ts';
import { describeBand } from '../model/describe.ts';
import { factorOf } from '../model/measurements.ts';
import { defineStep } from './kind.ts';
import { band, number } from './params.ts';

export const MAX_ATTENUATION = 120;

const reduction = number({ label: 'Reduction', unit: 'dB', min: 0, max: MAX_ATTENUATION, default: 24 });

export const attenuateStep = defineStep({
  label: 'Attenuate',
  help: 'lower a band of frequencies, such as a squeak under a voice',
  group: 'Repair',
  params: {
    // People write a reduction with a minus as often as without.
    value: { ...reduction, read: (given: unknown) => reduction.read(String(given).replace(/^\s*[-−]/, '')) },
    band: band({ label: 'Band', unit: 'Hz', min: 0, max: 1_000_000, default: '1000..3000', required: true }),
  },
  processor: async () => (await import('../processing/spectral/attenuate.ts')).createAttenuator,
  process({ sampleRate }, { value, band: { low, high } }) {
    const top = sampleRate / 2;
    demand(low < top, `the band of attenuate starts at ${low} Hz, and the audio holds nothing above ${top} Hz`);
    if (value === 0) return null;
    const settings = { low, high: Math.min(high, top), gain: factorOf(-value) };
    return { settings, history: `attenuate ${describeBand(settings)} by ${value} dB` };
  },
});

export const denoiseSpeechStep = defineStep({
  label: 'Denoise speech',
  help: 'lower all that is not a voice, even noise that comes and goes',
  group: 'Repair',
  params: { value: number({ label: 'Most reduction', unit: 'dB', min: 0, max: 60, default: 24 }) },
  measures: true,
  processor: async () => (await import('../processing/spectral/denoise-speech.ts')).createSpeechDenoiser,
  async process(context, { value }) {
    if (value === 0) return null;
    const { gainsForModel } = await import('../processing/spectral/denoise-speech.ts');
    const gains = await gainsForModel(await context.sound(), context.sampleRate);
    context.say(`denoise-speech lowers what is not speech by up to ${value} dB`);
    return { settings: { gains, minGain: factorOf(-value) }, history: `denoise-speech ${value} dB`, costly: true };
  },
});
