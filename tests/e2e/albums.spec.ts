import { readdirSync } from 'node:fs';
import { expect, info, test } from './editor.ts';
import { makeFile, marker } from './recordings.ts';

test("a pasted track list makes a record's side into finished tracks", async ({ start, at }) => {
  const samples = Float32Array.from({ length: 176_400 }, (_, n) => Math.sin(n / 20) / 2);
  const metadata = { markers: [marker(1, 88_200, '')], tags: { title: 'Long Player' } };
  const editor = await start(await makeFile(at('side.wav'), { container: 'wav' }, samples, metadata));
  const table = editor.page.getByRole('grid', { name: 'Markers' });
  await editor.app.evaluate(({ clipboard }) => clipboard.writeText('1. Ann - One\n2. Bob - Two'));
  await table.focus();
  await editor.press('Mod+v');
  await expect(table.getByRole('row')).toHaveText([/Artist/, /One.*Ann/, /Two.*Bob/]);
  await editor.press('Mod+z');
  await expect(table.getByRole('row')).toHaveCount(2);

  await editor.select(0, 1000);
  await editor.press('Mod+c');
  await table.focus();
  await editor.press('Mod+v');
  await editor.page.getByRole('button', { name: 'The list' }).click();
  await table.getByRole('gridcell', { name: 'Bob' }).dblclick();
  await editor.enter('Cy');
  await editor.review('album-tracks');

  await editor.menu('exportSlices');
  await editor.confirm('Export to folder…', at(''));
  await expect
    .poll(() => readdirSync(at('')).filter((name) => /^\d.*\.wav$/.test(name)))
    .toEqual(['01 One.wav', '02 Two.wav']);
  expect(info(at('02 Two.wav')).tags).toEqual({ title: 'Two', artist: 'Cy', album: 'Long Player', track: '2/2' });
});
