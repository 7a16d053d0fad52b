import { readFileSync } from 'node:fs';
import { samplesOf } from '../support/audio.ts';
import { expect, info, markersIn, test } from './editor.ts';
import { makeFile, marker, RATE, tone } from './recordings.ts';

const sameSound = async (a, b) =>
  Buffer.from((await samplesOf(a)).buffer).equals(Buffer.from((await samplesOf(b)).buffer));

test('an MP3 is played and marked with no new coding, and a cut of it can be saved without loss', async ({
  start,
  at,
}) => {
  const path = await makeFile(at('talk.mp3'), { container: 'mp3' }, tone(3 * RATE), {
    markers: [marker(1, 100_001, 'Late')],
  });
  const before = readFileSync(path);
  const editor = await start(path);
  await editor.drawn();
  await editor.press('Space');
  await expect.poll(editor.frame).toBeGreaterThan(0);
  await editor.press('Space');
  await editor.goTo('1001');
  await editor.press('m');
  await editor.save();
  expect(markersIn(path).map(([position]) => position)).toEqual([1001, 100_001]);
  expect(await sameSound(readFileSync(path), before)).toBe(true);

  await editor.select('2000', '3000');
  await editor.press('Delete', 'Mod+s');
  await expect(editor.dialog).toContainText('loses some quality');
  await editor.review('lossy-save');
  await editor.confirm('Save');
  expect(info(path)).toMatchObject({ encodingName: '128 kbps MP3', frames: 3 * RATE - 1000 });
  // Undo gives the old packets back, and no third generation.
  await editor.press('Mod+z');
  await editor.save();
  expect(await sameSound(readFileSync(path), before)).toBe(true);

  await editor.select('2000', '3000');
  await editor.press('Delete', 'Mod+s');
  await editor.dialog.getByRole('button', { name: 'Use WAV' }).click();
  await editor.confirm('Save as…', at('talk.wav'));
  expect(info(at('talk.wav'))).toMatchObject({ encoding: 'float32', frames: 3 * RATE - 1000 });
  expect(await sameSound(readFileSync(path), before)).toBe(true);
});

test('a folder of lossy files is a table, joins into a book, and a file exports at a chosen quality', async ({
  start,
  at,
}) => {
  await makeFile(at('book', '2.opus'), { container: 'opus', sampleRate: 48000 }, tone(48000), {
    tags: { title: 'First' },
  });
  await makeFile(at('book', '10.ogg'), { container: 'ogg', sampleRate: 48000 }, tone(48000));
  const editor = await start(at('book'));
  await expect(editor.page.locator('canvas[data-drawn]')).toHaveCount(2);
  await editor.answer(at('all.mp3'));
  await editor.menu('joinBook');
  await expect(editor.notices).toContainText('Joined 2 files into all.mp3');
  expect(markersIn(at('all.mp3'))).toEqual([
    [0, 'First'],
    [48000, '10'],
  ]);

  await editor.menu('openRows');
  await editor.drawn();
  await editor.press('Mod+e');
  await editor.dialog.getByLabel('Container').selectOption('MP3');
  await editor.dialog.getByLabel('Quality').selectOption('96 kbps');
  await editor.review('lossy-export');
  await editor.confirm('Export…', at('first.mp3'));
  expect(info(at('first.mp3'))).toMatchObject({ encodingName: '96 kbps MP3', frames: 48000 });
});
