import { readFileSync, writeFileSync } from 'node:fs';
import { expect, info, test } from './editor.ts';
import { makeFile, tone } from './recordings.ts';

/** One red pixel, on a screen of this width. */
const gif = (width) =>
  Buffer.from(`4749463839610${width}000100800000ff00000000002c00000000010001000002024401003b`, 'hex');

test('a dropped image becomes the cover, and Undo brings the old one back after a save', async ({ start, at }) => {
  const path = await makeFile(at('a.aif'), {}, tone(1000));
  for (const width of [1, 2]) writeFileSync(at(`${width}.gif`), gif(width));
  writeFileSync(at('text.png'), 'no image');
  const editor = await start(path);
  await editor.drawn();
  const cover = editor.page.getByAltText('Cover art');
  for (const width of [1, 2]) {
    await editor.drop(at(`${width}.gif`));
    await expect(cover).toHaveJSProperty('naturalWidth', width);
    await editor.press('Mod+s');
    await expect(editor.unsaved).toBeHidden();
    expect(readFileSync(path).includes(gif(width))).toBe(true);
  }
  await editor.press('Mod+z');
  await expect(cover).toHaveJSProperty('naturalWidth', 1);
  await editor.field('Artist').fill('Ann; Bob');
  await editor.press('Mod+s');
  await expect(editor.unsaved).toBeHidden();
  expect(readFileSync(path).includes(gif(1))).toBe(true);
  expect(info(path).tagLists).toEqual({ artist: ['Ann', 'Bob'] });
  const chooser = editor.page.waitForEvent('filechooser');
  await editor.button('Choose a cover').click();
  await (await chooser).setFiles(at('text.png'));
  await expect(editor.notices).toContainText('text.png: it is not a JPEG');
  await cover.scrollIntoViewIfNeeded();
  await editor.review('cover');
});
