import { KernelModule, KernelWorkspace, type Address } from '../../io/kernel-module.ts';
import { KERNEL_BINARY } from './generated/kernel-binary.ts';

/** The functions of assembly/. Samples are interleaved doubles. A tick's count of frames is a power of two, from 8 up. */
export interface ShapingKernels {
  /** Runs one channel, or two neighbouring ones, through two `Section`s in place. `state` is eight doubles. */
  filterPair(at: Address, frames: number, frameBytes: number, isPair: boolean, sections: Address, state: Address): void;
  /**
   * Tap n weighs the sum of the samples n frames before and after. It works in 32-bit floats, as the taps are, and takes
   * samples in sixteens. `scratch` has a float for each sample that it reads.
   */
  filterSymmetric(
    source: Address,
    target: Address,
    count: number,
    channels: number,
    taps: Address,
    pairs: number,
    scratch: Address,
  ): void;
  /** The greatest absolute sample of each tick. */
  findTickPeaks(source: Address, ticks: number, tickSamples: number, peaks: Address): void;
  /**
   * Raises each tick's peak to one channel's true peak, wherever that passes `ceiling`. It also reads the `PAIRS` frames
   * on each side, and `scratch` has two doubles for each frame that it reads.
   */
  raiseToTruePeaks(
    source: Address,
    frames: number,
    frameBytes: number,
    tickFrames: number,
    ceiling: number,
    table: Address,
    scratch: Address,
    peaks: Address,
  ): void;
  /**
   * Scales the part of `source` that is `band`, which may be all of it. In tick n the gain moves from `gains[n]` to the
   * next, by the share that `ramp` has for each sample. A gain of 1 keeps the bits.
   */
  applyGains(
    source: Address,
    band: Address,
    target: Address,
    ticks: number,
    tickSamples: number,
    gains: Address,
    ramp: Address,
  ): void;
}

const kernelModule = new KernelModule<ShapingKernels>(KERNEL_BINARY);

export type ShapingWorkspace = KernelWorkspace<ShapingKernels>;

export const createWorkspace = (): ShapingWorkspace => new KernelWorkspace(kernelModule);
