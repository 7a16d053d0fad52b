import { EarmarkError } from '../errors.ts';
import { isFftSize } from './fft.ts';
import { interpolatingStage } from './interpolating-stage.ts';
import type { Address } from './kernels.ts';
import { sourceSignal, type FrameRequest, type Reading, type Signal } from './signal.ts';
import { isCompact, spectralStage, type SpectralFilter } from './spectral-stage.ts';
import { Workspace } from './workspace.ts';

/** The part of the band below the lower Nyquist frequency that stays flat. Nothing above that frequency passes. */
const FLAT_PART = 0.9;
/** Past this, one stage would be slower or larger than several. */
const MOST_PERIOD_FRAMES = 2560;

/** The remainder of doubles is exact, so this serves fractional rates too. */
const commonMeasure = (a: number, b: number): number => (b === 0 ? a : commonMeasure(b, a % b));

function sharpFilter(up: number, down: number, lowerRate: number, inputRate: number): SpectralFilter {
  const stop = lowerRate / inputRate / 2;
  return { up, down, pass: FLAT_PART * stop, stop };
}

/** The signal at another rate, with no delay: frame n lies at n * `fromRate` / `toRate` of the input. */
export function resampled(workspace: Workspace, input: Signal, fromRate: number, toRate: number): Signal {
  if (![fromRate, toRate, fromRate / toRate, toRate / fromRate].every((value) => value > 0 && value < Infinity)) {
    throw new EarmarkError('usage', `audio cannot be resampled from ${fromRate} Hz to ${toRate} Hz`);
  }
  if (fromRate === toRate) return input;
  const lowerRate = Math.min(fromRate, toRate);
  const measure = commonMeasure(fromRate, toRate);
  const [up, down] = [toRate / measure, fromRate / measure];
  if ([up, down].every((frames) => frames <= MOST_PERIOD_FRAMES && isFftSize(frames))) {
    const filter = sharpFilter(up, down, Math.min(up, down), down);
    if (isCompact(filter, input.channels)) return spectralStage(workspace, input, filter);
  }

  // Otherwise: come down to between two and four times the lower rate, cut the band there, and interpolate.
  let signal = input;
  let rate = fromRate;
  while (rate >= 4 * lowerRate) {
    const factor = rate >= 8 * lowerRate ? 4 : 2;
    signal = spectralStage(workspace, signal, { up: 1, down: factor, pass: 0.25 / factor, stop: 0.5 / factor });
    rate /= factor;
  }
  const factor = rate < 2 * lowerRate ? 2 : 1;
  signal = spectralStage(workspace, signal, sharpFilter(factor, 1, lowerRate, rate));
  return interpolatingStage(workspace, signal, factor * (rate / toRate));
}

const STREAM_BLOCK_FRAMES = 256;

/** Resamples interleaved audio as it arrives. All results joined are the whole input resampled, as in an export. */
export class Resampler {
  readonly #workspace = new Workspace();
  readonly #channels: number;
  readonly #ratio: { fromRate: number; toRate: number };
  readonly #block: Address;
  readonly #reading: Reading;
  /** What is left of the request that the reading waits on. */
  #wanted: FrameRequest = { start: 0, count: 0, target: 0 };
  #ready: Float32Array[] = [];
  #framesIn = 0;
  #framesOut = 0;

  constructor(fromRate: number, toRate: number, channels: number) {
    this.#channels = channels;
    this.#ratio = { fromRate, toRate };
    this.#block = this.#workspace.allocate(STREAM_BLOCK_FRAMES * channels * 8);
    this.#reading = this.#readAll(resampled(this.#workspace, sourceSignal(channels, Infinity), fromRate, toRate));
  }

  /** Takes whole frames, and gives those that are ready. Up to a few thousand frames are held back. */
  push(samples: Float32Array | Float64Array): Float32Array {
    const frames = Math.floor(samples.length / this.#channels);
    for (let done = 0; done < frames;) {
      const room = this.#takeRoom(frames - done);
      room.set(samples.subarray(done * this.#channels, done * this.#channels + room.length));
      done += room.length / this.#channels;
    }
    this.#framesIn += frames;
    this.#resume();
    return this.#collect(this.#ready.length * STREAM_BLOCK_FRAMES);
  }

  /** Ends the stream, and gives the frames that were held back. */
  finish(): Float32Array {
    const missing = Math.round((this.#framesIn * this.#ratio.toRate) / this.#ratio.fromRate) - this.#framesOut;
    while (this.#ready.length * STREAM_BLOCK_FRAMES < missing) this.#takeRoom(Infinity).fill(0);
    return this.#collect(missing);
  }

  *#readAll(signal: Signal): Reading {
    for (let frame = 0; ; frame += STREAM_BLOCK_FRAMES) {
      yield* signal.read(frame, STREAM_BLOCK_FRAMES, this.#block);
      this.#ready.push(new Float32Array(this.#workspace.doubles(this.#block, STREAM_BLOCK_FRAMES * this.#channels)));
    }
  }

  #resume(): void {
    if (this.#wanted.count === 0) this.#wanted = this.#reading.next().value ?? this.#wanted;
  }

  /** Where the next frames of input go. */
  #takeRoom(mostFrames: number): Float64Array {
    this.#resume();
    const frames = Math.min(mostFrames, this.#wanted.count);
    const room = this.#workspace.doubles(this.#wanted.target, frames * this.#channels);
    this.#wanted.count -= frames;
    this.#wanted.target += room.byteLength;
    return room;
  }

  #collect(frames: number): Float32Array {
    const blockSamples = STREAM_BLOCK_FRAMES * this.#channels;
    const samples = new Float32Array(this.#ready.length * blockSamples);
    this.#ready.forEach((block, index) => samples.set(block, index * blockSamples));
    this.#ready = [];
    this.#framesOut += frames;
    return samples.subarray(0, frames * this.#channels);
  }
}
