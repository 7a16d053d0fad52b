// A feed-forward compressor on the peaks, and the de-esser, which is one on the high band alone.
// Levels are natural logarithms here, which are cheaper than decibels.
import type { AudioShape } from '../../audio/analysis/analyser.ts';
import { kaiser } from '../../dsp/kaiser.ts';
import { factorOf } from '../../model/measurements.ts';
import type { StreamProcessor } from '../processor.ts';
import { excessOf, NEGLIGIBLE, NEPERS_A_DECIBEL, SETTLING_TIMES, type Dynamics } from './dynamics.ts';
import {
  GainRider,
  MAX_DETECTED_FRAMES,
  samplePeaks,
  ticksIn,
  type DetectorFactory,
  type GainLaw,
} from './gain-rider.ts';

/** The smooth, decoupled detector of Giannoulis, Massberg and Reiss: the release acts first, and then the attack. */
function compressorLaw(settings: Dynamics, sampleRate: number): GainLaw {
  const [threshold, knee] = [settings.threshold * NEPERS_A_DECIBEL, settings.knee * NEPERS_A_DECIBEL];
  const kneeStart = Math.exp(threshold - knee / 2);
  const slope = 1 - 1 / settings.ratio;
  const [attackTicks, releaseTicks] = [ticksIn(settings.attack, sampleRate), ticksIn(settings.release, sampleRate)];
  const [attack, release] = [Math.exp(-1 / attackTicks), Math.exp(-1 / releaseTicks)];
  const state = new Float64Array(2);
  return {
    lookAhead: 0,
    memory: Math.ceil(SETTLING_TIMES * (attackTicks + releaseTicks)),
    reset: () => state.fill(0),
    follow(values) {
      let peak = state[0];
      let reduction = state[1];
      for (let tick = 0; tick < values.length; tick++) {
        const wanted = values[tick] > kneeStart ? slope * excessOf(Math.log(values[tick]) - threshold, knee) : 0;
        peak = Math.max(wanted, wanted + (peak - wanted) * release);
        reduction = peak + (reduction - peak) * attack;
        values[tick] = reduction > NEGLIGIBLE ? Math.exp(NEGLIGIBLE - reduction) : 1;
      }
      // In silence they would decay into denormal numbers, which are slow.
      state[0] = peak > 1e-30 ? peak : 0;
      state[1] = reduction > 1e-30 ? reduction : 0;
    },
  };
}

export const createCompressor = (settings: Dynamics & { makeup: number }, shape: AudioShape): StreamProcessor =>
  new GainRider(shape, samplePeaks, compressorLaw(settings, shape.sampleRate), factorOf(settings.makeup));

/** The band's filter reaches this many cycles of its frequency to each side. It is 50 dB down at 0.7 of the frequency. */
const BAND_CYCLES = 2.6;
const BAND_BETA = 4.8;

/** A high-pass with no phase shift, so that taking some of its output from the audio leaves the rest as it is. */
function highBand(cyclesAFrame: number): DetectorFactory {
  const pairs = Math.ceil(BAND_CYCLES / cyclesAFrame);
  // The kernel counts the middle sample twice.
  const low = Float64Array.from({ length: pairs }, (_, pair) =>
    pair === 0
      ? cyclesAFrame * kaiser(BAND_BETA, 0)
      : (Math.sin(2 * Math.PI * cyclesAFrame * pair) / (Math.PI * pair)) * kaiser(BAND_BETA, pair / pairs),
  );
  const sum = 2 * low.reduce((total, tap) => total + tap);
  return (workspace, channels, tickFrames) => {
    const taps = workspace.store(Float32Array.from(low, (tap, pair) => (pair === 0 ? 0.5 : 0) - tap / sum));
    const band = workspace.allocate(MAX_DETECTED_FRAMES * channels * 8);
    const scratch = workspace.allocate((MAX_DETECTED_FRAMES + 2 * pairs) * channels * 4);
    return {
      reach: pairs,
      band,
      detect(source, ticks, levels) {
        workspace.kernels.filterSymmetric(source, band, ticks * tickFrames * channels, channels, taps, pairs, scratch);
        workspace.kernels.findTickPeaks(band, ticks, tickFrames * channels, levels);
      },
    };
  };
}

export const createDeEsser = (settings: Dynamics & { frequency: number }, shape: AudioShape): StreamProcessor =>
  new GainRider(shape, highBand(settings.frequency / shape.sampleRate), compressorLaw(settings, shape.sampleRate));
