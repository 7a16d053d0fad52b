import { loadFft, planFft, type FftPlan } from './fft.ts';
import { Workspace } from './workspace.ts';

const plans = new Map<number, FftPlan>();
const MAX_CACHED_PLANS = 4;

function planOf(size: number): FftPlan {
  const plan = plans.get(size) ?? planFft(size);
  if (plans.size >= MAX_CACHED_PLANS && !plans.has(size)) plans.clear();
  plans.set(size, plan);
  return plan;
}

/** The Fourier transform of one size, for analysis that is written in TypeScript. */
export class Fourier {
  readonly size: number;
  /** Complex numbers, each real part before its imaginary part. */
  readonly data: Float64Array;
  /** After `transform`, bin n is the complex number `places[n]` of `data`. */
  readonly places: Uint32Array;
  readonly transform: () => void;

  /** The size is the least power of two that holds `leastSize` numbers. */
  constructor(leastSize: number) {
    this.size = 2 ** Math.ceil(Math.log2(Math.max(4, leastSize)));
    const plan = planOf(this.size);
    const memory = new Workspace();
    const { data, transform } = loadFft(memory, plan);
    this.data = memory.doubles(data, 2 * this.size);
    this.places = plan.places;
    this.transform = transform;
  }
}
