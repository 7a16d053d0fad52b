// The patterns of the repairs' rows: chords, with the damage of the tests, as 24-bit stereo.
import { chords, withClicks, withHiss, withHum } from '../shared/processing/damage.ts';

function patternOf(frames, rate, damage) {
  const pattern = Buffer.alloc(6 * frames);
  for (const channel of [0, 1]) {
    damage(chords(frames, rate, channel + 1), channel + 1).forEach((sample, frame) =>
      pattern.writeIntLE(Math.round(sample * 2 ** 22), 6 * frame + 3 * channel, 3),
    );
  }
  return pattern;
}

/** One sample in a hundred is clipped, in every chord. */
export const clippedSong = (frames, rate) =>
  patternOf(frames, rate, (samples) => {
    const level = samples.map(Math.abs).sort()[Math.floor(0.99 * frames)];
    return samples.map((sample) => Math.max(-level, Math.min(level, sample)));
  });

export const clickingSong = (frames, rate) =>
  patternOf(frames, rate, (samples, seed) => withClicks(samples, rate, seed));
export const hummingSong = (frames, rate) => patternOf(frames, rate, (samples) => withHum(samples, rate, 50));
export const hissingSong = (frames, rate) =>
  patternOf(frames, rate, (samples, seed) => withHiss(samples.fill(0, 0, rate), seed));
