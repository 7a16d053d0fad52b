// Windows that slide over a row of values, which start out as zeros.

export class SlidingMaximum {
  readonly #values: Float64Array;
  #next = 0;
  /** The greatest of the values since the ring last came round. */
  #recent = 0;

  constructor(length: number) {
    // The extra zero is the greatest of no older values.
    this.#values = new Float64Array(length + 1);
  }

  reset(): void {
    this.#values.fill(0);
    this.#next = this.#recent = 0;
  }

  /** Takes a value that is not negative, and gives the greatest in the window. */
  push(value: number): number {
    const values = this.#values;
    values[this.#next++] = value;
    if (value > this.#recent) this.#recent = value;
    const older = values[this.#next];
    const greatest = older > this.#recent ? older : this.#recent;
    if (this.#next === values.length - 1) {
      // Each value becomes the greatest from there on, so that the next round needs no search.
      for (let at = this.#next - 1; at > 0; at--) if (values[at] > values[at - 1]) values[at - 1] = values[at];
      this.#next = this.#recent = 0;
    }
    return greatest;
  }
}

/** Values are rounded up to whole steps, so that the sum stays exact and comes back to 0. */
const STEPS = 2 ** 32;

export class SlidingMean {
  readonly #steps: Float64Array;
  #next = 0;
  #sum = 0;

  constructor(length: number) {
    this.#steps = new Float64Array(length);
  }

  reset(): void {
    this.#steps.fill(0);
    this.#next = this.#sum = 0;
  }

  /** Takes a value from 0 to 1, and gives the mean of the window. */
  push(value: number): number {
    const steps = Math.ceil(value * STEPS);
    this.#sum += steps - this.#steps[this.#next];
    this.#steps[this.#next++] = steps;
    if (this.#next === this.#steps.length) this.#next = 0;
    return this.#sum / (STEPS * this.#steps.length);
  }
}
