import { feedAnalysers } from '../../audio/analysis/analyser.ts';
import { LevelMeter } from '../../audio/analysis/levels/level-meter.ts';
import { raiseMaximum } from '../figures.ts';
import type { PartProcessor, ProcessorSetup } from '../processor.ts';
import { CONTEXT_SECONDS, levelCurve, SLOTS_A_SECOND, type Levelling } from './level-curve.ts';

const PART_SAMPLES = 1 << 20;
const MAX_PART_SECONDS = 30;

function rampGain(samples: Float64Array, channels: number, from: number, to: number): void {
  const step = ((to - from) * channels) / samples.length;
  for (let at = 0, gain = from; at < samples.length; gain += step)
    for (const end = at + channels; at < end; at++) samples[at] *= gain;
}

/** Its figures are the most `lift` and `reduction`, in decibels. */
export function createLeveller(levelling: Levelling, { channels, sampleRate }: ProcessorSetup): PartProcessor {
  const seconds = Math.min(MAX_PART_SECONDS, Math.ceil(PART_SAMPLES / channels / sampleRate));
  const [partFrames, contextFrames] = [seconds, CONTEXT_SECONDS].map((each) => Math.round(each * sampleRate));
  const whole = new Float64Array(partFrames * channels);
  return {
    partFrames,
    async render(input, { start, end }, figures) {
      // Slots count from the grid, so that neighbouring parts agree on the gain where they meet.
      const first = Math.floor(start / partFrames) * partFrames;
      const meter = new LevelMeter(
        { channels, sampleRate },
        { weights: Array<number>(channels).fill(1), truePeak: false },
      );
      const read = (frame: number, target: Float64Array): Promise<number> =>
        input.read(frame, target).then(() => target.length / channels);
      await feedAnalysers({ read }, { channels, startFrame: first - contextFrames, endFrame: end + contextFrames }, [
        meter,
      ]);
      const curve = levelCurve(meter.finish().powers, levelling).subarray(CONTEXT_SECONDS * SLOTS_A_SECOND);
      const frameOf = (slot: number): number => first + Math.round((slot * partFrames) / (seconds * SLOTS_A_SECOND));
      const samplesOf = (from: number, to: number): Float64Array =>
        whole.subarray((from - first) * channels, (to - first) * channels);
      await input.read(start, samplesOf(start, end));
      for (let slot = 0; frameOf(slot) < end; slot++) {
        if (frameOf(slot + 1) <= start) continue;
        rampGain(
          samplesOf(frameOf(slot), frameOf(slot + 1)),
          channels,
          10 ** (curve[slot] / 20),
          10 ** (curve[slot + 1] / 20),
        );
        raiseMaximum(figures, 'lift', Math.max(0, curve[slot]));
        raiseMaximum(figures, 'reduction', Math.max(0, -curve[slot]));
      }
      return samplesOf(start, end);
    },
  };
}
