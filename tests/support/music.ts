// Made-up music and speech, in mono.
import { noise } from '../shared/dsp/signals.ts';

/** A kick on even counts and a snare on odd ones, added to `samples`. */
export function addHits(samples, starts, rate, level = 0.5) {
  const hiss = noise(Math.round(rate / 8));
  starts.forEach((start, count) => {
    for (let n = 0; n < hiss.length && start + n < samples.length; n++) {
      const time = n / rate;
      const wave = count % 2 ? hiss[n] : Math.cos(2 * Math.PI * (60 * time + 4 * (1 - Math.exp(-70 * time))));
      samples[start + n] += level * wave * Math.exp(-40 * time);
    }
  });
  return samples;
}

export const beats = (count, bpm, rate, first = 0) =>
  Array.from({ length: count }, (_, beat) => first + Math.round((beat * 60 * rate) / bpm));

export const drums = (count, bpm, rate) =>
  addHits(new Float64Array(Math.round((count * 60 * rate) / bpm)), beats(count, bpm, rate), rate);

/** Plucked notes, one a beat. `looseness` is how many seconds each may be late, and gives each its own phase. */
export function tune(semitones, bpm, rate, looseness = 0) {
  const starts = beats(semitones.length + 1, bpm, rate);
  const samples = new Float64Array(starts.at(-1));
  semitones.forEach((semitone, beat) => {
    const chance = looseness && Math.abs(Math.sin(beat * beat));
    const start = starts[beat] + Math.round(chance * looseness * rate);
    for (let frame = start; frame < starts[beat + 1]; frame++) {
      const angle = (2 * Math.PI * 220 * 2 ** (semitone / 12) * (frame - start)) / rate;
      const wave = Math.sin(angle + 40 * chance) + 0.5 * Math.sin(2 * angle + 90 * chance) + 0.3 * Math.sin(3 * angle);
      samples[frame] = 0.3 * wave * Math.exp((-8 * (frame - start)) / rate);
    }
  });
  return samples;
}

export const joined = (...parts) => Float64Array.from(parts.flatMap((part) => [...part]));

/** Sounds and pauses of these seconds in turn, over steady noise with this peak. */
export function talk(seconds, rate, noisePeak) {
  const parts = seconds.map((length, index) =>
    Float64Array.from({ length: Math.round(length * rate) }, (_, n) =>
      index % 2 ? 0 : (0.3 + 0.2 * Math.sin((25 * n) / rate)) * Math.cos((1100 * n) / rate),
    ),
  );
  const samples = joined(...parts);
  const hiss = noise(samples.length);
  const peak = hiss.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
  return samples.map((sample, n) => sample + (hiss[n] * noisePeak) / peak);
}

/** By the first and the last rising zero crossing. */
export function hertzOf(samples, rate) {
  const rises = [...samples.keys()]
    .filter((n) => samples[n - 1] < 0 && samples[n] >= 0)
    .map((n) => n - samples[n] / (samples[n] - samples[n - 1]));
  return ((rises.length - 1) * rate) / (rises.at(-1) - rises[0]);
}
