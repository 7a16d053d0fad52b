// Outlines a piece of music as 64 bits for each moment, and finds the stretches whose outline comes again.
import type { JobControl } from '../../job-control.ts';
import { feedAnalysers } from '../analysis/analyser.ts';
import { BandMeter, BANDS } from '../analysis/bands.ts';
import { Pulse } from '../analysis/tempo.ts';
import { emptyWorkspace } from './kernels.ts';
import type { Sound } from './sound.ts';

/** Every moment is compared with every other, so longer audio has longer moments. */
const MAX_MOMENTS = 1 << 14;
/** A moment's spectrum is the mean of so many, which makes it the same wherever their grid falls. */
const SMOOTHED = 4;
/** Relative to the loudest moment: the power at which a band counts as empty, and a moment as silent. */
const FLOOR_RATIO = 1e-6;
/** Of 64 bits. Unrelated moments differ in half. */
const MAX_DIFFERING_BITS = 22;
/** A held note's spectrum strays less than this from its mean. */
const MIN_VARIETY = 0.12;

export interface Outline {
  momentFrames: number;
  /** Two words for each moment: which bands are louder than usual, and which are rising. */
  prints: Uint32Array;
  /** Null where there is no steady beat. */
  beatFrames: number | null;
}

/** The frames from `start` to `end` sound much like those that lie `lag` later. */
export interface Likeness {
  lag: number;
  start: number;
  end: number;
  score: number;
}

/** One less the likeness of each moment's spectrum to the mean one, weighted by level. */
function varietyOf(moments: readonly Float32Array[]): number {
  const mean = new Float64Array(BANDS);
  let total = 0;
  for (const powers of moments) {
    for (let band = 0; band < BANDS; band++) mean[band] += Math.sqrt(powers[band]);
    total += Math.sqrt(powers.reduce((sum, power) => sum + power));
  }
  return 1 - Math.hypot(...mean) / total;
}

function printsOf(moments: readonly Float32Array[]): Uint32Array {
  const floor = FLOOR_RATIO * moments.reduce((loudest, powers) => Math.max(loudest, ...powers), 0);
  // Levels count from the moment's mean, so that a fade changes nothing.
  const shapes = moments.map((powers) => {
    const own = Math.max(...powers);
    const levels = powers.map((power) => Math.log(power + own * FLOOR_RATIO * 100 + floor));
    const mean = levels.reduce((sum, level) => sum + level) / BANDS;
    return own > floor ? levels.map((level) => level - mean) : null;
  });
  const sounding = shapes.filter((shape) => shape !== null);
  const usual = Array.from(
    { length: BANDS },
    (_, band) => Float32Array.from(sounding, (shape) => shape[band]).sort()[sounding.length >> 1],
  );
  const prints = new Uint32Array(2 * moments.length);
  shapes.forEach((shape, moment) => {
    // Silence gets bits that match other silence a little better than they must, so that a rest ends no repeat.
    if (!shape) return void (prints[2 * moment] = Math.imul(moment ** 2, 0x9e3779b1));
    const earlier = shapes[moment - SMOOTHED];
    for (let band = 0; band < BANDS; band++) {
      prints[2 * moment] |= Number(shape[band] > usual[band]) << band;
      prints[2 * moment + 1] |= Number(shape[band] > (earlier?.[band] ?? 0)) << band;
    }
  });
  return prints;
}

/** Null for a sound that has no beat and keeps its spectrum, as a held note does. */
export async function outlineMusic(sound: Sound, control: JobControl): Promise<Outline | null> {
  const { channels, frames, sampleRate } = sound;
  const pulse = new Pulse();
  const moments: Float32Array[] = [];
  let hop = 0;
  const meter = new BandMeter(sound, (powers) => {
    pulse.add(powers);
    if (hop++ % pooled === 0) moments.push(new Float32Array(BANDS));
    for (let moment = Math.max(0, moments.length - SMOOTHED); moment < moments.length; moment++) {
      const sums = moments[moment];
      for (let band = 0; band < BANDS; band++) sums[band] += powers[band];
    }
  });
  const pooled = Math.max(2, Math.ceil(frames / meter.hopFrames / MAX_MOMENTS));
  await feedAnalysers(sound, { channels, startFrame: 0, endFrame: frames }, [meter], control);
  const beatHops = pulse.beatHops(sampleRate / meter.hopFrames);
  if (beatHops === null && !(varietyOf(moments) > MIN_VARIETY)) return null;
  return {
    momentFrames: pooled * meter.hopFrames,
    prints: printsOf(moments),
    beatFrames: beatHops && beatHops * meter.hopFrames,
  };
}

/** The best stretch for each lag that is better than the lags round it, shortest lag first. */
export function findLikenesses({ prints, momentFrames }: Outline): Likeness[] {
  const workspace = emptyWorkspace();
  const count = prints.length / 2;
  const [stored, target] = [workspace.store(prints), workspace.allocate(count * 12)];
  workspace.kernels.matchRuns(stored, count, MAX_DIFFERING_BITS, target);
  const runs = new Int32Array(workspace.view.buffer, target, 3 * count);
  const scoreAt = (lag: number): number => runs[3 * lag] ?? 0;
  const found: Likeness[] = [];
  for (let lag = 1; lag < count; lag++) {
    const score = scoreAt(lag);
    let isPeak = score > 0;
    for (let away = 1; away <= SMOOTHED; away++) isPeak &&= score > scoreAt(lag - away) && score >= scoreAt(lag + away);
    if (!isPeak) continue;
    const [before, after] = [scoreAt(lag - 1), scoreAt(lag + 1)];
    const between = (after - before) / (2 * (score - Math.min(before, after)));
    const [start, end] = [runs[3 * lag + 1] * momentFrames, runs[3 * lag + 2] * momentFrames];
    found.push({ lag: Math.round((lag + between) * momentFrames), start, end, score });
  }
  return found;
}
