import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { exportFile, splitFile } from '../../../electron/index.ts';
import { samplesOf, written } from '../../support/audio.ts';
import { scratch } from '../../support/scratch.ts';

const RATE = 8000;
const FORMAT = { container: 'wav', encoding: 'float32', sampleRate: RATE, channels: 1 };
const METADATA = {
  markers: ['A', 'B', 'C'].map((name, index) => ({ id: index + 1, name, position: index * RATE, length: RATE })),
  loops: [{ start: 10_000, end: 12_000, mode: 'forward' }],
};

async function files(samples = new Float64Array(3 * RATE).fill(0.25), channels = 1) {
  const at = scratch();
  writeFileSync(at('in.wav'), await written({ ...FORMAT, channels }, samples, METADATA));
  const rising = Float64Array.from({ length: RATE }, (_, n) => n / 16_384);
  writeFileSync(at('added.wav'), await written(FORMAT, rising));
  const read = async (path) => [...(await samplesOf(readFileSync(path)))];
  return {
    at,
    async slices(steps, by) {
      const results = await splitFile({ input: at('in.wav'), outputFolder: at('out'), by, options: { steps } });
      expect(results.filter(({ status }) => status !== 'written')).toEqual([]);
      return Promise.all(results.map(({ output }) => read(output)));
    },
    async whole(steps, options = {}) {
      await exportFile({ input: at('in.wav'), output: at('whole.wav'), force: true, options: { steps, ...options } });
      return read(at('whole.wav'));
    },
  };
}

const greatestDifference = (a, b) =>
  a.length === b.length ? a.reduce((most, value, index) => Math.max(most, Math.abs(value - b[index])), 0) : Infinity;

test.each([
  'invert range=B',
  'invert range=loop',
  'delete range=A',
  'crop range=0.5s..1.5s',
  'insert-silence 100 at=1s',
  'envelope 0:0,3s:-20',
  'overlay "ADDED" at=0.5s',
  'overlay "ADDED" at=2.5s',
])('with "%s", the slices join up to what a conversion gives', async (text) => {
  const { at, slices, whole } = await files();
  const steps = [text.replace('ADDED', at('added.wav'))];
  expect(greatestDifference((await slices(steps)).flat(), await whole(steps))).toBeLessThan(1e-6);
});

test('a step on one channel changes that channel’s file alone', async () => {
  const { slices } = await files(new Float64Array(6 * RATE).fill(0.25), 2);
  expect((await slices(['invert channels=2'], 'channels')).map(([first]) => first)).toEqual([0.25, -0.25]);
});

test('a region that the file does not have is refused before any slice is written', async () => {
  await expect((await files()).slices(['invert range=D'])).rejects.toThrow('no region named "D"');
});

test('an overlay with no place starts with the result', async () => {
  const { at, whole } = await files();
  expect((await whole([{ step: 'overlay', value: at('added.wav') }], { trim: { start: '1s' } }))[4096]).toBe(0.5);
});

test('denoise takes its sample of noise from audio that is cut off', async () => {
  let seed = 1;
  const hiss = Float64Array.from(
    { length: 3 * RATE },
    () => ((seed = (seed * 16_807) % 0x7fffffff) / 2 ** 30 - 1) / 50,
  );
  const { slices, whole } = await files(hiss);
  const steps = ['gain -1', 'highpass 80', 'denoise 20 noise=A'];
  const decibels = (samples) => 10 * Math.log10(samples.reduce((sum, value) => sum + value ** 2, 0) / samples.length);
  const cut = [await whole(steps, { trim: { start: '2s' } }), await whole(steps, { delete: [{ end: '2s' }] })];
  const results = [...cut, ...(await slices(steps))];
  expect(results.map(({ length }) => length)).toEqual(Array(5).fill(RATE));
  expect(Math.max(...results.map(decibels))).toBeLessThan(decibels(hiss) - 15);
});
