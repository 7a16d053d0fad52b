import { execFileSync } from 'node:child_process';
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { basename } from 'node:path';
import { builtScript } from '../../electron/package-files.ts';
import { samplesOf } from '../support/audio.ts';
import { expect, info, markersIn, test } from './editor.ts';
import { makeFile, makeSparseWav, marker, RATE, tone } from './recordings.ts';

const earmark = (...args) => execFileSync(process.execPath, [builtScript('cli'), ...args]);
const stored = (at, count = 1) =>
  expect(() =>
    expect(readdirSync(at('data', 'recovery')).filter((name) => name.endsWith('.json'))).toHaveLength(count),
  ).toPass();

test('after a tagger has hidden its edit, Save as keeps both its work and ours', async ({ start, at }) => {
  const path = await makeFile(at('shared.aif'), {}, tone(1000));
  earmark('set', path, '--title', 'Before');
  utimesSync(path, 1e9, 1e9);
  const editor = await start(path);
  await editor.drawn();
  await editor.press('m');
  const theirs = Buffer.from(readFileSync(path, 'latin1').replace('Before', 'Theirs'), 'latin1');
  writeFileSync(path, theirs);
  utimesSync(path, 1e9, 1e9);
  await editor.press('Mod+s');
  await expect(editor.notices).toContainText('changed on disk');

  await editor.menu('saveAs');
  await editor.confirm('Save as…', at('mine.aif'));
  expect([markersIn(at('mine.aif')), readFileSync(path).equals(theirs)]).toEqual([[[0, 'Marker 1']], true]);
});

test('Keep my edits names what has no place, merges the rest, and can be undone', async ({ start, at }) => {
  const noise = Float64Array.from({ length: 4 * RATE }, (_, n) => 0.5 * Math.sin(n * n));
  const path = await makeFile(at('take.wav'), { container: 'wav' }, noise, { markers: [marker(1, 3 * RATE, 'Old')] });
  const editor = await start(path);
  await editor.drawn();
  await editor.press('m');
  await editor.goTo('2.5s');
  await editor.press('m');
  earmark('convert', path, path, '--trim', '2s..', '--force');
  earmark('set', path, '--title', 'Theirs', '--loop', '100..900');
  await editor.button('Keep my edits').click();
  await expect(editor.dialog).toContainText('no place for the marker "Marker 2"');
  await editor.review('keep-edits');
  await editor.confirm('Go on');
  await editor.save();
  expect(markersIn(path)).toEqual([
    [RATE / 2, 'Marker 3'],
    [RATE, 'Old'],
  ]);
  expect(info(path)).toMatchObject({ tags: { title: 'Theirs' }, loops: [{ start: 100, end: 900 }] });
  await editor.press('Mod+z', 'Mod+z');
  await editor.save();
  expect(info(path).frames).toBe(4 * RATE);
});

test('after a crash, edits of a recording that was replaced get their own tab, and discarding can be undone', async ({
  start,
  at,
}) => {
  const path = await makeFile(at('take.aif'), {}, tone(RATE));
  const first = await start(path);
  await first.drawn();
  await first.press('Shift+O');
  await expect
    .poll(() => readdirSync(at('data', 'sources'), { recursive: true }).some((name) => /^\d+.take\.aif$/.test(name)))
    .toBe(true);
  await stored(at);
  await first.kill();
  const other = readFileSync(await makeFile(path, {}, tone(2 * RATE, 77)));

  const editor = await start(path);
  await editor.page.getByRole('navigation').getByText('take (my edits).aiff').click();
  await expect(editor.page.getByText('take.aif is gone or now holds other audio')).toBeVisible();
  await editor.review('edits-apart');
  await editor.waveform.focus();
  await editor.press('m');
  await editor.button('Discard edits').click();
  await expect(editor.markerRows).toHaveCount(0);
  await editor.menu('undo');
  await editor.menu('save');
  await editor.confirm('Save as…', at('mine.aif'));
  expect(info(at('mine.aif'))).toMatchObject({ frames: RATE, markers: [{ position: 0 }] });
  expect(readFileSync(path).equals(other)).toBe(true);
});

