// How the harmonics of a low tone run through a few seconds of audio, as complex amplitudes some 20 times a second.
import { FLOAT_BYTES, frameSizeFor, hannWindow, Stft, stftModule, type StftKernels } from '../../../dsp/stft/stft.ts';
import { KernelWorkspace, type Address } from '../../../io/kernel-module.ts';
import type { AudioShape } from '../analyser.ts';

/** The least rate that audio is reduced to, and the highest harmonic that is followed there. */
const LOW_RATE = 11_025;
const MAX_HERTZ = 3000;
const WINDOW_SECONDS = 0.16;
const OVERLAP = 4;

/** Collects audio at a lower rate, as the mean of every few frames. */
export class LowRateAudio {
  /** The frames that make one sample. */
  readonly factor: number;
  readonly sampleRate: number;
  readonly #channels: Float64Array[];
  #frames = 0;

  constructor({ channels, sampleRate }: AudioShape, maxFrames: number) {
    this.factor = Math.max(1, Math.floor(sampleRate / LOW_RATE));
    this.sampleRate = sampleRate / this.factor;
    this.#channels = Array.from({ length: channels }, () => new Float64Array(Math.ceil(maxFrames / this.factor)));
  }

  push(samples: Float64Array): void {
    const channels = this.#channels.length;
    for (let channel = 0; channel < channels; channel++) this.#addChannel(samples, channel);
    this.#frames += samples.length / channels;
  }

  #addChannel(samples: Float64Array, channel: number): void {
    const { factor } = this;
    const channels = this.#channels.length;
    const sums = this.#channels[channel];
    let at = Math.floor(this.#frames / factor);
    let end = (factor - (this.#frames % factor)) * channels;
    for (let index = channel; index < samples.length; at++, end += factor * channels) {
      let sum = sums[at];
      for (const stop = Math.min(end, samples.length); index < stop; index += channels) sum += samples[index];
      sums[at] = sum;
    }
  }

  spectra(): LowSpectra[] {
    const count = Math.floor(this.#frames / this.factor);
    return this.#channels.map((sums) => new LowSpectra(sums.subarray(0, count), this.sampleRate, this.factor));
  }
}

/** A complex number for each spectrum. */
export interface Track {
  real: Float64Array;
  imaginary: Float64Array;
}

interface Transform {
  workspace: KernelWorkspace<StftKernels>;
  stft: Stft;
  frame: Address;
}

function newTransform(size: number): Transform {
  const workspace = new KernelWorkspace(stftModule);
  const stft = new Stft(workspace, size, OVERLAP, hannWindow);
  return { workspace, stft, frame: workspace.allocate(size * FLOAT_BYTES) };
}

let transform: Transform | undefined;

const sinc = (x: number): number => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));
/** What a Hann window passes of a tone that lies `bins` away. */
const hannResponse = (bins: number): number => sinc(bins) + (sinc(bins - 1) + sinc(bins + 1)) / 2;

/** The low bins of one channel's short-time spectra. */
export class LowSpectra {
  readonly count: number;
  readonly maxHertz: number;
  readonly hopSeconds: number;
  /** In frames of the audio: the middle of the first spectrum, and the step to the next. */
  readonly firstMiddle: number;
  readonly hopFrames: number;
  /** 0 for each spectrum of digital silence or of samples that are not finite, and otherwise 1. */
  readonly usable: Uint8Array;
  readonly #size: number;
  readonly #sampleRate: number;
  readonly #factor: number;
  readonly #bins: number;
  /** For each spectrum, its real parts and then its imaginary parts. */
  readonly #values: Float32Array;

