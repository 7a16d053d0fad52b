import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sine } from '../support/audio.ts';
import { corpus, corpusFiles, hasCorpus } from '../support/outside.ts';
import { expect, info, markersIn, test } from './editor.ts';
import { makeFile, marker, tone, wavHeader } from './recordings.ts';

/** The share of the detail view's pixels that have the waveform's colour. */
const inkOf = ({ waveform }) =>
  waveform.evaluate((canvas) => {
    const wave = parseInt(getComputedStyle(canvas).getPropertyValue('--wave').slice(1), 16);
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    const isWave = (at) => [16, 8, 0].every((shift, part) => Math.abs(data[at + part] - ((wave >> shift) & 255)) < 50);
    return Array.from({ length: data.length / 4 }).filter((_, pixel) => isWave(4 * pixel)).length / (data.length / 4);
  });

const ODD = {
  'ten channels': [{ channels: 10 }, sine(50_000, 10), /10 channels/],
  'a rate of 1 Hz': [{ sampleRate: 1 }, tone(300, 20), / 1 Hz.* 5:00.000/],
  'NaN samples': [
    { encoding: 'float32' },
    tone(50_000).fill(NaN, 100, 9000).fill(Infinity, 9000, 9010),
    /32-bit float/,
  ],
};
for (const [name, [params, samples, summary]] of Object.entries(ODD)) {
  test(`a file with ${name} is drawn, zoomed and played`, async ({ start, at }) => {
    const editor = await start(await makeFile(at('odd.wav'), { container: 'wav', ...params }, samples));
    await editor.drawn();
    await expect(editor.page.getByRole('contentinfo')).toContainText(summary);
    await expect.poll(() => inkOf(editor)).toBeGreaterThan(0.005);
    await editor.review(name.replaceAll(' ', '-'));
    await editor.press('1', 'Space');
    await expect.poll(editor.frame).toBeGreaterThan(2);
    await expect(editor.notices).toBeEmpty();
  });
}

test('a file with no frames opens, and takes a marker', async ({ start, at }) => {
  const path = await makeFile(at('empty.aif'), {}, new Float64Array(0));
  const editor = await start(path);
  await expect(editor.page.getByText('This file holds no audio.')).toBeVisible();
  await editor.press('=', '1', 'End', 'z', 'Space', 'm');
  await editor.save();
  expect(markersIn(path)).toEqual([[0, 'Marker 1']]);
  await expect(editor.notices).toBeEmpty();
});

test('audio that cannot be decoded is named, and its tags are saved round it', async ({ start, at }) => {
  const header = wavHeader({ channels: 1, rate: 44100, riffSize: 36 + 600, dataSize: 600 });
  header.writeUInt16LE(0x55, 20);
  const audio = Buffer.alloc(600, 'frames');
  writeFileSync(at('mp3.wav'), Buffer.concat([header, audio]));
  const editor = await start(at('mp3.wav'));
  await expect(editor.page.getByText(/cannot decode MP/)).toBeVisible();
  await expect(editor.button('Play or pause')).toBeDisabled();
  await editor.field('Title').fill('Still editable');
  await editor.review('undecodable');
  await editor.save();
  expect(info(at('mp3.wav')).tags.title).toBe('Still editable');
  expect(readFileSync(at('mp3.wav')).includes(audio)).toBe(true);
});

test('a marker named like markup shows as those characters', async ({ start, at }) => {
  const name = '<img src=x>';
  const metadata = {
    markers: [marker(1, 50, name)],
    comments: [{ text: name, markerId: 1, time: null }],
    tags: { title: name },
  };
  const editor = await start(await makeFile(at('a.aif'), {}, tone(1000), metadata));
  await expect(editor.page.getByRole('gridcell', { name })).toHaveCount(2);
  await editor.press('Mod+4', 'Mod+Shift+s');
  await editor.dialog.getByLabel('Container').selectOption('AU');
  await expect(editor.dialog).toContainText(name);
  await expect(editor.page.locator('img')).toHaveCount(0);
});

test('files that are missing, empty or not audio are named with the cause, and the app stays up', async ({
  start,
  at,
}) => {
  writeFileSync(at('empty.wav'), '');
  writeFileSync(at('letter.aif'), 'Dear reader, this is not a sound.');
  const editor = await start(at('missing.au'), at('empty.wav'), at('letter.aif'));
  await expect(editor.notices.getByRole('alert')).toHaveText([
    /missing\.au: there is no such file/,
    /empty\.wav: .*empty/,
    /letter\.aif: .*not an AIFF/,
  ]);
  await editor.review('errors');
  await editor.button('Open a sample').click();
  await expect(editor.markerRows).toHaveCount(5);
});

test('a failed save keeps the edits and says why', async ({ start, at }) => {
  const path = await makeFile(at('locked.aif'), {}, tone(1000));
  chmodSync(path, 0o444);
  const editor = await start(path);
  await editor.press('m', 'Mod+s');
  await expect(editor.notices).toContainText(/Not saved.*locked\.aif: it is read-only/);
  chmodSync(path, 0o644);
  await editor.save();
  expect(markersIn(path)).toEqual([[0, 'Marker 1']]);
  await expect(editor.notices).toBeEmpty();
});

test('every file that other programs wrote opens, with its chunks and a report for saving it', async ({ start }) => {
  test.skip(!hasCorpus(), 'needs the corpus');
  const editor = await start();
  for (const name of [...corpusFiles('apps'), ...corpusFiles('field')]) {
    await editor.drop(join(corpus, name));
    await editor.drawn();
    await editor.press('Mod+5');
    await expect(editor.page.getByRole('group', { name: 'Chunk contents' }), name).toContainText('0000');
    await editor.press('Mod+Shift+s');
    await expect(editor.dialog, name).toContainText(/Size \d/);
    await editor.press('Escape');
    await expect(editor.dialog).toBeHidden();
    await editor.press('Mod+w');
    await expect(editor.waveform).toBeHidden();
    await expect(editor.notices, name).toBeEmpty();
  }
});
