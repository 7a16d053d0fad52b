// A folder as a table.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { builtScript } from '../../electron/package-files.ts';
import { expect, info, test } from './editor.ts';
import { hits, makeFile, marker, RATE, tone } from './recordings.ts';
import { tableOf } from './table.ts';

const note = (hertz, seconds = 2) =>
  tone(seconds * RATE, RATE / hertz).map(
    (value, n) => value * Math.min(1, n / 2000) * (0.6 + 0.4 * Math.exp(-n / 9000)),
  );

async function makeLibrary(at) {
  const loop = (end) => ({ loops: [{ start: 44100, end, mode: 'forward' }] });
  const wav = { container: 'wav' };
  await makeFile(at('kit', 'Flute_A4_soft.wav'), wav, note(440), { tags: { title: 'Flute' }, ...loop(66150) });
  await makeFile(at('kit', 'Organ_A3_soft.aif'), {}, note(220), loop(66200));
  await makeFile(at('kit', 'Organ_E4_loud.wav'), wav, note(329.63));
  await makeFile(at('kit', 'takes', 'take 2.wav'), wav, hits([100, 20000], RATE), { markers: [marker(1, 100, 'Hit')] });
  await makeFile(at('kit', 'takes', 'take 10.wav'), wav, hits([5000], RATE / 2), { tags: { title: '=1+1' } });
  writeFileSync(at('kit', 'torn.wav'), 'not audio at all');
}

const copy = (editor, text) => editor.app.evaluate(({ clipboard }, text) => clipboard.writeText(text), text);
const copied = (editor) => editor.app.evaluate(({ clipboard }) => clipboard.readText());
const earmark = (args, env = {}) =>
  execFileSync(process.execPath, [builtScript('cli'), ...args], { env: { ...process.env, ...env }, stdio: 'pipe' });

test('a folder is shown, sorted, filtered, searched and played', async ({ start, at }) => {
  await makeLibrary(at);
  const editor = await start();
  await editor.review('folder-start');
  await editor.answer(at('kit'));
  await editor.button('Open a folder').click();
  const { grid, row, names, shows, click } = tableOf(editor);
  await expect(names).toHaveText([/Flute/, /Organ_A3/, /Organ_E4/, /take 2/, /take 10/, /torn/]);
  await expect(row('torn.wav')).toContainText(/not .*(AIFF|audio)/i);
  await expect(grid.locator('canvas[data-drawn]')).toHaveCount(5);
  // Several rows are drawn as one picture, of which each must get its own part.
  const hitAt = await row('take 10')
    .locator('canvas')
    .evaluate((canvas) => {
      const { data } = canvas.getContext('2d').getImageData(0, 2, canvas.width, 1);
      return data.findIndex((value) => value > 0) / data.length;
    });
  // The line rises from the stretch before the one that holds the hit, and a stretch is 1/128 of the file.
  expect(Math.abs(hitAt - 5000 / (RATE / 2))).toBeLessThan(3 / 128);
  await shows('Flute', 'Seam', 'clean');
  await shows('Organ_A3', 'Seam', /clicks|jumps/);
  await shows('take 2', 'Markers', '1');
  await editor.review('folder');

  await editor.press('Space');
  await expect(row('Flute').getByRole('img', { name: 'playing' })).toBeVisible();
  await editor.press('ArrowDown');
  await expect(row('Organ_A3').getByRole('img', { name: 'playing' })).toBeVisible();
  await editor.button('Play on to the next file').click();
  await expect(row('torn').or(row('take 10')).and(grid.locator('[aria-selected=true]'))).toContainText('take 10', {
    timeout: 30_000,
  });
  await editor.press('Escape');
  await expect(grid.getByRole('img', { name: 'playing' })).toBeHidden();

  await editor.button('Columns').click();
  await editor.dialog.getByLabel('Loudness').check();
  await editor.dialog.getByLabel('Markers').uncheck();
  await editor.review('folder-columns');
  await editor.confirm('Done');
  await shows('Flute', 'Loudness', /^-\d+\.\d LUFS$/);
  await editor.button('Length').click();
  await expect(names).toHaveText([/take 10/, /take 2/, /Flute/, /Organ_A3/, /Organ_E4/, /torn/]);
  await editor.press('Mod+f');
  await editor.page.keyboard.type('soft organ');
  await expect(names).toHaveText([/Organ_A3/]);
  await editor.press('Escape', 'Mod+Shift+f');
  await editor.field('Filter by Length').fill('<1.5');
  await expect(names).toHaveText([/take 10/, /take 2/]);
  await editor.review('folder-filters');
  await editor.field('Show').selectOption('With problems');
  await editor.button('Show all files').click();
  await click('take 2', 'File');
  await editor.press('Enter');
  await editor.drawn();
  await expect(editor.markerRows).toHaveCount(1);
});

