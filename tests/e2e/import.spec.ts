import { readdirSync, readFileSync } from 'node:fs';
import { has, run } from '../support/outside.ts';
import { expect, info, markersIn, test } from './editor.ts';

const makeTone = (path, ...args) =>
  run('ffmpeg', ['-v', 'error', '-f', 'lavfi', '-i', 'sine=d=2', '-metadata', 'title=Tone', ...args, path]);

test.skip(!has('ffmpeg'), 'it needs ffmpeg');

test('a Matroska file is imported, survives a kill, and is saved only under a new name', async ({ start, at }) => {
  makeTone(at('a.mka'));
  const before = readFileSync(at('a.mka'));
  const first = await start(at('a.mka'));
  await first.drawn();
  await expect(first.notices).toContainText('imported through ffmpeg');
  await first.goTo('1s');
  await first.press('m');
  await expect(first.unsaved).toBeVisible();
  const stored = () =>
    readdirSync(at('data', 'recovery'))
      .filter((name) => name.endsWith('.json'))
      .map((name) => readFileSync(at('data', 'recovery', name), 'utf8'));
  await expect(() => expect(stored().join()).toContain('Marker 1')).toPass({ timeout: 20_000 });
  await first.kill();

  const editor = await start();
  await editor.drawn();
  await editor.press('Mod+s');
  await editor.confirm('Save as…', at('b.wav'));
  expect(info(at('b.wav')).tags.title).toBe('Tone');
  expect(markersIn(at('b.wav'))).toHaveLength(1);
  expect(readFileSync(at('a.mka')).equals(before)).toBe(true);
});

test('MP3 inside a WAV is imported on request, and the import cannot replace it', async ({ start, at }) => {
  makeTone(at('a.wav'), '-c:a', 'libmp3lame');
  const editor = await start(at('a.wav'));
  await editor.button('Import with ffmpeg').click();
  await expect(editor.notices).toContainText('decoded by ffmpeg');
  await editor.drawn();
  await editor.press('Control+Shift+Tab', 'Mod+w');
  await editor.drawn();
  await editor.press('Mod+s');
  await editor.answer(at('a.wav'));
  await editor.dialog.getByRole('button', { name: 'Save as…', exact: true }).click();
  await expect(editor.page.getByText('is never written over')).toBeVisible();
  expect(info(at('a.wav')).decodable).toBe(false);
});
