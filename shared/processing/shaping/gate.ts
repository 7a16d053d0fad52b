// A gate, as a downward expander. It opens ahead of a sound, so that the sound's start keeps its bits.
import type { AudioShape } from '../../audio/analysis/analyser.ts';
import type { StreamProcessor } from '../processor.ts';
import { excessOf, NEPERS_A_DECIBEL, SETTLING_TIMES, type Dynamics } from './dynamics.ts';
import { GainRider, samplePeaks, ticksIn, type GainLaw } from './gain-rider.ts';
import { SlidingMaximum, SlidingMean } from './windows.ts';

export interface GateSettings extends Dynamics {
  /** In milliseconds. */
  hold: number;
  /** The most reduction, in decibels. */
  depth: number;
}

function gateLaw(settings: GateSettings, sampleRate: number): GainLaw {
  const [threshold, knee, depth] = [settings.threshold, settings.knee, settings.depth].map(
    (db) => db * NEPERS_A_DECIBEL,
  );
  const slope = settings.ratio - 1;
  const attackTicks = Math.max(1, Math.ceil(ticksIn(settings.attack, sampleRate)));
  const heldTicks = attackTicks + 1 + Math.ceil(ticksIn(settings.hold, sampleRate));
  const releaseTicks = ticksIn(settings.release, sampleRate);
  const release = Math.exp(-1 / releaseTicks);
  const [held, ramp] = [new SlidingMaximum(heldTicks), new SlidingMean(attackTicks)];
  // Silence takes no logarithm of 0.
  const gainAt = (level: number): number =>
    Math.exp(-Math.min(depth, slope * excessOf(threshold - Math.log(level + Number.MIN_VALUE), knee)));
  const floor = Math.exp(-depth);
  let lastGain = 0;
  return {
    lookAhead: attackTicks,
    memory: heldTicks + attackTicks + Math.ceil(SETTLING_TIMES * releaseTicks),
    reset() {
      held.reset();
      ramp.reset();
      lastGain = 0;
    },
    follow(values) {
      let gain = lastGain;
      let heldLevel = NaN;
      let wanted = 0;
      for (let tick = 0; tick < values.length; tick++) {
        const level = held.push(values[tick]);
        if (level !== heldLevel) wanted = gainAt((heldLevel = level));
        gain = Math.max(wanted, wanted + (gain - wanted) * release);
        values[tick] = Math.max(floor, ramp.push(gain));
      }
      lastGain = gain;
    },
  };
}

export const createGate = (settings: GateSettings, shape: AudioShape): StreamProcessor =>
  new GainRider(shape, samplePeaks, gateLaw(settings, shape.sampleRate));