test('cells are edited, pasted and filled, and come back after a crash; a changed file fails alone', async ({
  start,
  at,
}) => {
  await makeLibrary(at);
  const first = await start(at('kit'));
  let table = tableOf(first);
  await table.read();
  await table.click('Flute', 'Root note');
  await first.enter('H9');
  await expect(first.field('Root note')).toHaveAttribute('aria-invalid', 'true');
  await first.press('Escape');
  await table.click('Flute', 'Title');
  await first.press('Shift+ArrowDown', 'Shift+ArrowDown', 'Mod+d');
  await table.shows('Organ_E4', 'Title', 'Flute');
  await first.press('Mod+z');
  await expect(table.changed).toHaveCount(0);
  await first.enter('Winds');
  await expect(table.changed).toHaveCount(3);

  await table.addColumns('Scene', 'Take');
  await table.click('take 2', 'Scene');
  await copy(first, '12A\t007\r\n12B\t008\r\n');
  await first.press('Mod+v');
  await table.shows('take 10', 'Take', '008');
  await table.click('take 10', 'Title');
  await first.press('Mod+c');
  await expect.poll(() => copied(first)).toBe("'=1+1\n");
  await first.button('Fill from names').click();
  await first.field('Pattern').fill('*_{rootNote}_*');
  await expect(first.dialog).toContainText('3 files left out');
  await first.review('folder-fill');
  await first.confirm('Fill 3 files');
  await first.button('Rename').click();
  await first.field('Pattern').fill('{scene}_T{take}');
  await first.review('folder-rename');
  await first.confirm('Rename 2 files');
  await first.review('folder-edited');
  expect(info(at('kit', 'Flute_A4_soft.wav')).tags.title).toBe('Flute');
  const record = () => readdirSync(at('data', 'folder-recovery')).find((name) => name.endsWith('.json'));
  await expect.poll(() => readFileSync(at('data', 'folder-recovery', record()), 'utf8')).toContain('12B_T008');
  await first.kill();

  earmark(['set', at('kit', 'Organ_E4_loud.wav'), '--tag', 'artist=Someone else']);
  writeFileSync(at('kit', 'takes', '12B_T008.wav'), 'in the way');
  const editor = await start();
  table = tableOf(editor);
  await table.read();
  await expect(editor.page.getByText('Your unsaved edits are back')).toBeVisible();
  await editor.press('Mod+s');
  const failures = editor.page.getByRole('list', { name: 'Files that are not saved' }).getByRole('listitem');
  await expect(editor.page.getByText('Saved 3 of 5 files')).toBeVisible({ timeout: 30_000 });
  await expect(failures).toHaveText([
    /Organ_E4_loud.wav: another program/,
    /take 10.wav: .*12B_T008.wav: a file of this name/,
  ]);
  await editor.review('folder-failures');
  expect(info(at('kit', 'Flute_A4_soft.wav'))).toMatchObject({
    tags: { title: 'Winds' },
    instrument: { rootNote: 69 },
  });
  expect(info(at('kit', 'takes', '12A_T007.wav'))).toMatchObject({
    production: { take: '007' },
    markers: [{ name: 'Hit' }],
  });
  expect(readFileSync(at('kit', 'takes', '12B_T008.wav'), 'utf8')).toBe('in the way');
  expect(info(at('kit', 'Organ_E4_loud.wav')).tags).toEqual({ artist: 'Someone else' });

  rmSync(at('kit', 'takes', '12B_T008.wav'));
  await editor.button('Keep my edits').click();
  await editor.save();
  expect(info(at('kit', 'Organ_E4_loud.wav')).tags).toEqual({ artist: 'Someone else', title: 'Winds' });
  expect(readdirSync(at('kit', 'takes'))).toEqual(['12A_T007.wav', '12B_T008.wav']);
  await expect.poll(record).toBeUndefined();
});

