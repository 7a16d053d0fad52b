// One gain for several outputs, which keeps the balance between them.
import type { Powers } from '../audio/analysis/levels/loudness.ts';
import { measurePeak } from '../audio/audio-reader.ts';
import { gainToPeak } from '../audio/recipe.ts';
import type { JobControl } from '../job-control.ts';
import { describeFigure } from '../model/describe-measurements.ts';
import { counted } from '../model/describe.ts';
import type { ExportOptions } from '../model/export-options.ts';
import { decibelsOf, factorOf } from '../model/measurements.ts';
import {
  describeMiss,
  findLoudnessGain,
  NO_LOUDNESS,
  scaled,
  type Programme,
} from '../processing/shaping/loudness-gain.ts';
import type { PlanControl, SharedGain } from './audio-plan.ts';
import { goalOf } from './loudness-gain.ts';
import { outputMeter } from './loudness.ts';
import type { ExportPlan } from './plan.ts';

/** What to find out about one output. Plain data. */
export interface Question {
  options: ExportOptions;
  /** In decibels. With it, the output is measured after this gain and the limiter. */
  gain?: number;
}

/** For a peak, the gain that the output would get alone. For a loudness, its levels before any gain, unless one was asked for. */
export type Answer = { gain: number | null } | Programme;

/** `plan` plans the output with the options and the control that it is given. */
export async function measureOutput(
  plan: (options: ExportOptions, control: PlanControl) => Promise<ExportPlan>,
  { options, gain }: Question,
  control: JobControl,
): Promise<Answer> {
  // A peak that is given sets the level, as the loudness will, and has nothing measured.
  const plain = { ...options, normalize: 0, loudness: undefined, fillLoudness: false, storeMd5: false, strict: false };
  const { audio, content } = await plan(plain, { ...control, sharedGain: { factor: 1, lines: [] } });
  if (options.normalize !== undefined) {
    const peak = await measurePeak(audio.sources, audio.recipe, control);
    return { gain: peak > 0 ? gainToPeak(peak, options.normalize, audio.recipe) : null };
  }
  const meter = outputMeter({ audio, options, control }, content.metadata);
  const { lufs, ceiling } = goalOf(options.loudness ?? 0, options);
  const { powers, truePeak } = await meter.beforeGain();
  const effect = await meter.codecEffect(factorOf(lufs + 12) / (truePeak || 1));
  // The peak as it counts against the ceiling, once it is stored.
  const lift = (effect.truePeak * factorOf(ceiling)) / meter.maxPeak(ceiling);
  const heard = gain === undefined ? powers : await meter.limitedBy({ gain, ceiling: ceiling - 20 * Math.log10(lift) });
  return { ...scaled({ powers: heard, truePeak }, effect.loudness), truePeak: truePeak * lift };
}

/** As if they were played in a row. A sound under 0.4 s counts as one window. */
function joined(all: readonly Powers[]): Powers {
  const windows = all.flatMap(({ momentary, whole }) => (momentary.length > 0 ? [...momentary] : whole));
  const none = new Float64Array(0);
  return {
    momentary: Float64Array.from(windows),
    shortTerm: none,
    greatestMomentary: 0,
    greatestShortTerm: 0,
    whole: 0,
  };
}

/** `ask` gives null for an output that cannot be measured, which will fail again when it is written. */
export async function findSharedGain<Item>(
  items: readonly Item[],
  options: ExportOptions,
  ask: (items: readonly Item[], question: Question) => Promise<(Answer | null)[]>,
): Promise<SharedGain> {
  const answers = await ask(items, { options });
  const sharing = (factor: number, what: string): SharedGain => {
    const count = counted(answers.filter(Boolean).length, 'file');
    const message = `one gain of ${describeFigure(decibelsOf(factor), 'dB', 2)} sets the ${what} of ${count} together`;
    return { factor, lines: [[message, true]] };
  };
  if (options.loudness === undefined) {
    const gains = answers.flatMap((answer) => (answer && 'gain' in answer ? (answer.gain ?? []) : []));
    return sharing(gains.length > 0 ? gains.reduce((a, b) => Math.min(a, b)) : 1, 'peak');
  }
  const goal = goalOf(options.loudness, options);
  const measured = answers.flatMap((answer, index) =>
    answer && 'powers' in answer ? { ...answer, item: items[index] } : [],
  );
  const whole = {
    powers: joined(measured.map(({ powers }) => powers)),
    truePeak: measured.reduce((peak, { truePeak }) => Math.max(peak, truePeak), 0),
  };
  const found = await findLoudnessGain(whole, goal, async ({ gain = 0 }) => {
    const loud = measured.filter(({ truePeak }) => truePeak * factorOf(gain) > factorOf(goal.ceiling));
    const limited = await ask(
      loud.map(({ item }) => item),
      { options, gain },
    );
    const byOutput = new Map(loud.map((output, index) => [output, limited[index] as Programme | null]));
    return joined(measured.map((output) => (byOutput.get(output) ?? scaled(output, factorOf(gain))).powers));
  });
  if (!found) return { factor: 1, lines: [[NO_LOUDNESS, false]] };
  const shared = sharing(factorOf(found.gain), 'loudness');
  const miss = found.limiting === 0 && describeMiss(found.reached, goal);
  if (miss) shared.lines.push([miss, false]);
  return shared;
}
