// Judges the place where a loop wraps. docs/loops.md explains the two measures.
import { errorAfterMiddle, fitPredictor, usualError, type Predictor } from './predictor.ts';
import { EarmarkError } from '../../errors.ts';
import type { Loop } from '../../model/metadata.ts';
import { MAX_CLICK_DB, seamQuality, type SeamQuality } from '../../model/seam.ts';
import { channelOf, readFrames, type Sound } from './sound.ts';

/** The predictor's order, and the frames after the wrap in which its error counts. */
export const CLICK_FRAMES = 32;
const MISMATCH_SECONDS = 0.02;
const MAX_MISMATCH_FRAMES = 1 << 14;
/** A longer loop is judged by pieces that are spread over it, so that any loop takes about the same time. */
const MAX_JUDGED_SAMPLES = 1 << 17;
const PIECES = 32;
const MIN_PIECE_FRAMES = 256;
/** Figures stop here, so that a perfect seam has one too. */
const MIN_RATIO = 1e-10;

export const decibels = (energyRatio: number): number => 10 * Math.log10(Math.max(energyRatio, MIN_RATIO));

/** How many frames before each end the mismatch compares. */
export const mismatchFrames = (sampleRate: number): number =>
  Math.max(8, Math.min(MAX_MISMATCH_FRAMES, Math.floor(sampleRate * MISMATCH_SECONDS)));

/** What is usual in one channel of a stretch. */
export interface ChannelModel {
  offset: number;
  predictor: Predictor;
  usualError: number;
}

/** Models each channel of the frames from `start` to `end`, which are at least twice `order`. */
export async function modelChannels(
  sound: Sound,
  { start, end }: Pick<Loop, 'start' | 'end'>,
  order = CLICK_FRAMES,
  mostSamples = MAX_JUDGED_SAMPLES,
): Promise<ChannelModel[]> {
  const { channels } = sound;
  const pieceFrames = Math.max(MIN_PIECE_FRAMES, Math.floor(mostSamples / channels / PIECES));
  const stretches: Float64Array[] = [];
  if (end - start <= pieceFrames * PIECES) stretches.push(await readFrames(sound, start, end));
  else {
    for (let piece = 0; piece < PIECES; piece++) {
      const first = start + Math.floor(((end - start - pieceFrames) * piece) / (PIECES - 1));
      stretches.push(await readFrames(sound, first, first + pieceFrames));
    }
  }
  return Array.from({ length: channels }, (_, channel) => {
    let sum = 0;
    for (const samples of stretches) {
      for (let index = channel; index < samples.length; index += channels) sum += samples[index];
    }
    const offset = (sum * channels) / (stretches.length * stretches[0].length);
    const pieces = stretches.map((samples) => channelOf(samples, channels, channel, offset));
    const predictor = fitPredictor(pieces, order);
    return { offset, predictor, usualError: usualError(predictor, pieces) };
  });
}

/** The click in the worst channel, where the interleaved frames `after` follow as many `before`. */
export function clickOfJoin(models: readonly ChannelModel[], before: Float64Array, after: Float64Array): number {
  const channels = models.length;
  const frames = before.length / channels;
  const joined = new Float64Array(2 * frames);
  let worst = 0;
  models.forEach((model, channel) => {
    for (let frame = 0; frame < frames; frame++) {
      joined[frame] = before[frame * channels + channel] - model.offset;
      joined[frames + frame] = after[frame * channels + channel] - model.offset;
    }
    worst = Math.max(worst, errorAfterMiddle(model.predictor, joined) / model.usualError);
  });
  return decibels(worst);
}

function reversed(samples: Float64Array, channels: number): Float64Array {
  return samples.map((_, index) => samples[samples.length - channels - index + 2 * (index % channels)]);
}

/** The first of the seam's two figures. With `mostSamples` it is quicker and rougher. */
export async function measureClick(sound: Sound, { start, end, mode }: Loop, mostSamples?: number): Promise<number> {
  const order = Math.min(CLICK_FRAMES, Math.floor((end - start) / 2));
  if (order === 0) return 0;
  const models = await modelChannels(sound, { start, end }, order, mostSamples);
  const head = await readFrames(sound, start, start + order);
  const tail = await readFrames(sound, end - order, end);
  if (mode !== 'alternating') return clickOfJoin(models, tail, head);
  // Playback turns on the first and the last frame, and plays neither twice.
  const towardsStart = reversed(await readFrames(sound, start + 1, start + order + 1), sound.channels);
  const backFromEnd = reversed(await readFrames(sound, end - order - 1, end - 1), sound.channels);
  return Math.max(clickOfJoin(models, towardsStart, head), clickOfJoin(models, tail, backFromEnd));
}

/** The energy of the difference between two stretches, over the energy of both. Silence matches silence. */
export function mismatchRatio(a: Float64Array, b: Float64Array): number {
  let [difference, energy] = [0, 0];
  for (let index = 0; index < a.length; index++) {
    difference += (a[index] - b[index]) ** 2;
    energy += a[index] ** 2 + b[index] ** 2;
  }
  return energy > 0 ? difference / energy : 0;
}

async function measureMismatch(sound: Sound, { start, end, mode }: Loop): Promise<number | null> {
  const wanted = mismatchFrames(sound.sampleRate);
  // A loop at the very start has nothing before it, so what follows its two ends is compared.
  const [from, to] = start > 0 ? [-Math.min(wanted, start), 0] : [0, Math.min(wanted, sound.frames - end)];
  if (mode === 'alternating' || from === to) return null;
  const atStart = await readFrames(sound, start + from, start + to);
  return decibels(mismatchRatio(atStart, await readFrames(sound, end + from, end + to)));
}

/** Judges a loop's seam. It reads a bounded part of the audio, however long the loop is. */
export async function measureSeam(
  sound: Sound,
  { start, end, mode = 'forward' }: Pick<Loop, 'start' | 'end'> & Partial<Loop>,
): Promise<SeamQuality> {
  if (!(Number.isInteger(start) && Number.isInteger(end) && start >= 0 && start < end && end <= sound.frames)) {
    throw new EarmarkError('usage', `the loop ${start}..${end} does not lie within its ${sound.frames} frames`);
  }
  const loop = { start, end, mode };
  return seamQuality(await measureClick(sound, loop), await measureMismatch(sound, loop));
}

/** The click is judged from few samples, so it must be this far past the limit to count. */
const ROUGH_CLICK = { samples: 1 << 14, marginDb: 3 };

/** Whether a loop clicks beyond doubt. It is quick enough to ask of every loop in an export. */
export const roughlyClicks = async (sound: Sound, loop: Loop): Promise<boolean> =>
  (await measureClick(sound, loop, ROUGH_CLICK.samples)) > MAX_CLICK_DB + ROUGH_CLICK.marginDb;
