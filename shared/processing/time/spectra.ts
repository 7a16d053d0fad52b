import { planFft } from '../../dsp/fft.ts';
import type { Address } from '../../io/kernel-module.ts';
import type { VocoderWorkspace } from './kernels.ts';

/** Takes windows of one size to their spectra and back, two channels at a time. */
export class Spectra {
  readonly size: number;
  readonly bins: number;
  readonly pairs: number;
  readonly binPlaces: Address;
  /** What the two windows and the two transforms together multiply each frame by. */
  readonly weights: Address;
  readonly #workspace: VocoderWorkspace;
  readonly #channels: number;
  readonly #passes: { radix: number; stride: number; twiddles: Address }[];
  readonly #window: Address;
  readonly #framePlaces: Address;
  readonly #scratch: Address;

  constructor(workspace: VocoderWorkspace, size: number, channels: number) {
    const { passes, places } = planFft(size);
    const hann = new Float64Array(size).map((_, frame) => Math.sin((Math.PI * frame) / size) ** 2);
    const offsets = places.map((place) => place * 16);
    this.size = size;
    this.bins = size / 2 + 1;
    this.pairs = Math.ceil(channels / 2);
    this.binPlaces = workspace.store(
      new Uint32Array(2 * this.bins).map((_, index) => offsets[index % 2 ? (size - (index >> 1)) % size : index >> 1]),
    );
    this.weights = workspace.store(hann.map((weight) => weight * weight * size));
    this.#workspace = workspace;
    this.#channels = channels;
    this.#passes = passes.map((pass) => ({ ...pass, twiddles: workspace.store(pass.twiddles) }));
    this.#window = workspace.store(hann);
    this.#framePlaces = workspace.store(offsets);
    this.#scratch = workspace.allocate(size * 16);
  }

  /** Room for the spectra of all channels. */
  allocate(): Address {
    return this.#workspace.allocate(this.pairs * this.size * 16);
  }

  /** Transforms interleaved frames, and gives each bin's magnitude over all channels. */
  analyse(frames: Address, spectra: Address, magnitudes: Address): void {
    const { kernels, view } = this.#workspace;
    const { size, bins } = this;
    const channels = this.#channels;
    view.fill(0, magnitudes, magnitudes + bins * 8);
    for (let channel = 0; channel < channels; channel += 2) {
      const spectrum = spectra + channel * size * 8;
      kernels.windowFrame(frames + channel * 8, channels * 8, channel + 1 < channels, this.#window, spectrum, size);
      this.#transform(spectrum);
      kernels.addPowers(spectrum, this.binPlaces, magnitudes, bins);
    }
    kernels.takeRoots(magnitudes, bins);
  }

  /** Turns every bin by its peak's rotor, and adds the frames that result to interleaved `sums`. */
  synthesise(spectra: Address, owners: Address, rotors: Address, sums: Address): void {
    const { kernels } = this.#workspace;
    const { size } = this;
    const channels = this.#channels;
    for (let channel = 0; channel < channels; channel += 2) {
      kernels.rotateBins(spectra + channel * size * 8, this.binPlaces, owners, rotors, this.#scratch, size);
      this.#transform(this.#scratch);
      const isPair = channel + 1 < channels;
      kernels.addFrame(this.#scratch, this.#framePlaces, this.#window, isPair, sums + channel * 8, channels * 8, size);
    }
  }

  #transform(data: Address): void {
    const { kernels } = this.#workspace;
    for (const { radix, stride, twiddles } of this.#passes) kernels.fftPass(data, this.size, radix, stride, twiddles);
  }
}
