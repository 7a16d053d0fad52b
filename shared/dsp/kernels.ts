import type { Address } from '../io/kernel-module.ts';
import type { AudioFormat } from '../model/audio.ts';

export { OVERRUN_BYTES, type Address } from '../io/kernel-module.ts';

/** How a PCM sample is stored, in the form that assembly/layout.ts reads. */
export type SampleLayout = number;

export function layoutOf(width: number, { littleEndian, unsigned }: Partial<AudioFormat>): SampleLayout {
  return width | (littleEndian ? 16 : 0) | (unsigned ? 32 : 0);
}

/**
 * The functions of assembly/. Samples are doubles, interleaved, unless a layout says otherwise. Integers are rounded
 * half up to `bits` and clamped. Dither depends only on a sample's index, of which the low 32 bits count.
 */
export interface Kernels {
  /** Changes byte order, sign and width by moving bytes. */
  repack(source: Address, target: Address, count: number, from: SampleLayout, to: SampleLayout): void;
  /** From integers to integers of fewer than 32 bits, with the same result as decoding and encoding. */
  narrow(
    source: Address,
    target: Address,
    count: number,
    from: SampleLayout,
    to: SampleLayout,
    bits: number,
    dither: boolean,
    firstIndex: number,
  ): void;
  decodeIntegers(source: Address, target: Address, count: number, from: SampleLayout): void;
  decodeFloats(source: Address, target: Address, count: number, from: SampleLayout): void;
  /**
   * Gives the count of samples that lay beyond full scale after the gain. NaN counts as 0.
   * With `sparesExact`, a sample that needs no rounding gets no dither.
   */
  encodeIntegers(
    source: Address,
    target: Address,
    count: number,
    to: SampleLayout,
    gain: number,
    bits: number,
    dither: boolean,
    firstIndex: number,
    sparesExact: boolean,
  ): number;
  encodeFloats(source: Address, target: Address, count: number, to: SampleLayout, gain: number): void;
  /** The mean of each frame. */
  mixDown(source: Address, target: Address, frames: number, channels: number): void;
  /** Repeats each sample of `width` bytes for every channel. */
  copyUp(source: Address, target: Address, frames: number, channels: number, width: number): void;
  /** Copies samples of `width` bytes that lie the given steps apart, and no byte more. A step may be negative. */
  copyChannel(
    source: Address,
    sourceStep: number,
    target: Address,
    targetStep: number,
    count: number,
    width: number,
  ): void;
  /**
   * As `copyChannel` for doubles, times `gain`, and times a factor for each frame unless `factors` is 0. With `adds`
   * they are added to the target's.
   */
  routeChannel(
    source: Address,
    sourceStep: number,
    target: Address,
    targetStep: number,
    count: number,
    gain: number,
    factors: Address,
    adds: boolean,
  ): void;
  /** The greatest finite absolute sample. */
  peak(source: Address, count: number): number;
  /** One pass of the transform in fft.ts, over `count` complex numbers. */
  fftPass(data: Address, count: number, radix: number, stride: number, twiddles: Address): void;
  /**
   * Makes an even `count` of complex numbers from two signals whose samples are `step` bytes apart. What is not finite
   * becomes 0. Gives the peak.
   */
  joinSignals(real: Address, imaginary: Address, step: number, target: Address, count: number): number;
  /** Number n of the target is number `places[n]` of the source times `gains[n]`. */
  filterBins(source: Address, target: Address, count: number, places: Address, gains: Address): void;
  /** The reverse of `joinSignals`, taking the numbers at `places`. Values no greater than `floor` become 0. */
  splitSignals(
    source: Address,
    places: Address,
    count: number,
    real: Address,
    imaginary: Address,
    step: number,
    floor: number,
  ): void;
  /**
   * Frame n is a weighted sum of `taps` frames, from the whole part of n * `step` on. The weights lie between the two
   * of the table's `phases` + 1 rows that the fraction picks. The starts are the numbers of the buffers' first frames.
   */
  interpolate(
    source: Address,
    sourceStart: number,
    target: Address,
    targetStart: number,
    frames: number,
    channels: number,
    step: number,
    table: Address,
    taps: number,
    phases: number,
  ): void;
}
