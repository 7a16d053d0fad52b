import type { PartProcessor, ProcessorFactory, ProcessorInput, ProcessorSetup } from '../processor.ts';
import { createSpeedChanger } from '../speed.ts';
import { Vocoder } from './vocoder.ts';
import { chooseWindowSize } from './window-size.ts';

const PART_SAMPLES = 1 << 18;
/** Below this is only the transforms' rounding, which differs between engines and would make silence be dithered. */
const MIN_SAMPLE = 2 ** -40;

/** Gives one vocoder for all parts, so that a part which follows another goes on where that ended. */
function keptVocoder(setup: ProcessorSetup, speed: number): (input: ProcessorInput) => Promise<Vocoder> {
  let current: ProcessorInput;
  let vocoder: Vocoder | undefined;
  const anyInput: ProcessorInput = { read: (start, target) => current.read(start, target) };
  return async (input) => {
    current = input;
    return (vocoder ??= new Vocoder(anyInput, setup, await chooseWindowSize(input, setup), speed));
  };
}

export const createStretcher: ProcessorFactory<null> = (_, setup) => {
  const vocoderOn = keptVocoder(setup, 1);
  const partFrames = Math.ceil(PART_SAMPLES / setup.channels);
  const output = new Float64Array(partFrames * setup.channels);
  return {
    partFrames,
    async render(input, { start, end }) {
      const samples = output.subarray(0, (end - start) * setup.channels);
      await (await vocoderOn(input)).read(start, samples);
      for (let at = 0; at < samples.length; at++) if (Math.abs(samples[at]) < MIN_SAMPLE) samples[at] = 0;
      return samples;
    },
  };
};

/** Stretches by the ratio of the frequencies, and plays the result that much faster. */
export const createTransposer: ProcessorFactory<{ ratio: number }> = async ({ ratio }, setup) => {
  const { span, outputFrames, isLoop } = setup;
  const frames = isLoop ? Math.max(1, Math.round(outputFrames * ratio)) : outputFrames * ratio;
  const vocoderOn = keptVocoder({ ...setup, outputFrames: frames }, ratio);
  const stretched = { start: span.start, end: span.start + frames };
  const player = (await createSpeedChanger(null, { ...setup, span: stretched })) as PartProcessor;
  return { ...player, render: async (input, part, figures) => player.render(await vocoderOn(input), part, figures) };
};
