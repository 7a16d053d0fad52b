import { feedAnalysers, type AudioShape } from '../../audio/analysis/analyser.ts';
import { LevelMeter } from '../../audio/analysis/levels/level-meter.ts';
import { factorOf } from '../../model/measurements.ts';
import type { FrameRange } from '../../model/time-map.ts';
import { raiseMaximum } from '../figures.ts';
import type { PartProcessor, ProcessorInput, ProcessorSetup } from '../processor.ts';
import { CONTEXT_SECONDS, levelCurve, SLOTS_A_SECOND, type Levelling } from './level-curve.ts';

const PART_SAMPLES = 1 << 19;

export interface LevellerSettings extends Levelling {
  /** From the span's start. A preview has not measured all the audio, and so has none. */
  curve?: Float64Array;
}

function rampGain(samples: Float64Array, channels: number, from: number, step: number): void {
  for (let channel = 0; channel < channels; channel++)
    for (let at = channel, gain = from; at < samples.length; at += channels, gain += step) samples[at] *= gain;
}

async function measureCurve(
  input: ProcessorInput,
  { start, end }: FrameRange,
  shape: AudioShape,
  levelling: Levelling,
): Promise<Float64Array> {
  const { channels } = shape;
  const meter = new LevelMeter(shape, { weights: Array<number>(channels).fill(1), truePeak: false });
  const read = (frame: number, target: Float64Array): Promise<number> =>
    input.read(frame, target).then(() => target.length / channels);
  await feedAnalysers({ read }, { channels, startFrame: start, endFrame: end }, [meter]);
  return levelCurve(meter.finish().powers, levelling);
}

/** Its figures are the most `lift` and `reduction`, in decibels. */
export function createLeveller(settings: LevellerSettings, setup: ProcessorSetup): PartProcessor {
  const { channels, sampleRate, span, isLoop } = setup;
  const partFrames = Math.ceil(PART_SAMPLES / channels);
  const buffer = new Float64Array(partFrames * channels);
  const frameOf = (slot: number): number => span.start + Math.ceil((slot * sampleRate) / SLOTS_A_SECOND);
  const slotAt = (frame: number): number => Math.floor(((frame - span.start) * SLOTS_A_SECOND) / sampleRate);

  /** A loop is heard going round, so the span's curve does not hold for it. */
  async function curveFor(
    input: ProcessorInput,
    { start, end }: FrameRange,
  ): Promise<{ first: number; curve: Float64Array }> {
    if (settings.curve && !isLoop) return { first: 0, curve: settings.curve };
    const context = CONTEXT_SECONDS * SLOTS_A_SECOND;
    const first = slotAt(start) - context;
    const heard = { start: frameOf(first), end: frameOf(slotAt(end) + 1 + context) };
    return { first, curve: await measureCurve(input, heard, setup, settings) };
  }

  return {
    partFrames,
    async render(input, part, figures) {
      const { first, curve } = await curveFor(input, part);
      const decibelsAt = (slot: number): number => curve[Math.max(0, Math.min(curve.length - 1, slot - first))];
      const samples = buffer.subarray(0, (part.end - part.start) * channels);
      await input.read(part.start, samples);
      for (let slot = slotAt(part.start); frameOf(slot) < part.end; slot++) {
        const [start, end] = [frameOf(slot), frameOf(slot + 1)];
        const gain = factorOf(decibelsAt(slot));
        const step = (factorOf(decibelsAt(slot + 1)) - gain) / (end - start);
        const from = Math.max(start, part.start);
        const own = samples.subarray((from - part.start) * channels, (end - part.start) * channels);
        rampGain(own, channels, gain + step * (from - start), step);
        raiseMaximum(figures, 'lift', Math.max(0, decibelsAt(slot)));
        raiseMaximum(figures, 'reduction', Math.max(0, -decibelsAt(slot)));
      }
      return samples;
    },
  };
}
