// Damage is named in the Levels tab and in the folder table, and both offer its repair.
import { chords, clipped, gapsIn, withGaps, withHum } from '../shared/processing/damage.ts';
import { expect, info, test } from './editor.ts';
import { makeFile, RATE } from './recordings.ts';
import { tableOf } from './table.ts';

const WAV = { container: 'wav', encoding: 'pcm24' };
const song = () => chords(4 * RATE, RATE);
const damaged = () => withGaps(clipped(withHum(song(), RATE, 50)), gapsIn(2 * RATE, RATE));

test('the Levels tab names damage, and its buttons mend it', async ({ at, start }) => {
  const path = await makeFile(at('tape.wav'), WAV, damaged());
  const editor = await start(path);
  await editor.drawn();
  await editor.press('Mod+7');
  const levels = editor.page.getByRole('region', { name: 'Levels' });
  const figure = (name) => levels.locator(`dt:text-is("${name}") + dd`);
  const offer = (name) => levels.getByRole('button', { name });
  await expect(figure('Clipping')).toHaveText(/^at -\d+\.\d dBFS$/);
  await expect(figure('Dropouts')).toHaveText('3');
  await expect(figure('Hum')).toHaveText(/^50\.0 Hz at -\d+ dBFS$/);
  await editor.review('levels-damage');

  await offer('Repair gaps').click();
  await editor.page.getByLabel('Only mark the places').check();
  await editor.review('repair-form');
  await editor.button('Apply').click();
  await expect(editor.unsaved).toBeVisible();
  await editor.save();
  expect(info(path).markers.map(({ name }) => name)).toEqual(['Dropout 1', 'Dropout 2', 'Dropout 3']);

  for (const [name, row] of [
    ['Declip', 'Clipping'],
    ['Repair gaps', 'Dropouts'],
    ['Dehum', 'Hum'],
  ]) {
    await editor.press('Mod+7');
    await offer(name).click();
    await editor.button('Apply').click();
    await expect(figure(row)).toHaveText('none', { timeout: 30_000 });
  }
  await expect(levels.getByRole('button')).toHaveCount(0);
});

test('the folder table names damage, and exports repaired files', async ({ at, start }) => {
  await makeFile(at('tapes', 'bad.wav'), WAV, damaged());
  await makeFile(at('tapes', 'good.wav'), WAV, song());
  const editor = await start();
  await editor.answer(at('tapes'));
  await editor.button('Open a folder').click();
  const { addColumns, shows, click } = tableOf(editor);
  await addColumns('Damage');
  await shows('bad', 'Damage', 'clipping, 3 dropouts, hum');
  await shows('good', 'Damage', 'none');
  await click('good', 'Length');
  await expect(editor.button('Repair')).toBeHidden();
  await click('bad', 'Length');
  await editor.review('folder-damage');
  await editor.button('Repair').click();
  await editor.button('Export 1 file').click();
  await expect(editor.dialog).toContainText('1 written', { timeout: 30_000 });
  await editor.confirm('Done');
  await editor.answer(at('tapes exported'));
  await editor.menu('openFolder');
  await expect(editor.page.locator('button[aria-current=true]')).toContainText('tapes exported');
  await addColumns('Damage');
  await shows('bad', 'Damage', 'none');
});
