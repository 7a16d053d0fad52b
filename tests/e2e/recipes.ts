// Follows the steps that docs/recipes.md gives for the window. The packaged app is put through them too.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { earmark } from '../support/command.ts';
import { tenKinds } from '../support/spec-bytes.ts';
import { expect, info, markersIn, test } from './editor.ts';
import { makeFile, RATE, repeatingTune, tone, TUNE_FRAMES } from './recordings.ts';

const WAV = { container: 'wav' };
const inDialog = (editor, label) => editor.dialog.getByLabel(label, { exact: true });

async function applyStep(editor, words) {
  await editor.press('Mod+k');
  await editor.page.keyboard.type(words);
  await editor.press('Enter');
  await expect(editor.button('Apply')).toBeEnabled();
  await editor.review(`recipe-${words.replace(' ', '-')}`);
  await editor.button('Apply').click();
  await expect(editor.button('Apply')).toBeHidden();
}

async function exportFor(editor, target, path) {
  await editor.press('Mod+e');
  await inDialog(editor, 'Make it for').selectOption(target);
  await expect(editor.dialog).toContainText(`The result is ready for ${target}`);
  await editor.review(`recipe-${target.toLowerCase().replace(' ', '-')}`);
  await editor.confirm('Export…', path);
}

export function followTheRecipes() {
  test('recipe: a folder of AIFFs is converted with its markers', async ({ start, at }) => {
    mkdirSync(at('aiffs'));
    writeFileSync(at('aiffs', 'piano.aif'), tenKinds());
    const editor = await start(at('aiffs'));
    await expect(editor.page.getByRole('rowheader')).toHaveCount(1);
    await editor.menu('batch');
    await inDialog(editor, 'Container').selectOption('WAV');
    await editor.button('Export 1 file').click();
    await expect(editor.dialog).toContainText('1 written');
    await editor.review('recipe-folder');
    expect(markersIn(at('aiffs exported', 'piano.wav'))).toEqual(markersIn(at('aiffs', 'piano.aif')));
  });

  test('recipe: a podcast is recorded, tightened and delivered', async ({ start, at }) => {
    const voice = await makeFile(at('voice.wav'), WAV, tone(20 * RATE).fill(0, RATE, 3 * RATE));
    const editor = await start(
      '--use-fake-device-for-media-stream',
      `--use-file-for-fake-audio-capture=${voice}`,
      '--disable-features=AudioServiceSandbox',
    );
    const recorded = async () => Number((await editor.page.getByTestId('recorded').innerText()).split(':')[1]);
    await editor.press('Mod+r');
    await expect.poll(recorded, { intervals: [50] }).toBeGreaterThan(3.5);
    await editor.press('m');
    await expect.poll(recorded, { intervals: [50] }).toBeGreaterThan(4.5);
    const seconds = await recorded();
    await editor.press('Mod+r');
    await expect(editor.page.getByRole('img', { name: 'The take so far' })).toBeHidden();
    await editor.drawn();
    await applyStep(editor, 'shorten pauses');
    await editor.field('Title').fill('Episode 12');
    await exportFor(editor, 'Podcast', at('episode.mp3'));
    const { tags, markers, frames, sampleRate } = info(at('episode.mp3'));
    expect(tags.title).toBe('Episode 12');
    expect(markers.filter(({ name }) => !name.startsWith('Dropout'))).toHaveLength(1);
    expect(frames / sampleRate).toBeLessThan(seconds - 0.5);
    expect(earmark(['check', at('episode.mp3'), '--for', 'podcast']).status).toBe(0);
  });

  test('recipe: a record is restored and split into tagged tracks', async ({ start, at }) => {
    const side = tone(6 * RATE);
    side[RATE] += 0.4;
    const editor = await start(await makeFile(at('side.wav'), WAV, side));
    await editor.drawn();
    await applyStep(editor, 'declick');
    await expect(editor.unsaved).toBeVisible();
    writeFileSync(at('tracks.txt'), '0:00 First Song\n0:03 Second Song\n');
    await editor.drop(at('tracks.txt'));
    await expect(editor.markerRows).toHaveCount(2);
    await editor.field('Title').fill('The Album');
    await editor.field('Artist').fill('The Band');
    await editor.menu('exportSlices');
    await inDialog(editor, 'Split by').selectOption('tracks');
    await expect(editor.dialog).toContainText('02 Second Song.wav');
    await editor.review('recipe-record');
    await editor.confirm('Export to folder…', at('album'));
    expect(readdirSync(at('album'))).toEqual(['01 First Song.wav', '02 Second Song.wav']);
    expect(info(at('album', '02 Second Song.wav')).tags).toMatchObject({
      artist: 'The Band',
      album: 'The Album',
      track: '2/2',
    });
  });

  test('recipe: an instrument is made from notes', async ({ start, at }) => {
    for (const [name, hertz] of Object.entries({ low: 220, high: 440 }))
      await makeFile(at('notes', `${name}.wav`), WAV, tone(2 * RATE, RATE / hertz));
    const editor = await start(at('notes'));
    await expect(editor.page.getByRole('rowheader')).toHaveCount(2);
    await editor.press('Mod+a');
    await editor.button('Find loops').click();
    await expect(editor.page.getByRole('gridcell', { name: 'clean', exact: true })).toHaveCount(2);
    await editor.menu('exportInstrument');
    await editor.button('Save and export').click();
    await expect(editor.dialog.getByRole('status')).toHaveText('2 samples');
    await editor.review('recipe-instrument');
    await editor.answer(at('organ.sfz'));
    await editor.button('Export…').click();
    await expect(editor.dialog).toContainText('Wrote organ.sfz');
    expect(readFileSync(at('organ.sfz'), 'utf8')).toMatch(/lokey=63 hikey=127 pitch_keycenter=69 .*loop_continuous/);
  });

  test('recipe: music is looped for a game', async ({ start, at }) => {
    const editor = await start(await makeFile(at('theme.wav'), WAV, repeatingTune()));
    await editor.drawn();
    await editor.press('f');
    await expect(
      editor.page.getByRole('listbox', { name: 'Loop candidates' }).getByRole('option').first(),
    ).toBeVisible();
    await editor.review('recipe-music');
    await editor.press('Enter');
    await expect(editor.unsaved).toBeVisible();
    await exportFor(editor, 'RPG Maker', at('theme.ogg'));
    const [{ start: first, end }] = info(at('theme.ogg')).loops;
    expect((end - first) % TUNE_FRAMES).toBe(0);
  });

  test("recipe: a day's recordings are checked and handed over", async ({ start, at }) => {
    await makeFile(at('day4', 'T01.wav'), WAV, tone(RATE));
    earmark(['set', at('day4', 'T01.wav'), '--scene', '12A', '--take', '3']);
    const editor = await start(at('day4'));
    await expect(editor.page.getByRole('gridcell', { name: '12A', exact: true })).toBeVisible();
    await editor.press('Mod+a');
    await editor.button('Circle takes').click();
    await editor.review('recipe-day');
    await editor.save();
    await editor.answer(at('report.pdf'));
    await editor.menu('saveSoundReport');
    await expect.poll(() => existsSync(at('report.pdf'))).toBe(true);
    await editor.answer(at('day4', 'checksums.md5'));
    await editor.menu('saveManifest');
    await expect.poll(() => spawnSync('md5sum', ['-c', 'checksums.md5'], { cwd: at('day4') }).status).toBe(0);
    expect(readFileSync(at('day4', 'T01.wav'), 'latin1')).toContain('<CIRCLED>TRUE');
  });
}
