// Editing the audio in the real window. The saved samples are read from the files' bytes, not through our reader.
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { expect, info, markersIn, test } from './editor.ts';
import { hits, makeFile, marker, tone } from './recordings.ts';

/** 16-bit values that never repeat nearby, so that a frame out of place shows. */
const values = (count, seed = 0) =>
  Array.from({ length: count }, (_, n) => Math.round(12_000 * Math.sin(seed + n * n)));

const makeWav = (path, samples, metadata = {}, params = {}) =>
  makeFile(
    path,
    { container: 'wav', ...params },
    Float64Array.from(samples, (value) => value / 32768),
    metadata,
  );

function samplesIn(path) {
  const bytes = readFileSync(path);
  const at = bytes.indexOf('data');
  return Array.from({ length: bytes.readUInt32LE(at + 4) / 2 }, (_, n) => bytes.readInt16LE(at + 8 + 2 * n));
}

const lengthIs = (editor, frames) => expect(editor.waveform).toHaveAttribute('aria-valuemax', String(frames));
const tab = (editor, name) => editor.page.getByRole('navigation', { name: 'Open files' }).getByText(name);

test('cut and paste move samples and markers; delete, save, undo, save gives the first file back', async ({
  at,
  start,
}) => {
  const a = values(2000);
  const markers = [
    marker(1, 50, 'before'),
    marker(2, 150, 'inside'),
    marker(3, 900, 'after'),
    marker(4, 1400, 'region', 400),
  ];
  const path = await makeWav(at('a.wav'), a, { markers, tags: { title: 'Take' } });
  const original = readFileSync(path);
  const editor = await start(path);
  await editor.drawn();

  await editor.select(100, 300);
  await editor.press('Mod+x');
  await lengthIs(editor, 1800);
  await editor.goTo('1000');
  await editor.press('Mod+v');
  await editor.save();
  const moved = [...a.slice(0, 100), ...a.slice(300, 1200), ...a.slice(100, 300), ...a.slice(1200)];
  expect(samplesIn(path)).toEqual(moved);
  expect(markersIn(path)).toEqual([
    [50, 'before'],
    [700, 'after'],
    [1050, 'inside'],
    [1400, 'region'],
  ]);

  await editor.select(1000, 1500);
  await editor.press('Delete');
  await expect(editor.notices).toContainText('inside');
  await editor.save();
  expect(samplesIn(path)).toEqual(moved.toSpliced(1000, 500));
  expect(info(path).markers.at(-1)).toMatchObject({ position: 1000, length: 300 });

  await editor.press('Mod+z');
  await editor.save();
  expect(samplesIn(path)).toEqual(moved);
  await editor.press('Mod+z', 'Mod+z');
  await editor.save();
  expect(readFileSync(path)).toEqual(original);

  // In a text field the keys work on the text.
  await editor.select(0, 10);
  await editor.field('Title').focus();
  await editor.press('Mod+a', 'Mod+c', 'End', 'Mod+v', 'Home', 'Delete', 'Enter');
  await editor.save();
  expect([info(path).tags.title, samplesIn(path)]).toEqual(['akeTake', a]);
});

test('audio from a tab that is saved over and then closed is pasted, and outlives a kill', async ({ at, start }) => {
  const [a, b] = [values(1000), values(500, 7)];
  await makeWav(at('a.wav'), a, { markers: [marker(1, 250, 'word')] });
  await makeWav(at('b.wav'), b);
  let editor = await start(at('b.wav'), at('a.wav'));
  await lengthIs(editor, 1000);
  await editor.select(200, 400);
  await editor.press('Mod+c', 'Mod+l');
  await editor.save();
  expect(samplesIn(at('a.wav'))).toEqual(a.map((value, n) => (n >= 200 && n < 400 ? 0 : value)));

  await tab(editor, 'b.wav').click();
  await editor.press('End', 'Mod+v');
  await editor.save();
  expect(samplesIn(at('b.wav'))).toEqual([...b, ...a.slice(200, 400)]);

  await editor.button('Close a.wav').click();
  await expect(tab(editor, 'a.wav')).toBeHidden();
  rmSync(at('a.wav'));
  await editor.waveform.focus();
  await editor.press('Home', 'Mod+v');
  await editor.select(300, 400);
  await editor.menu('step:reverse');
  const stored = () =>
    readdirSync(at('data', 'recovery'))
      .filter((name) => name.endsWith('.json'))
      .map((name) => readFileSync(at('data', 'recovery', name), 'utf8'))
      .join();
  await expect.poll(stored).toContain('reversed\\":true');
  await editor.kill();

  editor = await start();
  await expect(editor.page.getByText('Your unsaved edits are back.')).toBeVisible();
  await editor.drawn();
  await editor.save();
  const pasted = a.slice(200, 400);
  expect(samplesIn(at('b.wav'))).toEqual([
    ...pasted,
    ...b.slice(0, 100),
    ...b.slice(100, 200).reverse(),
    ...b.slice(200),
    ...pasted,
  ]);
  expect(markersIn(at('b.wav'))).toEqual([
    [50, 'word'],
    [750, 'word'],
  ]);
  await editor.press('Mod+w');
  await expect.poll(() => readdirSync(at('data', 'sources'))).toEqual([]);
});

