import { describe, expect, test } from 'vitest';
import { emptyFigures } from '../../../shared/processing/figures.ts';
import { createCompressor, createDeEsser } from '../../../shared/processing/shaping/compressor.ts';
import { createGate } from '../../../shared/processing/shaping/gate.ts';
import { createLimiter } from '../../../shared/processing/shaping/limiter.ts';
import { amplitudeOf, fadedTone, measure, tones } from '../audio/analysis/level-signals.ts';
import { decibels, largestDifference } from '../dsp/signals.ts';
import { firstDifference, gainAt, noise, peakOf, previewed, rmsOf, shaped } from './shaping-signals.ts';

const rate = 16_000;
const MONO = { rate, channels: 1 };
const between = (samples, start, end?) => samples.subarray(Math.round(start * rate), end && Math.round(end * rate));
const levelIn = (samples, start, end?) => decibels(peakOf(between(samples, start, end)));

describe('compress', () => {
  test('divides what passes the threshold by the ratio, with no make-up gain', async () => {
    const { samples, lines } = await shaped(
      tones(
        [
          [0.5, -18],
          [0.5, -6],
        ],
        MONO,
      ),
      'compress -30 ratio=4',
      MONO,
    );
    expect(levelIn(samples, 0.4, 0.5)).toBeCloseTo(-27, 1);
    expect(levelIn(samples, 0.9)).toBeCloseTo(-24, 1);
    expect(lines).toEqual(['the compressor reduces the gain by up to 18.0 dB']);
  });

  test('has a soft knee, under which the bits stay, and make-up gain when asked', async () => {
    const input = tones(
      [
        [0.2, -26.1],
        [0.3, -20],
      ],
      MONO,
    );
    const { samples } = await shaped(input, 'compress -20 ratio=2 knee=12', MONO);
    expect(firstDifference(samples, input)).toBeGreaterThanOrEqual(0.2 * rate);
    expect(levelIn(samples, 0.4)).toBeCloseTo(-20.75, 1);
    expect(levelIn((await shaped(input, 'compress -20 ratio=2 knee=12 makeup=5', MONO)).samples, 0.4)).toBeCloseTo(
      -15.75,
      1,
    );
  });

  test('covers 63% of a change in its attack and its release', async () => {
    const input = new Float64Array(rate).fill(0.01).fill(1, 0, rate / 2);
    const gainsOf = async (times) =>
      (await shaped(input, `compress -20 ratio=2 ${times}`, MONO)).samples.map((sample, at) =>
        decibels(sample / input[at]),
      );
    expect((await gainsOf('attack=20'))[0.02 * rate]).toBeCloseTo(-6.3, 1);
    expect((await gainsOf('attack=0.01 release=0.2s'))[0.7 * rate]).toBeCloseTo(-3.7, 1);
  });

  test('gives all channels one gain', async () => {
    const stereo = { rate, channels: 2 };
    const { samples } = await shaped(tones([[0.3, [-40, -4]]], stereo), 'compress -20', stereo);
    expect(
      levelIn(
        samples.filter((_, index) => index % 2 === 0),
        0.2,
      ),
    ).toBeCloseTo(-52, 1);
  });
});

describe('gate', () => {
  const input = tones(
    [
      [0.3, -50],
      [0.2, -10],
      [0.8, -50],
    ],
    MONO,
  );

  test('keeps every bit of a sound, and lowers what is under the threshold by the ratio', async () => {
    const { samples } = await shaped(input, 'gate -40 ratio=3', MONO);
    expect(firstDifference(between(samples, 0.3, 0.54), between(input, 0.3, 0.54))).toBe(-1);
    expect(levelIn(samples, 0, 0.29)).toBeCloseTo(-70, 1);
    expect(levelIn(samples, 1.1, 1.2)).toBeCloseTo(-70, 1);
  });

  test('goes no deeper than its depth', async () => {
    const { samples, lines } = await shaped(input, 'gate -30 depth=15', MONO);
    expect(levelIn(samples, 0.1, 0.2)).toBeCloseTo(-65, 1);
    expect(lines).toEqual(['the gate reduces the gain by up to 15.0 dB']);
  });
});

describe('deess', () => {
  const voice = tones([[0.3, -10]], { ...MONO, hertz: 1000 });

  test('lowers loud highs by the ratio, and leaves the voice under them', async () => {
    const hiss = tones([[0.3, -14]], { ...MONO, hertz: 7000 });
    const { samples } = await shaped(
      voice.map((sample, at) => sample + hiss[at]),
      'deess -30',
      MONO,
    );
    const levelAt = (hertz) => gainAt(between(samples, 0.1, 0.2), hertz, rate) - decibels(0.05 * rate);
    expect(Math.abs(levelAt(7000) + 26)).toBeLessThan(0.2);
    expect(levelAt(1000)).toBeCloseTo(-10, 1);
  });

  test('keeps the bits of a loud voice that has no highs', async () => {
    const { samples } = await shaped(voice, 'deess -20', MONO);
    expect(firstDifference(samples, voice)).toBe(-1);
  });
});

