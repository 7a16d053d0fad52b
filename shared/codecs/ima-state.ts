// The 4-bit ADPCM of the IMA's Recommended Practices, revision 3.00, which DVI, IMA4 and WAV each frame their own way.
import { clamp, saturate } from './int16.ts';

const STEPS = [
  7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66, 73, 80, 88, 97, 107, 118,
  130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449, 494, 544, 598, 658, 724, 796, 876, 963, 1060,
  1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272, 2499, 2749, 3024, 3327, 3660, 4026, 4428, 4871, 5358, 5894, 6484,
  7132, 7845, 8630, 9493, 10442, 11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623, 27086, 29794, 32767,
];
const INDEX_CHANGES = [-1, -1, -1, -1, 2, 4, 6, 8];
export const LAST_STEP_INDEX = 88;

/** All ones if that bit of `code` is set. Codes are too random for branches to be predicted. */
const maskOfBit = (code: number, bit: number): number => (code << (31 - bit)) >> 31;

export class ImaState {
  /** The last sample, which predicts the next. */
  value = 0;
  stepIndex = 0;

  /** Starts from a block header's fields, which may be out of range. */
  restart(value: number, stepIndex: number): this {
    this.value = value;
    this.stepIndex = Math.min(stepIndex, LAST_STEP_INDEX);
    return this;
  }

  clone(): ImaState {
    return new ImaState().restart(this.value, this.stepIndex);
  }

  decode(code: number): number {
    const step = STEPS[this.stepIndex];
    // Each term is truncated by itself: one multiplication would round differently, and drift.
    const size =
      (step >> 3) +
      (step & maskOfBit(code, 2)) +
      ((step >> 1) & maskOfBit(code, 1)) +
      ((step >> 2) & maskOfBit(code, 0));
    const sign = maskOfBit(code, 3);
    this.stepIndex = clamp(this.stepIndex + INDEX_CHANGES[code & 7], 0, LAST_STEP_INDEX);
    return (this.value = saturate(this.value + ((size ^ sign) - sign)));
  }

  encode(value: number): number {
    const step = STEPS[this.stepIndex];
    const difference = value - this.value;
    let rest = Math.abs(difference);
    let code = (difference >> 31) & 8;
    for (let shift = 0; shift < 3; shift++) {
      const fits = ~((rest - (step >> shift)) >> 31);
      code |= (4 >> shift) & fits;
      rest -= (step >> shift) & fits;
    }
    this.decode(code);
    return code;
  }
}
