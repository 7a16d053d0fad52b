import { factorOf } from '../../model/measurements.ts';
import type { Analyser, AudioShape } from './analyser.ts';
import { PeriodFinder } from './period.ts';

/** Two periods of 16 Hz, the lowest pipe of a large organ. */
const EXCERPT_SECONDS = 0.128;
const MAX_EXCERPT_FRAMES = 1 << 16;
const MAX_EXCERPTS = 32;
/** Excerpts under this level, or this far under the loudest, have no vote. */
const SILENT_LEVEL = factorOf(-80);
const QUIET_RATIO = factorOf(-30);
/** Excerpts agree within this many semitones, which allows for vibrato. */
const AGREEMENT = 0.7;
/** Once most excerpts are thrown away, their levels are judged from every so many frames. */
const SPARSE_STRIDES = [1, 13, 13, 13, 29];
const SPARSEST_STRIDE = 61;
/** An excerpt must be this much louder to take another's place, or steady sound would be copied again and again. */
const LOUDER_RATIO = 1.12;

/** The loudest channel of a stretch, without its DC offset. A mix could cancel out. */
interface Excerpt {
  samples: Float32Array;
  level: number;
}

const noteOfFrequency = (hertz: number): number => 69 + 12 * Math.log2(hertz / 440);

/** The standard deviation of every `stride`th sample. One that is not finite counts as 0. */
function deviation(samples: Float64Array, first: number, end: number, stride: number): number {
  let sum = 0;
  let squares = 0;
  for (let index = first; index < end; index += stride) {
    const sample = samples[index];
    if (!(Math.abs(sample) < Infinity)) continue;
    sum += sample;
    squares += sample * sample;
  }
  const count = Math.ceil((end - first) / stride);
  return Math.sqrt(squares / count - (sum / count) ** 2);
}

function centredChannel(interleaved: Float64Array, channel: number, channels: number): Float32Array {
  const samples = new Float32Array(interleaved.length / channels);
  let sum = 0;
  for (let frame = 0; frame < samples.length; frame++) {
    const sample = interleaved[frame * channels + channel];
    if (Math.abs(sample) < Infinity) sum += samples[frame] = sample;
  }
  const mean = sum / samples.length;
  for (let frame = 0; frame < samples.length; frame++) samples[frame] -= mean;
  return samples;
}

/**
 * The pitch of a note as a fractional MIDI note, or null if most of the sound has none or no single one. It keeps
 * the loudest excerpt of each of a few equal spans, so its memory and its work at the end are the same at any length.
 */
export class PitchAnalyser implements Analyser<number | null> {
  readonly #shape: AudioShape;
  readonly #pending: Float64Array;
  #filled = 0;
  #excerpts: Excerpt[] = [];
  #excerptsSeen = 0;
  #excerptsPerSpan = 1;

  constructor(shape: AudioShape) {
    const frames = Math.max(32, Math.min(MAX_EXCERPT_FRAMES, Math.round(shape.sampleRate * EXCERPT_SECONDS)));
    this.#shape = shape;
    this.#pending = new Float64Array(frames * shape.channels);
  }

  push(samples: Float64Array): void {
    for (let index = 0; index < samples.length;) {
      const count = Math.min(samples.length - index, this.#pending.length - this.#filled);
      this.#pending.set(samples.subarray(index, index + count), this.#filled);
      this.#filled += count;
      index += count;
      if (this.#filled === this.#pending.length) this.#endExcerpt();
    }
  }

  finish(): number | null {
    const { channels, sampleRate } = this.#shape;
    if (this.#filled > (this.#excerptsSeen > 0 ? this.#pending.length / 2 : 0)) this.#endExcerpt();
    const floor = Math.max(SILENT_LEVEL, ...this.#excerpts.map(({ level }) => level * QUIET_RATIO));
    const voters = this.#excerpts.filter(({ level }) => level >= floor);
    if (voters.length === 0 || !(sampleRate > 0)) return null;

    const finder = new PeriodFinder(this.#pending.length / channels, sampleRate);
    const votes = voters.flatMap(({ samples, level }) => {
      const period = finder.find(samples);
      return period === null ? [] : { note: noteOfFrequency(sampleRate / period), level };
    });
    const weightOf = (group: { level: number }[]): number => group.reduce((sum, { level }) => sum + level, 0);
    const largest = (groups: (typeof votes)[]): typeof votes =>
      groups.reduce((best, group) => (weightOf(group) > weightOf(best) ? group : best), []);
    // Excerpts that differ only by octaves still show that there is one note.
    const octavesApart = (a: number, b: number): number => Math.abs(a - b - 12 * Math.round((a - b) / 12));
    const related = largest(votes.map((a) => votes.filter((b) => octavesApart(a.note, b.note) <= AGREEMENT)));
    if (weightOf(related) <= weightOf(voters) / 2) return null;
    const agreed = largest(related.map((a) => related.filter((b) => Math.abs(a.note - b.note) <= AGREEMENT)));

    // The mean of the middle half: vibrato averages out, and a slide into the note does not count.
    agreed.sort((a, b) => a.note - b.note);
    const middle = agreed.slice(agreed.length >> 2, agreed.length - (agreed.length >> 2));
    return middle.reduce((sum, { note, level }) => sum + note * level, 0) / weightOf(middle);
  }

  #endExcerpt(): void {
    if (this.#excerptsSeen === MAX_EXCERPTS * this.#excerptsPerSpan) {
      this.#excerpts = this.#excerpts.flatMap((first, index, all) =>
        index % 2 ? [] : all[index + 1].level > first.level ? all[index + 1] : first,
      );
      this.#excerptsPerSpan *= 2;
    }
    const { channels } = this.#shape;
    const span = Math.floor(this.#excerptsSeen++ / this.#excerptsPerSpan);
    const { channel, level } = this.#loudestChannel();
    if (span === this.#excerpts.length || level > this.#excerpts[span].level * LOUDER_RATIO) {
      const samples = centredChannel(this.#pending.subarray(0, this.#filled), channel, channels);
      this.#excerpts[span] = { samples, level };
    }
    this.#filled = 0;
  }

  #loudestChannel(): { channel: number; level: number } {
    const { channels } = this.#shape;
    const stride = channels * (SPARSE_STRIDES[Math.log2(this.#excerptsPerSpan)] ?? SPARSEST_STRIDE);
    const loudest = { channel: 0, level: 0 };
    for (let channel = 0; channel < channels; channel++) {
      const level = deviation(this.#pending, channel, this.#filled, stride);
      if (level > loudest.level) Object.assign(loudest, { channel, level });
    }
    return loudest;
  }
}
