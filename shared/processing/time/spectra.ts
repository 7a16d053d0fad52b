import { FLOAT_BYTES, hannWindow, Stft } from '../../dsp/stft/stft.ts';
import type { Address } from '../../io/kernel-module.ts';
import type { ProcessorInput } from '../processor.ts';
import type { VocoderWorkspace } from './kernels.ts';

/** A stretch of audio, with a row of floats for each channel. */
export class Channels {
  readonly rows: Address[];
  readonly #workspace: VocoderWorkspace;
  readonly #frames: number;
  readonly #interleaved: Address;

  constructor(workspace: VocoderWorkspace, channels: number, frames: number) {
    this.rows = Array.from({ length: channels }, () => workspace.allocate(frames * FLOAT_BYTES));
    this.#workspace = workspace;
    this.#frames = frames;
    this.#interleaved = workspace.allocate(frames * channels * 8);
  }

  async load(input: ProcessorInput, start: number): Promise<void> {
    const { rows } = this;
    await input.read(start, this.#workspace.doubles(this.#interleaved, this.#frames * rows.length));
    for (const [channel, row] of rows.entries()) {
      this.#workspace.kernels.takeChannel(this.#interleaved + channel * 8, rows.length * 8, row, this.#frames);
    }
  }
}

/** Takes windows of one size, of all channels, to their spectra and back. */
export class Spectra extends Stft {
  /** What analysing and synthesising a window multiplies each of its frames by. */
  readonly weights: Address;
  readonly #workspace: VocoderWorkspace;
  readonly #channels: number;

  constructor(workspace: VocoderWorkspace, size: number, channels: number) {
    // Four squared Hann windows that overlap evenly add up to 1.5.
    super(workspace, size, 4, hannWindow);
    this.weights = workspace.store(
      new Float32Array(size).map((_, frame) => hannWindow((frame + 0.5) / size) ** 2 / 1.5),
    );
    this.#workspace = workspace;
    this.#channels = channels;
  }

  /** Room for the spectra of all channels. */
  allocate(): Address {
    return this.#workspace.allocate(2 * this.#channels * this.rowBytes);
  }

  /** Transforms the window that starts `offset` frames into `audio`, and gives each bin's magnitude over all channels. */
  analyseAll(audio: Channels, offset: number, spectra: Address, magnitudes: Address): void {
    const { kernels, view } = this.#workspace;
    const { spectrum, rowBytes } = this;
    for (let channel = 0; channel < this.#channels; channel++) {
      this.analyse(audio.rows[channel] + offset * FLOAT_BYTES);
      view.copyWithin(spectra + 2 * channel * rowBytes, spectrum, spectrum + 2 * rowBytes);
    }
    kernels.takeMagnitudes(spectra, 2 * this.#channels, rowBytes, magnitudes, this.bins);
  }

  /** Turns every bin by its peak's rotor, and adds the sound to the rows of `sums`, from frame `offset` on. */
  synthesise(spectra: Address, owners: Address, rotors: Address, sums: readonly Address[], offset: number): void {
    const { spectrum, rowBytes, bins } = this;
    for (let channel = 0; channel < this.#channels; channel++) {
      this.#workspace.kernels.rotateBins(spectra + 2 * channel * rowBytes, rowBytes, owners, rotors, spectrum, bins);
      this.addTo(sums[channel] + offset * FLOAT_BYTES);
    }
  }
}
