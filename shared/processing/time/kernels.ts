import { KernelModule, KernelWorkspace, type Address } from '../../io/kernel-module.ts';
import { KERNEL_BINARY } from './generated/kernel-binary.ts';

/**
 * The functions of assembly/. Two channels form one complex signal. `places` of bins hold two byte offsets for each bin
 * up to half the size: its own, and that of its negative frequency.
 */
interface Kernels {
  fftPass(data: Address, count: number, radix: number, stride: number, twiddles: Address): void;
  /** Makes complex numbers from a channel and the next, or from one alone. Its frames lie `step` bytes apart. */
  windowFrame(source: Address, step: number, isPair: boolean, window: Address, target: Address, size: number): void;
  /** Adds the power of both channels in each bin. */
  addPowers(spectrum: Address, places: Address, powers: Address, bins: number): void;
  takeRoots(values: Address, count: number): void;
  /** Lists the peaks and troughs in turn, notes which peak each bin belongs to, and gives the count of peaks. */
  findPeaks(magnitudes: Address, bins: number, extremes: Address, owners: Address): number;
  /**
   * Gives each peak a track of two angles: the rotation that it has gathered in this section, and the one that it brought
   * into it. Both are 0 for a peak that has risen well above `beforeOnset`, unless that address is 0.
   */
  followPeaks(
    extremes: Address,
    count: number,
    magnitudes: Address,
    beforeOnset: Address,
    spectra: Address,
    formerSpectra: Address,
    pairs: number,
    places: Address,
    size: number,
    inputHop: number,
    outputHop: number,
    formerOwners: Address,
    formerTracks: Address,
    tracks: Address,
    startsSection: boolean,
  ): void;
  /** Makes 32 bytes for each track, which turn by its first angle plus `carried` times its second. */
  makeRotors(tracks: Address, count: number, carried: number, rotors: Address): void;
  /** Turns each bin as its peak turns, and lays the bins out so that a forward transform gives the frames back. */
  rotateBins(spectrum: Address, places: Address, owners: Address, rotors: Address, target: Address, size: number): void;
  /** The reverse of `windowFrame`, which adds to the target. `places` hold the byte offset of each frame. */
  addFrame(
    frame: Address,
    places: Address,
    window: Address,
    isPair: boolean,
    target: Address,
    step: number,
    size: number,
  ): void;
  addWeights(weights: Address, target: Address, size: number): void;
  divideFrames(sums: Address, weights: Address, target: Address, frames: number, channels: number): void;
}

const kernelModule = new KernelModule<Kernels>(KERNEL_BINARY);

export class VocoderWorkspace extends KernelWorkspace<Kernels> {
  constructor() {
    super(kernelModule);
  }
}
