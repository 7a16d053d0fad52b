// Finds the level that tells a recording's pauses from its sounds. Steady noise shows as the lowest level at which many
// short stretches have their peak, with fewer just above it.
import { DEFAULT_SILENCE_DB } from '../../model/export-options.ts';
import type { Analyser, AudioShape } from './analyser.ts';

const HOP_SECONDS = 0.05;
/** Levels are whole decibels above this one, which stands for digital silence. */
const SILENT_DB = -140;
const MAX_LEVEL = 200;
/** Peaks within this many decibels of a level count towards it. */
const SPREAD_DB = 2;
const MIN_NOISE_HOPS = 4;
/** How far the threshold lies above the noise's usual peaks: a part of the way to the loudest sound, within limits. */
const MARGIN_DB = { part: 0.25, min: 4, max: 8 };
/** What lies nearer than this to the loudest sound is no noise. */
const MIN_CONTRAST_DB = 12;
/** However clean a quiet recording is, the threshold lies this far under its loudest sound. */
const CLEAN_RANGE_DB = 40;
const MIN_PAUSE_HOPS = 4;

function noiseLevelOf(levels: readonly number[]): number | undefined {
  const counts = new Uint32Array(MAX_LEVEL + 1);
  for (const level of levels) if (level > 0) counts[level]++;
  const near = counts.map((_, level) =>
    counts.subarray(Math.max(0, level - SPREAD_DB), level + SPREAD_DB + 1).reduce((sum, count) => sum + count),
  );
  const level = near.findIndex((count, level) => {
    const above = near.subarray(level + 1, level + MARGIN_DB.max + 1);
    const isCrest = above.subarray(0, 2 * SPREAD_DB).every((other) => other < count);
    return count >= MIN_NOISE_HOPS && isCrest && above.some((other) => other <= count / 2);
  });
  // Noise stays at its level for a while. The dips between the notes of music only pass through it.
  let stay = 0;
  const stays = levels.some(
    (other) => (stay = Math.abs(other - level) <= 2 * SPREAD_DB ? stay + 1 : 0) >= MIN_PAUSE_HOPS,
  );
  if (level < 0 || !stays) return undefined;
  const crest = levels.filter((other) => other > 0 && Math.abs(other - level) <= SPREAD_DB);
  return crest.reduce((sum, other) => sum + other) / crest.length;
}

/** Where digital silence parts the sounds, a steady level above it is a soft sound, and no noise. */
function isPartedBySilence(levels: readonly number[], threshold: number): boolean {
  const inner = levels.slice(
    levels.findIndex((level) => level > 0),
    levels.findLastIndex((level) => level > 0),
  );
  let [silent, noisy, hops, hasSilence] = [0, 0, 0, false];
  for (const level of [...inner, Infinity]) {
    if (level <= threshold) {
      hops++;
      hasSilence ||= level === 0;
      continue;
    }
    if (hasSilence) silent++;
    else if (hops >= MIN_PAUSE_HOPS) noisy++;
    [hops, hasSilence] = [0, false];
  }
  return silent > noisy;
}

/** Gives a threshold in dBFS. Without noise above it, that is `DEFAULT_SILENCE_DB`, or less in a very quiet recording. */
export class SilenceThresholdFinder implements Analyser<number> {
  readonly #hopSamples: number;
  readonly #levels: number[] = [];
  #peak = 0;
  #samples = 0;

  constructor({ channels, sampleRate }: AudioShape) {
    this.#hopSamples = channels * Math.max(16, Math.round(sampleRate * HOP_SECONDS));
  }

  push(samples: Float64Array): void {
    for (let index = 0; index < samples.length;) {
      const end = Math.min(samples.length, index + this.#hopSamples - this.#samples);
      let peak = this.#peak;
      this.#samples += end - index;
      for (; index < end; index++) {
        const magnitude = Math.abs(samples[index]);
        if (magnitude > peak && magnitude < Infinity) peak = magnitude;
      }
      this.#peak = peak;
      if (this.#samples < this.#hopSamples) return;
      this.#levels.push(Math.max(0, Math.min(MAX_LEVEL, Math.round(20 * Math.log10(peak) - SILENT_DB))));
      [this.#peak, this.#samples] = [0, 0];
    }
  }

  finish(): number {
    const levels = this.#levels;
    const loudest = levels.reduce((a, b) => Math.max(a, b), 0);
    if (loudest + SILENT_DB <= DEFAULT_SILENCE_DB) return DEFAULT_SILENCE_DB;
    const clean = Math.min(DEFAULT_SILENCE_DB, loudest + SILENT_DB - CLEAN_RANGE_DB);
    const noise = noiseLevelOf(levels);
    if (noise === undefined || loudest - noise < MIN_CONTRAST_DB) return clean;
    const margin = Math.max(MARGIN_DB.min, Math.min(MARGIN_DB.max, MARGIN_DB.part * (loudest - noise)));
    const threshold = Math.round(noise + margin);
    return isPartedBySilence(levels, threshold) ? clean : Math.max(clean, Math.min(-1, threshold + SILENT_DB));
  }
}
