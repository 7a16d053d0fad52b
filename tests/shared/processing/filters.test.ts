import { expect, test } from 'vitest';
import { responseAt, sectionsOf } from '../../../shared/processing/shaping/filter-design.ts';
import { firstDifference, gainAt, noise, shaped } from './shaping-signals.ts';

async function responseOf(step, rate = 48_000) {
  const impulse = new Float64Array(rate / 4).fill(1, 0, 1);
  const { samples } = await shaped(impulse, step, { rate });
  return (hertz) => gainAt(samples, hertz, rate);
}

test('highpass 80 is 3.01 dB down at 80 Hz, and 24.1 dB at 40 Hz', async () => {
  const gain = await responseOf('highpass 80');
  expect(gain(80)).toBeCloseTo(-3.01, 2);
  expect(gain(40)).toBeCloseTo(-24.1, 1);
  expect(gain(2000)).toBeCloseTo(0, 3);
});

test.each([6, 12, 18, 48, 96])('a slope of %i dB follows Butterworth’s formula', async (slope) => {
  const warped = (hertz) => Math.tan((Math.PI * hertz) / 8000);
  for (const [step, sign] of [
    ['lowpass', 1],
    ['highpass', -1],
  ]) {
    const gain = await responseOf(`${step} 1000 slope=${slope}`, 8000);
    for (const hertz of [600, 1000, 1500])
      expect(gain(hertz)).toBeCloseTo(-10 * Math.log10(1 + (warped(hertz) / warped(1000)) ** ((sign * slope) / 3)), 3);
  }
});

test.each([
  [8000, 3900],
  [44_100, 100],
  [192_000, 20_000],
])('at %i Hz, eq has its gain at %i Hz', async (rate, hertz) => {
  expect((await responseOf(`eq ${hertz} gain=-9 q=2`, rate))(hertz)).toBeCloseTo(-9, 2);
});

test.each([
  ['low-shelf', 0, 4000],
  ['high-shelf', 4000, 0],
])('a %s has half its gain at its frequency', async (step, inside, outside) => {
  const gain = await responseOf(`${step} 500 gain=10`, 8000);
  expect(gain(inside)).toBeCloseTo(10, 3);
  expect(gain(500)).toBeCloseTo(5, 3);
  expect(gain(outside)).toBeCloseTo(0, 3);
});

test('a notch removes its frequency, or lowers it by its gain, and is as wide as its Q says', async () => {
  const gain = await responseOf('notch 200 q=5', 8000);
  expect(gain(200)).toBeLessThan(-120);
  expect(gain(200 * (Math.hypot(1, 0.1) + 0.1))).toBeCloseTo(-3, 1);
  expect((await responseOf('notch 200 q=5 gain=-12', 8000))(200)).toBeCloseTo(-12, 3);
});

test('the curve that is drawn is the one that is heard', async () => {
  const gain = await responseOf('high-shelf 900 gain=-7 q=2', 8000);
  const sections = sectionsOf({ shape: 'high-shelf', frequency: 900, gain: -7, q: 2 }, 8000);
  for (const hertz of [100, 700, 1200]) expect(responseAt(sections, hertz, 8000)).toBeCloseTo(gain(hertz), 4);
});

test('each of three channels is filtered as it would be alone', async () => {
  const input = noise(3 * 5000, 0.5);
  const { samples } = await shaped(input, 'highpass 300 slope=36', { channels: 3 });
  for (const channel of [0, 1, 2]) {
    const own = (all) => all.filter((_, index) => index % 3 === channel);
    expect(firstDifference(own(samples), (await shaped(own(input), 'highpass 300 slope=36')).samples)).toBe(-1);
  }
});

test('a frequency that the rate cannot hold is refused', async () => {
  await expect(shaped(noise(10, 1), 'lowpass 4k', { rate: 8000 })).rejects.toThrow(
    /4000 Hz is not below half .* 8000 Hz/,
  );
});
