// Resamples a span to its new length.
import { resampled } from '../dsp/resampler.ts';
import { finishReading, readPadded, type Signal } from '../dsp/signal.ts';
import { Workspace } from '../dsp/workspace.ts';
import type { ProcessorFactory, ProcessorInput } from './processor.ts';

const PART_SAMPLES = 1 << 19;
/** Beyond any audio, and still exact when it is scaled. */
const FAR = 2 ** 44;

export const createSpeedChanger: ProcessorFactory<null> = (_, { channels, span, outputFrames }) => {
  const workspace = new Workspace();
  const partFrames = Math.ceil(PART_SAMPLES / channels);
  const output = workspace.allocate(partFrames * channels * 8);
  let source: ProcessorInput;
  const fromSpanStart: Signal = {
    channels,
    start: -FAR,
    end: FAR,
    *read(start, count, target) {
      yield source.read(span.start + start, workspace.doubles(target, count * channels));
    },
  };
  const signal = resampled(workspace, fromSpanStart, span.end - span.start, outputFrames);
  return {
    partFrames,
    async render(input, { start, end }) {
      source = input;
      await finishReading(readPadded(workspace, signal, start - span.start, end - start, output));
      return workspace.doubles(output, (end - start) * channels);
    },
  };
};
