// A true-peak limiter. It turns down ahead of a peak, holds, and is back at a gain of exactly 1 within half a second.
import type { AudioShape } from '../../audio/analysis/analyser.ts';
import { FILTER_TABLE, PAIRS } from '../../audio/analysis/levels/true-peak.ts';
import type { Address } from '../../io/kernel-module.ts';
import { factorOf } from '../../model/measurements.ts';
import type { StreamProcessor } from '../processor.ts';
import { GainRider, MAX_DETECTED_FRAMES, ticksIn, type DetectorFactory, type GainLaw } from './gain-rider.ts';
import { SlidingMaximum, SlidingMean } from './windows.ts';

export interface LimiterSettings {
  /** In dBTP. */
  ceiling: number;
  /** In milliseconds. */
  release?: number;
  /** In decibels. It is applied first. */
  gain?: number;
}

const ATTACK_MS = 5;
/** With the attack, this spans half a cycle of 33 Hz, so that the gain does not follow a low note's waveform. */
const HOLD_MS = 10;
const RELEASE_MS = 50;
/** The release aims this far past a gain of 1, so that it gets there. */
const OVERSHOOT = 0.001;
/** A peak between samples is made of those round it, which this many ticks on each side keep at its gain. */
const MARGIN_TICKS = 2;
/** Leaves room for what the moving gain adds to a peak. */
const SAFETY_DB = 0.002;

const truePeaks =
  (ceiling: number): DetectorFactory =>
  (workspace, channels, tickFrames) => {
    const table = workspace.store(FILTER_TABLE);
    const scratch = workspace.allocate((MAX_DETECTED_FRAMES + 2 * PAIRS) * 16);
    const frameBytes = channels * 8;
    const mirrored = workspace.allocate((tickFrames + 2 * PAIRS) * frameBytes);
    const { findTickPeaks, raiseToTruePeaks } = workspace.kernels;

    function raise(source: Address, ticks: number, levels: Address): void {
      for (let at = source; at < source + frameBytes; at += 8)
        raiseToTruePeaks(at, ticks * tickFrames, frameBytes, tickFrames, ceiling, table, scratch, levels);
    }

    /** Some meters and resamplers, such as ffmpeg's, put the audio's mirror image before it, and not silence. */
    function raiseAtStart(frameZero: Address, first: number, level: Address): void {
      for (let index = 0; index < tickFrames + 2 * PAIRS; index++) {
        const from = frameZero + Math.abs(first - PAIRS + index) * frameBytes;
        workspace.view.copyWithin(mirrored + index * frameBytes, from, from + frameBytes);
      }
      raise(mirrored + PAIRS * frameBytes, 1, level);
    }

    return {
      reach: PAIRS,
      detect(source, ticks, levels, frame) {
        findTickPeaks(source, ticks, tickFrames * channels, levels);
        raise(source, ticks, levels);
        for (let first = Math.max(0, frame); first < Math.min(PAIRS, frame + ticks * tickFrames); first += tickFrames)
          raiseAtStart(source - frame * frameBytes, first, levels + ((first - frame) / tickFrames) * 8);
      },
    };
  };

/** Works on cuts, which are 1 less the gain. Each cut is held for longer than the mean takes to reach it. */
function limiterLaw(ceiling: number, release: number, sampleRate: number): GainLaw {
  const attackTicks = Math.ceil(ticksIn(ATTACK_MS, sampleRate));
  const heldTicks = attackTicks + 2 * MARGIN_TICKS + Math.ceil(ticksIn(HOLD_MS, sampleRate));
  const releaseTicks = ticksIn(release, sampleRate);
  const decay = Math.exp(-1 / releaseTicks);
  const [held, ramp] = [new SlidingMaximum(heldTicks), new SlidingMean(attackTicks)];
  let lastCut = 0;
  return {
    lookAhead: attackTicks + MARGIN_TICKS,
    memory: heldTicks + attackTicks + Math.ceil(releaseTicks * Math.log(1 + 1 / OVERSHOOT)),
    reset() {
      held.reset();
      ramp.reset();
      lastCut = 0;
    },
    follow(values) {
      let cut = lastCut;
      for (let tick = 0; tick < values.length; tick++) {
        const peak = held.push(values[tick]);
        cut = Math.max(peak > ceiling ? 1 - ceiling / peak : 0, (cut + OVERSHOOT) * decay - OVERSHOOT);
        values[tick] = 1 - ramp.push(cut);
      }
      lastCut = cut;
    },
  };
}

export function createLimiter(settings: LimiterSettings, shape: AudioShape): StreamProcessor {
  const { release = RELEASE_MS, gain = 0 } = settings;
  const ceiling = factorOf(settings.ceiling - SAFETY_DB - gain);
  return new GainRider(shape, truePeaks(ceiling), limiterLaw(ceiling, release, shape.sampleRate), factorOf(gain));
}
