import type { AudioDocument } from '../formats/document.ts';
import type { ExportOptions, Loss } from '../model/export.ts';
import type { Metadata } from '../model/metadata.ts';
import type { LimitCheck } from '../model/targets.ts';
import type { Timeline } from '../steps/runner/positions.ts';
import type { Figures } from './figures.ts';

/** A file that is checked. Its audio is read once, and only if a limit asks for its figures. */
export interface Checked {
  document: AudioDocument;
  figures(): Promise<Figures>;
}

export interface DeliveryTarget {
  /** What it needs of this audio. The user's own options go before these. */
  options(audio: Timeline, options: ExportOptions): ExportOptions;
  /** The metadata as it must be stored. */
  metadata?(metadata: Metadata, options: ExportOptions, say: (kind: Loss['kind'], message: string) => void): Metadata;
  /** Every limit but the container. */
  check(file: Checked): Promise<LimitCheck[]>;
  /** Options that bring a result which missed a limit nearer, as a lossy codec moves the levels. */
  correct?(figures: Figures, options: ExportOptions): ExportOptions;
}

export const oneOf = (
  name: string,
  found: string | number,
  wanted: readonly (string | number)[],
  unit = '',
): LimitCheck => ({
  name,
  wanted: `${wanted.join(' or ')}${unit}`,
  found: `${found}${unit}`,
  met: wanted.includes(found),
});

/** A figure is judged as it is shown, to a tenth. Null stands for silence. */
export function within(
  name: string,
  figure: number | null,
  [min, max]: readonly [number, number],
  unit: string,
): LimitCheck {
  const shown = figure === null ? -Infinity : Math.round(10 * figure) / 10;
  const wanted = min === -Infinity ? `at most ${max}` : max === Infinity ? `at least ${min}` : `from ${min} to ${max}`;
  return {
    name,
    wanted: `${wanted} ${unit}`,
    found: figure === null ? 'silent' : `${shown} ${unit}`,
    met: shown >= min && shown <= max,
  };
}
