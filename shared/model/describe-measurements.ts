// Measurements in words, the same in the terminal and the window.
import { counted } from './describe.ts';
import { type Damage, type Hum, type Measurements } from './measurements.ts';

/** A figure with its unit, or `none`. Nothing reads as -0.0. */
export const describeFigure = (value: number | null, unit: string, digits = 1): string =>
  value === null ? 'none' : `${(Number(value.toFixed(digits)) || 0).toFixed(digits)} ${unit}`;

export const describeOffset = (dcOffset: number): string => describeFigure(100 * dcOffset, '%', 3);

export const describeHum = ({ frequency, level }: Hum): string =>
  `${describeFigure(frequency, 'Hz')} at ${describeFigure(level, 'dBFS', 0)}`;

function describeClipping({ clippedRunCount, clipLevel }: Measurements): string {
  if (clippedRunCount > 0) return counted(clippedRunCount, 'run');
  return clipLevel === null ? 'none' : `at ${describeFigure(clipLevel, 'dBFS')}`;
}

/** In a few words, for a table. */
export function describeDamage({ clipLevel, dropoutCount, hum }: Damage): string {
  const found = [clipLevel !== null && 'clipping', dropoutCount > 0 && counted(dropoutCount, 'dropout'), hum && 'hum'];
  return found.filter(Boolean).join(', ') || 'none';
}

function describePitch(pitch: number | null): string {
  if (pitch === null) return 'none';
  const note = Math.round(pitch);
  const cents = Math.round(100 * (pitch - note));
  const hertz = describeFigure(440 * 2 ** ((pitch - 69) / 12), 'Hz');
  return `${hertz}, note ${note}${cents === 0 ? '' : ` ${cents > 0 ? '+' : ''}${cents} cents`}`;
}

/** Each figure's name and text. */
export function describeMeasurements(figures: Measurements, sampleRate: number): [string, string][] {
  const length = (frames: number): string =>
    sampleRate > 0 ? describeFigure(frames / sampleRate, 's', 3) : counted(frames, 'frame');
  return [
    ['loudness', describeFigure(figures.loudness, 'LUFS')],
    ['loudness range', describeFigure(figures.loudnessRange, 'LU')],
    ['max. momentary', describeFigure(figures.maxMomentary, 'LUFS')],
    ['max. short-term', describeFigure(figures.maxShortTerm, 'LUFS')],
    ['true peak', describeFigure(figures.truePeak, 'dBTP', 2)],
    ['sample peak', describeFigure(figures.samplePeak, 'dBFS', 2)],
    ['RMS', describeFigure(figures.rms, 'dBFS', 2)],
    ['DC offset', describeOffset(figures.dcOffset)],
    ['clipping', describeClipping(figures)],
    ['dropouts', figures.dropoutCount === 0 ? 'none' : String(figures.dropoutCount)],
    ['hum', figures.hum ? describeHum(figures.hum) : 'none'],
    ['silence at start', length(figures.silenceAtStart)],
    ['silence at end', length(figures.silenceAtEnd)],
    ['pitch', describePitch(figures.pitch)],
  ];
}
