import type { Preferences } from '../../../shared/ipc.ts';
import type { FrequencyAxis } from '../../../shared/model/spectrum.ts';
import { preferences } from '../../services/preferences.ts';

export type SpectrogramSettings = Preferences['spectrogramSettings'];

const LOWEST_HERTZ = 20;
/** A logarithmic axis spans at least this ratio, so that it is of use at any rate. */
const MIN_RATIO = 50;

export function changeSettings(change: Partial<SpectrogramSettings>): void {
  preferences.spectrogramSettings = { ...preferences.spectrogramSettings, ...change };
}

/** For audio at a rate, which may be 0. */
export function frequencyAxis(sampleRate: number): FrequencyAxis {
  const { logarithmic, topHertz } = preferences.spectrogramSettings;
  const high = Math.min(0.5, (topHertz ?? Infinity) / sampleRate);
  return { low: logarithmic ? Math.min(LOWEST_HERTZ / sampleRate, high / MIN_RATIO) : 0, high, logarithmic };
}
