import type { StftKernels } from '../../dsp/stft/stft.ts';
import { KernelModule, KernelWorkspace, type Address } from '../../io/kernel-module.ts';
import { KERNEL_BINARY } from './generated/kernel-binary.ts';

/** The functions of assembly/. Rows hold a 32-bit float for each bin, and all else is in doubles. */
interface Kernels extends StftKernels {
  /** The weighted sum of `count` consecutive rows. */
  blendRows(target: Address, rows: Address, rowBytes: number, weights: Address, count: number, bins: number): void;
  /** Mixes each bin with its two neighbours. */
  smoothRow(target: Address, source: Address, sideWeight: number, bins: number): void;
  /** The share of each power that lies above `scale` times its floor. */
  shrinkGains(gains: Address, powers: Address, floors: Address, scale: number, bins: number): void;
  /** Each power's share of its sum with `scale` times its floor. */
  wienerGains(gains: Address, powers: Address, floors: Address, scale: number, bins: number): void;
  multiply(target: Address, a: Address, b: Address, count: number): void;
  /** The mean magnitude of an even count of values, of which none counts for more than `cap`. */
  cappedMagnitude(values: Address, count: number, cap: number): number;
  /** Adds a cosine that advances by `speed` with each sample, and whose amplitude moves in a straight line. */
  addTone(target: Address, count: number, phase: number, speed: number, from: number, to: number): void;
  dot(a: Address, b: Address, count: number): number;
  /** Value n of the target is the dot product of the taps with the samples from n on. */
  correlate(target: Address, count: number, samples: Address, taps: Address, tapCount: number): void;
  /** Fits an error filter by Burg's method, with a weight for each sample. Overwrites its two copies of the samples. */
  burg(filter: Address, order: number, forward: Address, backward: Address, weights: Address, count: number): void;
  /**
   * Levinson's recursion. Gives the error filter of an autocorrelation and its error, which is 0 if the matrix is singular.
   * Unless `values` is 0, it also solves the equations that have them on the right, in place.
   */
  solveToeplitz(filter: Address, lags: Address, count: number, values: Address): number;
}

const kernelModule = new KernelModule<Kernels>(KERNEL_BINARY);

export class RepairWorkspace extends KernelWorkspace<Kernels> {
  constructor() {
    super(kernelModule);
  }
}
