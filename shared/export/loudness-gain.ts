// Brings an export to a loudness: by a gain alone where that is enough, and otherwise through a limiter.
import { gainToLoudness, matchedLoudness } from '../audio/analysis/levels/loudness.ts';
import { describeFigure } from '../model/describe-measurements.ts';
import { DEFAULT_TRUE_PEAK_DB, type ExportOptions } from '../model/export-options.ts';
import { decibelsOf, factorOf } from '../model/measurements.ts';
import type { Loop } from '../model/metadata.ts';
import {
  describeMiss,
  findLoudnessGain,
  LOUDNESS_TOLERANCE,
  NO_LOUDNESS,
  type LoudnessGoal,
} from '../processing/shaping/loudness-gain.ts';
import type { PlannedAudio } from './audio-plan.ts';
import type { OutputMeter } from './levels.ts';

const MAX_CORRECTIONS = 4;
/** In decibels. */
const CLOSE_ENOUGH = 0.02;
/** In LU. A smaller miss does not show in the report, and is not worth limiting. */
const UNSEEN_MISS = 0.049;

export const goalOf = (
  lufs: number,
  { truePeak = DEFAULT_TRUE_PEAK_DB, limit = true }: ExportOptions,
): LoudnessGoal => ({
  lufs,
  ceiling: truePeak,
  limits: limit,
});

/** An output at a gain, with the figures that it has once stored. */
interface Attempt {
  meter: OutputMeter;
  gain: number;
  loudness: number | null;
  truePeak: number;
  /** In decibels. */
  limiting?: number;
}

async function attempt(meter: OutputMeter, gain: number): Promise<Attempt> {
  const { powers, truePeak } = await meter.storedAt(gain);
  return { meter, gain, loudness: matchedLoudness(powers), truePeak: decibelsOf(truePeak) ?? -Infinity };
}

/** The gain to the loudness, or the lower one at which the true peak meets the ceiling. Null for silence. */
async function byGain(meter: OutputMeter, { lufs, ceiling }: LoudnessGoal): Promise<Attempt | null> {
  const { powers, truePeak } = await meter.beforeGain();
  const wanted = gainToLoudness(powers, lufs);
  if (wanted === null) return null;
  let last = await attempt(meter, Math.min(wanted, meter.maxPeak(ceiling) / truePeak));
  for (let round = 0; round < MAX_CORRECTIONS && last.loudness !== null; round++) {
    const headroom = ceiling - last.truePeak;
    const correction = Math.min(lufs - last.loudness, headroom);
    if (Math.abs(correction) <= CLOSE_ENOUGH && headroom >= 0) break;
    last = await attempt(meter, last.gain * factorOf(Math.min(correction, headroom - CLOSE_ENOUGH / 2)));
  }
  return last;
}

/** Limits with the gain that `gainFor` finds. Where storing lifts the peaks or moves the loudness, it allows for that. */
async function byLimiter(
  job: PlannedAudio,
  loops: readonly Loop[],
  unlimited: Attempt,
  { ceiling }: LoudnessGoal,
  gainFor: (meter: OutputMeter, ceiling: number, storingAdds: number) => Promise<{ gain: number; reached?: number }>,
): Promise<Attempt> {
  const { withMixRendered, limited } = await import('./limiting.ts');
  const meter = await withMixRendered(job, unlimited.meter);
  const { powers, truePeak } = await unlimited.meter.beforeGain();
  const peak = 20 * Math.log10(truePeak);
  const lift = Math.max(0, unlimited.truePeak - peak - 20 * Math.log10(unlimited.gain));
  let own = Math.min(ceiling - lift, 20 * Math.log10(meter.maxPeak(ceiling)));
  let storingAdds = (unlimited.loudness ?? 0) - (matchedLoudness(powers, unlimited.gain) ?? 0);
  for (let round = 1; ; round++) {
    const { gain, reached } = await gainFor(meter, own, storingAdds);
    const candidate = await limited(job, meter, loops, { ceiling: own, gain });
    await candidate.measureLimited();
    const result = await attempt(candidate, 1);
    const excess = result.truePeak - ceiling;
    const surprise = reached === undefined || result.loudness === null ? 0 : result.loudness - reached - storingAdds;
    if (round === MAX_CORRECTIONS || (excess <= 0 && Math.abs(surprise) <= 2 * UNSEEN_MISS))
      return { ...result, limiting: peak + gain - own };
    // Lowering a ceiling flattens more peaks, which storing then lifts further.
    if (excess > 0) own -= CLOSE_ENOUGH + (1 + round / 4) * excess;
    storingAdds += surprise;
  }
}

async function toLoudness(
  job: PlannedAudio,
  loops: readonly Loop[],
  meter: OutputMeter,
  goal: LoudnessGoal,
): Promise<Attempt | null> {
  const { lufs, ceiling } = goal;
  const isHeld = ({ truePeak, loudness }: Attempt, by: number): boolean =>
    truePeak > ceiling - 0.5 && (loudness ?? -Infinity) < lufs - by;
  let result = await byGain(meter, goal);
  if (!result) return (job.report.add('changed', NO_LOUDNESS), null);
  if (goal.limits && isHeld(result, UNSEEN_MISS)) {
    const programme = await meter.beforeGain();
    result = await byLimiter(job, loops, result, goal, async (mixed, own, storingAdds) => {
      const aim = { ...goal, ceiling: own, storingAdds };
      const found = await findLoudnessGain(programme, aim, (limiter) => mixed.limitedBy(limiter));
      return found ?? { gain: 0 };
    });
  }
  const isReached = result.limiting !== undefined && Math.abs((result.loudness ?? NaN) - lufs) <= LOUDNESS_TOLERANCE;
  const miss = describeMiss(result.loudness, goal, isHeld(result, 0) ? undefined : 'the encoding alters the level');
  if (miss && !isReached) job.report.add('changed', miss);
  return result;
}

/** The gain that several outputs share. Only those whose peaks would pass the ceiling are limited. */
async function withSharedGain(
  job: PlannedAudio,
  loops: readonly Loop[],
  meter: OutputMeter,
  goal: LoudnessGoal,
  gain: number,
): Promise<Attempt> {
  const plain = await attempt(meter, gain);
  if (!goal.limits || plain.truePeak <= goal.ceiling) return plain;
  return byLimiter(job, loops, plain, goal, async () => ({ gain: 20 * Math.log10(gain) }));
}

/** Sets the plan's gain, or puts limited audio in the place of its own. Gives the meter of the result. `loops` are the output's. */
export async function reachLoudness(
  job: PlannedAudio,
  loops: readonly Loop[],
  meter: OutputMeter,
  lufs: number,
): Promise<OutputMeter> {
  const { audio, options, report, control } = job;
  const goal = goalOf(lufs, options);
  const result = control.sharedGain
    ? await withSharedGain(job, loops, meter, goal, control.sharedGain.factor)
    : await toLoudness(job, loops, meter, goal);
  if (!result) return meter;
  const { sources, recipe } = result.meter.output;
  audio.sources = Object.assign([], sources);
  audio.recipe = { ...recipe, gain: result.gain };
  if (result.limiting !== undefined) {
    const amount = describeFigure(Math.max(0.1, result.limiting), 'dB');
    report.add('changed', `to stay under ${goal.ceiling} dBTP, the limiter reduces the gain by up to ${amount}`, true);
  }
  if (result.truePeak > goal.ceiling + CLOSE_ENOUGH)
    report.add('changed', `the encoding lifts the true peak to ${describeFigure(result.truePeak, 'dBTP', 2)}`);
  return result.meter;
}
