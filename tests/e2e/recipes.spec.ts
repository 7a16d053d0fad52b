// Follows the steps that docs/recipes.md gives for the window.
import { readdirSync, writeFileSync } from 'node:fs';
import { earmark } from '../support/command.ts';
import { expect, info, test } from './editor.ts';
import { hits, makeFile, RATE, tone } from './recordings.ts';

const WAV = { container: 'wav' };
const inDialog = (editor, label) => editor.dialog.getByLabel(label, { exact: true });

test('a folder of notes is looped and tuned', async ({ start, at }) => {
  for (const hertz of [220, 440]) await makeFile(at('notes', `${hertz}.wav`), WAV, tone(2 * RATE, RATE / hertz));
  const editor = await start(at('notes'));
  const cells = (name) => editor.page.getByRole('gridcell', { name, exact: true });
  await expect(editor.page.getByRole('rowheader')).toHaveCount(2);
  await editor.press('Mod+a');
  await editor.button('Find loops').click();
  await expect(cells('clean')).toHaveCount(2);
  await editor.button('Detect root notes').click();
  await expect(cells('A4')).toHaveCount(1);
  await editor.review('recipe-notes');
  await editor.button('Export selected').click();
  await editor.button('Save and export').click();
  await inDialog(editor, 'Sample rate').selectOption('48,000 Hz');
  await editor.addStep('crossfade');
  await editor.button('Export 2 files').click();
  await expect(editor.dialog).toContainText('2 written');
  await expect(editor.dialog).toContainText('crossfaded over 4410 frames');
  await editor.review('recipe-notes-batch');
  const expected = { sampleRate: 48_000, loops: [{}], instrument: { rootNote: 57 } };
  expect(info(at('notes exported', '220.wav'))).toMatchObject(expected);
});

test('a podcast is delivered with its chapters, at a loudness', async ({ start, at }) => {
  const editor = await start(await makeFile(at('episode.wav'), WAV, tone(12 * RATE).fill(0, 0, 2 * RATE)));
  writeFileSync(at('chapters.txt'), '0:03 Hello\n0:08 The interview\n');
  await editor.drawn();
  await editor.drop(at('chapters.txt'));
  await expect(editor.markerRows).toHaveCount(2);
  await editor.field('Title').fill('Episode 12');
  await editor.press('Mod+e');
  await inDialog(editor, 'Container').selectOption('FLAC');
  await inDialog(editor, 'Loudness').fill('-16');
  await editor.press('Tab');
  await inDialog(editor, 'Ceiling').fill('-1.5');
  await editor.addStep('trim-silence');
  await editor.addStep('fade-out', { Length: '1s' });
  await editor.review('recipe-podcast');
  await editor.confirm('Export…', at('delivery.flac'));
  const { markers, tags } = info(at('delivery.flac'));
  expect([tags.title, markers.map(({ position }) => Math.round(position / RATE))]).toEqual(['Episode 12', [1, 6]]);
  expect(earmark(['analyze', at('delivery.flac'), '--json']).json().loudness).toBeCloseTo(-16, 1);
});

test("a recorder's take is split into named tracks", async ({ start, at }) => {
  const editor = await start(await makeFile(at('poly.wav'), { ...WAV, channels: 2 }, tone(4 * RATE)));
  await editor.button('Production').click();
  for (const [name, text] of Object.entries({ Scene: '12A', Take: '3', 'Track 1': 'Boom', 'Track 2': 'Lav' }))
    await editor.field(name).fill(text);
  await editor.review('recipe-take');
  await editor.press('Mod+Shift+e');
  await inDialog(editor, 'Split by').selectOption('Channels');
  await inDialog(editor, 'Names').fill('{source}-{track}');
  await editor.press('Tab');
  await editor.review('recipe-take-slices');
  await editor.confirm('Export to folder…', at('tracks'));
  expect(readdirSync(at('tracks'))).toEqual(['poly-Boom.wav', 'poly-Lav.wav']);
  expect(info(at('tracks', 'poly-Lav.wav')).production).toMatchObject({ scene: '12A', take: '3', tracks: ['Lav'] });
});

test('a drum loop is cut into slices', async ({ start, at }) => {
  const editor = await start(await makeFile(at('drums.wav'), WAV, hits([0, 20_000, 40_000], 60_000)));
  await editor.drawn();
  await editor.press('d');
  await expect(editor.page.getByRole('button', { name: /^Add \d markers/ })).toBeEnabled();
  await editor.review('recipe-drums');
  await editor.press('Enter');
  await expect(editor.unsaved).toBeVisible();
  await editor.menu('exportSlices');
  await inDialog(editor, 'Names').fill('hit-{number}');
  await editor.addStep('fade-out', { Length: '0.005s' });
  await editor.confirm('Export to folder…', at('hits'));
  expect(readdirSync(at('hits'))).toEqual(['hit-01.wav', 'hit-02.wav', 'hit-03.wav']);
});

test('a folder is archived to FLAC, and a file of it verified', async ({ start, at }) => {
  await makeFile(at('takes', 'a.wav'), WAV, hits([0, 20_000], 30_000));
  const editor = await start(at('takes'));
  await expect(editor.page.getByRole('rowheader')).toHaveCount(1);
  await editor.menu('batch');
  await inDialog(editor, 'Container').selectOption('FLAC');
  await inDialog(editor, 'Fail on unasked changes').check();
  await editor.button('Export 1 file').click();
  await expect(editor.dialog).toContainText('1 written');
  await editor.confirm('Done');
  await editor.drop(at('takes exported', 'a.flac'));
  await editor.drawn();
  await editor.page.getByRole('tab', { name: 'Levels' }).click();
  await editor.button('Verify MD5').click();
  await expect(editor.page.locator('body')).toContainText('a.flac matches its stored MD5');
  await editor.review('recipe-archive');
});
