// What is known of a loop's seam, as plain data. docs/loops.md explains the measures.

export const MAX_CLICK_DB = 3;
export const MAX_MISMATCH_DB = -10;

export interface SeamQuality {
  /** Decibels by which the wrap is less predictable than the rest of the loop. It shows a step or a kink. */
  click: number;
  /**
   * Decibels of difference between the audio at the two ends, over its level. Unrelated audio gives 0. Null where
   * there is nothing to compare: the loop turns round, or has no audio on either side.
   */
  mismatch: number | null;
  /** Whether both figures are within their limits. */
  clean: boolean;
}

export interface LoopCandidate extends SeamQuality {
  start: number;
  /** Exclusive. */
  end: number;
  mismatch: number;
}

export interface LoopSearchOptions {
  /** Frames, or a length such as `0.25s`. */
  minLength?: number | string;
  /** The most candidates to give. */
  count?: number;
}

export const DEFAULT_LOOP_SEARCH = { minLength: '0.25s', count: 5 } as const;
export const MAX_LOOP_CANDIDATES = 100;

export interface LoopSearchResult {
  /** Best first. Those that are not clean come last, and need a crossfade. */
  candidates: LoopCandidate[];
  /** Why there are no candidates; otherwise null. */
  reason: { code: 'silent' | 'too-short' | 'not-sustained'; message: string } | null;
}

export const seamQuality = (click: number, mismatch: number | null): SeamQuality => ({
  click,
  mismatch,
  clean: click <= MAX_CLICK_DB && (mismatch ?? -Infinity) <= MAX_MISMATCH_DB,
});

/** Decibels by which a seam misses its limits. */
const excessOf = ({ click, mismatch }: SeamQuality): number =>
  Math.max(0, click - MAX_CLICK_DB) + Math.max(0, (mismatch ?? -Infinity) - MAX_MISMATCH_DB);

/** No seam is cleaner than a clean one, and a click is worse than any jump. */
export function isCleaner(seam: SeamQuality, other: SeamQuality): boolean {
  const [clicks, otherClicks] = [seam, other].map(({ click }) => click > MAX_CLICK_DB);
  return clicks === otherClicks ? excessOf(seam) < excessOf(other) : otherClicks;
}

/** One word for a seam. */
export const seamVerdict = ({ click, clean }: SeamQuality): 'clean' | 'clicks' | 'jumps' =>
  clean ? 'clean' : click > MAX_CLICK_DB ? 'clicks' : 'jumps';

/** Such as `click -1.2 dB, mismatch -24.0 dB`. */
export const seamFigures = ({ click, mismatch }: SeamQuality): string =>
  `click ${click.toFixed(1)} dB${mismatch === null ? '' : `, mismatch ${mismatch.toFixed(1)} dB`}`;
