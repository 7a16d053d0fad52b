export interface CrossingSearch {
  /** -1 and 1 look strictly before and after the frame; 0 takes the nearest, which may be the frame itself. */
  direction: -1 | 0 | 1;
  /** Only crossings from below. A loop whose ends both stand on one has no jump in level or slope. */
  risingOnly: boolean;
}

/** The first frame on the far side of zero in the sum of the channels, or null if there is none among `samples`. */
export function findZeroCrossing(
  samples: Float32Array,
  channels: number,
  fromFrame: number,
  { direction, risingOnly }: CrossingSearch,
): number | null {
  const frames = samples.length / channels;
  const level = (frame: number): number =>
    samples.subarray(frame * channels, (frame + 1) * channels).reduce((sum, sample) => sum + sample, 0);
  const crosses = (frame: number): boolean => {
    if (frame < 1 || frame >= frames) return false;
    const [before, here] = [level(frame - 1), level(frame)];
    if (before < 0 && here >= 0) return true;
    const inSilence = frame === fromFrame && before === 0 && here === 0;
    return inSilence || (!risingOnly && before > 0 && here <= 0);
  };
  for (let distance = Math.abs(direction); distance <= frames; distance++) {
    if (direction <= 0 && crosses(fromFrame - distance)) return fromFrame - distance;
    if (direction >= 0 && crosses(fromFrame + distance)) return fromFrame + distance;
  }
  return null;
}