  constructor(sums: Float64Array, sampleRate: number, factor: number) {
    const size = (this.#size = frameSizeFor(WINDOW_SECONDS, sampleRate));
    if (transform?.stft.size !== size) transform = newTransform(size);
    const { workspace, stft, frame } = transform;
    this.#sampleRate = sampleRate;
    this.#factor = factor;
    this.maxHertz = Math.min(MAX_HERTZ, 0.45 * sampleRate);
    this.count = Math.max(0, Math.floor((sums.length - size) / stft.hop) + 1);
    this.hopSeconds = stft.hop / sampleRate;
    this.hopFrames = stft.hop * factor;
    this.firstMiddle = (size * factor - 1) / 2;
    this.usable = new Uint8Array(this.count);
    const bins = (this.#bins = Math.ceil((this.maxHertz * size) / sampleRate) + 2);
    this.#values = new Float32Array(2 * bins * this.count);
    const samples = workspace.floats(frame, size);
    const [real, imaginary] = [0, stft.rowBytes].map((row) => workspace.floats(stft.spectrum + row, bins));
    for (let index = 0; index < this.count; index++) {
      samples.set(sums.subarray(index * stft.hop, index * stft.hop + size));
      stft.analyse(frame);
      const isSilent = samples
        .subarray(size / 2 - stft.hop / 4, size / 2 + stft.hop / 4)
        .every((sample) => sample === 0);
      if (isSilent || !Number.isFinite(real[0])) continue;
      this.usable[index] = 1;
      this.#values.set(real, 2 * bins * index);
      this.#values.set(imaginary, 2 * bins * index + bins);
    }
  }

  /** The amplitude and phase of a tone in the middle of each spectrum, less the phase that its frequency has run up. */
  track(hertz: number): Track {
    const bins = this.#bins;
    const place = (hertz * this.#size) / this.#sampleRate;
    const bin = Math.floor(place);
    const share = place - bin;
    const droop = sinc(hertz / this.#sampleRate) / sinc(hertz / (this.#sampleRate * this.#factor));
    const passed = (1 - share) * hannResponse(share) + share * hannResponse(1 - share);
    // A tone of amplitude 1 gives its own bin the square root of a sixth of the size.
    const scale = 1 / (passed * droop * this.#factor * Math.sqrt(this.#size / 6));
    const track = { real: new Float64Array(this.count), imaginary: new Float64Array(this.count) };
    const toMiddle = Math.PI * (bin - place / this.#size);
    const turn = -2 * Math.PI * hertz * this.hopSeconds;
    const turnCosine = Math.cos(turn);
    const turnSine = Math.sin(turn);
    const values = this.#values;
    let cosine = scale * Math.cos(toMiddle);
    let sine = scale * Math.sin(toMiddle);
    for (let index = 0, at = bin; index < this.count; index++, at += 2 * bins) {
      // Seen from the middle, neighbouring bins have opposite signs.
      const real = (1 - share) * values[at] - share * values[at + 1];
      const imaginary = (1 - share) * values[at + bins] - share * values[at + bins + 1];
      track.real[index] = real * cosine - imaginary * sine;
      track.imaginary[index] = real * sine + imaginary * cosine;
      const nextCosine = cosine * turnCosine - sine * turnSine;
      sine = cosine * turnSine + sine * turnCosine;
      cosine = nextCosine;
    }
    return track;
  }
}

/** Sums each value with those up to `reach` away, under a triangle whose weights add up to 1. */
export function smoothTrack(values: Float64Array, reach: number): Float64Array {
  const smoothed = new Float64Array(values.length);
  for (let index = 0; index < values.length; index++) {
    let sum = 0;
    let total = 0;
    for (let other = Math.max(0, index - reach); other <= Math.min(values.length - 1, index + reach); other++) {
      const weight = reach + 1 - Math.abs(other - index);
      sum += weight * values[other];
      total += weight;
    }
    smoothed[index] = sum / total;
  }
  return smoothed;
}

/** How much to trust each spectrum, given the power of all else in it: pauses say the most about hum. */
export function trustOf(powers: Float64Array, usable: Uint8Array, reach: number): Float64Array {
  const trust = smoothTrack(powers, reach);
  for (let index = 0; index < trust.length; index++) trust[index] = usable[index] / (trust[index] + 1e-14);
  return trust;
}