test('a row and the tab of its file stay in step, also through a rename', async ({ start, at }) => {
  await makeLibrary(at);
  const editor = await start(at('kit'));
  const { addColumns, read, click, shows, changed } = tableOf(editor);
  await read();
  await click('Flute', 'Title');
  await editor.enter('Alto');
  await editor.press('Enter');
  await editor.drawn();
  await expect(editor.field('Title')).toHaveValue('Alto');
  await editor.press('m');
  await editor.field('Title').fill('Bass');
  await editor.press('Control+Tab');
  await shows('Flute', 'Title', 'Bass');
  await shows('Flute', 'Markers', '1');
  await addColumns('Tempo');
  await click('Flute', 'Tempo');
  await editor.page.keyboard.type('90');
  await editor.press('ArrowDown');
  await expect(editor.page.getByRole('row', { selected: true })).toContainText('Organ_A3');
  await click('Flute', 'File');
  await editor.press('F2');
  await editor.enter('Bass flute');
  await editor.press('Mod+s');
  await expect(editor.unsaved).toHaveCount(0, { timeout: 30_000 });
  await expect(changed).toHaveCount(0);
  expect(existsSync(at('kit', 'Flute_A4_soft.wav'))).toBe(false);
  expect(info(at('kit', 'Bass flute.wav'))).toMatchObject({ tags: { title: 'Bass' }, tempo: 90 });

  await editor.button('Bass flute.wav').click();
  await editor.field('Title').fill('Contrabass');
  await editor.press('Mod+s');
  await expect.poll(() => info(at('kit', 'Bass flute.wav')).tags.title).toBe('Contrabass');
  await expect(editor.unsaved).toHaveCount(0);
  await expect(editor.page.getByRole('alert')).toHaveCount(0);
  await editor.press('Mod+w');
  await shows('Bass flute', 'Title', 'Contrabass');
  await editor.press('Mod+z', 'Mod+w');
  await expect(editor.dialog).toContainText('Save the changes to 1 file in kit?');
  await editor.confirm('Save');
  await expect(editor.button('Open a folder')).toBeVisible();
  expect(info(at('kit', 'Flute_A4_soft.wav')).markers).toHaveLength(1);
});

test('selected rows get loops and root notes, and are exported with a preset', async ({ start, at }) => {
  await makeLibrary(at);
  const editor = await start(at('kit'));
  const { read, click, shows } = tableOf(editor);
  await read();
  await click('Organ_A3', 'File');
  await click('Organ_E4', 'File', ['Shift']);
  await click('torn', 'File', ['ControlOrMeta']);
  await editor.button('Detect root notes').click();
  await shows('Organ_A3', 'Root note', 'A3');
  await shows('Organ_E4', 'Root note', 'E4');
  await expect(editor.page.getByRole('list', { name: 'Remarks' })).toContainText('torn.wav');
  await click('torn', 'File', ['ControlOrMeta']);
  await editor.button('Find loops').click();
  await shows('Organ_E4', 'Seam', 'clean');
  await shows('Organ_A3', 'Seam', 'clean');

  await editor.button('Export selected').click();
  await editor.button('Save and export').click();
  await editor.dialog.getByLabel('Sample rate').selectOption('22,050 Hz');
  await editor.button('Keep these options as a preset').click();
  await editor.enter('Half rate');
  await expect(editor.field('Preset')).toHaveValue('Half rate');
  await editor.review('folder-batch');
  await editor.button('Export 2 files').click();
  await expect(editor.dialog).toContainText('2 written', { timeout: 30_000 });
  await editor.confirm('Done');
  expect(readdirSync(at('kit exported'))).toEqual(['Organ_A3_soft.wav', 'Organ_E4_loud.wav']);
  const exported = info(at('kit exported', 'Organ_E4_loud.wav'));
  expect(exported).toMatchObject({ sampleRate: 22050, instrument: { rootNote: 64 }, loops: [{ mode: 'forward' }] });
  earmark(['batch', at('kit', 'takes'), at('out'), '--preset', 'Half rate'], { EARMARK_DATA_FOLDER: at('data') });
  expect(info(at('out', 'take 2.wav')).sampleRate).toBe(22050);

  await editor.answer(at('kit.csv'));
  await editor.menu('exportTable');
  await expect.poll(() => existsSync(at('kit.csv'))).toBe(true);
  writeFileSync(at('kit.csv'), readFileSync(at('kit.csv'), 'utf8').replace(',Flute,', ',Piccolo,'));
  await editor.drop(at('kit.csv'));
  await shows('Flute', 'Title', 'Piccolo');
  await expect(editor.page.locator('.status-bar')).toContainText('1 changed');

  await click('Organ_A3', 'File');
  await editor.press('Enter');
  await editor.drawn();
  await editor.press('Mod+e');
  await editor.field('Preset').selectOption('Half rate');
  await editor.review('export-preset');
  await editor.confirm('Export…', at('one.wav'));
  expect(info(at('one.wav'))).toMatchObject({ sampleRate: 22050 });
});

test('a folder that takes several threads to read is listed whole, and drawn where it is scrolled to', async ({
  start,
  at,
}) => {
  await makeFile(at('many', '1.wav'), { container: 'wav' }, tone(500));
  for (let file = 2; file <= 1200; file++) copyFileSync(at('many', '1.wav'), at('many', `${file}.wav`));
  const editor = await start(at('many'));
  const { grid, read, row } = tableOf(editor);
  await read();
  await expect(grid).toHaveAttribute('aria-rowcount', '1201');
  await editor.press('End');
  await expect(row('1200.wav').locator('canvas[data-drawn]')).toBeInViewport({ timeout: 30_000 });
  await editor.button('Fill from names').click();
  await editor.confirm('Fill 1,200 files');
  await expect(grid).toBeFocused();
  await expect(editor.page.locator('.status-bar')).toContainText('1,200 changed');
});
