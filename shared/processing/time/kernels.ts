import type { StftKernels } from '../../dsp/stft/stft.ts';
import { KernelModule, KernelWorkspace, type Address } from '../../io/kernel-module.ts';
import { KERNEL_BINARY } from './generated/kernel-binary.ts';

/**
 * The functions of assembly/. Rows hold 32-bit floats. `spectra` are two rows for each channel, `rowBytes` apart. A `step`
 * is the bytes between the frames of interleaved doubles.
 */
interface Kernels extends StftKernels {
  takeChannel(source: Address, step: number, target: Address, frames: number): void;
  divideChannel(sums: Address, weights: Address, target: Address, step: number, frames: number): void;
  addRow(source: Address, target: Address, count: number): void;
  /** The root of the sum of the squares of `count` rows. */
  takeMagnitudes(rows: Address, count: number, rowBytes: number, target: Address, bins: number): void;
  /** Lists the peaks and troughs in turn, notes which peak each bin belongs to, and gives the count of peaks. */
  findPeaks(magnitudes: Address, bins: number, extremes: Address, owners: Address): number;
  /**
   * Gives each peak a track of two angles, in two rows: the rotation that it has gathered in this section, and the one that it brought
   * into it. Both are 0 for a peak that has risen well above `beforeOnset`, unless that address is 0.
   */
  followPeaks(
    extremes: Address,
    count: number,
    magnitudes: Address,
    beforeOnset: Address,
    spectra: Address,
    formerSpectra: Address,
    channels: number,
    rowBytes: number,
    size: number,
    inputHop: number,
    outputHop: number,
    formerOwners: Address,
    formerTracks: Address,
    tracks: Address,
    startsSection: boolean,
  ): void;
  /** Stores a cosine and a sine for each track, of its first angle plus `carried` times its second. */
  makeRotors(tracks: Address, rowBytes: number, count: number, carried: number, rotors: Address): void;
  /** Turns each bin of one channel by the rotor of its peak. */
  rotateBins(
    spectrum: Address,
    rowBytes: number,
    owners: Address,
    rotors: Address,
    target: Address,
    bins: number,
  ): void;
}

const kernelModule = new KernelModule<Kernels>(KERNEL_BINARY);

export class VocoderWorkspace extends KernelWorkspace<Kernels> {
  constructor() {
    super(kernelModule);
  }
}
