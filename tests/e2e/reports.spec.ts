// What the window tells the user before and after it writes.
import { readFileSync, writeFileSync } from 'node:fs';
import { aiff, comm, idsOf, iffChunk, ssnd } from '../support/spec-bytes.ts';
import { expect, info, test } from './editor.ts';
import { hold } from './hold.ts';
import { makeFile, RATE, tone } from './recordings.ts';

test('an edit is saved at once with a notice of stale chunks, unless one of them holds the user’s work', async ({
  at,
  start,
}) => {
  writeFileSync(at('drawn.aif'), aiff(comm(), ssnd(), iffChunk('LGWV', 'old!'), iffChunk('zzzz', 'what')));
  writeFileSync(at('sliced.aif'), aiff(comm(), ssnd(), iffChunk('LGWV', 'old!'), iffChunk('strc', 'old!')));
  const editor = await start(at('drawn.aif'));
  await editor.drawn();
  await editor.menu('step:reverse');
  await editor.save();
  await expect(editor.notices).toContainText(/"LGWV".* is left out; .*may describe the old audio: .*"zzzz"/);
  expect(idsOf(readFileSync(at('drawn.aif')))).toEqual(['COMM', 'SSND', 'zzzz']);

  await editor.drop(at('sliced.aif'));
  await expect(editor.page.getByRole('heading', { level: 1 })).toHaveText('sliced.aif');
  await editor.menu('step:reverse');
  await expect(editor.unsaved).toBeVisible();
  await editor.press('Mod+s');
  await expect(editor.dialog).toContainText(/"strc".* is left out/);
  await editor.confirm('Save');
  expect(idsOf(readFileSync(at('sliced.aif')))).toEqual(['COMM', 'SSND']);
});

test('a batch has a field for each option of loops, loudness and FLAC, and hides none that is set', async ({
  at,
  start,
}) => {
  const loops = [{ start: 20_000, end: 40_050, mode: 'forward' }];
  await makeFile(at('notes', 'a.wav'), { container: 'wav' }, tone(RATE), { loops });
  const editor = await start();
  await editor.menu('batch');
  await editor.answer(at('notes'));
  await editor.button('Choose source folder').click();
  await expect(editor.dialog).toContainText('1 to export');
  await editor.button('More options').click();
  await expect(editor.field('Store the MD5')).toBeVisible();
  await editor.field('Container').selectOption('AIFF');
  await expect(editor.field('Store the MD5')).toBeHidden();
  await editor.field('Container').selectOption('FLAC');
  await editor.field('Compression').selectOption('8 (smallest)');
  await editor.field('Sample rate').selectOption('48,000 Hz');
  await editor.field('Loudness').fill('-20 LUFS');
  await editor.press('Tab');
  await expect(editor.field('Ceiling')).toBeFocused();
  await editor.page.keyboard.type('-1,5');
  await editor.field('Limit peaks to reach it').uncheck();
  await editor.field('Set the level').selectOption('together');
  await editor.addStep('crossfade', { Length: '200 ms' });
  await editor.addStep('fade-out', { Length: '1' });
  await editor.field('Resample loops plainly').check();
  await expect(editor.dialog.getByText('frame', { exact: true })).toBeVisible();
  await expect(editor.field('The same as a command')).toHaveValue(
    /--to flac --flac-level 8 --rate 48000 --plain-resampling --step 'crossfade 0.2s' --step 'fade-out 1' --loudness -20 --true-peak -1.5 --no-limit --together$/,
  );

  await editor.press('Escape');
  await expect(editor.dialog).toBeHidden();
  await editor.menu('batch');
  await expect(editor.button('Crossfade loops 0.2s')).toBeVisible();
  await editor.button('Export 1 file').click();
  await expect(editor.dialog).toContainText('1 written');
  expect(info(at('notes exported', 'a.flac'))).toMatchObject({ sampleRate: 48_000, loops: [{ mode: 'forward' }] });
});

test('an export that does not wait for its report says what it found, and only then', async ({ start, at }) => {
  const editor = await start(await makeFile(at('talk.aif'), {}, tone(RATE)));
  const alerts = editor.notices.getByRole('alert');
  async function askForClipping() {
    await editor.press('Mod+e');
    await editor.addStep('gain', { Gain: '12' });
  }
  async function exportLowered(name) {
    await editor.answer(at(name));
    await editor.button('Export…').click();
    await editor.button('Lower the level').click();
  }
  await editor.drawn();
  await askForClipping();
  await expect(editor.field('Loss report')).toContainText(/clip/);
  await exportLowered('seen.aif');
  await expect(editor.page.getByText('Exported seen.aif')).toBeVisible();
  await expect(alerts).toHaveCount(0);

  await hold(editor, 'planExport', { quick: false });
  await askForClipping();
  await exportLowered('unseen.aif');
  await expect(alerts).toHaveText([/Wrote unseen.aif, with changes: .*clip/]);
});

test('an open report follows a marker list that is dropped', async ({ start, at }) => {
  const editor = await start(await makeFile(at('talk.aif'), {}, tone(3 * RATE)));
  writeFileSync(at('chapters.txt'), '0:00 Hello\n0:02 Goodbye\n');
  await editor.drawn();
  await editor.press('Mod+e');
  await expect(editor.dialog).toContainText('leaves talk.aif as it is');
  await editor.field('Container').last().selectOption('AU');
  await expect(editor.field('Loss report')).toContainText('Nothing is lost');
  await editor.drop(at('chapters.txt'));
  await expect(editor.field('Loss report')).toContainText('Carried');
});