test('a file that was moved is saved anew, and after a crash the start screen lists its edits', async ({
  start,
  at,
}) => {
  const paths = await Promise.all(['a', 'b', 'c'].map((name) => makeFile(at(`${name}.aif`), {}, tone(RATE))));
  const first = await start(...paths);
  for (const name of ['a.aif', 'b.aif', 'c.aif']) {
    await first.button(name).click();
    await first.waveform.focus();
    await first.press('m');
  }
  await stored(at, 3);
  mkdirSync(at('moved'));
  for (const path of paths) renameSync(path, at('moved', basename(path)));
  await expect(first.button('Locate…')).toBeVisible();
  await first.review('moved');
  await first.press('Mod+s');
  await first.confirm('Save as…', at('new.aif'));
  expect(markersIn(at('new.aif'))).toEqual([[0, 'Marker 1']]);
  await first.press('Mod+w');
  await expect.poll(() => readFileSync(at('data', 'settings.json'), 'utf8')).toMatch(/"open": \[[^,]*,[^,]*\]/);
  await first.kill();

  const editor = await start();
  await editor.review('waiting-edits');
  await editor.button('Discard the edits of a.aif').click();
  await editor.confirm('Discard');
  await expect(editor.button('Discard the edits of a.aif')).toBeHidden();
  await editor.button('Open the edits of b.aif').click();
  await expect(editor.markerRows).toHaveCount(1);
  expect(statSync(at('moved', 'a.aif')).nlink).toBe(1);
});

test('the partial file of a save that was killed is cleared at the next start', async ({ start, at }) => {
  const first = await start(makeSparseWav(at('takes', 'long.wav'), 3000, 48000));
  await first.waveform.focus();
  await first.press('Shift+O', 'Mod+s');
  await expect.poll(() => readdirSync(at('takes')), { intervals: [20] }).toHaveLength(2);
  await expect.poll(() => readFileSync(at('data', 'settings.json'), 'utf8'), { intervals: [20] }).toContain('"owner"');
  await first.kill();
  expect(readdirSync(at('takes'))).toHaveLength(2);
  await start();
  expect(readdirSync(at('takes'))).toEqual(['long.wav']);
});

test('a save stops at audio that would clip or is damaged, and a full disk does not end Undo unasked', async ({
  start,
  at,
}) => {
  const path = await makeFile(at('loud.wav'), { container: 'wav' }, tone(RATE));
  truncateSync(path, 44 + RATE);
  const before = readFileSync(path);
  const editor = await start(path);
  await editor.drawn();
  writeFileSync(at('data', 'sources'), 'in the way');
  await editor.press('Mod+g');
  await editor.enter('12');
  await expect(editor.unsaved).toBeVisible();
  await editor.press('Mod+s');
  for (const [text, answer] of [
    ['give up Undo', 'Save anyway'],
    ['is damaged', 'Salvage'],
    ['too loud', 'Lower the level'],
  ]) {
    await expect(editor.dialog).toContainText(text);
    await editor.review(answer);
    expect(readFileSync(path).equals(before)).toBe(true);
    await editor.button(answer).click();
  }
  await expect(editor.unsaved).toBeHidden();
  const samples = await samplesOf(readFileSync(path));
  expect(samples[12] / samples[24]).toBeCloseTo(tone(25)[12] / tone(25)[24], 3);
});

test('Locate puts the edits of a moved file onto the file that the user chooses', async ({ start, at }) => {
  const path = await makeFile(at('a.aif'), {}, tone(RATE));
  const editor = await start(path);
  await editor.drawn();
  await editor.press('m');
  mkdirSync(at('moved'));
  renameSync(path, at('moved', 'b.aif'));
  await editor.answer(at('moved', 'b.aif'));
  await editor.button('Locate…').click();
  await expect(editor.page.getByRole('navigation')).toContainText('b.aif');
  await editor.save();
  expect(markersIn(at('moved', 'b.aif'))).toEqual([[0, 'Marker 1']]);
  await expect.poll(() => readdirSync(at('data', 'recovery'))).toEqual([]);
});
