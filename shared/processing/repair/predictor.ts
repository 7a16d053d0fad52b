// Linear prediction on one channel: fits a model to a stretch, and says what damaged samples should have been.
import { hannWindow } from '../../dsp/stft/stft.ts';
import type { Address } from '../../io/kernel-module.ts';
import type { FrameRange } from '../../model/time-map.ts';
import { RepairWorkspace } from './kernels.ts';

/** Added to the first lag, as a share of it, so that pure tones leave the equations solvable. */
const RIDGE = 1e-11;
const DOUBLE_BYTES = 8;

/** Doubles that both we and the kernels work on. */
interface Vector {
  address: Address;
  values: Float64Array;
}

/** The equations for what was added to some consecutive samples. */
export interface Equations {
  /** The first row of their Toeplitz matrix. */
  lags: Float64Array;
  /** Their right side: how the error's energy grows with each sample. */
  slopes: Float64Array;
}

const addressOf = ({ address }: Vector, index: number): Address => address + DOUBLE_BYTES * index;

export class Predictor {
  /** The channel. Whatever is fitted or estimated must have `order` samples on each side. */
  readonly samples: Float64Array;
  /** For `fitWeighted`, from the start of its stretch. */
  readonly weights: Float64Array;
  order = 0;
  readonly #kernels: RepairWorkspace['kernels'];
  readonly #vectors: Record<'samples' | 'weights' | 'filter' | 'lags' | 'taps' | 'first' | 'second', Vector>;
  readonly #windows = new Map<number, Vector>();

  /** No stretch is longer than `maxStretch`, and those of `fit` have one of the `windowSizes`. */
  constructor(sampleCount: number, maxStretch: number, windowSizes: readonly number[] = []) {
    const workspace = new RepairWorkspace();
    const counts = [sampleCount, ...Array<number>(6).fill(2 * maxStretch), ...windowSizes];
    const [samples, weights, filter, lags, taps, first, second, ...windows] = counts
      .map((count) => workspace.allocate(count * DOUBLE_BYTES))
      .map((address, index) => ({ address, values: workspace.doubles(address, counts[index]) }));
    for (const window of windows) {
      window.values.set(window.values.map((_, index, { length }) => hannWindow((index + 0.5) / length)));
      this.#windows.set(window.values.length, window);
    }
    this.#kernels = workspace.kernels;
    this.#vectors = { samples, weights, filter, lags, taps, first, second };
    this.samples = samples.values;
    this.weights = weights.values;
  }

  /** Fits the model to the autocorrelation under a window, which is quick. Gives the power of its error. */
  fit(start: number, size: number, order: number): number {
    const { samples, filter, lags, first } = this.#vectors;
    const window = this.#windows.get(size) as Vector;
    this.order = order;
    this.#kernels.multiply(first.address, addressOf(samples, start), window.address, size);
    first.values.fill(0, size, size + order + 1);
    this.#kernels.correlate(lags.address, order + 1, first.address, first.address, size);
    lags.values[0] *= 1 + RIDGE;
    // A Hann window keeps 3/8 of the energy.
    return this.#kernels.solveToeplitz(filter.address, lags.address, order + 1, 0) / (0.375 * size);
  }

  /** Fits the model by Burg's method, where each error counts by the weight of the middle of its samples. */
  fitWeighted({ start, end }: FrameRange, order: number): void {
    const { filter, weights, first, second } = this.#vectors;
    this.order = order;
    first.values.set(this.samples.subarray(start, end));
    second.values.set(this.samples.subarray(start, end));
    this.#kernels.burg(filter.address, order, first.address, second.address, weights.address, end - start);
  }

  /** The error in predicting each sample from those before it. Like all results, it is a view that the next call reuses. */
  errors({ start, end }: FrameRange): Float64Array {
    const { samples, filter, taps, first } = this.#vectors;
    const { order } = this;
    for (let index = 0; index <= order; index++) taps.values[index] = filter.values[order - index];
    this.#kernels.correlate(first.address, end - start, addressOf(samples, start - order), taps.address, order + 1);
    return first.values.subarray(0, end - start);
  }

  /** The usual magnitude of an even count of the last `errors`, which a few large ones hardly move. */
  usualError(count: number): number {
    let usual = Infinity;
    for (let round = 0; round < 3; round++)
      usual = this.#kernels.cappedMagnitude(this.#vectors.first.address, count, 2.5 * usual);
    return usual;
  }

  equations({ start, end }: FrameRange): Equations {
    const { samples, filter, lags, taps, second } = this.#vectors;
    const { order } = this;
    filter.values.fill(0, order + 1, 2 * order + 2);
    this.#kernels.correlate(lags.address, order + 1, filter.address, filter.address, order + 1);
    lags.values.fill(0, order + 1, end - start);
    for (let lag = 0; lag <= order; lag++) taps.values[order - lag] = taps.values[order + lag] = lags.values[lag];
    this.#kernels.correlate(
      second.address,
      end - start,
      addressOf(samples, start - order),
      taps.address,
      2 * order + 1,
    );
    lags.values[0] *= 1 + RIDGE;
    return { lags: lags.values.subarray(0, end - start), slopes: second.values.subarray(0, end - start) };
  }

  /** Replaces the samples of a range by those that the model finds most likely, or by silence if it has no answer. */
  interpolate({ start, end }: FrameRange): void {
    const { lags, taps, second } = this.#vectors;
    this.samples.fill(0, start, end);
    const { slopes } = this.equations({ start, end });
    if (this.#kernels.solveToeplitz(taps.address, lags.address, end - start, second.address) === 0) return;
    slopes.forEach((excess, index) => (this.samples[start + index] = -excess));
  }
}
