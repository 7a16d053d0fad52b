// ITU-T G.722 at 64 kbit/s. A byte holds two samples: 2 bits for the upper half of the spectrum, then 6 for the lower.
// Channels take turns by byte. The two filter banks together delay the audio by 22 frames.
import { runningCoders } from './channel-states.ts';
import type { Codec } from './codec.ts';
import { G722Band } from './g722-band.ts';
import { fromInt16, saturate, toInt16 } from './int16.ts';

/** The even taps of the mirror filter. The odd taps are the same, backwards. */
const FILTER = [3, -11, 12, 32, -210, 951, 3876, -805, 362, -156, 53, -11];
const TAPS = 12;

/** Where each of the lower band's magnitudes ends, in 4096ths of the scale. */
const LOW_THRESHOLDS = [
  35, 72, 110, 150, 190, 233, 276, 323, 370, 422, 473, 530, 587, 650, 714, 786, 858, 940, 1023, 1121, 1219, 1339, 1458,
  1612, 1765, 1980, 2195, 2557, 2919,
];
const LOW_LEVELS = [
  -136, -136, -136, -136, -24808, -21904, -19008, -16704, -14984, -13512, -12280, -11192, -10232, -9360, -8576, -7856,
  -7192, -6576, -6000, -5456, -4944, -4464, -4008, -3576, -3168, -2776, -2400, -2032, -1688, -1360, -1040, -728, 24808,
  21904, 19008, 16704, 14984, 13512, 12280, 11192, 10232, 9360, 8576, 7856, 7192, 6576, 6000, 5456, 4944, 4464, 4008,
  3576, 3168, 2776, 2400, 2032, 1688, 1360, 1040, 728, 432, 136, -432, -136,
];
// The lower band adapts to the top 4 bits of its code alone, as a line may take the other two for data.
const COARSE_LEVELS = [
  0, -20456, -12896, -8968, -6288, -4240, -2584, -1200, 20456, 12896, 8968, 6288, 4240, 2584, 1200, 0,
];
const COARSE_SCALE_WEIGHTS = [-60, 3042, 1198, 538, 334, 172, 58, -30, 3042, 1198, 538, 334, 172, 58, -30, -60];
const HIGH_THRESHOLD = 564;
const HIGH_LEVELS = [-7408, -1616, 7408, 1616];
const HIGH_SCALE_WEIGHTS = [798, -214, 798, -214];

/** QUANTL. */
function lowCode(difference: number, scale: number): number {
  const size = difference ^ (difference >> 31);
  let magnitude = 0;
  while (magnitude < LOW_THRESHOLDS.length && size >= (LOW_THRESHOLDS[magnitude] * scale) >> 12) magnitude++;
  if (difference >= 0) return 61 - magnitude;
  return (magnitude < 2 ? 63 : 33) - magnitude;
}

/** QUANTH. */
function highCode(difference: number, scale: number): number {
  const small = (difference ^ (difference >> 31)) < (HIGH_THRESHOLD * scale) >> 12;
  return (difference < 0 ? 0 : 2) + (small ? 1 : 0);
}

class G722State {
  private low = new G722Band(9);
  private high = new G722Band(11);
  /** The filter's last 12 pairs of inputs, in a ring that is stored twice so that reading never wraps. */
  private pairs = new Int32Array(4 * TAPS);
  private newest = 0;
  private evenSum = 0;
  private oddSum = 0;

  clone(): G722State {
    const parts = { low: this.low.clone(), high: this.high.clone(), pairs: this.pairs.slice() };
    return Object.assign(new G722State(), this, parts);
  }

  decode(byte: number, samples: Float64Array, first: number, second: number): void {
    const low = this.low.reconstruct(LOW_LEVELS[byte & 63]);
    const high = this.high.reconstruct(HIGH_LEVELS[byte >> 6]);
    this.advance(byte);
    this.filter(low - high, low + high);
    samples[first] = fromInt16(saturate(this.evenSum >> 11));
    samples[second] = fromInt16(saturate(this.oddSum >> 11));
  }

  encode(first: number, second: number): number {
    const { low, high } = this;
    this.filter(second, first);
    const lowDifference = saturate(((this.evenSum + this.oddSum) >> 14) - low.estimate);
    const highDifference = saturate(((this.evenSum - this.oddSum) >> 14) - high.estimate);
    const byte = (highCode(highDifference, high.scale) << 6) | lowCode(lowDifference, low.scale);
    this.advance(byte);
    return byte;
  }

  private advance(byte: number): void {
    const coarse = (byte >> 2) & 15;
    this.low.advance(COARSE_LEVELS[coarse], COARSE_SCALE_WEIGHTS[coarse]);
    this.high.advance(HIGH_LEVELS[byte >> 6], HIGH_SCALE_WEIGHTS[byte >> 6]);
  }

  private filter(even: number, odd: number): void {
    const { pairs } = this;
    const newest = (this.newest = (this.newest || 2 * TAPS) - 2);
    pairs[newest] = pairs[newest + 2 * TAPS] = even;
    pairs[newest + 1] = pairs[newest + 1 + 2 * TAPS] = odd;
    let evenSum = 0;
    let oddSum = 0;
    for (let tap = 0; tap < TAPS; tap++) {
      evenSum += Math.imul(pairs[newest + 2 * tap], FILTER[tap]);
      oddSum += Math.imul(pairs[newest + 2 * tap + 1], FILTER[TAPS - 1 - tap]);
    }
    this.evenSum = evenSum;
    this.oddSum = oddSum;
  }
}

function decode(states: G722State[], bytes: Uint8Array, samples: Float64Array): void {
  const channels = states.length;
  for (let at = 0; at < bytes.length; at += channels) {
    for (let channel = 0, index = 2 * at; channel < channels; channel++, index++) {
      states[channel].decode(bytes[at + channel], samples, index, index + channels);
    }
  }
}

function encode(states: G722State[], samples: Float64Array, bytes: Uint8Array): void {
  const channels = states.length;
  for (let at = 0; at < bytes.length; at += channels) {
    for (let channel = 0, index = 2 * at; channel < channels; channel++, index++) {
      bytes[at + channel] = states[channel].encode(toInt16(samples[index]), toInt16(samples[index + channels]));
    }
  }
}

export const g722: Codec = {
  name: 'G.722 ADPCM',
  kind: 'compressed',
  bits: 16,
  block: ({ channels }) => ({ bytes: channels, frames: 2 }),
  ...runningCoders(() => new G722State(), decode, encode),
};
