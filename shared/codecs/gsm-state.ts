// One channel of the GSM 06.10 full-rate decoder, in the fixed-point arithmetic of the standard's section 4.3.
import { fromInt16, saturate } from './int16.ts';

/** Gives a packet's fields in order. */
export interface FieldReader {
  read(bits: number): number;
}

export const SUBFRAMES = 4;
export const SUBFRAME_SAMPLES = 40;
const PULSES = 13;
const ORDER = 8;
const MIN_LAG = 40;
const MAX_LAG = 120;

// Tables 4.1 and 4.2, for the log-area ratios; 4.3b, the long-term gains; and 4.6, the mantissas of a pulse's size.
const RATIO_BITS = [6, 6, 5, 5, 4, 4, 3, 3];
const RATIO_OFFSETS = [0, 0, 2048, -2560, 94, -1792, -341, -1144];
const RATIO_FACTORS = [13107, 13107, 13107, 13107, 19223, 17476, 31454, 29708];
const GAINS = [3277, 11469, 21299, 32767];
const MANTISSAS = [18431, 20479, 22527, 24575, 26623, 28671, 30719, 32767];
const DE_EMPHASIS = 28180;
/** The filter moves from the last frame's ratios to this frame's in four spans, which end at these samples. */
const SPAN_ENDS = [13, 27, 40, 160];

const multiplyRounded = (a: number, b: number): number => (Math.imul(a, b) + 16384) >> 15;

function ratioInSpan(span: number, last: number, current: number): number {
  if (span === 3) return current;
  if (span === 1) return (last >> 1) + (current >> 1);
  return (last >> 2) + (current >> 2) + ((span === 0 ? last : current) >> 1);
}

function reflectionOf(ratio: number): number {
  const size = Math.abs(ratio);
  const reflection = size < 11059 ? size << 1 : size < 20070 ? size + 11059 : saturate((size >> 2) + 26112);
  return ratio < 0 ? -reflection : reflection;
}

export class GsmState {
  /** The last frame's log-area ratios, then this frame's. */
  private ratios = new Int16Array(2 * ORDER);
  /** What drives the filter: the 120 samples before this frame, then its own. */
  private excitation = new Int16Array(MAX_LAG + SUBFRAMES * SUBFRAME_SAMPLES);
  private reflections = new Int16Array(ORDER);
  private lattice = new Int16Array(ORDER + 1);
  private lag = MIN_LAG;
  private lastOutput = 0;

  clone(): GsmState {
    return Object.assign(new GsmState(), this, {
      ratios: this.ratios.slice(),
      excitation: this.excitation.slice(),
      reflections: this.reflections.slice(),
      lattice: this.lattice.slice(),
    });
  }

  /** Reads the 260 bits of a frame, and writes 160 samples that lie `stride` apart. */
  decode(fields: FieldReader, samples: Float64Array, first: number, stride: number): void {
    const { ratios, reflections, excitation } = this;
    this.readRatios(fields);
    excitation.copyWithin(0, excitation.length - MAX_LAG);
    for (let start = MAX_LAG; start < excitation.length; start += SUBFRAME_SAMPLES) this.readSubframe(fields, start);
    for (let span = 0, time = 0; span < SPAN_ENDS.length; span++) {
      for (let stage = 0; stage < ORDER; stage++) {
        reflections[stage] = reflectionOf(ratioInSpan(span, ratios[stage], ratios[ORDER + stage]));
      }
      for (; time < SPAN_ENDS[span]; time++) {
        samples[first + time * stride] = fromInt16(this.synthesise(excitation[MAX_LAG + time]));
      }
    }
  }

  private readRatios(fields: FieldReader): void {
    this.ratios.copyWithin(0, ORDER);
    for (let stage = 0; stage < ORDER; stage++) {
      const signed = fields.read(RATIO_BITS[stage]) - (1 << (RATIO_BITS[stage] - 1));
      this.ratios[ORDER + stage] = 2 * multiplyRounded(RATIO_FACTORS[stage], (signed << 10) - 2 * RATIO_OFFSETS[stage]);
    }
  }

  /** An echo of the earlier excitation, with a pulse added at every third sample. */
  private readSubframe(fields: FieldReader, start: number): void {
    const { excitation } = this;
    const lag = fields.read(7);
    if (lag >= MIN_LAG && lag <= MAX_LAG) this.lag = lag;
    const gain = GAINS[fields.read(2)];
    for (let time = start; time < start + SUBFRAME_SAMPLES; time++) {
      excitation[time] = multiplyRounded(gain, excitation[time - this.lag]);
    }
    const grid = start + fields.read(2);
    // The pulses' size is a float with 3 bits of mantissa. The smallest sizes lack its leading one.
    let size = fields.read(6);
    let shift = 7 - (size >> 3);
    if (size < 8) for (shift = 6; size < 8; shift++) size = 2 * size + 1;
    const mantissa = MANTISSAS[size & 7];
    for (let time = grid; time < grid + 3 * PULSES; time += 3) {
      const pulse = multiplyRounded(mantissa, (2 * fields.read(3) - 7) << 12);
      excitation[time] = saturate(excitation[time] + ((pulse + ((1 << shift) >> 1)) >> shift));
    }
  }

  /** The lattice filter, then de-emphasis. The result has 13 significant bits. */
  private synthesise(input: number): number {
    const { reflections, lattice } = this;
    let value = input;
    for (let stage = ORDER - 1; stage >= 0; stage--) {
      value = saturate(value - multiplyRounded(reflections[stage], lattice[stage]));
      lattice[stage + 1] = saturate(lattice[stage] + multiplyRounded(reflections[stage], value));
    }
    lattice[0] = value;
    this.lastOutput = saturate(value + multiplyRounded(this.lastOutput, DE_EMPHASIS));
    return saturate(2 * this.lastOutput) & ~7;
  }
}
