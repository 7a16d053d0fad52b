import { describe, expect, test } from 'vitest';
import { convert, samplesOf, written } from '../../support/audio.ts';
import { made } from '../audio/loops/sounds.ts';
import { noise } from '../dsp/signals.ts';

async function run(step, input, format) {
  const source = await written({ container: 'wav', encoding: 'float32', ...format }, input);
  return samplesOf((await convert(source, { steps: [step] })).file);
}
const decibels = (samples) => 10 * Math.log10(samples.reduce((sum, sample) => sum + sample ** 2, 0) / samples.length);

describe('attenuate', () => {
  const sampleRate = 8000;
  const sine = (hertz, n) => 0.2 * Math.sin((2 * Math.PI * hertz * n) / sampleRate);

  test.each([
    ['20 band=1000..2k', 1100, 900],
    ['-20 band=1000..1050', 1025, 1065],
    ['20 band=..100', 50, 130],
    ['20 band=3000..', 3900, 2800],
  ])('%s lowers what is inside, and leaves the rest in place', async (values, inside, outside) => {
    const mix = (gain) => made(140_000, 1, (n) => gain * sine(inside, n) + sine(outside, n));
    const [output, wanted] = [await run(`attenuate ${values}`, mix(1), { sampleRate }), mix(0.1)];
    expect(decibels(output.map((sample, n) => sample - wanted[n]).subarray(8000, -4000))).toBeLessThan(-70);
  });

  test('audio outside its range and channel keeps its bits', async () => {
    const input = noise(8000).map((sample) => Math.fround(sample / 4));
    const output = await run('attenuate band=500..900 range=1000..2000 channels=2', input, { sampleRate, channels: 2 });
    const changed = [...input.keys()].filter((at) => input[at] !== output[at]);
    expect(changed.length).toBeGreaterThan(900);
    expect(changed.filter((at) => at % 2 === 0 || at < 2000 || at >= 4000)).toEqual([]);
  });

  test('a band above the audio is refused', () =>
    expect(run('attenuate band=5k..6k', noise(100), { sampleRate })).rejects.toThrow('nothing above 4000 Hz'));
});

test('denoise-speech lowers noise alone by its most reduction, above the band of its model too', async () => {
  const input = noise(30_000).map((sample) => sample / 100);
  const output = await run('denoise-speech 12', input, { sampleRate: 44_100 });
  expect(decibels(output.subarray(15_000)) - decibels(input.subarray(15_000))).toBeCloseTo(-12, 0);
});
