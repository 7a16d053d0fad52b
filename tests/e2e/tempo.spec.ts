import { drums, joined, talk, tune } from '../support/music.ts';
import { expect, info, test } from './editor.ts';
import { makeFile, RATE } from './recordings.ts';

test('a tempo is detected or tapped, and edits snap to the bars of the ruler', async ({ start, at }) => {
  const path = await makeFile(at('drums.wav'), {}, drums(16, 100, RATE));
  const editor = await start(path);
  await editor.drawn();
  await editor.button('Tempo and metre').click();
  await editor.button('Detect the tempo').click();
  const tempo = editor.page.getByRole('textbox', { name: 'Tempo' });
  await expect(tempo).toHaveValue('100');

  await editor.menu('showBars');
  await editor.drag(0.253, 0.497, 120);
  await editor.menu('addRegion');
  await editor.review('bars');
  await editor.save();
  expect(info(path)).toMatchObject({ tempo: 100, beats: 16, markers: [{ position: 2.4 * RATE, length: 2.4 * RATE }] });

  await editor.button('Tap the tempo').evaluate((button) => {
    for (const time of [0, 400, 800, 1200, 1600])
      button.dispatchEvent(Object.defineProperty(new MouseEvent('click'), 'timeStamp', { value: time }));
  });
  await expect(tempo).toHaveValue('150');
  await editor.menu('undo');
  await expect(tempo).toHaveValue('100');
});

test('the loops of music are listed with their positions', async ({ start, at }) => {
  const phrase = tune([0, 7, 4, 12, 9, 2], 120, RATE);
  const editor = await start(await makeFile(at('tune.wav'), {}, joined(phrase, phrase, phrase, phrase)));
  await editor.drawn();
  await editor.press('f');
  const rows = editor.page.getByRole('listbox', { name: 'Loop candidates' }).getByRole('option');
  await expect(rows).toHaveText([/0:0\d\.\d+ *\+9.00 s/, /\+6.00 s/, /\+3.00 s/]);
  await editor.review('music-loops');
});

test('Detect finds the pauses of a noisy talk', async ({ start, at }) => {
  const editor = await start(await makeFile(at('talk.wav'), {}, talk([1, 2, 1, 0.2, 1, 1.5, 1], RATE, 0.02)));
  await editor.button('Detect').click();
  await editor.field('What to add').selectOption('Regions between silences');
  await expect(editor.button('Add 3 regions')).toBeEnabled();
});