test('levels are edited on a chosen channel, with a preview, and the other samples keep their bits', async ({
  at,
  start,
}) => {
  const stereo = Array.from(tone(88_200, 1400), (sample) => Math.round(16_384 * sample) + 2000);
  const path = await makeWav(at('a.wav'), stereo, {}, { channels: 2 });
  const channel = (which, samples = samplesIn(path)) => samples.filter((_, n) => n % 2 === which);
  const editor = await start(path);
  await editor.drawn();
  const picture = async () => (await editor.painted(), editor.waveform.evaluate((canvas) => canvas.toDataURL()));

  const [x, y] = await editor.point(0, 56);
  await editor.page.mouse.click(x + 12, y);
  await expect(editor.page.getByText('Edits now change only channel 1')).toBeVisible();
  await editor.menu('step:remove-dc');
  await expect(editor.unsaved).toBeVisible();
  await editor.select(7000, 21_000);
  await editor.press('Mod+g');
  const plain = await picture();
  await editor.page.keyboard.type('+12 dB');
  await expect.poll(picture).not.toBe(plain);
  await editor.review('gain');
  await editor.page.getByLabel(/^Ramps/).fill('0');
  await editor.press('Enter');
  await expect(editor.notices).toContainText(/Gain \+12 dB: [\d,]+ samples will clip/);
  await editor.press('Mod+Shift+g');
  await editor.page.keyboard.type('-6');
  await editor.page.getByLabel(/^Ramps/).fill('0');
  await editor.press('Enter');
  await expect(editor.page.getByText(/^Normalise -6 dBFS: /)).toBeVisible();

  await editor.select(30_100, 44_100);
  await editor.menu('step:fade-out');
  await editor.field('Shape').selectOption('s-curve');
  await editor.review('fade');
  await editor.button('Apply').click();
  await editor.save();
  expect(channel(1)).toEqual(channel(1, stereo));
  const expected = channel(0, stereo).map((value, n) => {
    const level =
      n >= 7000 && n < 21_000 ? 10 ** -0.3 / 0.3 : n >= 30_100 ? Math.sin((Math.PI * (44_099 - n)) / 28_000) ** 2 : 1;
    return (value - 2000) * level;
  });
  expect(Math.max(...channel(0).map((value, n) => Math.abs(value - expected[n])))).toBeLessThan(3);

  const before = samplesIn(path);
  await editor.menu('swapChannels');
  await editor.goTo('10');
  await editor.press('Insert');
  await editor.enter('5');
  await editor.menu('step:pick-channels');
  await expect(editor.page.getByRole('textbox', { name: 'Channels' })).toBeFocused();
  await editor.enter('1');
  await editor.save();
  expect(samplesIn(path)).toEqual(channel(1, before).toSpliced(10, 0, 0, 0, 0, 0, 0));
});

test('a copy becomes a new file, another file is appended and converted, and channels are split', async ({
  at,
  start,
}) => {
  const stereo = values(2000);
  await makeWav(at('a.wav'), stereo, { markers: [marker(1, 150, 'word')] }, { channels: 2 });
  await makeFile(at('slow.aiff'), { sampleRate: 22_050 }, tone(500), { markers: [marker(1, 100, 'far')] });
  const editor = await start(at('a.wav'));
  await editor.drawn();
  await editor.select(100, 300);
  await editor.press('Mod+c', 'Mod+Shift+v');
  await expect(tab(editor, 'Untitled.wav')).toBeVisible();
  await editor.answer(at('slow.aiff'));
  await editor.menu('appendFiles');
  await expect(editor.notices).toContainText('resampled from 22050 Hz to 44100 Hz and converted from mono to stereo');
  await editor.press('Mod+s');
  await editor.confirm('Save as…', at('new.wav'));
  const saved = samplesIn(at('new.wav'));
  expect([saved.length, saved.slice(0, 400)]).toEqual([2400, stereo.slice(200, 600)]);
  expect(Math.abs(saved[2 * (200 + 450)] - 32768 * tone(500)[225])).toBeLessThan(4);
  expect(markersIn(at('new.wav'))).toEqual([
    [50, 'word'],
    [400, 'far'],
  ]);

  await tab(editor, 'a.wav').click();
  await editor.menu('splitChannels');
  await expect(tab(editor, 'a 2.wav')).toBeVisible();
  await editor.press('Mod+s');
  await editor.confirm('Save as…', at('right.wav'));
  expect(samplesIn(at('right.wav'))).toEqual(stereo.filter((_, n) => n % 2));
  expect(markersIn(at('right.wav'))).toEqual([[150, 'word']]);
  await editor.press('Mod+w');
  await expect(tab(editor, 'right.wav')).toBeHidden();
  await editor.press('Mod+w');
  await editor.confirm('Don’t save');
  await editor.app.close();
  expect(
    ['sources', 'untitled'].flatMap((name) => (existsSync(at('data', name)) ? readdirSync(at('data', name)) : [])),
  ).toEqual([]);
});

test('a lossy file is reported before it is coded again, and edited audio is sliced by its sounds', async ({
  at,
  start,
}) => {
  const path = await makeFile(
    at('hits.wav'),
    { container: 'wav', encoding: 'ima-adpcm' },
    hits([0, 30_000, 60_000], 90_000),
  );
  const editor = await start(path);
  await editor.drawn();
  await editor.select(25_000, 55_000);
  await editor.press('Backspace', 'Mod+s');
  await expect(editor.dialog).toContainText('coded again');
  await editor.confirm('Cancel');

  await editor.press('Mod+Shift+e');
  await editor.field('Split by').selectOption('onsets');
  await editor.field('Names').fill('hit {number:3}');
  await editor.press('Tab');
  await expect(editor.dialog).toContainText('hit 002.wav');
  await editor.review('slices');
  await editor.confirm('Export to folder…', at('slices'));
  expect(readdirSync(at('slices'))).toEqual(['hit 001.wav', 'hit 002.wav']);
});
