// Measures a finished file, as a service's own checks would.
import { feedAnalysers, type Analyser, type AudioShape } from '../audio/analysis/analyser.ts';
import { channelWeights } from '../audio/analysis/levels/channel-weights.ts';
import { LevelMeter } from '../audio/analysis/levels/level-meter.ts';
import { matchedLoudness } from '../audio/analysis/levels/loudness.ts';
import { withMixReader } from '../audio/audio-reader.ts';
import { plainMix } from '../audio/recipe.ts';
import { codecOf } from '../codecs/table.ts';
import { EarmarkError } from '../errors.ts';
import type { AudioDocument } from '../formats/document.ts';
import type { JobControl } from '../job-control.ts';
import { wholeSource } from '../model/edit-list.ts';
import { decibelsOf, factorOf } from '../model/measurements.ts';
import { speakersOf } from '../model/parts/channel-layout.ts';

/** Levels are in decibels, and null for silence. */
export interface Figures {
  loudness: number | null;
  truePeak: number | null;
  peak: number | null;
  rms: number | null;
  /** The RMS of the quietest half second that is not digital silence. */
  noise: number | null;
  /** The seconds before the first sound and after the last. */
  head: number;
  tail: number;
}

const HOP_SECONDS = 0.05;
const NOISE_HOPS = 10;
/** Well over the noise that an audiobook may have, and well under its speech. */
export const SOUND_DB = -45;
/** Below any microphone's noise: silence that was inserted, with dither or a codec's traces. */
const DIGITAL_SILENCE_DB = -90;

/** With this much of it between the sounds, the pauses are gated, and the quietest sound is no noise. */
const GATED_SHARE = 0.02;

/** The mean square of each hop. */
class HopPowers implements Analyser<number[]> {
  readonly #hopSamples: number;
  readonly #powers: number[] = [];
  #sum = 0;
  #count = 0;

  constructor({ channels, sampleRate }: AudioShape) {
    this.#hopSamples = channels * Math.max(1, Math.round(HOP_SECONDS * sampleRate));
  }

  push(samples: Float64Array): void {
    for (let at = 0; at < samples.length;) {
      const end = Math.min(samples.length, at + this.#hopSamples - this.#count);
      let sum = this.#sum;
      for (this.#count += end - at; at < end; at++) sum += samples[at] * samples[at];
      this.#sum = sum;
      if (this.#count === this.#hopSamples) this.#close();
    }
  }

  finish(): number[] {
    if (this.#count > 0) this.#close();
    return this.#powers;
  }

  #close(): void {
    this.#powers.push(this.#sum / this.#count);
    this.#sum = this.#count = 0;
  }
}

/** `first` and `last` are the hops with the first sound and the last. */
function noisePower(powers: readonly number[], first: number, last: number): number {
  const floor = factorOf(DIGITAL_SILENCE_DB) ** 2;
  let [quietest, silent] = [Infinity, 0];
  for (let start = 0; start + NOISE_HOPS <= powers.length; start++) {
    const hops = powers.slice(start, start + NOISE_HOPS);
    if (hops.every((power) => power > floor))
      quietest = Math.min(quietest, hops.reduce((sum, power) => sum + power) / NOISE_HOPS);
    else if (start > first && start < last && hops.every((power) => power <= floor)) silent++;
  }
  return quietest === Infinity || silent > GATED_SHARE * (last - first) ? 0 : quietest;
}

export async function measureFigures(
  { track, source, metadata, encodingName }: AudioDocument,
  control: JobControl,
): Promise<Figures> {
  const { channels, sampleRate } = track.format;
  codecOf(track.format, encodingName);
  const meter = new LevelMeter(track.format, { weights: channelWeights(channels, speakersOf(metadata, channels)) });
  const hops = new HopPowers(track.format);
  await withMixReader([{ track, bytes: source }], plainMix(wholeSource(track)), async (reader) => {
    await feedAnalysers(reader, { channels, startFrame: 0, endFrame: track.frames }, [meter, hops], control);
    const damage = reader.warnings.find(({ code }) => code === 'damaged-audio');
    if (damage) throw new EarmarkError('damaged', damage.message);
  });
  const [levels, powers] = [meter.finish(), hops.finish()];
  const highest = (key: 'truePeak' | 'samplePeak'): number | null =>
    decibelsOf(Math.max(...levels.channels.map((each) => each[key])));
  const isSound = (power: number): boolean => power > factorOf(SOUND_DB) ** 2;
  const seconds = track.frames / sampleRate;
  const [first, last] = [powers.findIndex(isSound), powers.findLastIndex(isSound)];
  return {
    loudness: matchedLoudness(levels.powers),
    truePeak: highest('truePeak'),
    peak: highest('samplePeak'),
    rms: decibelsOf(Math.hypot(...levels.channels.map(({ rms }) => rms)) / Math.sqrt(channels)),
    noise: decibelsOf(Math.sqrt(noisePower(powers, first, last))),
    head: first < 0 ? seconds : first * HOP_SECONDS,
    tail: Math.max(0, seconds - (last + 1) * HOP_SECONDS),
  };
}
