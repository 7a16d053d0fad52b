import type { FrameRange } from '../model/time-map.ts';

/** What a processor did, for its step's report. Plain data. */
export interface Figures {
  /** Added up over the parts, such as the clicks that were mended. */
  totals: Record<string, number>;
  /** The greatest of any part, such as the gain reduction. */
  maxima: Record<string, number>;
  /** Where it found something, in order. */
  places: FrameRange[];
}

export const emptyFigures = (): Figures => ({ totals: {}, maxima: {}, places: [] });

export function addTotal({ totals }: Figures, name: string, amount: number): void {
  totals[name] = (totals[name] ?? 0) + amount;
}

export function raiseMaximum({ maxima }: Figures, name: string, value: number): void {
  maxima[name] = Math.max(maxima[name] ?? -Infinity, value);
}

/** The figures of consecutive parts, as those of the whole. */
export function mergeFigures(parts: readonly Figures[]): Figures {
  const merged: Figures = { totals: {}, maxima: {}, places: parts.flatMap(({ places }) => places) };
  for (const { totals, maxima } of parts) {
    for (const [name, amount] of Object.entries(totals)) addTotal(merged, name, amount);
    for (const [name, value] of Object.entries(maxima)) raiseMaximum(merged, name, value);
  }
  return merged;
}
