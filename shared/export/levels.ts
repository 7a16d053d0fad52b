// The levels of audio that is about to be written: for the gain to a loudness, and for bext's loudness fields.
import { LevelMeter, type Levels } from '../audio/analysis/levels/level-meter.ts';
import { loudnessOf, type Powers } from '../audio/analysis/levels/loudness.ts';
import { withMixReader } from '../audio/audio-reader.ts';
import { mixChannels, mixFrames, type Mix } from '../audio/recipe.ts';
import type { AudioSources } from '../audio/sources.ts';
import { writeSamples } from '../audio/write-samples.ts';
import { codecOf } from '../codecs/table.ts';
import { CONTAINER_TABLE } from '../formats/capabilities.ts';
import { concatBytes } from '../io/bytes.ts';
import type { JobControl } from '../job-control.ts';
import { decibelsOf, factorOf, type BroadcastLoudness } from '../model/measurements.ts';
import type { LimiterSettings } from '../processing/shaping/limiter.ts';
import { programmeOf, scaled, type Programme } from '../processing/shaping/loudness-gain.ts';
import { measureSpan } from '../processing/shaping/measuring.ts';

import type { CodecEffect, Output } from './codec-trial.ts';

/** Rounding to this many bits or more changes no figure. */
const FAITHFUL_BITS = 16;

export const figuresOf = ({ powers, truePeak }: Programme): BroadcastLoudness => ({
  ...loudnessOf(powers),
  truePeak: decibelsOf(truePeak),
});

/** `weights` are those of the output's channels, which may be copies of one. */
export function measureMix(
  sources: AudioSources,
  mix: Mix,
  { sampleRate, weights, limiter }: { sampleRate: number; weights: number[]; limiter?: LimiterSettings },
  { signal }: JobControl,
): Promise<Levels> {
  const channels = mixChannels(mix);
  const own = channels < weights.length ? [weights.reduce((sum, weight) => sum + weight)] : weights;
  const span = { start: 0, end: mixFrames(mix) };
  return withMixReader(
    sources,
    mix,
    ({ read }) => measureSpan({ channels, sampleRate, read }, span, { weights: own, limiter }, { signal }),
    { signal },
  );
}

/** Measures what a recipe gives, with as few passes as will do. */
export class OutputMeter {
  readonly output: Output;
  readonly weights: number[];
  readonly #control: JobControl;
  #beforeGain?: Promise<Levels>;
  #encoded?: { gain: number; levels: Levels };
  #codecEffect?: Promise<CodecEffect>;

  constructor(output: Output, weights: number[], { signal }: JobControl) {
    this.output = output;
    this.weights = weights;
    this.#control = { signal };
  }

  async beforeGain(): Promise<Programme> {
    return programmeOf(await (this.#beforeGain ??= this.#measure()));
  }

  async limitedBy(limiter: LimiterSettings): Promise<Powers> {
    return (await this.#measure(limiter)).powers;
  }

  /** The stored audio at a gain. Where storing would alter it, it is encoded and decoded to find out. */
  async storedAt(gain: number): Promise<Programme> {
    const { recipe, container } = this.output;
    const { kind } = codecOf(recipe.target);
    if (CONTAINER_TABLE[container].lossy) {
      const { powers, truePeak } = await this.beforeGain();
      const effect = await this.codecEffect(gain);
      return { ...scaled({ powers, truePeak }, gain * effect.loudness), truePeak: truePeak * gain * effect.truePeak };
    }
    if (kind === 'float' || (kind === 'integer' && recipe.target.bitsPerSample >= FAITHFUL_BITS)) {
      const levels = await (this.#beforeGain ??= this.#measure());
      const fits = kind === 'float' || levels.channels.every(({ samplePeak }) => samplePeak * gain <= 1);
      if (fits) return scaled(programmeOf(levels), gain);
    }
    if (this.#encoded?.gain !== gain) this.#encoded = { gain, levels: await this.#measureEncoded(gain) };
    return programmeOf(this.#encoded.levels);
  }

  /** Measures audio that a limiter keeps below full scale. Other threads can try the codec meanwhile, as the gain is known. */
  async measureLimited(): Promise<void> {
    const isLossy = CONTAINER_TABLE[this.output.container].lossy;
    // Both end before either's failure is thrown, as they read files that are then closed.
    for (const outcome of await Promise.allSettled([isLossy && this.#tryCodec(1), this.beforeGain()]))
      if (outcome.status === 'rejected') throw outcome.reason;
    if ((await this.beforeGain()).truePeak > 1) this.#codecEffect = undefined;
  }

  /** It hardly depends on the gain, so it is tried only at the first. */
  async codecEffect(gain: number): Promise<CodecEffect> {
    const { truePeak } = await this.beforeGain();
    if (!CONTAINER_TABLE[this.output.container].lossy || truePeak === 0) return { loudness: 1, truePeak: 1 };
    return this.#tryCodec(Math.min(gain, 1 / truePeak));
  }

  async #tryCodec(gain: number): Promise<CodecEffect> {
    const { tryCodec, UNTRIED_CODEC } = await import('./codec-trial.ts');
    if (CONTAINER_TABLE[this.output.container].needsFfmpeg) return UNTRIED_CODEC;
    const measure = async (sources: AudioSources, mix: Mix): Promise<Programme> =>
      programmeOf(await this.#measure(undefined, sources, mix));
    return (this.#codecEffect ??= tryCodec(this.output, gain, measure, this.#control));
  }

  /** The greatest true peak that may go in. Rounding and dither add to it, and an integer stops one step short. */
  maxPeak(ceiling: number): number {
    const { target, dither } = this.output.recipe;
    const step = codecOf(target).kind === 'float' ? 0 : 2 ** (1 - Math.max(FAITHFUL_BITS, target.bitsPerSample));
    return factorOf(ceiling) - step * (dither ? 3 : 1);
  }

  #measure(limiter?: LimiterSettings, sources = this.output.sources, mix: Mix = this.output.recipe): Promise<Levels> {
    const { sampleRate } = this.output.recipe.target;
    return measureMix(sources, mix, { sampleRate, weights: this.weights, limiter }, this.#control);
  }

  async #measureEncoded(gain: number): Promise<Levels> {
    const { sources, recipe } = this.output;
    const { target } = recipe;
    const codec = codecOf(target);
    const [block, decoder] = [codec.block(target), codec.createDecoder(target)];
    const meter = new LevelMeter(target, { weights: this.weights });
    let [rest, samples]: [Uint8Array, Float64Array] = [new Uint8Array(0), new Float64Array(0)];
    async function write(_: number, written: Uint8Array): Promise<void> {
      const bytes = rest.length > 0 ? concatBytes([rest, written]) : written;
      const blocks = Math.floor(bytes.length / block.bytes);
      const count = blocks * block.frames * target.channels;
      if (samples.length < count) samples = new Float64Array(count);
      decoder.decode(bytes.subarray(0, blocks * block.bytes), samples.subarray(0, count));
      meter.push(samples.subarray(0, count));
      rest = bytes.slice(blocks * block.bytes);
    }
    await writeSamples(sources, { ...recipe, gain, packing: undefined }, { seekable: false, write }, 0, this.#control);
    return meter.finish();
  }
}