describe('limit', () => {
  test('catches a peak between the samples', async () => {
    const { samples, lines } = await shaped(fadedTone(1.2, 4, 45), 'limit -1', { channels: 2 });
    expect(measure(samples).truePeak).toBeCloseTo(-1, 1);
    expect(lines).toEqual(['the limiter reduces the gain by up to 2.6 dB']);
  });

  test.each([8000, 44_100, 192_000])('holds bursts of noise under the ceiling at %i Hz', async (rate) => {
    const input = noise(30_000, 1, rate).map((sample, at) => sample * (at % 7000 < 900 ? 3 : 0.3));
    const { samples } = await shaped(input, 'limit -6', { rate, channels: 3 });
    expect(measure(samples, { rate, channels: 3 }).truePeak).toBeLessThan(-5.99);
  });

  test('adds no delay, and keeps the bits of what is far from a peak', async () => {
    const input = noise(rate, 0.1).fill(2, 0.2 * rate, 0.2 * rate + 1);
    const { samples } = await shaped(input, 'limit -1', MONO);
    expect(samples[0.2 * rate]).toBeCloseTo(amplitudeOf(-1), 2);
    expect(firstDifference(samples, input)).toBeGreaterThan(0.19 * rate);
    expect(firstDifference(between(samples, 0.6), between(input, 0.6))).toBe(-1);
  });

  test('does not distort a low note', async () => {
    const input = tones([[0.5, 0]], { ...MONO, hertz: 40 });
    const { samples } = await shaped(input, 'limit -6', MONO);
    const error = samples.map((sample, at) => sample - amplitudeOf(-6) * input[at]);
    expect(levelIn(error, 0.1, 0.4)).toBeLessThan(-70);
  });
});

describe('level', () => {
  const slow = { rate: 4000, channels: 1 };
  const part = (samples, start, end) => samples.subarray(start * slow.rate, end * slow.rate);
  const voices = tones(
    [
      [4, -14],
      [1, -Infinity],
      [4, -26],
      [1, -Infinity],
      [3, -26],
      [3, -14],
    ],
    { ...slow, hertz: 300 },
  );
  const hiss = noise(voices.length, 0.002);
  const talk = voices.map((sample, at) => sample + hiss[at]);

  test('brings two voices together, and neither lifts a pause nor overshoots where the louder one starts', async () => {
    const { samples, lines } = await shaped(talk, 'level', slow);
    const loudness = (start, end) => measure(part(samples, start, end), slow).loudness;
    expect(Math.abs(loudness(0, 4) - loudness(5, 9))).toBeLessThan(0.5);
    expect(rmsOf(part(samples, 9, 10))).toBeLessThanOrEqual(rmsOf(part(talk, 9, 10)));
    expect(decibels(peakOf(samples))).toBeLessThan(-13);
    expect(lines).toEqual([
      expect.stringMatching(/^the leveller lifts by up to 12.0 dB, and lowers by up to 0\.\d dB$/),
    ]);
  });

  test('is previewed as it is rendered', async () => {
    const [heard, { samples }] = [await previewed(talk, 'level', slow), await shaped(talk, 'level', slow)];
    expect(largestDifference(part(heard, 1, 15), part(samples, 1, 15))).toBeLessThan(1e-3);
  });

  test('keeps within its most gain', async () => {
    const { samples } = await shaped(talk, 'level 4', slow);
    const gains = samples.map((sample, at) => decibels(sample / talk[at]));
    expect(peakOf(gains)).toBeCloseTo(4, 6);
  });
});

const settings = { threshold: -20, ratio: 4, attack: 2, release: 10, knee: 6 };
test.each([
  ['compressor', createCompressor, { ...settings, makeup: 0 }],
  ['de-esser', createDeEsser, { ...settings, frequency: 4000 }],
  ['gate', createGate, { ...settings, hold: 5, depth: 60 }],
  ['limiter', createLimiter, { ceiling: -10, release: 10 }],
])('once the %s is warm, neither its start nor the blocks’ sizes show', (_, create, settings) => {
  const input = noise(8000, 1).map((sample, at) => sample * (1 - (at % 1500) / 1500) ** 4);
  const processor = create(settings, { sampleRate: rate, channels: 1 });
  const run = (start, blockFrames) => {
    const samples = input.slice();
    processor.reset(start);
    for (let at = start; at < samples.length; at += blockFrames)
      processor.process(samples.subarray(at, at + blockFrames), emptyFigures());
    return samples.subarray(1503 + processor.warmUp + processor.latency);
  };
  const [whole, late] = [run(0, 4096), run(1503, 37)];
  expect(whole.length).toBeGreaterThan(1500);
  expect(peakOf(whole.map((sample, at) => sample - late[at]))).toBeLessThan(1e-7);
});
