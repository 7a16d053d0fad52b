// Finds the noise of a recording from its quietest frames. A band counts there only if it is as steady and as free of
// tones as noise is. Where the audio never pauses, only level hiss in the upper bands is believed. Every other band is
// taken to have the noise of the next believed band above it.
import type { FrameRange } from '../../model/time-map.ts';
import { meanRow, profileOf, type NoiseProfile } from './noise-profile.ts';

/** Frames overlap by half, so this is about a quarter of a second. */
const MIN_QUIET_FRAMES = 10;
const MIN_QUIET_SHARE = 0.03;
/** The quiet frames' levels differ by no more than this: 2 dB, as a natural logarithm. */
const QUIET_SPREAD = 0.46;
/** A pause lies this far below the loud frames: 6 dB. */
const PAUSE_DEPTH = 1.4;
const MIN_BAND_BINS = 16;
/** Hiss has this many neighbouring bands, whose powers differ by no more than the ratio. */
const HISS_BANDS = 3;
const HISS_RATIO = 2.5;
/** Noise is left alone below -90 dBFS, or 60 dB below the audio. */
const MIN_NOISE_POWER = 1e-9;
const MIN_NOISE_SHARE = 1e-6;

function bandsOf(bins: number): FrameRange[] {
  const bands = [];
  for (let start = 0; start < bins;) {
    const end = start + Math.max(MIN_BAND_BINS, start >> 2);
    bands.push({ start, end: end + MIN_BAND_BINS > bins ? bins : end });
    start = bands[bands.length - 1].end;
  }
  return bands;
}

function meanIn(row: Float32Array, { start, end }: FrameRange): number {
  let sum = 0;
  for (let bin = start; bin < end; bin++) sum += row[bin];
  return sum / (end - start);
}

/** The lowest crowd of frames of one level. The few frames of a fade are quieter still, but no crowd. */
function quietRows(
  rows: readonly Float32Array[],
  bands: readonly FrameRange[],
): { quiet: Float32Array[]; depth: number } | null {
  const ranked = rows
    .map((row) => ({ row, level: bands.reduce((sum, band) => sum + Math.log(meanIn(row, band)), 0) / bands.length }))
    .filter(({ level }) => Number.isFinite(level))
    .sort((a, b) => a.level - b.level);
  const crowd = Math.max(MIN_QUIET_FRAMES, Math.ceil(MIN_QUIET_SHARE * ranked.length));
  const first = ranked.findIndex(({ level }, index) => ranked[index + crowd - 1]?.level < level + QUIET_SPREAD / 2);
  if (first < 0) return null;
  const quiet = ranked
    .slice(first, first + 8 * crowd)
    .filter(({ level }) => level < ranked[first].level + QUIET_SPREAD);
  return {
    quiet: quiet.map(({ row }) => row),
    depth: ranked[Math.floor(0.9 * ranked.length)].level - ranked[first].level,
  };
}

function isNoise(
  rows: readonly Float32Array[],
  mean: Float32Array,
  floor: Float32Array,
  band: FrameRange,
  leeway: number,
): boolean {
  const width = band.end - band.start;
  let variance = 0;
  for (const row of rows) {
    let level = 0;
    for (let bin = band.start; bin < band.end; bin++) level += row[bin] / mean[bin];
    variance += (level / width - 1) ** 2 / rows.length;
  }
  // Under a Hann window, noise varies as if it had half as many bins.
  const expected = 2 / width;
  return (
    variance < leeway * (1.7 * expected + 0.03) &&
    variance > expected / 4 &&
    meanIn(mean, band) < 1.4 * meanIn(floor, band)
  );
}

/** `levels` holds the power of each band that is like noise, and 0 for the others. Keeps those of hiss. */
function hissOnly(levels: readonly number[]): number[] {
  const hiss = levels.map(() => 0);
  for (let first = levels.length >> 1; first + HISS_BANDS <= levels.length; first++) {
    const run = levels.slice(first, first + HISS_BANDS);
    if (Math.max(...run) < HISS_RATIO * Math.min(...run)) hiss.splice(first, HISS_BANDS, ...run);
  }
  return hiss;
}

/** `rows` are the powers of frames. It never takes a tone for noise, as that may be a held note. */
export function findNoise(rows: readonly Float32Array[]): NoiseProfile | null {
  const bands = bandsOf(rows[0]?.length ?? 0);
  const found = quietRows(rows, bands);
  if (!found) return null;
  const { quiet, depth } = found;
  const [mean, { floor, tones }] = [meanRow(quiet), profileOf(quiet)];
  // The pauses of a room are less steady than hiss, and a deep one leaves little doubt.
  const leeway = depth > 2 * PAUSE_DEPTH ? 2 : 1;
  const levels = bands.map((band) => (isNoise(quiet, mean, floor, band, leeway) ? meanIn(floor, band) : 0));
  const all = { start: 0, end: mean.length };
  const audioPower = rows.reduce((sum, row) => sum + (meanIn(row, all) || 0), 0) / rows.length;
  const isDeep = Math.min(depth, Math.log(audioPower / meanIn(mean, all))) > PAUSE_DEPTH;
  const isPause = levels.filter(Boolean).length >= (isDeep ? 0.7 : 0.9) * bands.length;
  const believed = isPause ? levels : hissOnly(levels);
  let above = 0;
  for (let index = bands.length - 1; index >= 0; index--) {
    if (believed[index] > 0) above = believed[index];
    else for (let bin = bands[index].start; bin < bands[index].end; bin++) floor[bin] = Math.min(floor[bin], above);
  }
  const matters = meanIn(floor, all) > Math.max(MIN_NOISE_POWER, MIN_NOISE_SHARE * audioPower);
  return matters ? { floor, tones: tones.fill(0) } : null;
}
