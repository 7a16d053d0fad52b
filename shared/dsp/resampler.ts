import { EarmarkError } from '../errors.ts';
import { isFftSize } from './fft.ts';
import { interpolatingStage } from './interpolating-stage.ts';
import type { Signal } from './signal.ts';
import { isCompact, spectralStage, type SpectralFilter } from './spectral-stage.ts';
import type { Workspace } from './workspace.ts';

/** The part of the band below the lower Nyquist frequency that stays flat. Nothing above that frequency passes. */
const FLAT_PART = 0.9;
/** Past this, one stage would be slower or larger than several. */
const MAX_PERIOD_FRAMES = 2560;

/** The remainder of doubles is exact, so this serves fractional rates too. */
const commonMeasure = (a: number, b: number): number => (b === 0 ? a : commonMeasure(b, a % b));

function sharpFilter(up: number, down: number, lowerRate: number, inputRate: number): SpectralFilter {
  const stop = lowerRate / inputRate / 2;
  return { up, down, pass: FLAT_PART * stop, stop };
}

/** What `lowerRate` can hold of a signal, at two to four times that rate, which is what interpolating needs. */
export function bandLimited(
  workspace: Workspace,
  input: Signal,
  fromRate: number,
  lowerRate: number,
): { signal: Signal; rate: number } {
  let signal = input;
  let rate = fromRate;
  while (rate >= 4 * lowerRate) {
    const factor = rate >= 8 * lowerRate ? 4 : 2;
    signal = spectralStage(workspace, signal, { up: 1, down: factor, pass: 0.25 / factor, stop: 0.5 / factor });
    rate /= factor;
  }
  const factor = rate < 2 * lowerRate ? 2 : 1;
  return { signal: spectralStage(workspace, signal, sharpFilter(factor, 1, lowerRate, rate)), rate: factor * rate };
}

/** The signal at another rate, with no delay: frame n lies at n * `fromRate` / `toRate` of the input. */
export function resampled(workspace: Workspace, input: Signal, fromRate: number, toRate: number): Signal {
  if (![fromRate, toRate, fromRate / toRate, toRate / fromRate].every((value) => value > 0 && value < Infinity)) {
    throw new EarmarkError('usage', `audio cannot be resampled from ${fromRate} Hz to ${toRate} Hz`);
  }
  if (fromRate === toRate) return input;
  const measure = commonMeasure(fromRate, toRate);
  const [up, down] = [toRate / measure, fromRate / measure];
  if ([up, down].every((frames) => frames <= MAX_PERIOD_FRAMES && isFftSize(frames))) {
    const filter = sharpFilter(up, down, Math.min(up, down), down);
    if (isCompact(filter, input.channels)) return spectralStage(workspace, input, filter);
  }
  const { signal, rate } = bandLimited(workspace, input, fromRate, Math.min(fromRate, toRate));
  return interpolatingStage(workspace, signal, rate / toRate);
}
