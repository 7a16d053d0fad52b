// A parameter's value as the user types it, and as a field shows it.
import { isRange, printRange, type PositionRange } from '../../../shared/model/option-values.ts';
import type { Param } from '../../../shared/steps/params.ts';
import { HERTZ, parseNumber, plainPosition } from '../../ui/typed-numbers.ts';

/** Levels may reach 200 dB, of which a slider covers the part that is of use. */
const SLIDER_DECIBELS = { min: -72, max: 24 };

/** `1 s to 2.5 s` gives `1s..2.5s`. Any other text may be the name of a region. */
export function plainRange(text: string): string {
  const ends = text.split(/\.\.|\sto\s|[-–]/).map((end) => plainPosition(end.trim()));
  return ends.length === 2 && ends.every((end) => /^([\d.:]+s?|loop)?$/.test(end)) ? ends.join('..') : text.trim();
}

/** `2,000 Hz to 4.5k` gives `2000..4500`. */
export const plainBand = (text: string): string =>
  text
    .split(/\.\.|\sto\s|[-–]/)
    .map((end) => (end.trim() ? parseNumber(end.trim(), 0, Infinity, false, HERTZ) : ''))
    .join('..');

function readNumber(param: Param, text: string): unknown {
  const { min = -Infinity, max = Infinity, unit = '' } = param;
  try {
    return param.read(text);
  } catch {
    // It may have a decimal comma, or groups of thousands.
    return parseNumber(text, min, max, false, unit === 'Hz' ? HERTZ : { [unit.toLowerCase()]: 1 });
  }
}

/** The value as a step holds it, or undefined for an empty field. Throws a message for the user. */
export function readTyped(param: Param, typed: string): unknown {
  const text = typed.trim();
  if (text === '' && !param.required) return undefined;
  if (param.type === 'number') return readNumber(param, text);
  if (param.type === 'length' || param.type === 'position') return param.read(plainPosition(text));
  if (param.type === 'channels') return param.read(/^[\d\s,;]+$/.test(text) ? text.split(/[\s,;]+/).join(',') : text);
  if (param.type === 'band') return param.read(plainBand(text));
  return param.read(param.type === 'range' ? plainRange(text) : text);
}

export function showValue(value: unknown, separator = ', '): string {
  if (Array.isArray(value)) return value.map((each) => showValue(each)).join(separator);
  return isRange(value) ? printRange(value as PositionRange) : String(value ?? '');
}

export interface SliderScale {
  min: number;
  max: number;
  step: number;
  placeOf(value: number): number;
  valueAt(place: number): number;
}

/** Null for a parameter that has no limits. */
export function sliderScale({ type, unit, logarithmic, choices, ...limits }: Param): SliderScale | null {
  let { min, max } = limits;
  if (type !== 'number' || choices || min === undefined || max === undefined) return null;
  const [low, high] = [min, max];
  if (logarithmic && min > 0) {
    const valueAt = (place: number): number => Math.max(low, Math.min(high, Number((10 ** place).toPrecision(3))));
    return { min: Math.log10(min), max: Math.log10(max), step: 0.01, placeOf: Math.log10, valueAt };
  }
  if (unit?.startsWith('dB') && max - min > 120)
    [min, max] = [Math.max(min, SLIDER_DECIBELS.min), Math.min(max, SLIDER_DECIBELS.max)];
  return { min, max, step: max - min > 200 ? 1 : max - min > 10 ? 0.5 : 0.1, placeOf: Number, valueAt: Number };
}
