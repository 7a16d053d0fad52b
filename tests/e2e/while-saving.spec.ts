// Keys that come while a save or another job is still running.
import { once } from 'node:events';
import { expect, info, markersIn, test } from './editor.ts';
import { hold } from './hold.ts';
import { makeFile, RATE, tone } from './recordings.ts';
import { tableOf } from './table.ts';

test('a second save, Save as, closing and quitting each wait for the save that is running', async ({ start, at }) => {
  const [first, second] = await Promise.all(['a.aif', 'b.aif'].map((name) => makeFile(at(name), {}, tone(RATE))));
  const editor = await start(first, second);
  const shown = editor.page.getByRole('navigation').locator('[aria-current=true]');
  await expect(shown).toHaveText('b.aif');
  async function duringSave(before, during) {
    const save = await hold(editor, 'save');
    await editor.waveform.focus();
    await editor.press(...before, 'Mod+s');
    await save.reached();
    await editor.press(...during);
    await editor.painted();
    await expect(editor.dialog).toBeHidden();
    await save.release();
  }

  await duringSave(['m'], ['Mod+z', 'Mod+s', 'Mod+Shift+s']);
  await expect(editor.dialog).toContainText('Save as');
  expect(markersIn(second)).toEqual([]);
  await editor.confirm('Cancel');

  await duringSave(['Shift+O'], ['End', 'm', 'Mod+s', 'Mod+w', 'Mod+w']);
  await expect(shown).toHaveText('a.aif');
  expect(markersIn(second).map(([position]) => position)).toEqual([RATE]);
  await expect(editor.notices.getByRole('alert')).toHaveCount(0);

  const save = await hold(editor, 'save');
  await editor.press('m', 'Mod+s');
  await save.reached();
  const ended = once(editor.process, 'exit');
  await editor.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close());
  await expect.poll(() => save.tasksOf('closeWindow')).toHaveLength(1);
  await save.release();
  await ended;
  expect(markersIn(first)).toEqual([[0, 'Marker 1']]);
});

test('a folder is saved again and closed after the save that is running', async ({ start, at }) => {
  const path = await makeFile(at('kit', 'a.aif'), {}, tone(RATE));
  const editor = await start(at('kit'));
  const save = await hold(editor, 'saveRows');
  await tableOf(editor).click('a.aif', 'Title');
  await editor.enter('One');
  await editor.press('Mod+s');
  await save.reached();
  await editor.enter('Two');
  await editor.press('Mod+s', 'Mod+w');
  await save.release();
  await expect(editor.button('Open a sample')).toBeVisible();
  expect(info(path).tags.title).toBe('Two');
});

test('closing a tab stops its search', async ({ start, at }) => {
  const editor = await start(await makeFile(at('a.aif'), {}, tone(RATE)));
  const search = await hold(editor, 'searchLoops');
  await editor.drawn();
  await editor.press('f');
  await search.reached();
  await editor.press('Mod+w');
  const [task] = await search.tasksOf('searchLoops');
  await expect.poll(() => search.tasksOf('cancel')).toContain(task);
  await search.release();
  await expect(editor.page.getByRole('progressbar')).toHaveCount(0);
  await expect(editor.notices.getByRole('alert')).toHaveCount(0);
});
