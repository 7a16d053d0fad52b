// A day of production sound, finished in the table; and a plain file, which shows none of it.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, info, test } from './editor.ts';
import { makeFile, marker, RATE, tone } from './recordings.ts';
import { tableOf } from './table.ts';

async function makeDay(at) {
  for (const take of [1, 2, 3]) {
    const note = ['', '<b>Plane</b> & wind at the end; the second half of the line is clean', 'Best'][take - 1];
    await makeFile(at('day', `12A_T${take}.wav`), { container: 'wav' }, tone(RATE), {
      production: { project: 'Harbour', scene: '12A', take: `${take}`, tape: 'D04', note, tracks: ['Boom'] },
      timecode: { rate: '25/1', dropFrame: false, timeReference: (36000 + 60 * take) * RATE },
    });
  }
}

test('takes are circled and offset, and get a report and checksums; columns are kept by folder', async ({
  start,
  at,
}) => {
  await makeDay(at);
  await makeFile(at('bats', 'call.wav'), { container: 'wav' }, tone(RATE), {
    guano: { Timestamp: '2024-05-01T22:00:00' },
  });
  const editor = await start(at('day'));
  const { grid, click, shows } = tableOf(editor);
  const heads = grid.getByRole('columnheader');
  await shows('T1', 'End timecode', '10:01:01:00');
  await expect(heads.filter({ hasText: /Root note|Loop|Tempo/ })).toHaveCount(0);
  await click('T3', 'Scene');
  await editor.button('Circle takes').click();
  await shows('T3', 'Circled', 'yes');

  await click('T1', 'Timecode');
  await editor.press('F2', 'Mod+a');
  await editor.enter('09:00:00:00');
  await editor.menu('offsetTimecode');
  await editor.dialog.getByLabel('Offset').fill('-01:00:00:02');
  await editor.review('day-offset');
  await editor.confirm('Offset 3 files');
  await shows('T1', 'Timecode', '07:59:59:23');
  await editor.press('Mod+z');
  await shows('T1', 'Timecode', '09:00:00:00');
  await editor.menu('redo');
  await editor.review('day');

  await editor.answer(at('report.pdf'));
  await editor.menu('saveSoundReport');
  await expect.poll(() => existsSync(at('report.pdf')), { timeout: 30_000 }).toBe(true);
  expect(readFileSync(at('report.pdf'), 'latin1')).toMatch(/^%PDF-.*\/Title \(Sound report: day\)/s);
  if (process.env.EARMARK_SHOTS) copyFileSync(at('report.pdf'), join(process.env.EARMARK_SHOTS, 'report.pdf'));

  await editor.answer(at('day', 'checksums.md5'));
  await editor.menu('saveManifest');
  await editor.confirm('Save and export');
  await expect.poll(() => existsSync(at('day', 'checksums.md5')), { timeout: 30_000 }).toBe(true);
  expect(info(at('day', '12A_T3.wav'))).toMatchObject({ circled: true, production: { timecode: '09:02:59:23' } });
  if (process.platform === 'linux')
    expect(String(execFileSync('md5sum', ['-c', 'checksums.md5'], { cwd: at('day') })).match(/: OK/g)).toHaveLength(3);

  await editor.button('Columns').click();
  await editor.dialog.getByLabel('Tape').check();
  await editor.confirm('Done');
  await editor.menu('closeTab');
  await editor.answer(at('bats'));
  await editor.menu('openFolder');
  await shows('call', 'Timestamp', '2024-05-01T22:00:00');
  await expect(heads.filter({ hasText: /Tape|Scene/ })).toHaveCount(0);
  await editor.answer(at('day'));
  await editor.menu('openFolder');
  await shows('T1', 'Tape', 'D04');
});

test('a plain file shows no root note and no code page', async ({ start, at }) => {
  const metadata = { markers: [marker(1, 9000, 'Verse')], tags: { title: 'Björk' } };
  const editor = await start(await makeFile(at('a.wav'), { container: 'wav' }, tone(RATE), metadata));
  await expect(editor.field('Title')).toHaveValue('Björk');
  await expect(editor.field('Root note')).toBeHidden();
  await expect(editor.field('Legacy text')).toBeHidden();
  await editor.review('plain');
});
