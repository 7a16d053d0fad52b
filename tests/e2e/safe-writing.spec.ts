// No save, export or batch of the window may lose work and report success.
import { existsSync, linkSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { samplesOf } from '../support/audio.ts';
import { expect, info, markersIn, test } from './editor.ts';
import { hits, makeFile, makeSparseWav, marker, RATE, tone, wavHeader } from './recordings.ts';

const chosenIn = (select) => select.locator('option:checked');
const storedPreferences = (at) => JSON.parse(readFileSync(at('data', 'settings.json'), 'utf8')).preferences;

test('an export takes ordinary spellings, refuses what it cannot read, and presets no loss', async ({ start, at }) => {
  const path = await makeFile(at('a.aif'), {}, tone(2 * RATE), { tags: { title: 'Kept' } });
  // As the last release stored them.
  const exportOptions = { to: 'wav', encoding: 'pcm8', rate: 22050, metadata: 'none', dither: false };
  mkdirSync(at('data'));
  writeFileSync(at('data', 'settings.json'), JSON.stringify({ version: 1, preferences: { exportOptions } }));
  const editor = await start(path);
  const field = (name) => editor.dialog.getByLabel(name, { exact: true });
  async function openWithNoLoss() {
    await editor.press('Mod+e');
    await expect(chosenIn(field('Container'))).toHaveText('WAV');
    await expect(chosenIn(field('Encoding'))).toHaveText('16-bit PCM');
    await expect(chosenIn(field('Sample rate'))).toHaveText('44,100 Hz');
    await expect(chosenIn(field('Metadata'))).toHaveText('Keep everything');
    await expect(field('Dither when bits are lost')).toBeChecked();
    await editor.button('Trim or relabel').click();
    await expect(field('Trim start')).toHaveValue('');
  }

  await openWithNoLoss();
  await editor.answer(at('out.wav'));
  for (const [name, wrong, right] of [
    ['Normalise', 'loud', '-1 dB'],
    ['Trim start', 'soon', '0,5'],
  ]) {
    await field(name).fill(wrong);
    await editor.button('Export…').click();
    await expect(editor.page.getByText(`Nothing was done: correct “${name}” first`)).toBeAttached();
    await field(name).fill(right);
    await editor.press('Tab');
  }
  await field('Sample rate').selectOption('Other…');
  await editor.button('Export…').click();
  await expect(field('Sample rate, in hertz')).toBeFocused();
  expect(existsSync(at('out.wav'))).toBe(false);
  await field('Sample rate, in hertz').fill('22.05 kHz');
  await field('Encoding').selectOption('8-bit PCM');
  await field('Metadata').selectOption('None');
  await field('Trim end').fill('1500ms');
  await editor.confirm('Export…');
  expect(info(at('out.wav'))).toMatchObject({ frames: 22050, sampleRate: 22050, tags: {} });
  const peak = (await samplesOf(readFileSync(at('out.wav')))).reduce((most, sample) => Math.max(most, sample), 0);
  expect(20 * Math.log10(peak)).toBeCloseTo(-1, 0);

  await openWithNoLoss();
  await expect.poll(() => storedPreferences(at).exportOptions).toEqual({ to: 'wav' });
  await editor.press('Escape');

  await editor.field('Title').fill('Changed');
  await editor.button('Instrument').click();
  await editor.field('Root note').fill('H9');
  await editor.press('Mod+s');
  await expect(editor.page.getByText('Nothing was done: correct “Root note” first')).toBeVisible();
  expect(info(path).tags.title).toBe('Kept');
});

test('a copy takes the options that edit the audio, and its report names them', async ({ start, at }) => {
  const editor = await start(await makeFile(at('flat.aif'), {}, new Float64Array(RATE).fill(0.5)));
  await editor.press('Mod+e');
  await editor.addStep('delete', { Range: '0..100ms; 0,9 to 1s' });
  await editor.addStep('gain', { Gain: '-6,0206 dB' });
  await editor.addStep('fade-in', { Length: '1000' });
  await editor.addStep('invert');
  await editor.addStep('reverse');
  await editor.field('Use Invert').uncheck();
  await editor.button('Move Reverse up').click();
  await editor.press('Enter');
  await expect(editor.dialog).toContainText('delete, gain -6.021 dB, reverse, fade in 1000 frames');
  await editor.review('export-edits');
  await editor.confirm('Export…', at('out.aif'));
  const samples = await samplesOf(readFileSync(at('out.aif')));
  expect(samples).toHaveLength(0.8 * RATE);
  for (const [frame, level] of [
    [0, 0],
    [500, 0.125],
    [5000, 0.25],
  ])
    expect(samples[frame]).toBeCloseTo(level, 3);
});

test('a copy or a slice never replaces an open file, and no message names a flag', async ({ start, at }) => {
  const open = await makeFile(at('Hit 2.aif'), {}, tone(500));
  const path = await makeFile(at('break.aif'), {}, hits([0, 11025, 22050], RATE));
  symlinkSync(path, at('link.aif'));
  linkSync(path, at('twin.aif'));
  const before = [readFileSync(path), readFileSync(open)];
  const editor = await start(open, path);
  await expect(editor.page.getByRole('heading', { level: 1 })).toHaveText('break.aif');
  await editor.drawn();
  await editor.press('d');
  await editor.button('Add 3 markers').click();
  await expect(editor.markerRows.first().getByRole('gridcell').nth(3)).toHaveText('0');
  const alert = editor.dialog.getByRole('alert');

  await editor.press('Mod+e');
  for (const name of ['break.aif', 'link.aif', 'twin.aif', 'Hit 2.aif']) {
    await editor.dialog.getByLabel('Encoding').selectOption('8-bit PCM');
    await expect(alert).toBeHidden();
    await editor.answer(at(name));
    await editor.button('Export…').click();
    await expect(alert).toContainText(name);
  }
  await editor.press('Escape');

  await editor.press('Mod+Shift+e');
  await expect(editor.dialog).toContainText('3 slices');
  await editor.answer(at());
  await editor.button('Export to folder…').click();
  await expect(alert).toContainText('Hit 2.aif');
  await expect(editor.dialog).not.toContainText('--');
  await editor.dialog.getByLabel('Replace files that exist').check();
  await editor.button('Export to folder…').click();
  await expect(alert).toContainText(/Hit 2\.aif.*open/);
  expect([readFileSync(path), readFileSync(open)]).toEqual(before);

  await editor.answer(at('slices'));
  await editor.dialog.getByLabel('Replace files that exist').uncheck();
  await editor.confirm('Export to folder…');
  expect(readdirSync(at('slices')).map((name) => info(at('slices', name)).frames)).toEqual([11025, 11025, 22050]);
  writeFileSync(at('slices', readdirSync(at('slices'))[0]), 'another file');
  await editor.press('Mod+Shift+e');
  await editor.button('Export to folder…').click();
  await expect(alert).toContainText('exists');
  await expect(editor.dialog).not.toContainText('--');
});

test('a save says what only Earmark will see, once, and a report counts it', async ({ start, at }) => {
  const loop = (start) => ({ start, end: start + 1000, mode: 'forward' });
  const markers = Array.from({ length: 17 }, (_, n) => marker(n + 1, 1000 * n, `Take ${n + 1}`, 500));
  const regions = await makeFile(at('takes.wav'), { container: 'wav' }, tone(RATE), { markers });
  const path = await makeFile(at('pad.aif'), {}, tone(RATE), { loops: [loop(100), loop(5000)] });
  const editor = await start(regions, path);
  await expect(editor.page.getByRole('heading', { level: 1 })).toHaveText('pad.aif');

  await editor.press('m');
  await editor.save();
  await expect(editor.notices).toBeEmpty();
  await editor.press('Shift+L');
  await editor.save();
  await expect(editor.notices).toContainText(/only Earmark will see.*loop/);
  await editor.review('carried');
  await editor.button('Dismiss').click();
  await editor.field('Title').fill('Pad');
  await editor.save();
  await expect(editor.notices).toBeEmpty();

  await editor.button('Delete loop').click();
  await editor.field('Loop mode').selectOption('Backward');
  await editor.save();
  await expect(editor.notices).toContainText(/only Earmark will see.*backward/);

  await editor.press('Control+Tab', 'Mod+e');
  await editor.dialog.getByLabel('Container').selectOption('AIFF');
  await expect(editor.dialog.getByRole('listitem').filter({ hasText: 'Carried' })).toHaveText([/17 regions/]);
});

test('a removed chunk comes back after a save, and kept edits follow a resampling', async ({ start, at }) => {
  const vendor = Buffer.from('acme\x06\0\0\0secret', 'latin1');
  // The list is the last chunk, has an odd size, and lacks its pad byte.
  const list = Buffer.from('LIST\x0f\0\0\0INFOINAM\x03\0\0\0ab\0', 'latin1');
  const wav = (rate, ...chunks) => {
    const rest = Buffer.concat([Buffer.alloc(2 * rate), ...chunks]);
    return Buffer.concat([wavHeader({ channels: 1, rate, riffSize: 36 + rest.length, dataSize: 2 * rate }), rest]);
  };
  const path = at('a.wav');
  writeFileSync(path, wav(8000, vendor, list));
  const editor = await start(path);
  await expect(editor.field('Title')).toHaveValue('ab');
  await expect(editor.page.getByText('This file is damaged')).toBeHidden();

  await editor.press('Mod+5');
  await editor.page.getByRole('treeitem', { name: /acme/ }).click();
  await editor.button('Remove chunk').click();
  await editor.save();
  expect(readFileSync(path).includes('secret')).toBe(false);
  await editor.press('Mod+z');
  await editor.save();
  expect(readFileSync(path).includes(vendor)).toBe(true);

  await editor.goTo('0.25s');
  await editor.press('m', 'i');
  await editor.goTo('0.75s');
  await editor.press('o', 'Shift+L');
  writeFileSync(path, wav(16000));
  await editor.button('Keep my edits').click();
  await expect(editor.button('Reload')).toBeHidden();
  await editor.save();
  expect(info(path)).toMatchObject({ markers: [{ position: 4000 }], loops: [{ start: 4000, end: 12000 }] });

  await editor.goTo('0.5s');
  await editor.press('m');
  await editor.field('Artist').fill('Me');
  await expect(() => {
    const [record] = readdirSync(at('data', 'recovery')).filter((name) => name.endsWith('.json'));
    expect(readFileSync(at('data', 'recovery', record), 'utf8')).toContain('Me');
  }).toPass();
  await editor.kill();
  writeFileSync(path, wav(48000));
  const again = await start();
  await again.save();
  // The saved marker went with the other program's version, and the unsaved one keeps its time.
  expect(markersIn(path).map(([position]) => position)).toEqual([24000]);
});

test('a batch asks before it replaces files, and keeps no such choice for the next folder', async ({ start, at }) => {
  for (const name of ['kick.wav', 'snare.wav']) await makeFile(at('kit', name), { container: 'wav' }, tone(1000));
  writeFileSync(at('kit', 'notes.txt'), 'not audio');
  await makeFile(at('pads', 'warm.aif'), {}, tone(1000));
  const editor = await start();
  const batch = editor.page.getByRole('dialog', { name: 'Batch export' });
  const question = editor.page.getByRole('dialog', { name: /^Replace/ });
  const field = (name) => batch.getByLabel(name, { exact: true });
  await editor.drop(at('kit'));
  await editor.page.getByRole('toolbar').getByRole('button', { name: 'Batch export' }).click();
  await expect(batch).toContainText('1 passed over');
  await editor.answer(at('kit'));
  await editor.button('Choose output folder').click();
  await expect(batch).toContainText('2 skipped');
  await expect(batch.getByRole('listitem')).toHaveText([/kick.*Up to date/, /snare.*Up to date/]);
  await field('If files exist').selectOption('Skip them');
  await field('Only problems').check();
  await expect(batch.getByRole('listitem')).toHaveText([/kick.*Skipped/, /snare.*Skipped/]);

  await field('If files exist').selectOption('Replace them');
  await expect(batch.getByRole('listitem')).toHaveText([/kick.*Replaces a source/, /snare.*Replaces a source/]);
  await editor.button('Trim or relabel').click();
  await field('Trim start').fill('soon');
  await editor.button('Export 2 files').click();
  await expect(editor.page.getByText('Nothing was done')).toBeAttached();
  await field('Trim start').fill('100');
  await editor.button('Export 2 files').click();
  await expect(question).toContainText(/Replace 2 files\?.*source/);
  await editor.review('batch-question');
  await editor.press('Enter');
  await expect(question).toBeHidden();
  expect(info(at('kit', 'kick.wav')).frames).toBe(1000);
  await editor.button('Export 2 files').click();
  await question.getByRole('button', { name: 'Replace', exact: true }).click();
  await expect(batch).toContainText('2 written');
  await editor.review('batch-replaced');
  expect(info(at('kit', 'kick.wav')).frames).toBe(900);

  await editor.answer(at('pads'));
  await editor.button('Choose source folder').click();
  await expect(chosenIn(field('If files exist'))).toHaveText('Keep and check them');
  await expect(field('Trim start')).toHaveValue('');
  await expect.poll(() => storedPreferences(at).batchOptions).toEqual({ to: 'wav' });
});

test('"Stop and quit?" goes when the batch has ended', async ({ start, at }) => {
  for (let take = 0; take < 8; take++) makeSparseWav(at('field', `take ${take}.wav`), 300, 48000);
  const editor = await start();
  await editor.drop(at('field'));
  await editor.page.getByRole('toolbar').getByRole('button', { name: 'Batch export' }).click();
  await editor.dialog.getByLabel('Container').selectOption('AU');
  await editor.dialog.getByLabel('Encoding').selectOption('g721');
  await editor.dialog.getByLabel('Sample rate').selectOption('8,000 Hz');
  await editor.button('Export 8 files').click();
  await expect(editor.button('Hide')).toBeVisible();
  await editor.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close());
  const question = editor.page.getByRole('dialog', { name: 'Stop and quit?' });
  await expect(question).toBeVisible();
  await expect(question).toBeHidden({ timeout: 90_000 });
  await expect(editor.dialog).toContainText('8 written');
});
