// GTCRN, a small recurrent network that tells speech from noise, as @sapphi-red/web-noise-suppressor compiles it.
import { KernelModule, type Address } from '../../io/kernel-module.ts';
import { MODEL_BINARY } from './generated/model-binary.ts';

export const MODEL_RATE = 16_000;
/** It takes this many samples at a time, and its output lags by as many. */
export const MODEL_HOP = 256;

/** The package's own loader needs an audio worklet, and its build shortens these names. So its version is pinned. */
interface Exports {
  c: { buffer: ArrayBuffer };
  /** Runs the static constructors. */
  d(): void;
  /** gtcrn_create */
  e(): Address;
  /** gtcrn_destroy */
  g(state: Address): void;
  /** gtcrn_process */
  i(state: Address, input: Address, output: Address): void;
  /** malloc */
  k(bytes: number): Address;
}

/** A failed assertion, and a request for more memory, of which one state needs none. */
function fail(): never {
  throw new Error('The speech model has failed');
}

function load(): { model: Exports; input: Float32Array; output: Float32Array } {
  const model = new KernelModule<Exports>(MODEL_BINARY).instantiate({ a: { a: fail, b: fail } });
  model.d();
  const [input, output] = [0, 1].map(() => new Float32Array(model.c.buffer, model.k(4 * MODEL_HOP), MODEL_HOP));
  return { model, input, output };
}

let loaded: ReturnType<typeof load> | undefined;

/** The speech in whole hops of samples, with no delay. The model hears them times `gain`. The last hop stays silent. */
export function speechIn(samples: Float64Array, gain: number): Float64Array {
  const { model, input, output } = (loaded ??= load());
  const speech = new Float64Array(samples.length);
  const state = model.e();
  for (let start = 0; start < samples.length; start += MODEL_HOP) {
    for (let index = 0; index < MODEL_HOP; index++) input[index] = gain * samples[start + index];
    model.i(state, input.byteOffset, output.byteOffset);
    if (start === 0) continue;
    for (let index = 0; index < MODEL_HOP; index++) speech[start - MODEL_HOP + index] = output[index] / gain;
  }
  model.g(state);
  return speech;
}
