import { expect, it } from 'vitest';
import { AudioReader } from '../../../shared/audio/audio-reader.ts';
import { fill } from '../../../shared/audio/edits/fill.ts';
import { crop, mixIn, removeAll } from '../../../shared/audio/edits/timing.ts';
import { listFrames, wholeSource } from '../../../shared/model/edit-list.ts';
import { frameBefore } from '../../../shared/model/time-map.ts';
import { converted, open, samplesOf, written } from '../../support/audio.ts';

const fileOf = (samples, channels = 1) =>
  written({ container: 'wav', encoding: 'float64', sampleRate: 8000, channels }, samples);
const withSteps = async (file, ...steps) => samplesOf(await converted(file, { steps }));
const maxError = (samples, expected) =>
  samples.reduce((max, sample, at) => Math.max(max, Math.abs(sample - expected(at))), 0);

async function listOf(samples, channels = 1) {
  const { track, source } = await open(await fileOf(samples, channels));
  async function read({ list }) {
    const target = new Float64Array(listFrames(list) * channels);
    await new AudioReader([{ track, bytes: source }], list).read(0, target);
    return target;
  }
  return { list: wholeSource(track), read };
}

it('an envelope draws straight lines between its points, and holds its last level', async () => {
  const samples = await withSteps(await fileOf(new Float64Array(1000).fill(0.25)), 'envelope 300:-20,100:0,0:00.100:6');
  const top = 10 ** 0.3;
  const gain = (at) =>
    at < 100 ? 1 : at < 300 ? 1 - (0.9 * (at - 100)) / 200 : at < 800 ? 0.1 + ((top - 0.1) * (at - 300)) / 500 : top;
  expect(maxError(samples, (at) => 0.25 * gain(at))).toBeLessThan(1e-12);
});

it('an envelope keeps to its channel, and its points stay on their sound', async () => {
  const file = await fileOf(new Float64Array(2000).fill(0.5), 2);
  const samples = await withSteps(file, 'delete range=100..300', 'envelope 200:0,500:-20 channels=2');
  const gain = (frame) => Math.max(0.1, Math.min(1, 1 - (0.9 * (frame - 100)) / 200));
  expect(maxError(samples, (at) => 0.5 * (at % 2 ? gain(at >> 1) : 1))).toBeLessThan(1e-12);
});

it.each([
  ['envelope -6', 'is not POSITION:DB'],
  ['envelope 1:loud', 'is no number'],
  ['envelope 2s:-6', 'outside the audio'],
])('%s is refused', async (step, message) => {
  await expect(withSteps(await fileOf(new Float64Array(10)), step)).rejects.toThrow(message);
});

it('room tone fills a range at its own level throughout, and the rest keeps its values', async () => {
  const own = Float64Array.from({ length: 60_000 }, (_, at) => (at < 4000 ? 0.01 * Math.sin(at * at) : 0.5));
  const { list, read } = await listOf(own);
  const samples = await read(fill(list, { start: 10_000, end: 50_000 }, crop(list, { start: 0, end: 4000 }).list));
  const levelAt = (start) =>
    20 * Math.log10(Math.hypot(...samples.subarray(start, start + 200)) / Math.sqrt(200) / (0.01 * Math.SQRT1_2));
  const levels = Array.from({ length: 198 }, (_, block) => levelAt(10_100 + 200 * block));
  expect(Math.max(...levels.map(Math.abs))).toBeLessThan(1.5);
  expect(maxError(samples, (at) => (at >= 10_000 && at < 50_000 ? samples[at] : own[at]))).toBe(0);
  expect(Math.abs(samples[10_000] - 0.5)).toBeLessThan(0.02);
});

it('audio that is mixed in adds to its channel, and lengthens the whole where it runs over', async () => {
  const { list, read } = await listOf(Float64Array.of(0.25, 0.25, 0.5, 0.5), 2);
  expect([...(await read(mixIn(list, 1, [1], list)))]).toEqual([0.25, 0.25, 0.5, 0.75, 0, 0.5]);
});

it('a playhead in audio that is cut goes back to its place in the whole', async () => {
  const { timeMap } = removeAll((await listOf(new Float64Array(100))).list, [{ start: 10, end: 40 }]);
  expect([0, 9, 10, 11, 70].map((frame) => frameBefore(timeMap, frame))).toEqual([0, 9, 40, 41, 100]);
});
