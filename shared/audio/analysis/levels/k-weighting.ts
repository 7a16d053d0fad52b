// ITU-R BS.1770, annex 1: a shelf for the head's effect, then a high-pass. The standard gives coefficients for 48 kHz
// only. These are the analogue filters whose bilinear transforms at 48 kHz have those coefficients.
import { factorOf } from '../../../model/measurements.ts';

const SHELF = { hertz: 1681.974450955533, q: 0.7071752369554196, gain: factorOf(3.999843853973347) };
const SHELF_BAND_GAIN = SHELF.gain ** 0.4996667741545416;
const HIGH_PASS = { hertz: 38.13547087602444, q: 0.5003270373238773 };

/** Below this rate the shelf lies too near the Nyquist frequency, or past it, for the bilinear transform. */
const MIN_BILINEAR_RATE = 4000;
/** Below this rate the same is true of the high-pass, and nothing is left to hear. */
export const MIN_WEIGHTED_RATE = 100;

function bilinear({ hertz, q }: { hertz: number; q: number }, rate: number): { k: number; a0: number; a: number[] } {
  const k = Math.tan((Math.PI * hertz) / rate);
  const a0 = 1 + k / q + k * k;
  return { k, a0, a: [(2 * (k * k - 1)) / a0, (1 - k / q + k * k) / a0] };
}

function bilinearShelf(rate: number): number[] {
  const { k, a0, a } = bilinear(SHELF, rate);
  const band = (SHELF_BAND_GAIN * k) / SHELF.q;
  return [...[SHELF.gain + band + k * k, 2 * (k * k - SHELF.gain), SHELF.gain - band + k * k].map((b) => b / a0), ...a];
}

/** As parts of the rate. */
const MATCHED_FREQUENCIES = [0.08, 0.32, 0.43];

/** Three taps that have the shelf's gain at those frequencies. */
function shortShelf(rate: number): number[] {
  const gainAt = (hertz: number): number => {
    const w = hertz / SHELF.hertz;
    return Math.hypot(1 - SHELF.gain * w * w, (SHELF_BAND_GAIN * w) / SHELF.q) / Math.hypot(1 - w * w, w / SHELF.q);
  };
  // Their squared gain is a parabola in the frequency's cosine. Its values at 1, 0 and -1 give the taps.
  const cosines = MATCHED_FREQUENCIES.map((part) => Math.cos(2 * Math.PI * part));
  const [atZero, atQuarter, atHalf] = [1, 0, -1].map((x) => {
    const basis = (own: number): number => cosines.reduce((p, c) => (c === own ? p : (p * (x - c)) / (own - c)), 1);
    return Math.sqrt(
      MATCHED_FREQUENCIES.reduce((sum, part, n) => sum + gainAt(part * rate) ** 2 * basis(cosines[n]), 0),
    );
  });
  const [middle, outerSum] = [(atZero - atHalf) / 2, (atZero + atHalf) / 2];
  const outerDifference = Math.sqrt(Math.max(0, atQuarter ** 2 - middle ** 2));
  // The high-pass has a gain of `a0`, which grows as the rate falls. This brings it back to what it is at 48 kHz.
  const scale = bilinear(HIGH_PASS, 48_000).a0 / bilinear(HIGH_PASS, rate).a0;
  return [...[(outerSum + outerDifference) / 2, middle, (outerSum - outerDifference) / 2].map((b) => b * scale), 0, 0];
}

/** The shelf's b0, b1, b2, a1 and a2, then a1 and a2 of the high-pass, whose numerator is 1, -2, 1. */
export function kWeighting(rate: number): Float64Array {
  if (rate < MIN_WEIGHTED_RATE) return new Float64Array(7);
  const shelf = rate < MIN_BILINEAR_RATE ? shortShelf(rate) : bilinearShelf(rate);
  return Float64Array.of(...shelf, ...bilinear(HIGH_PASS, rate).a);
}
