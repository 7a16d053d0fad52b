// A short-time Fourier transform in single precision. A module of kernels that works on spectra exports those of
// assembly/ with its own, so that they share one memory.
import { KernelModule, type Address, type KernelWorkspace } from '../../io/kernel-module.ts';
import { KERNEL_BINARY } from './generated/kernel-binary.ts';

type FrameKernel = (
  from: Address,
  to: Address,
  size: number,
  rowBytes: number,
  window: Address,
  twiddles: Address,
  turns: Address,
  scratch: Address,
) => void;

/** The functions of assembly/, which `Stft` wraps. */
export interface StftKernels {
  analyseFrame: FrameKernel;
  addFrame: FrameKernel;
  binPowers(spectrum: Address, powers: Address, bins: number, rowBytes: number): void;
  scaleBins(spectrum: Address, gains: Address, bins: number, rowBytes: number): void;
}

/** For a workspace that needs no other kernels. */
export const stftModule = new KernelModule<StftKernels>(KERNEL_BINARY);

export const FLOAT_BYTES = 4;
const MIN_SIZE = 32;
/** Keeps rows from falling on the same lines of the processor's cache. */
const ROW_PADDING = 48;

/** A window's height, from 0 to 1 along the frame. */
export type WindowShape = (position: number) => number;
export const sineWindow: WindowShape = (position) => Math.sin(Math.PI * position);
export const hannWindow: WindowShape = (position) => sineWindow(position) ** 2;

/** The power of two that is nearest to a duration. */
export const frameSizeFor = (seconds: number, sampleRate: number): number =>
  Math.max(MIN_SIZE, 2 ** Math.round(Math.log2(seconds * sampleRate)));

/** For each four angles and each multiple of them, four cosines and then four sines. */
function rotations(count: number, step: number, multiples: number): Float32Array {
  const table = new Float32Array(2 * count * multiples);
  for (let index = 0; index < count; index++) {
    for (let multiple = 0; multiple < multiples; multiple++) {
      const at = 8 * ((index >> 2) * multiples + multiple) + (index & 3);
      table[at] = Math.cos(step * index * (multiple + 1));
      table[at + 4] = Math.sin(step * index * (multiple + 1));
    }
  }
  return table;
}

/**
 * Samples are 32-bit floats of one channel. A spectrum is a row of real parts and a row of imaginary parts, scaled so that
 * a bin of white noise has the power of a sample. Frames that are analysed and added `hop` apart give the samples back.
 */
export class Stft {
  readonly size: number;
  readonly hop: number;
  /** From 0 Hz to half the rate. */
  readonly bins: number;
  /** The room for one float of each bin, with some to spare. */
  readonly rowBytes: number;
  /** The spectrum of the frame that was analysed last. */
  readonly spectrum: Address;
  readonly #kernels: StftKernels;
  readonly #analysisWindow: Address;
  readonly #synthesisWindow: Address;
  readonly #twiddles: Address;
  readonly #turns: Address;
  readonly #scratch: Address;

  /** `size` is a power of two, and `overlap` frames cover each sample. */
  constructor(workspace: KernelWorkspace<StftKernels>, size: number, overlap: number, shape: WindowShape) {
    this.size = size;
    this.hop = size / overlap;
    this.bins = size / 2 + 1;
    this.rowBytes = (size / 2 + ROW_PADDING) * FLOAT_BYTES;
    this.#kernels = workspace.kernels;

    const window = new Float32Array(size).map((_, index) => shape((index + 0.5) / size));
    const coverage = new Float64Array(this.hop);
    window.forEach((height, index) => (coverage[index % this.hop] += height ** 2));
    const norm = Math.sqrt(coverage.reduce((sum, energy) => sum + energy));
    this.#analysisWindow = workspace.store(window.map((height) => height / (2 * norm)));
    this.#synthesisWindow = workspace.store(
      window.map((height, index) => (height * norm) / (size * coverage[index % this.hop])),
    );
    this.#twiddles = workspace.store(rotations(size / 8, (-4 * Math.PI) / size, 3));
    this.#turns = workspace.store(rotations(size / 4 + 4, (-2 * Math.PI) / size, 1));
    this.#scratch = workspace.allocate(4 * this.rowBytes);
    this.spectrum = workspace.allocate(2 * this.rowBytes);
  }

  /** Fills `spectrum` from the frame that starts at `samples`. */
  analyse(samples: Address): void {
    this.#transform(this.#kernels.analyseFrame, samples, this.spectrum, this.#analysisWindow);
  }

  /** Adds the sound of `spectrum` to the frame that starts at `samples`. */
  addTo(samples: Address): void {
    this.#transform(this.#kernels.addFrame, this.spectrum, samples, this.#synthesisWindow);
  }

  /** Writes the power of each bin of `spectrum` to a row. */
  powers(row: Address): void {
    this.#kernels.binPowers(this.spectrum, row, this.bins, this.rowBytes);
  }

  /** Multiplies each bin of `spectrum` by its gain in a row. */
  scale(gains: Address): void {
    this.#kernels.scaleBins(this.spectrum, gains, this.bins, this.rowBytes);
  }

  #transform(kernel: FrameKernel, from: Address, to: Address, window: Address): void {
    kernel(from, to, this.size, this.rowBytes, window, this.#twiddles, this.#turns, this.#scratch);
  }
}
