// What is to become of audio, as plain data that can cross threads:
//
//   edit list -> mix down -> resample -> gain -> dither -> encode -> copy up from mono
//   \_______________ Mix _____________/
import type { PackingRequest } from '../codecs/packer.ts';
import { codecOf } from '../codecs/table.ts';
import { resampledWithLoops } from '../dsp/loop-resampler.ts';
import type { ResampledLoop } from '../dsp/loop-warp.ts';
import { mixedDown, type Signal } from '../dsp/signal.ts';
import type { ByteRange, ByteSource } from '../io/source.ts';
import { throwIfCancelled, type JobControl } from '../job-control.ts';
import type { AudioFormat } from '../model/audio.ts';
import { listFrames, wholeSource, type EditList } from '../model/edit-list.ts';
import { factorOf } from '../model/measurements.ts';
import { listSignal } from './list-signal.ts';
import type { SignalTools } from './source-signal.ts';
import type { AudioSource } from './sources.ts';

export interface Mix {
  list: EditList;
  /** Its channel count may differ from the list's only where one of the two is 1. */
  target: Pick<AudioFormat, 'channels'>;
  /** Null leaves the samples at their rate, whatever rate the formats state. */
  resample: { fromRate: number; toRate: number; loops?: ResampledLoop[] } | null;
}

export interface Recipe extends Mix {
  target: AudioFormat;
  /** A factor; 1 leaves the level alone. */
  gain: number;
  /** Whether samples that must be rounded to the target's `bitsPerSample` get TPDF dither first. */
  dither: boolean;
  /** Sources in a wider format than the target, whose samples are known to fit it all the same. */
  fittingSources?: number[];
  /** With it, `target` is the PCM that is packed. */
  packing?: PackingRequest;
  /** Writes nothing more once a sample has clipped, and only finds the peak. */
  stopsAtClipping?: boolean;
}

export const MAX_DITHERED_BITS = 16;

/** The greatest sample that a recipe stores unharmed. An integer stops one step short of full scale, and dither adds one. */
export function ceilingOf({ target, dither }: Pick<Recipe, 'target' | 'dither'>): number {
  const step = codecOf(target).kind === 'float' ? 0 : 2 ** (1 - target.bitsPerSample);
  return 1 - step * (dither ? 2 : 1);
}

/** The factor that brings `peak` to `dbfs`, or as near to it as can be stored. */
export const gainToPeak = (peak: number, dbfs: number, recipe: Pick<Recipe, 'target' | 'dither'>): number =>
  peak > 0 ? Math.min(factorOf(dbfs), ceilingOf(recipe)) / peak : 1;

/** A list as it is. */
export const plainMix = (list: EditList): Mix => ({ list, target: list, resample: null });

const BYTES: AudioFormat = {
  encoding: 'pcm8',
  sampleRate: 1,
  channels: 1,
  bitsPerSample: 8,
  littleEndian: false,
  unsigned: false,
};

/** Copies audio in any encoding, by taking its bytes for samples that need no change. */
export function copyRecipe(
  bytes: ByteSource,
  { offset, length }: ByteRange,
): { sources: AudioSource[]; recipe: Recipe } {
  const track = { format: BYTES, frames: length, offset, byteLength: length };
  const recipe = { list: wholeSource(track), target: BYTES, resample: null, gain: 1, dither: false };
  return { sources: [{ track, bytes }], recipe };
}

export function mixFrames({ list, resample }: Mix): number {
  const frames = listFrames(list);
  return resample ? Math.round((frames * resample.toRate) / resample.fromRate) : frames;
}

/** Mono is copied up after encoding, so that the channels stay the same, dither included. */
export const mixChannels = ({ list, target }: Mix): number => Math.min(list.channels, target.channels);

const MIN_PROGRESS_STEP = 2 ** -10;

/** Heeds cancelling, and reports how far the work on a mix has come. */
export class MixProgress {
  readonly #control: JobControl;
  readonly #side: 'list' | 'output';
  readonly #frames: number;
  #reported = -1;

  constructor(mix: Mix, control: JobControl) {
    const [input, output] = [listFrames(mix.list), mixFrames(mix)];
    this.#control = control;
    // It follows the longer side, since the other may be a single block.
    this.#side = input > output ? 'list' : 'output';
    this.#frames = Math.max(input, output);
  }

  reached(side: 'list' | 'output', frame: number): void {
    throwIfCancelled(this.#control);
    const part = frame / this.#frames;
    if (side === this.#side && part >= this.#reported + MIN_PROGRESS_STEP)
      this.#control.onProgress?.((this.#reported = part));
  }
}

export function mixSignal(tools: SignalTools, { list, target, resample }: Mix, progress: MixProgress): Signal {
  const edited = listSignal(tools, list);
  const signal = target.channels < list.channels ? mixedDown(tools.workspace, edited) : edited;
  if (!resample) return signal;
  const watched: Signal = {
    ...signal,
    read(start, count, address) {
      progress.reached('list', start);
      return signal.read(start, count, address);
    },
  };
  return resampledWithLoops(tools.workspace, watched, resample, resample.loops ?? []);
}
