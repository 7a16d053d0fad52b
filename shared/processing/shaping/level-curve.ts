// The gain that evens out a recording, from its momentary loudness. Everything here is in decibels, with a value for
// each slot of 100 ms, and NaN for a pause. Window n of the meter covers the four slots from n on.
import { loudnessOf, lufsOf, type Powers } from '../../audio/analysis/levels/loudness.ts';

export const SLOTS_A_SECOND = 10;
const WINDOW_SLOTS = 4;
/** Quieter windows are digital silence, which says nothing about the noise. */
const SILENCE_LUFS = -70;
const NOISE_PERCENTILE = 0.03;
const PAUSE_OVER_NOISE = 8;
/** The limits of a pause's threshold, under the loudness. A recording without pauses has no noise to go by. */
const [MIN_PAUSE_DEPTH, MAX_PAUSE_DEPTH] = [18, 34];
/** A short loud word among quiet ones is not lifted more than this above the target. */
const MAX_OVERSHOOT = 6;

// In slots, to each side.
const MEDIAN_REACH = 20;
const SMOOTHING_REACH = 2;
const RECOVERY_REACH = 10;
/** A gain depends on no audio that is further away than this. */
export const CONTEXT_SECONDS = 4;

/** What holds for the whole recording. */
export interface Levelling {
  /** In LUFS. */
  target: number;
  pauseThreshold: number;
  maxGain: number;
}

const isSound = (value: number): boolean => !Number.isNaN(value);
const percentile = (sorted: Float64Array, share: number): number => sorted[Math.round((sorted.length - 1) * share)];
const windowsOf = ({ momentary }: Powers): Float64Array => momentary.map((power) => lufsOf(power) ?? -Infinity);

/** Folds the values of sound that lie within `reach` slots of one. */
function foldAround(
  values: Float64Array,
  slot: number,
  reach: number,
  start: number,
  add: (sum: number, value: number, distance: number) => number,
): number {
  let sum = start;
  for (let at = Math.max(0, slot - reach); at < Math.min(values.length, slot + reach + 1); at++)
    if (isSound(values[at])) sum = add(sum, values[at], Math.abs(at - slot));
  return sum;
}

function slotLevels(windows: Float64Array, pauseThreshold: number): Float64Array {
  const levels = new Float64Array(windows.length + WINDOW_SLOTS - 1);
  levels
    .fill(windows[0], 0, 1)
    .fill(windows[windows.length - 1], 1)
    .set(windows, 1);
  windows.forEach((level, first) => level < pauseThreshold && levels.fill(NaN, first, first + WINDOW_SLOTS));
  return levels;
}

/** A median follows a change of speaker at once, where a mean would let the louder one reach into the other's turn. */
function slidingMedians(levels: Float64Array): Float64Array {
  const medians = levels.slice();
  const sorted = new Float64Array(2 * MEDIAN_REACH + 1);
  for (let slot = -MEDIAN_REACH, count = 0; slot < levels.length; slot++) {
    const leaving = slot > MEDIAN_REACH ? levels[slot - MEDIAN_REACH - 1] : NaN;
    const coming = slot + MEDIAN_REACH < levels.length ? levels[slot + MEDIAN_REACH] : NaN;
    if (isSound(leaving)) {
      const at = sorted.indexOf(leaving);
      sorted.copyWithin(at, at + 1, count--);
    }
    if (isSound(coming)) {
      let at = count++;
      for (; at > 0 && sorted[at - 1] > coming; at--) sorted[at] = sorted[at - 1];
      sorted[at] = coming;
    }
    if (slot >= 0 && isSound(levels[slot])) medians[slot] = sorted[count >> 1];
  }
  return medians;
}

/** Null for audio that has no loudness. The target is that of the louder voices, or as much less as the others need. */
export function planLevelling(powers: Powers, maxGain: number): Levelling | null {
  const { loudness } = loudnessOf(powers);
  if (loudness === null) return null;
  const windows = windowsOf(powers);
  const noise = percentile(windows.filter((level) => level > SILENCE_LUFS).sort(), NOISE_PERCENTILE);
  const depth = Math.max(MIN_PAUSE_DEPTH, Math.min(MAX_PAUSE_DEPTH, loudness - noise - PAUSE_OVER_NOISE));
  const pauseThreshold = loudness - depth;
  const slow = slidingMedians(slotLevels(windows, pauseThreshold)).filter(isSound).sort();
  if (slow.length === 0) return null;
  const [quiet, usual, loud] = [0.1, 0.7, 0.9].map((share) => percentile(slow, share));
  return { target: Math.max(Math.min(usual, quiet + maxGain), (quiet + loud) / 2), pauseThreshold, maxGain };
}

/** A mean that lies under every value, so that the gain is down before a louder sound starts. */
function smoothFromBelow(gains: Float64Array): Float64Array {
  const lowest = gains.map((gain, slot) => foldAround(gains, slot, SMOOTHING_REACH, gain, (a, b) => Math.min(a, b)));
  return lowest.map((gain, slot) => {
    const count = foldAround(lowest, slot, SMOOTHING_REACH, 0, (sum) => sum + 1);
    return gain + foldAround(lowest, slot, SMOOTHING_REACH, 0, (sum, other) => sum + other - gain) / count;
  });
}

/** The gain at the start of each slot. */
export function levelCurve(powers: Powers, { target, pauseThreshold, maxGain }: Levelling): Float64Array {
  const levels = slotLevels(windowsOf(powers), pauseThreshold);
  const wanted = slidingMedians(levels).map((level, slot) => {
    const gain = Math.min(target - level, Math.max(0, target + MAX_OVERSHOOT - levels[slot]));
    return Math.max(-maxGain, Math.min(maxGain, gain));
  });
  // A pause is never lifted, and comes back slowly from a sound that was lowered.
  const gains = smoothFromBelow(wanted).map((gain, slot, all) =>
    isSound(gain)
      ? gain
      : foldAround(all, slot, RECOVERY_REACH, 0, (low, near, distance) =>
          Math.min(low, near * (1 - distance / RECOVERY_REACH)),
        ),
  );
  // The lower of two neighbours, so that the gain rises within the sound and not within the pause.
  return gains.map((gain, slot) => Math.min(gain, gains[Math.max(0, slot - 1)]));
}
