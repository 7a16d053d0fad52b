// Signals for the shaping steps, and a short way to run steps on samples.
import { AudioReader } from '../../../shared/audio/audio-reader.ts';
import { wholeSource } from '../../../shared/model/edit-list.ts';
import { previewSource } from '../../../shared/steps/runner/renderers.ts';
import { runSteps } from '../../../shared/steps/runner/run.ts';
import { convert, open, samplesOf, written } from '../../support/audio.ts';
import { decibels, noise as fullNoise, spectrum } from '../dsp/signals.ts';

/** Through files of 64-bit floats, which add no rounding. `lines` are those of the report. */
export async function shaped(samples, steps, { rate = 48_000, channels = 1, ...options } = {}) {
  const source = await written({ container: 'wav', encoding: 'float64', sampleRate: rate, channels }, samples);
  const { file, losses } = await convert(source, { steps: [steps].flat(), ...options });
  return { samples: await samplesOf(file), lines: losses.map(({ message }) => message) };
}

/** What the window plays while the step's form is open. */
export async function previewed(samples, step, { rate }) {
  const { track, source, metadata } = await open(
    await written({ container: 'wav', encoding: 'float64', sampleRate: rate }, samples),
  );
  const input = { ...track.format, ...track, metadata, list: wholeSource(track), sources: [{ track, bytes: source }] };
  const host = { store: async (sources, rendering) => ({ source: previewSource(sources, rendering) }) };
  const { list, sources } = await runSteps(input, [step], { host, report: { add() {} } }, { preview: true });
  const heard = new Float64Array(samples.length);
  await new AudioReader(sources, list).read(0, heard);
  return heard;
}

export const noise = (count, level, seed?) => fullNoise(count, seed).map((sample) => sample * level);

export const peakOf = (samples) => samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);
export const rmsOf = (samples) => Math.sqrt(samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length);

/** The gain at one frequency, from the transform of a response to a unit impulse. */
export const gainAt = (response, hertz, rate) => decibels(Math.hypot(...spectrum(response, hertz / rate)));

export const firstDifference = (a, b) => a.findIndex((sample, index) => sample !== b[index]);
