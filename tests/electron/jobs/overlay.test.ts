import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { exportFile } from '../../../electron/jobs/export.ts';
import { open, samplesOf, written } from '../../support/audio.ts';
import { hertzOf } from '../../support/music.ts';
import { scratch } from '../../support/scratch.ts';

const RATE = 8000;
const steady = (seconds, level, channels = 1) => new Float64Array(seconds * RATE * channels).fill(level);

async function overlaid(keys, base, added, { format = {}, metadata = {}, channels = 1 } = {}) {
  const at = scratch();
  const wav = { container: 'wav', encoding: 'float32', sampleRate: RATE };
  writeFileSync(at('base.wav'), await written({ ...wav, channels }, base));
  writeFileSync(at('added.wav'), await written({ ...wav, ...format }, added, metadata));
  const steps = [{ step: 'overlay', value: at('added.wav'), ...keys }];
  await exportFile({ input: at('base.wav'), output: at('out.wav'), options: { steps } });
  const file = readFileSync(at('out.wav'));
  const samples = await samplesOf(file);
  return { samples, metadata: (await open(file)).metadata, levelAt: (second) => samples[second * RATE] };
}

test('a file is added at its place and its gain, and the audio grows to hold it', async () => {
  const { samples, levelAt } = await overlaid({ at: '1s', gain: -20 }, steady(2, 0.25), steady(2, 0.5));
  expect(samples.length).toBe(3 * RATE);
  expect([0.5, 1, 2.5].map(levelAt)).toEqual([0.25, 0.3, 0.05].map(Math.fround));
});

test('with grow=no, the file ends with the audio', async () => {
  const given = { format: { sampleRate: 11_025 } };
  const { samples } = await overlaid({ at: 12_001, grow: false }, steady(2, 0.25), steady(2, 0.5), given);
  expect(samples.length).toBe(2 * RATE);
  expect(samples.at(-1)).toBeCloseTo(0.75, 3);
});

test('a file of another rate and channel count keeps its pitch, and brings its markers and their comments', async () => {
  const tone = Float64Array.from({ length: 11_025 }, (_, n) => 0.5 * Math.sin((2 * Math.PI * 441 * n) / 11_025));
  const metadata = {
    markers: [{ id: 1, position: 2205, length: 0, name: 'Cue' }],
    comments: [{ markerId: 1, text: 'Softly', time: null }],
  };
  const given = { format: { sampleRate: 11_025 }, metadata, channels: 2 };
  const result = await overlaid({ at: 4000, channels: [2] }, steady(2, 0, 2), tone, given);
  const [left, right] = [0, 1].map((channel) => result.samples.filter((_, index) => index % 2 === channel));
  expect(hertzOf(right.subarray(5000, 11_000), RATE)).toBeCloseTo(441, 1);
  expect(left.every((sample) => sample === 0)).toBe(true);
  expect(result.metadata.markers).toMatchObject([{ position: 5600, name: 'Cue' }]);
  expect(result.metadata.comments).toMatchObject([{ text: 'Softly' }]);
});

const voice = () =>
  steady(6, 0)
    .fill(0.5, 0, RATE)
    .fill(0.5, 4 * RATE, 5 * RATE);

test('the audio is ducked while the file sounds, and comes back in its pauses', async () => {
  const { levelAt } = await overlaid({ duck: 20 }, steady(6, 0.25), voice());
  expect(levelAt(0.5)).toBeCloseTo(0.525, 5);
  expect(levelAt(1.25)).toBeCloseTo((0.25 + 0.025) / 2, 3);
  expect(levelAt(3)).toBe(0.25);
  expect(levelAt(4)).toBeCloseTo(0.525, 5);
});

test('with under=yes, the file is ducked while the audio sounds', async () => {
  const { levelAt } = await overlaid({ duck: 20, under: true, at: '2s' }, voice(), steady(3, 0.25));
  expect(levelAt(3)).toBe(0.25);
  expect(levelAt(4.5)).toBeCloseTo(0.525, 5);
});
