// Finds the gain that brings audio to a loudness. A limiter takes some of that gain back, by an amount that only trying tells.
import type { Levels } from '../../audio/analysis/levels/level-meter.ts';
import { gainToLoudness, matchedLoudness, type Powers } from '../../audio/analysis/levels/loudness.ts';
import { EarmarkError } from '../../errors.ts';
import { describeFigure } from '../../model/describe-measurements.ts';
import { factorOf } from '../../model/measurements.ts';
import type { LimiterSettings } from './limiter.ts';

/** More than this is heard as distortion. */
export const MAX_LIMITING_DB = 12;
/** In LU: where the search stops, and what still counts as reached. */
const CLOSE_ENOUGH = 0.03;
export const LOUDNESS_TOLERANCE = 0.2;
const MAX_TRIALS = 10;
/** The loudness that a decibel of gain adds is taken to be at least this. */
const MIN_SLOPE = 0.05;

/** What a gain to a loudness depends on. */
export interface Programme {
  powers: Powers;
  /** A factor. */
  truePeak: number;
}

export const programmeOf = ({ powers, channels }: Levels): Programme => ({
  powers,
  truePeak: Math.max(...channels.map(({ truePeak }) => truePeak)),
});

export function scaled({ powers, truePeak }: Programme, gain: number): Programme {
  const times = (power: number): number => power * gain * gain;
  return {
    truePeak: truePeak * gain,
    powers: {
      momentary: powers.momentary.map(times),
      shortTerm: powers.shortTerm.map(times),
      greatestMomentary: times(powers.greatestMomentary),
      greatestShortTerm: times(powers.greatestShortTerm),
      whole: times(powers.whole),
    },
  };
}

export interface LoudnessGoal {
  lufs: number;
  /** In dBTP. */
  ceiling: number;
  /** Without it, the gain stops at the ceiling. */
  limits: boolean;
  /** In LU: what the encoding will add to the loudness, and so must not be there before. */
  storingAdds?: number;
}

export interface LoudnessGain {
  /** In decibels. */
  gain: number;
  /** The most that a limiter must then take off, in decibels. */
  limiting: number;
  /** The loudness that this gives. */
  reached: number;
}

/** Null for audio that has no loudness. It fails if the loudness takes too much limiting, and then names `noLimit`. */
export async function findLoudnessGain(
  { powers, truePeak }: Programme,
  { lufs: asked, ceiling, limits, storingAdds = 0 }: LoudnessGoal,
  measureLimited: (limiting: LimiterSettings) => Promise<Powers>,
  noLimit = '--no-limit',
): Promise<LoudnessGain | null> {
  const lufs = asked - storingAdds;
  const factor = gainToLoudness(powers, lufs);
  if (factor === null) return null;
  const [wanted, headroom] = [20 * Math.log10(factor), ceiling - 20 * Math.log10(truePeak)];
  if (wanted <= headroom) return { gain: wanted, limiting: 0, reached: lufs };
  let last = { gain: headroom, reached: matchedLoudness(powers, factorOf(headroom)) ?? lufs + headroom - wanted };
  if (!limits || wanted - headroom <= CLOSE_ENOUGH) return { ...last, limiting: 0 };

  const maxGain = headroom + MAX_LIMITING_DB;
  for (let trial = 0, slope = 1; trial < MAX_TRIALS && Math.abs(lufs - last.reached) > CLOSE_ENOUGH; trial++) {
    const gain = Math.max(headroom, Math.min(maxGain, last.gain + (lufs - last.reached) / slope));
    if (gain === last.gain) break;
    const reached = matchedLoudness(await measureLimited({ ceiling, gain })) ?? last.reached;
    slope = Math.max(MIN_SLOPE, Math.min(1, (reached - last.reached) / (gain - last.gain)));
    last = { gain, reached };
  }
  if (Math.abs(lufs - last.reached) <= LOUDNESS_TOLERANCE) return { ...last, limiting: last.gain - headroom };
  throw new EarmarkError(
    'conflict',
    `${describeFigure(asked, 'LUFS')} would take more than ${MAX_LIMITING_DB} dB of limiting, which reaches only ` +
      `${describeFigure(last.reached + storingAdds, 'LUFS')}; ask for less, compress it first, or turn the limiter off (${noLimit})`,
  );
}

export const NO_LOUDNESS = 'the level stays as it is: silence has no loudness';

/** The report's line for a loudness that was missed, if it was. */
export function describeMiss(reached: number | null, { lufs, ceiling }: LoudnessGoal, cause?: string): string | null {
  const [result, goal] = [reached, lufs].map((figure) => describeFigure(figure, 'LUFS'));
  cause ??= `the ceiling of ${ceiling} dBTP for the true peak lowers the gain`;
  return result === goal ? null : `${cause}, so the loudness is ${result} and not ${goal}`;
}
