import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { runBatch, splitFile } from '../../../electron/index.ts';
import { measure, tones } from '../../shared/audio/analysis/level-signals.ts';
import { samplesOf, written } from '../../support/audio.ts';
import { scratch } from '../../support/scratch.ts';

const MONO = { rate: 8000, channels: 1 };
const toneFile = (stretches, metadata?) =>
  written({ container: 'wav', encoding: 'pcm24', sampleRate: MONO.rate }, tones(stretches, MONO), metadata);

const samplesIn = (folder) =>
  Promise.all(
    readdirSync(folder)
      .filter((name) => name.endsWith('.wav'))
      .map((name) => samplesOf(readFileSync(`${folder}/${name}`))),
  );
const peaksIn = async (folder) =>
  (await samplesIn(folder)).map((samples) => Math.round(10 * measure(samples, MONO).truePeak) / 10);

async function folderOf(...files) {
  const at = scratch();
  mkdirSync(at('in'));
  for (const [index, stretches] of files.entries()) writeFileSync(at('in', `${index}.wav`), await toneFile(stretches));
  return { at, request: { input: at('in'), outputFolder: at('out'), dataFolder: at('data'), jobs: 1 } };
}

test('the slices of a split get one gain', async () => {
  const at = scratch();
  const markers = [{ id: 1, name: '', position: 4000, length: 0 }];
  writeFileSync(
    at('side.wav'),
    await toneFile(
      [
        [0.5, -20],
        [0.5, -26],
      ],
      { markers },
    ),
  );
  const options = { normalize: -3, together: true };
  const [first] = await splitFile({ input: at('side.wav'), outputFolder: at('out'), options });
  expect(await peaksIn(at('out'))).toEqual([-3, -9].map((peak) => expect.closeTo(peak, 0)));
  expect(first.losses.map(({ message }) => message)).toContain(
    'one gain of 17.00 dB sets the peak of 2 files together',
  );
});

test('the files of a batch have the loudness together, and only the one with a peak is limited', async () => {
  const { at, request } = await folderOf(
    [[1, -30]],
    [
      [0.5, -33],
      [0.01, -14],
      [0.5, -33],
    ],
    [[0.2, -36]],
  );
  writeFileSync(at('in', 'broken.wav'), 'RIFF');
  const { files } = await runBatch({ ...request, options: { loudness: -18, together: true } });
  const outputs = await samplesIn(at('out'));
  const windows = outputs
    .map((samples) => measure(samples, MONO).powers)
    .flatMap(({ momentary, whole }) => (momentary.length ? [...momentary] : whole));
  expect(10 * Math.log10(windows.reduce((sum, power) => sum + power) / windows.length) - 0.691).toBeCloseTo(-18, 1);
  expect(outputs.map((samples) => 20 * Math.log10(samples[2] / outputs[0][2]))).toEqual(
    [0, -3, -6].map((level) => expect.closeTo(level, 2)),
  );
  expect(measure(outputs[1], MONO).truePeak).toBeLessThanOrEqual(-1);
  expect(files.map(({ losses }) => losses.some(({ message }) => message.includes('limiter')))).toEqual([
    false,
    true,
    false,
    false,
  ]);
  expect(files[3].status).toBe('failed');
});

test('without the limiter, the highest peak of all holds the gain back', async () => {
  const { at, request } = await folderOf(
    [[1, -30]],
    [
      [0.5, -30],
      [0.1, -10],
      [0.5, -30],
    ],
  );
  const { files } = await runBatch({ ...request, options: { loudness: -5, together: true, limit: false } });
  expect(await peaksIn(at('out'))).toEqual([-21, -1]);
  expect(files[0].losses.at(-1).message).toMatch(/ceiling .* not -5.0 LUFS/);
});

test('a file that is tried again gets the gain of the whole batch, and a new file brings the others up to date', async () => {
  const { at, request } = await folderOf([[0.1, -20]], [[0.1, -26]]);
  const options = { normalize: -6, together: true };
  await runBatch({ ...request, options, only: [at('in', '1.wav')] });
  expect(await peaksIn(at('out'))).toEqual([expect.closeTo(-12, 0)]);
  writeFileSync(at('in', '2.wav'), await toneFile([[0.1, -10]]));
  await runBatch({ ...request, options, existing: 'update' });
  expect(await peaksIn(at('out'))).toEqual([-16, -22, -6].map((peak) => expect.closeTo(peak, 0)));
});

test('a batch that replaces its files resumes with the gain that it began with', async () => {
  const { at, request } = await folderOf([[0.1, -20]], [[0.1, -26]]);
  const inPlace = {
    ...request,
    outputFolder: at('in'),
    existing: 'overwrite',
    options: { normalize: -6, together: true },
  };
  await runBatch({ ...inPlace, only: [at('in', '0.wav')] });
  await runBatch(inPlace);
  expect(await peaksIn(at('in'))).toEqual([-6, -12].map((peak) => expect.closeTo(peak, 0)));
});
