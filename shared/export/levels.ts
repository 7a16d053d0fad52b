// The levels of audio that is about to be written: for the gain to a loudness, and for bext's loudness fields.
import { feedAnalysers } from '../audio/analysis/analyser.ts';
import { LevelMeter, type Levels } from '../audio/analysis/levels/level-meter.ts';
import { gainToLoudness, loudnessOf, matchedLoudness } from '../audio/analysis/levels/loudness.ts';
import { withMixReader } from '../audio/audio-reader.ts';
import { mixChannels, mixFrames, type Mix, type Recipe } from '../audio/recipe.ts';
import type { AudioSources } from '../audio/sources.ts';
import { writeSamples } from '../audio/write-samples.ts';
import { codecOf } from '../codecs/table.ts';
import { concatBytes } from '../io/bytes.ts';
import type { JobControl } from '../job-control.ts';
import { describeFigure } from '../model/describe-measurements.ts';
import { decibelsOf, type BroadcastLoudness } from '../model/measurements.ts';
import type { LossReport } from './loss-report.ts';

/** Rounding to this many bits or more changes no figure. */
const FAITHFUL_BITS = 16;
const MOST_CORRECTIONS = 4;
/** In decibels. */
const CLOSE_ENOUGH = 0.02;

const peakOf = ({ channels }: Levels): number => Math.max(...channels.map(({ truePeak }) => truePeak));
const factorOf = (decibels: number): number => 10 ** (decibels / 20);

export const figuresOf = (levels: Levels, gain = 1): BroadcastLoudness => ({
  ...loudnessOf(levels.powers, gain),
  truePeak: decibelsOf(peakOf(levels) * gain),
});

const matchedFigures = (levels: Levels, gain = 1): BroadcastLoudness => ({
  ...figuresOf(levels, gain),
  loudness: matchedLoudness(levels.powers, gain),
});

/** `weights` are those of the output's channels, which may be copies of one. */
export async function measureMix(
  sources: AudioSources,
  mix: Mix,
  { sampleRate, weights }: { sampleRate: number; weights: number[] },
  { signal }: JobControl,
): Promise<Levels> {
  const channels = mixChannels(mix);
  const own = channels < weights.length ? [weights.reduce((sum, weight) => sum + weight)] : weights;
  const meter = new LevelMeter({ channels, sampleRate }, { weights: own });
  const stretch = { channels, startFrame: 0, endFrame: mixFrames(mix) };
  await withMixReader(sources, mix, (reader) => feedAnalysers(reader, stretch, [meter], { signal }), { signal });
  return meter.finish();
}

/** Measures what a recipe gives, with as few passes as will do. */
export class OutputMeter {
  readonly #sources: AudioSources;
  readonly #recipe: Recipe;
  readonly #weights: number[];
  readonly #control: JobControl;
  #beforeGain?: Promise<Levels>;
  #encoded?: { gain: number; levels: Levels };

  constructor(sources: AudioSources, recipe: Recipe, weights: number[], { signal }: JobControl) {
    this.#sources = sources;
    this.#recipe = recipe;
    this.#weights = weights;
    this.#control = { signal };
  }

  /** The figures of the stored audio at a gain. Where storing would alter it, it is encoded and decoded to find out. */
  async figuresAt(gain: number, describe = figuresOf): Promise<BroadcastLoudness> {
    const { target } = this.#recipe;
    const { kind } = codecOf(target);
    if (kind === 'float' || (kind === 'integer' && target.bitsPerSample >= FAITHFUL_BITS)) {
      const levels = await this.#levelsBeforeGain();
      const fits = kind === 'float' || levels.channels.every(({ samplePeak }) => samplePeak * gain <= 1);
      if (fits) return describe(levels, gain);
    }
    if (this.#encoded?.gain !== gain) this.#encoded = { gain, levels: await this.#measureEncoded(gain) };
    return describe(this.#encoded.levels);
  }

  /** The gain to a loudness, or the lower one at which the true peak meets the ceiling. It reports a miss. */
  async gainFor(lufs: number, ceiling: number, report: LossReport): Promise<number> {
    const levels = await this.#levelsBeforeGain();
    const wanted = gainToLoudness(levels.powers, lufs);
    if (wanted === null) {
      report.add('changed', 'the level stays as it is: silence has no loudness');
      return 1;
    }
    const { target, dither } = this.#recipe;
    // Rounding and dither add to a peak, and an integer stops one step short of full scale.
    const step = codecOf(target).kind === 'float' ? 0 : 2 ** (1 - Math.max(FAITHFUL_BITS, target.bitsPerSample));
    let gain = Math.min(wanted, (factorOf(ceiling) - step * (dither ? 3 : 1)) / peakOf(levels));
    let reached = await this.figuresAt(gain, matchedFigures);
    for (let round = 0; round < MOST_CORRECTIONS && reached.loudness !== null && reached.truePeak !== null; round++) {
      const headroom = ceiling - reached.truePeak;
      const correction = Math.min(lufs - reached.loudness, headroom);
      if (Math.abs(correction) <= CLOSE_ENOUGH && headroom >= 0) break;
      gain *= factorOf(Math.min(correction, headroom - CLOSE_ENOUGH / 2));
      reached = await this.figuresAt(gain, matchedFigures);
    }
    const [result, goal] = [reached.loudness, lufs].map((figure) => describeFigure(figure, 'LUFS'));
    const isHeld = (reached.truePeak ?? -Infinity) > ceiling - 0.5 && (reached.loudness ?? -Infinity) < lufs;
    const cause = isHeld
      ? `the ceiling of ${ceiling} dBTP for the true peak lowers the gain`
      : 'the encoding alters the level';
    if (result !== goal) report.add('changed', `${cause}, so the loudness is ${result} and not ${goal}`);
    if ((reached.truePeak ?? -Infinity) > ceiling + CLOSE_ENOUGH)
      report.add('changed', `the encoding lifts the true peak to ${describeFigure(reached.truePeak, 'dBTP', 2)}`);
    return gain;
  }

  #levelsBeforeGain(): Promise<Levels> {
    const audio = { sampleRate: this.#recipe.target.sampleRate, weights: this.#weights };
    return (this.#beforeGain ??= measureMix(this.#sources, this.#recipe, audio, this.#control));
  }

  async #measureEncoded(gain: number): Promise<Levels> {
    const { target } = this.#recipe;
    const codec = codecOf(target);
    const [block, decoder] = [codec.block(target), codec.createDecoder(target)];
    const meter = new LevelMeter(target, { weights: this.#weights });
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
    await writeSamples(
      this.#sources,
      { ...this.#recipe, gain, packing: undefined },
      { seekable: false, write },
      0,
      this.#control,
    );
    return meter.finish();
  }
}
