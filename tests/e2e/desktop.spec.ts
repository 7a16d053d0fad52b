import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { resizePage } from '../../build/drive-window.ts';
import { sandboxSwitches } from '../../electron/cli/launch-editor.ts';
import { builtScript, packageRoot } from '../../electron/package-files.ts';
import { expect, markersIn, test } from './editor.ts';
import { makeFile, makeSparseWav, tone } from './recordings.ts';

const closeWindow = ({ app }) => app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close());
const quit = (editor) => Promise.all([once(editor.process, 'exit'), closeWindow(editor)]);

test('a second start hands its file to the first, where each tab keeps its own edits', async ({ start, at }) => {
  const editor = await start(await makeFile(at('one.aif'), {}, tone(1000)));
  await makeFile(at('two.aif'), {}, tone(1000));
  await editor.press('m');
  const executable = await editor.app.evaluate(() => process.execPath);
  const args = [...sandboxSwitches(), packageRoot(), `--user-data-dir=${at('data')}`, 'two.aif', 'one.aif', 'two.aif'];
  expect(spawnSync(executable, args, { cwd: at() }).status).toBe(0);
  const tabs = editor.page.getByRole('navigation').getByRole('listitem');
  await expect(tabs).toHaveText(['one.aif', 'two.aif']);
  await expect(editor.markerRows).toHaveCount(0);
  await tabs.first().getByText('one.aif').click();
  await expect(editor.markerRows).toHaveCount(1);
  await editor.press('Control+Tab');
  await expect(editor.markerRows).toHaveCount(0);
});

test('a tap of Alt is left to the menu bar, but the Alt of a nudge is not', async ({ start, at }) => {
  const editor = await start(await makeFile(at('a.aif'), {}, tone(1000)));
  await editor.page.evaluate(() => {
    window.kept = [];
    addEventListener('keyup', (event) => event.key === 'Alt' && window.kept.push(event.defaultPrevented));
  });
  await editor.press('Alt+ArrowRight', 'Alt');
  expect(await editor.page.evaluate(() => window.kept)).toEqual([true, false]);
});

test('closing asks about each unsaved file, and does as it is told', async ({ start, at }) => {
  const paths = [await makeFile(at('keep.aif'), {}, tone(1000)), await makeFile(at('drop.aif'), {}, tone(1000))];
  const editor = await start(...paths);
  await expect(editor.page.getByRole('heading', { name: 'drop.aif' })).toBeAttached();
  await editor.press('m', 'Control+Tab', 'm', 'Mod+w');
  await editor.review('question');
  await editor.confirm('Cancel');
  await expect(editor.unsaved).toHaveCount(2);

  await closeWindow(editor);
  await expect(editor.dialog).toContainText('keep.aif');
  await editor.press('Enter');
  await expect(editor.dialog).toContainText('drop.aif');
  // The window is gone before the click can report back.
  await Promise.all([
    once(editor.process, 'exit'),
    editor
      .button('Don’t save')
      .click()
      .catch(() => {}),
  ]);
  expect(paths.map(markersIn)).toEqual([[[0, 'Marker 1']], []]);
  expect(readdirSync(at('data', 'recovery'))).toEqual([]);
});

test('the window’s size, its options and the recent files are remembered', async ({ start, at }) => {
  const first = await start(await makeFile(at('again.aif'), {}, tone(1000)));
  await resizePage(first, 1111, 700);
  await first.menu('darkTheme');
  await first.press('Shift+Z', 'F1');
  await expect(first.dialog).toContainText('Add marker and name it');
  await first.review('shortcuts');
  await resizePage(first, 1111, 700);
  await quit(first);

  const second = await start();
  expect(await second.page.evaluate(() => [innerWidth, matchMedia('(prefers-color-scheme: dark)').matches])).toEqual([
    1111,
    true,
  ]);
  await expect(second.waveform).toBeVisible();
  await second.press('Mod+w');
  await second.review('recent');
  await second.page.getByRole('button', { name: 'again.aif' }).click();
  await expect(second.button('Snap to zero crossings')).toHaveAttribute('aria-pressed', 'true');
});

test('the tabs and folders that were open come back, after quitting and after a crash', async ({ start, at }) => {
  const paths = await Promise.all(
    ['a', 'b', 'gone', 'kit/c'].map((name) => makeFile(at(`${name}.aif`), {}, tone(1000))),
  );
  const first = await start(at('kit'), ...paths.slice(0, 3));
  const tabs = (editor) => editor.page.getByRole('navigation').locator('[aria-current]');
  const front = (editor) => editor.page.getByRole('navigation').locator('[aria-current=true]');
  await first.button('a.aif').click();
  await expect(front(first)).toHaveText('a.aif');
  await quit(first);
  rmSync(paths[2]);

  const second = await start();
  await expect(tabs(second)).toHaveText(['kit', 'a.aif', 'b.aif']);
  await expect(front(second)).toHaveText('a.aif');
  await second.press('Mod+w');
  await expect.poll(() => JSON.parse(readFileSync(at('data', 'settings.json'), 'utf8')).tabs.open).toHaveLength(2);
  await second.kill();

  const third = await start(paths[3]);
  await expect(tabs(third)).toHaveText(['kit', 'b.aif', 'c.aif']);
  await expect(front(third)).toHaveText('c.aif');
  await tabs(third).first().click();
  await expect.poll(() => JSON.parse(readFileSync(at('data', 'settings.json'), 'utf8')).tabs.front).toBe(at('kit'));
  await quit(third);
  await expect(front(await start())).toHaveText('kit');
});

test('a change on disk is noticed, and is never saved over unasked', async ({ start, at }) => {
  const path = await makeFile(at('shared.aif'), {}, tone(1000));
  const editor = await start(path);
  const changeOutside = (name) =>
    execFileSync(process.execPath, [builtScript('cli'), 'markers', 'add', path, '--at', '7', '--name', name]);
  await editor.drawn();
  changeOutside('Theirs');
  await editor.button('Reload').click();
  await expect(editor.markerRows).toHaveText([/Theirs/]);

  await editor.press('m');
  changeOutside('Theirs again');
  await editor.press('Mod+s');
  await expect(editor.notices).toContainText('changed on disk');
  await editor.review('changed');
  expect(markersIn(path).map(([, name]) => name)).toEqual(['Theirs', 'Theirs again']);
  await editor.button('Keep my edits').click();
  await expect(editor.button('Reload')).toBeHidden();
  await editor.save();
  expect(markersIn(path).map(([, name]) => name)).toEqual(['Marker 2', 'Theirs', 'Theirs again']);
});

test('a long file’s peaks come from the cache next time, also after its markers were saved', async ({ start, at }) => {
  const path = makeSparseWav(at('long.wav'), 1000, 48000);
  const first = await start(path);
  const entries = () =>
    (existsSync(at('data', 'peaks')) ? readdirSync(at('data', 'peaks')) : []).filter((name) => name.endsWith('.peaks'));
  await expect.poll(entries).toHaveLength(1);
  await first.press('m');
  await first.save();
  await quit(first);
  const { ino } = statSync(at('data', 'peaks', entries()[0]));

  const second = await start(path);
  await second.drawn();
  await quit(second);
  // A second scan would have written the entry anew.
  expect(entries().map((name) => statSync(at('data', 'peaks', name)).ino)).toEqual([ino]);
});
