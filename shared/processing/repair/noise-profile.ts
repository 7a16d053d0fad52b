// The spectrum of steady noise, as the mean power of each bin of a Hann window.

export interface NoiseProfile {
  /** What is spread over the bins. */
  floor: Float32Array;
  /** What tones add to that. Under a longer window it gathers in fewer bins. */
  tones: Float32Array;
}

const MIN_POWER = 1e-20;
const MEDIAN_REACH = 8;

export function meanRow(rows: readonly Float32Array[]): Float32Array {
  const mean = new Float32Array(rows[0].length);
  for (const row of rows) for (let bin = 0; bin < mean.length; bin++) mean[bin] += row[bin] / rows.length;
  return mean;
}

/** Splits the mean of some frames' powers. A running median follows slopes, and passes under peaks. */
export function profileOf(rows: readonly Float32Array[]): NoiseProfile {
  const mean = meanRow(rows);
  const floor = mean.map((_, bin) => {
    const reach = Math.min(MEDIAN_REACH, bin, mean.length - 1 - bin);
    return mean.slice(bin - reach, bin + reach + 1).sort()[reach];
  });
  const chance = 1.5 + 5 / Math.sqrt(rows.length);
  return { floor, tones: mean.map((power, bin) => (power > chance * floor[bin] ? power - floor[bin] : 0)) };
}

/** The noise's mean power for each sample. */
export const noisePower = ({ floor, tones }: NoiseProfile): number =>
  floor.reduce((sum, power, bin) => sum + power + tones[bin], 0) / floor.length;

/** The noise's power in each bin of a window of another size. */
export function noiseAtSize({ floor, tones }: NoiseProfile, size: number): Float32Array {
  const ratio = size / 2 / (floor.length - 1);
  const reach = Math.floor(0.5 / ratio);
  return new Float32Array(size / 2 + 1).map((_, bin) => {
    const middle = Math.round(bin / ratio);
    const [first, last] = [Math.max(0, middle - reach), Math.min(floor.length - 1, middle + reach)];
    let sum = 0;
    for (let other = first; other <= last; other++) sum += floor[other] + Math.max(1, ratio) * tones[other];
    return Math.max(MIN_POWER, sum / (last - first + 1));
  });
}
