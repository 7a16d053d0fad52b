// Nothing that the user has made is replaced or left out unnoticed.
import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { take } from '../shared/formats/embedded-files.ts';
import { earmark } from '../support/command.ts';
import { corpus, hasCorpus } from '../support/outside.ts';
import { expect, info, markersIn, test } from './editor.ts';
import { makeFile, marker, RATE, tone } from './recordings.ts';
import { tableOf } from './table.ts';

const LANES_Y = 200;

async function deleteFirst(editor, length) {
  await editor.waveform.focus();
  await editor.goTo(length);
  await editor.press('o', 'Delete');
}

test("a drag from a marker's line selects up to the next, and their loop gets the pitch's root note", async ({
  start,
  at,
}) => {
  const markers = [marker(1, 25_000, 'A'), marker(2, 75_000, 'B')];
  const path = await makeFile(at('cello.wav'), { container: 'wav' }, tone(100_000, RATE / 164.81), { markers });
  const editor = await start(path);
  await editor.drawn();
  await editor.drag(0.25, 0.75, LANES_Y, 2);
  await expect(editor.unsaved).toBeHidden();
  await editor.press('Shift+L');
  await expect(editor.field('Root note')).toHaveValue(/E3/);
  await editor.save();
  expect(markersIn(path).map(([position]) => position)).toEqual([25_000, 75_000]);
  expect(info(path)).toMatchObject({ loops: [{ start: 25_000, end: 75_000 }], instrument: { rootNote: 52 } });

  await editor.press('Mod+e');
  await editor.dialog.getByLabel('Container').selectOption('AU');
  await expect(editor.field('Loss report')).toContainText(/^\s*Other programs will not see 2 markers, the loop and/);
  await editor.review('headline');
  await editor.press('Escape');
  await editor.press('Mod+z');
  await expect(editor.field('Loop end')).toBeHidden();
});

test("the table's undo and its export follow the audio edits of a tab", async ({ start, at }) => {
  const loops = [{ start: 100_000, end: 120_000, mode: 'forward' }];
  const path = await makeFile(at('kit', 'pad.wav'), { container: 'wav' }, tone(4 * RATE), { loops });
  const editor = await start(at('kit'));
  const { read, click, shows } = tableOf(editor);
  await read();
  await click('pad', 'Loop');
  await editor.enter('110000..130000');
  await editor.press('Enter');
  await editor.drawn();
  await deleteFirst(editor, '40000');
  await editor.press('Control+Tab');
  await shows('pad', 'Loop', '70000..90000');
  await editor.press('Mod+z');
  await shows('pad', 'Loop', '60000..80000');

  await editor.button('Export selected').click();
  await editor.button('Save and export').click();
  await editor.button('Export 1 file').click();
  await expect(editor.dialog).toContainText('1 written');
  expect(info(at('kit exported', 'pad.wav')).frames).toBe(4 * RATE - 40_000);
  await editor.button('Done').click();
  await editor.press('Mod+Shift+z');
  await shows('pad', 'Loop', '70000..90000');
  await editor.press('Mod+s');
  await expect.poll(() => info(path).loops).toMatchObject([{ start: 70_000, end: 90_000 }]);

  await editor.press('Control+Tab');
  await deleteFirst(editor, '1000');
  await editor.press('Control+Tab');
  await editor.button('Export selected').click();
  await expect(editor.dialog).toContainText('Save your changes first?');
});

test('a take that is renamed in the table has its new name in iXML, and its tab goes on', async ({ start, at }) => {
  mkdirSync(at('day'));
  writeFileSync(at('day', 'A101_3.WAV'), take());
  const editor = await start(at('day'));
  const { read, click } = tableOf(editor);
  await read();
  await click('A101', 'File');
  await editor.press('Enter');
  await editor.drawn();
  await deleteFirst(editor, '50');
  await editor.press('Control+Tab');
  await click('A101', 'File');
  await editor.press('F2');
  await editor.enter('Boom');
  await editor.press('Mod+s');
  await expect.poll(() => readdirSync(at('day'))).toEqual(['Boom.WAV']);
  await expect.poll(() => readFileSync(at('day', 'Boom.WAV'), 'latin1')).toContain('<CURRENT_FILENAME>Boom.WAV<');
  await expect(editor.page.getByText('Saved 1 file')).toBeAttached();
  await editor.press('Control+Tab');
  await expect(editor.button('Keep my edits')).toBeHidden();
  await editor.save();
  expect(info(at('day', 'Boom.WAV')).frames).toBe(4004 - 50);
});

test("other programs' files are edited, saved, and exported again after one has changed", async ({ start, at }) => {
  test.skip(!hasCorpus());
  cpSync(join(corpus, 'apps'), at('apps'), { recursive: true });
  chmodSync(at('apps'), 0o755);
  for (const name of readdirSync(at('apps'))) chmodSync(at('apps', name), 0o644);
  const editor = await start(at('apps', 'ring.aif'));
  await editor.drawn();
  await editor.goTo('1000');
  await editor.press('Shift+M');
  await editor.enter('Bell');
  await editor.save();
  for (const format of ['WAV', 'AU']) {
    await editor.press('Mod+Shift+s');
    await editor.dialog.getByLabel('Container').selectOption(format);
    await editor.confirm('Save as…', at(`ring.${format.toLowerCase()}`));
    expect(markersIn(at(`ring.${format.toLowerCase()}`))).toEqual(markersIn(at('apps', 'ring.aif')));
  }

  async function exportAgain() {
    await editor.menu('batch');
    await editor.answer(at('apps'));
    await editor.button('Choose source folder').click();
  }
  const output = at('apps exported', 'ring.wav');
  const timesOf = () => readdirSync(at('apps exported')).map((name) => statSync(at('apps exported', name)).mtimeMs);
  const row = editor.dialog.getByRole('listitem').filter({ hasText: 'ring.aif' });
  await exportAgain();
  await editor.dialog.getByRole('button', { name: /^Export \d+ files/ }).click();
  await expect(editor.dialog).toContainText(/\d+ written/, { timeout: 30_000 });
  expect(markersIn(output)).toContainEqual([1000, 'Bell']);
  await editor.button('Done').click();
  const first = timesOf();

  await exportAgain();
  await expect(editor.dialog).toContainText(`${first.length} skipped`);
  await editor.press('Escape');

  earmark(['markers', 'add', at('apps', 'ring.aif'), '--at', '2000', '--name', 'Again']);
  await exportAgain();
  await editor.field('Only problems').check();
  await expect(row).toContainText(/Will fail.*is not what this would write/);
  await editor.review('batch-differs');
  await editor.field('If files exist').selectOption('Replace if different');
  await editor.button('Export 1 file').click();
  await editor.button('Replace').click();
  await expect(editor.dialog).toContainText(`1 written, ${first.length - 1} skipped`);
  expect(markersIn(output)).toContainEqual([2000, 'Again']);
  expect(timesOf().filter((time, index) => time !== first[index])).toHaveLength(1);
});
