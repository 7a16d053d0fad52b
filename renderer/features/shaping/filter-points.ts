// The points on a filter's curve, and the values that moving each one sets.
import type { Filter } from '../../../shared/processing/shaping/filter-design.ts';
import type { ParamFacts } from '../../../shared/steps/params.ts';

export interface FilterPoint {
  label: string;
  hertz: number;
  decibels: number;
  /** Of the parameter that it mainly sets. */
  value: number;
  min: number;
  max: number;
  valuesAt(hertz: number, decibels: number): Record<string, number>;
}

/** Where the point for the slope sits, as a factor of the frequency: a third of an octave into what is removed. */
const SLOPE_PLACE = 2 ** (1 / 3);

const butterworthAt = (ratio: number, slope: number): number => -10 * Math.log10(1 + ratio ** (slope / 3));

/** Rounded as one would type it, and within the parameter's limits. */
const fitted = (value: number, { min = -Infinity, max = Infinity }: ParamFacts): number =>
  Math.max(min, Math.min(max, Number(value.toPrecision(3))));

function point(param: ParamFacts, value: number, rest: Omit<FilterPoint, 'value' | 'min' | 'max'>): FilterPoint {
  const choices = param.choices?.map(Number) ?? [];
  return { ...rest, value, min: param.min ?? Math.min(...choices), max: param.max ?? Math.max(...choices) };
}

export function pointsOf(
  { shape, frequency, gain, q = 1, slope }: Filter,
  params: Record<string, ParamFacts>,
): FilterPoint[] {
  // A shelf has half its gain at its frequency. A notch is as deep as it can be, unless a gain is typed.
  const share = shape === 'eq' ? 1 : shape.endsWith('shelf') ? 0.5 : 0;
  const main = point(params.value, frequency, {
    label: share > 0 ? 'Point for the frequency and the gain' : 'Point for the frequency',
    hertz: frequency,
    decibels: slope ? butterworthAt(1, slope) : (gain ?? -Infinity) * (share || 1),
    valuesAt: (hertz, decibels) => ({
      value: fitted(hertz, params.value),
      ...(share > 0 && { gain: fitted(Math.round((2 * decibels) / share) / 2 || 0, params.gain) }),
    }),
  });
  if (slope) {
    const slopes = params.slope.choices?.map(Number) ?? [];
    const miss = (choice: number, decibels: number): number => Math.abs(butterworthAt(SLOPE_PLACE, choice) - decibels);
    const steepness = point(params.slope, slope, {
      label: 'Point for the slope',
      hertz: shape === 'highpass' ? frequency / SLOPE_PLACE : frequency * SLOPE_PLACE,
      decibels: butterworthAt(SLOPE_PLACE, slope),
      valuesAt: (_, decibels) => ({ slope: slopes.toSorted((a, b) => miss(a, decibels) - miss(b, decibels))[0] }),
    });
    return [main, steepness];
  }
  if (share === 0.5) return [main];
  // The band's edges lie 1 / Q of the frequency apart, with the frequency as their geometric mean.
  const width = point(params.q, q, {
    label: 'Point for the width',
    hertz: frequency * (Math.hypot(1, 0.5 / q) + 0.5 / q),
    decibels: shape === 'eq' ? (gain ?? 0) / 2 : 10 * Math.log10((1 + 10 ** ((gain ?? -Infinity) / 10)) / 2),
    valuesAt: (hertz) => ({ q: fitted(1 / Math.max(1e-3, hertz / frequency - frequency / hertz), params.q) }),
  });
  return [main, width];
}
