// Seeded damage for the repairs, and the measure of what they gain.
import { noise as fullNoise } from '../dsp/signals.ts';

const noise = (count, level, seed) => fullNoise(count, seed).map((sample) => sample * level);

const energyOf = (samples) => samples.reduce((sum, sample) => sum + sample * sample, 0);
const errorOf = (clean, found) => energyOf(clean.map((sample, index) => sample - found[index]));

/** By how many dB the error of `damaged` has fallen in `mended`. */
export const gainOf = (clean, damaged, mended) => 10 * Math.log10(errorOf(clean, damaged) / errorOf(clean, mended));

export const changedPlaces = (a, b) => [...a.keys()].filter((index) => a[index] !== b[index]);

function mixedBelow(clean, added, decibels) {
  const gain = Math.sqrt(energyOf(clean) / energyOf(added)) * 10 ** (-decibels / 20);
  return clean.map((sample, index) => sample + gain * added[index]);
}

/** Chords of a few partials that change twice a second, over a little noise. */
export function chords(frames, rate, seed = 1) {
  const samples = noise(frames, 1e-5, seed);
  const length = rate / 2;
  for (let start = 0; start < frames; start += length) {
    for (const voice of [0, 4, 7]) {
      const speed = (2 * Math.PI * 196 * 2 ** ((voice + ((seed + (5 * start) / length) % 12)) / 12)) / rate;
      for (let index = 0; index < Math.min(length, frames - start); index++) {
        const level = 0.12 * Math.tanh(4 * Math.sin((Math.PI * index) / length)) ** 2;
        samples[start + index] += level * (Math.sin(speed * index) + 0.4 * Math.sin(2 * speed * index + voice));
      }
    }
  }
  return samples;
}

/** Clipped so far that the error lies 15 dB below the audio. */
export function clipped(clean) {
  const at = (level) => clean.map((sample) => Math.max(-level, Math.min(level, sample)));
  let [low, high] = [0, 2];
  for (let round = 0; round < 16; round++) {
    const level = (low + high) / 2;
    [low, high] = errorOf(clean, at(level)) > energyOf(clean) / 10 ** 1.5 ? [level, high] : [low, level];
  }
  return at(high);
}

/** Ten bursts a second, of 1 to 20 samples, from the peak's height down to a tenth of it. */
export function withClicks(clean, rate, seed = 1) {
  const damaged = clean.slice();
  const peak = clean.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
  const random = noise(clean.length, 1, seed + 100).values();
  const next = () => random.next().value;
  for (let count = 0; count < (10 * clean.length) / rate; count++) {
    const start = Math.floor(500 + Math.abs(next()) * (clean.length - 1000));
    const [end, height] = [start + 1 + Math.floor(20 * Math.abs(next())), peak * 10 ** -Math.abs(next())];
    for (let index = start; index < end; index++) damaged[index] += height * next();
  }
  return damaged;
}

/** Gaps of 20 ms, two a second. */
export function gapsIn(frames, rate) {
  const starts = Array.from({ length: Math.floor((2 * frames) / rate) - 1 }, (_, index) => (index + 0.6) * (rate / 2));
  return starts.map(Math.floor).map((start) => ({ start, end: start + Math.floor(rate / 50) }));
}

export const withGaps = (clean, gaps) =>
  gaps.reduce((damaged, { start, end }) => damaged.fill(0, start, end), clean.slice());

/** Twelve harmonics of a frequency that drifts, 10 dB below the audio. `shift` gives a further phase for a time. */
export function withHum(clean, rate, hertz, shift?) {
  const hum = clean.map((_, index) => {
    const seconds = index / rate;
    const phase = 2 * Math.PI * (hertz * seconds + 0.05 * Math.sin(0.4 * seconds)) + (shift?.(seconds) ?? 0);
    let sum = 0;
    for (let multiple = 1; multiple <= 12; multiple++) sum += Math.sin(multiple * phase + multiple ** 2) / multiple;
    return sum;
  });
  return mixedBelow(clean, hum, 10);
}

export const withHiss = (clean, seed = 1) => mixedBelow(clean, noise(clean.length, 1, seed + 200), 10);
