// Sparse Bayesian learning: each sample of a click gets a variance of its own, which is fitted together with the click.
// So sound samples between two clicks are kept, and a faint tail is corrected by no more than it needs.
import type { Equations } from './predictor.ts';

const ROUNDS = 3;
/** How much of its neighbours' estimates goes into a sample's variance. */
const NEIGHBOUR_WEIGHT = 0.1;
/** A sample with more than this share of the click's variance is trusted no more than the click as a whole. */
const MIN_POOLED_SHARE = 0.01;

/** Replaces the lower triangle of a positive definite matrix by the inverse of its Cholesky factor. */
function invertFactor(matrix: Float64Array, size: number): void {
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      let sum = matrix[row * size + column];
      for (let index = 0; index < column; index++) sum -= matrix[row * size + index] * matrix[column * size + index];
      matrix[row * size + column] = column < row ? sum * matrix[column * size + column] : 1 / Math.sqrt(sum);
    }
  }
  for (let row = 1; row < size; row++) {
    for (let column = 0; column < row; column++) {
      let sum = 0;
      for (let index = column; index < row; index++) sum += matrix[row * size + index] * matrix[index * size + column];
      matrix[row * size + column] = -sum * matrix[row * size + row];
    }
  }
}

const sumOf = (values: Float64Array): number => values.reduce((sum, value) => sum + value);

const smoothed = (values: Float64Array, at: number): number =>
  values[at] + NEIGHBOUR_WEIGHT * ((values[at - 1] ?? 0) + (values[at + 1] ?? 0));

/** What was added to each sample, and exactly 0 where nothing was. `errorPower` is that of undamaged audio. */
export function clickShape({ lags, slopes }: Equations, errorPower: number, firstVariance: number): Float64Array {
  const shape = new Float64Array(slopes.length);
  const variances = new Float64Array(slopes.length).fill(firstVariance);
  /** From 0 to 1: how far each estimate comes from the audio and not from its variance. */
  const certainties = new Float64Array(slopes.length);
  const matrix = new Float64Array(slopes.length ** 2);
  let damaged = [...slopes.keys()];
  for (let round = 0; round < ROUNDS; round++) {
    const size = damaged.length;
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < row; column++) matrix[row * size + column] = lags[damaged[row] - damaged[column]];
      matrix[row * size + row] = lags[0] + errorPower / variances[damaged[row]];
    }
    invertFactor(matrix, size);
    shape.fill(0);
    certainties.fill(0);
    for (const at of damaged) certainties[at] = 1;
    for (let row = 0; row < size; row++) {
      let projection = 0;
      for (let column = 0; column <= row; column++) projection += matrix[row * size + column] * slopes[damaged[column]];
      for (let column = 0; column <= row; column++) {
        const at = damaged[column];
        shape[at] += matrix[row * size + column] * projection;
        certainties[at] -= (matrix[row * size + column] ** 2 * errorPower) / variances[at];
      }
    }
    const powers = shape.map((value) => value * value);
    const pooled = sumOf(powers) / sumOf(certainties);
    for (const at of damaged) {
      const variance = smoothed(powers, at) / smoothed(certainties, at);
      variances[at] = variance > MIN_POOLED_SHARE * pooled ? Math.max(variance, pooled) : variance;
    }
    damaged = damaged.filter((at) => variances[at] * lags[0] > errorPower);
  }
  return shape.every(Number.isFinite) ? shape : shape.fill(0);
}
