import type { AudioShape, FrameReader } from '../analysis/analyser.ts';

/** Audio of a known length that can be read from any frame. */
export interface Sound extends AudioShape, FrameReader {
  frames: number;
  /** All its samples, where they are in memory and finite. */
  samples?: Float64Array;
}

/** Four sums at once take a third of the time of a test of each sample. */
function sumOf(samples: Float64Array): number {
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let at = 0;
  for (; at + 3 < samples.length; at += 4) {
    a += samples[at];
    b += samples[at + 1];
    c += samples[at + 2];
    d += samples[at + 3];
  }
  for (; at < samples.length; at++) a += samples[at];
  return a + b + c + d;
}

export function clearNonFinite(samples: Float64Array): Float64Array {
  if (Number.isFinite(sumOf(samples))) return samples;
  for (let index = 0; index < samples.length; index++) if (!Number.isFinite(samples[index])) samples[index] = 0;
  return samples;
}

/** Interleaved samples, which must not be changed. What lies outside the sound or is not finite is 0. */
export async function readFrames(sound: Sound, start: number, end: number): Promise<Float64Array> {
  if (sound.samples && start >= 0 && end <= sound.frames) {
    return sound.samples.subarray(start * sound.channels, end * sound.channels);
  }
  const samples = new Float64Array((end - start) * sound.channels);
  const [from, to] = [Math.max(0, start), Math.min(end, sound.frames)];
  if (from < to)
    await sound.read(from, samples.subarray((from - start) * sound.channels, (to - start) * sound.channels));
  return clearNonFinite(samples);
}

/** One channel of interleaved samples, less `offset`. */
export function channelOf(samples: Float64Array, channels: number, channel: number, offset = 0): Float64Array {
  const picked = new Float64Array(samples.length / channels);
  for (let frame = 0; frame < picked.length; frame++) picked[frame] = samples[frame * channels + channel] - offset;
  return picked;
}

/** Interleaved samples in memory, as a sound. */
function soundOf(samples: Float64Array, { channels, sampleRate }: AudioShape): Sound {
  return {
    channels,
    sampleRate,
    frames: Math.floor(samples.length / channels),
    async read(startFrame, target) {
      const part = samples.subarray(startFrame * channels, startFrame * channels + target.length);
      target.set(part);
      return Math.floor(part.length / channels);
    },
  };
}

/** The same sound, read once and kept. */
export async function inMemory(sound: Sound): Promise<Sound> {
  const samples = await readFrames(sound, 0, sound.frames);
  return { ...soundOf(samples, sound), samples };
}
