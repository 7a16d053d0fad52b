/** The settings of a compressor or a gate. */
export interface Dynamics {
  /** In dBFS, of the peaks. */
  threshold: number;
  ratio: number;
  /** In milliseconds. */
  attack: number;
  release: number;
  /** Its whole width, in decibels. */
  knee: number;
}

export const NEPERS_A_DECIBEL = Math.LN10 / 20;
/** A reduction under this many nepers is none, so that audio which needs none gets its bits back. */
export const NEGLIGIBLE = 1e-6;
/** After this many time constants, a fresh start shows by less than one part in a million. */
export const SETTLING_TIMES = 16;

/** How far a level counts as past a threshold: not at all before the knee, and fully after it. */
export function excessOf(distance: number, knee: number): number {
  if (2 * distance >= knee) return distance;
  return 2 * distance <= -knee ? 0 : (distance + knee / 2) ** 2 / (2 * knee);
}
