// Audio that passes full scale is lowered to fit, unless the options let it clip. Few exports pass it, so each is written
// as planned, and planned again only once a sample has clipped.
import { ceilingOf, type Recipe } from '../audio/recipe.ts';
import type { AudioSources } from '../audio/sources.ts';
import { codecOf } from '../codecs/table.ts';
import { EarmarkError } from '../errors.ts';
import type { Clip } from '../model/edit-list.ts';
import { decibelsOf } from '../model/measurements.ts';

/** No real audio is 200 dB over, even at the scale of 32-bit integers. Fitting a wild sample would silence the rest. */
const MAX_FITTED_PEAK = 1e10;
/** Gains that add up to 1 may miss it by rounding. */
const GAIN_TOLERANCE = 1e-12;

/** False where the edits alone show that no sample lies beyond full scale, before the recipe's own gain. */
export function mayPassFullScale(sources: AudioSources, { list, resample }: Recipe): boolean {
  const mayPass = ({ layers }: Clip): boolean => {
    const sums = new Float64Array(list.channels);
    return layers.some(({ source, sampleRate, routes }) => {
      const format = source === null ? undefined : sources[source]?.track.format;
      if (sampleRate !== list.sampleRate || (format && codecOf(format).kind === 'float')) return true;
      return routes.some(({ to, gain }) => (sums[to] += Math.abs(gain)) > 1 + GAIN_TOLERANCE);
    });
  };
  return resample !== null || list.clips.some(mayPass);
}

const describeDecibels = (factor: number): string => `${Math.max(0.01, decibelsOf(factor) ?? 0).toFixed(2)} dB`;

export const clippingError = (peak: number): EarmarkError =>
  new EarmarkError('clipping', `its peak is ${describeDecibels(peak)} above full scale, and would clip`);

/** Lowers the recipe's gain by the least that makes `peak` fit. Gives the line for the report. */
export function lowerToFit(recipe: Recipe, peak: number): string {
  if (peak > MAX_FITTED_PEAK) {
    const message = `a sample is ${describeDecibels(peak)} above full scale, which no recording is; let it clip (--clip)`;
    throw new EarmarkError('clipping', message);
  }
  const excess = peak / ceilingOf(recipe);
  recipe.gain /= excess;
  return `the level is lowered by ${describeDecibels(excess)}, so that no sample clips`;
}
