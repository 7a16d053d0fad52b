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

test('pauses are drawn with their threshold before they are shortened', async ({ start, at }) => {
  const path = await makeFile(at('talk.wav'), {}, talk([1, 2, 1, 0.2, 1, 1.5, 1], RATE, 0.02));
  const editor = await start(path);
  await editor.drawn();
  await editor.menu('step:shorten-pauses');
  await expect(editor.page.getByTestId('removed-audio')).toBeVisible();
  const threshold = editor.page.getByTestId('pause-threshold');
  await expect(threshold).toHaveText(/^-2\d$/);
  await expect(editor.page.getByText(`2 pauses under ${await threshold.textContent()} dBFS`)).toBeVisible();
  await editor.review('pauses');
  await editor.press('Enter');
  await expect(editor.unsaved).toBeVisible();
  await editor.save();
  expect(info(path).frames / RATE).toBeCloseTo(5.2, 2);
});

test('a loop is stretched to a tempo and made to loop whole, and each can be undone', async ({ start, at }) => {
  const tempo = { bpm: 100, beats: 8, metre: { numerator: 4, denominator: 4 } };
  const path = await makeFile(at('drums.wav'), {}, drums(8, 100, RATE), { tempo });
  const editor = await start(path);
  await editor.drawn();
  const field = editor.page.getByRole('textbox', { name: 'Tempo', exact: true });
  await editor.menu('step:tempo');
  await expect(editor.page.getByText('stretched from 100 to 120 BPM')).toBeVisible();
  await editor.press('Enter');
  await expect(field).toHaveValue('120');
  await editor.menu('step:loop-whole');
  await expect(editor.page.getByText("after the loop's end fade")).toBeVisible();
  await editor.press('Enter');
  await expect(editor.page.getByText('0:02.667').first()).toBeVisible();
  await editor.save();
  expect(info(path).loops).toMatchObject([{ start: 0, end: 117_600 }]);
  await editor.menu('undo');
  await editor.save();
  expect(info(path)).toMatchObject({ tempo: 120, beats: 8, frames: 4 * RATE, loops: [] });
});
