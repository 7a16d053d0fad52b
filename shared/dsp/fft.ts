import type { Address } from './kernels.ts';
import type { Workspace } from './workspace.ts';

/** In the order of use. The dearest comes last, where a pass needs no twiddle factors. */
const RADICES = [4, 2, 3, 5, 7];

/** A forward Fourier transform of one size, which works in place and leaves the bins out of order. */
export interface FftPlan {
  size: number;
  passes: { radix: number; stride: number; twiddles: Float64Array }[];
  /** Where each bin ends up. */
  places: Uint32Array;
}

function radicesOf(size: number): number[] {
  const radices = [];
  let rest = size;
  for (const radix of RADICES) for (; rest % radix === 0; rest /= radix) radices.push(radix);
  return radices;
}

export const isFftSize = (size: number): boolean => radicesOf(size).reduce((a, b) => a * b, 1) === size;

function twiddlesOf(radix: number, stride: number): Float64Array {
  const twiddles = new Float64Array(4 * stride * (radix - 1));
  for (let butterfly = 0, at = 0; butterfly < stride; butterfly++) {
    for (let output = 1; output < radix; output++, at += 4) {
      const angle = (-2 * Math.PI * butterfly * output) / (radix * stride);
      twiddles[at] = twiddles[at + 1] = Math.cos(angle);
      twiddles[at + 3] = Math.sin(angle);
      twiddles[at + 2] = -twiddles[at + 3];
    }
  }
  return twiddles;
}

export function planFft(size: number): FftPlan {
  const plan: FftPlan = { size, passes: [], places: new Uint32Array(size) };
  let runs = 1;
  for (const radix of radicesOf(size)) {
    const stride = size / (runs * radix);
    plan.passes.push({ radix, stride, twiddles: twiddlesOf(radix, stride) });
    // Each pass reads the next digit of a bin's number, from the lowest up, as the run that the bin goes to.
    for (let bin = runs; bin < runs * radix; bin++) plan.places[bin] = plan.places[bin - runs] + stride;
    runs *= radix;
  }
  return plan;
}

/** Allocates room for the plan's complex numbers, and gives a function that transforms them. */
export function loadFft(workspace: Workspace, { size, passes }: FftPlan): { data: Address; transform(): void } {
  const data = workspace.allocate(size * 16);
  const loaded = passes.map((pass) => ({ ...pass, twiddles: workspace.store(pass.twiddles) }));
  return {
    data,
    transform() {
      for (const { radix, stride, twiddles } of loaded) workspace.kernels.fftPass(data, size, radix, stride, twiddles);
    },
  };
}
