import { readdirSync, readFileSync } from 'node:fs';
import { DEFAULT_INSTRUMENT } from '../../shared/model/metadata.ts';
import { samplesOf } from '../support/audio.ts';
import { hertzOf } from '../support/notes.ts';
import { expect, info, test } from './editor.ts';
import { makeFile, RATE, tone } from './recordings.ts';
import { tableOf } from './table.ts';
import { tap } from './tap.ts';

/** Half a second, with a loop of whole periods and `excess` frames. */
function makeNote(path, note, { sampleRate = RATE, excess = 0 } = {}) {
  const period = sampleRate / hertzOf(note);
  const loops = [{ start: 8000, end: 8000 + Math.round(40 * period) + excess, mode: 'forward' }];
  return makeFile(path, { container: 'wav', sampleRate }, tone(RATE / 2, period), {
    loops,
    instrument: DEFAULT_INSTRUMENT,
  });
}

/** The note of a sine that is heard at 48 kHz, to a tenth of a semitone. */
function noteOf(samples) {
  const rises = samples.flatMap((value, at) => (value > 0 && samples[at - 1] <= 0 ? at : []));
  return Math.round(690 + 120 * Math.log2((48000 * (rises.length - 1)) / (rises.at(-1) - rises[0]) / 440)) / 10;
}

test('a folder is mapped, played, edited on the keyboard, exported and unpacked', async ({ start, at }) => {
  await makeNote(at('organ', 'A3.wav'), 57.3);
  await makeNote(at('organ', 'A4 pp.wav'), 69, { sampleRate: 32000 });
  await makeNote(at('organ', 'A4 ff rr1.wav'), 69);
  await makeNote(at('organ', 'A4 ff rr2.wav'), 69);
  await makeNote(at('organ', 'A5.wav'), 81);
  await makeFile(at('organ', 'room.wav'), { container: 'wav' }, new Float64Array(9000));
  const editor = await start(at('organ'));
  const { page } = editor;
  const pane = page.getByRole('region', { name: 'Instrument' });
  const zone = (name) => pane.getByRole('option', { name });
  await tableOf(editor).read();
  await expect(pane).toBeHidden();
  // A machine with no MIDI system fails too, but in another way.
  const isRefused = (sysex) =>
    page.evaluate(
      (sysex) =>
        navigator.requestMIDIAccess({ sysex }).then(
          () => false,
          ({ name }) => /NotAllowed|Security/.test(name),
        ),
      sysex,
    );
  expect(await isRefused(false)).toBe(false);
  expect(await isRefused(true)).toBe(true);
  const heard = await tap(editor);
  await page.evaluate(() => {
    window.input = { name: 'Test keys', state: 'connected', close() {} };
    navigator.requestMIDIAccess = async () => ({ inputs: new Map([['1', window.input]]) });
  });
  const midi = (...data) => page.evaluate((data) => window.input.onmidimessage({ data }), data);
  await editor.menu('showZones');
  await expect(pane.getByRole('status')).toHaveText('4 zones', { timeout: 30_000 });
  await expect(pane).toContainText('1 not placed');

  // The sample is 30 cents sharp, and would have ended without its loop.
  await page.keyboard.down('a');
  await page.waitForTimeout(700);
  await expect.poll(async () => noteOf(await heard())).toBe(60);
  await page.keyboard.up('a');
  await expect.poll(async () => noteOf(await heard())).toBeNaN();
  await pane.locator('[data-note="84"]').hover();
  await page.mouse.down();
  await expect.poll(async () => noteOf(await heard())).toBe(84);
  await page.mouse.up();
  await midi(0x90, 71, 20);
  await expect(zone('A4 pp')).toHaveClass(/sounding/);
  await expect.poll(async () => noteOf(await heard())).toBe(71);
  await midi(0x80, 71, 0);

  const { width } = await pane.getByRole('listbox').boundingBox();
  const box = await zone('A3').boundingBox();
  await page.mouse.move(box.x + box.width - 2, box.y + 40);
  await page.mouse.down();
  await page.mouse.move(box.x + box.width - 2 - (2 * width) / 128, box.y + 40, { steps: 3 });
  await page.mouse.up();
  await expect(zone('A3')).toHaveAccessibleName('A3.wav: root A3, C-1 to C4, velocity 1 to 127');
  await editor.press('Mod+z');
  await expect(zone('A3')).toHaveAccessibleName(/to D4/);
  await expect(editor.unsaved).toBeHidden();
  await editor.press('Mod+Shift+z', 'PageDown', 'PageDown', 'Shift+ArrowRight', 'Alt+ArrowDown', 'Alt+ArrowDown');
  await expect(zone('A4 ff')).toHaveAccessibleName(/C♯4 to D♯5, velocity 63 to 127/);
  await expect(pane.getByRole('status')).toHaveText('4 zones, 1 gap, 1 overlap');
  await editor.review('instrument');

  await editor.menu('exportInstrument');
  await editor.button('Save and export').click();
  await expect(editor.dialog.getByRole('status')).toHaveText('5 samples, 1 not placed', { timeout: 30_000 });
  await editor.field('Instrument').and(page.locator('select')).selectOption('SoundFont 2');
  await expect(editor.dialog).toContainText('It is a round robin');
  await editor.review('instrument-export');
  await editor.field('Instrument').and(page.locator('select')).selectOption('SFZ');
  await editor.addStep('gain', { Gain: '-6' });
  await editor.answer(at('Organ.sfz'));
  await editor.button('Export…').click();
  await expect(editor.dialog).toContainText('Wrote Organ.sfz', { timeout: 30_000 });
  await editor.confirm('Done');
  expect(readFileSync(at('Organ.sfz'), 'utf8')).toContain(
    'lokey=61 hikey=75 pitch_keycenter=69 lovel=63 hivel=127 seq_length=2',
  );
  expect(Math.max(...(await samplesOf(readFileSync(at('Organ samples', 'A5.wav')))))).toBeCloseTo(0.3, 2);

  await editor.app.evaluate(
    ({ dialog }, [input, filePath]) => {
      dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [input] });
      dialog.showSaveDialog = async () => ({ canceled: false, filePath });
    },
    [at('Organ.sfz'), at('back')],
  );
  await editor.menu('unpackInstrument');
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('back');
  await expect(tableOf(editor).names).toHaveCount(5);
  expect(info(at('back', 'A3.wav')).instrument).toMatchObject({ rootNote: 57, detune: -30, highNote: 60 });
});

test('Crossfade in the table mends only the loops that click', async ({ start, at }) => {
  await makeNote(at('notes', 'clean.wav'), 69 + 12 * Math.log2(441 / 440));
  await makeNote(at('notes', 'clicks.wav'), 69, { excess: 30 });
  const editor = await start(at('notes'));
  await tableOf(editor).read();
  await editor.menu('selectAll');
  await editor.button('Crossfade').click();
  await editor.button('Export 2 files').click();
  await editor.confirm('Done');
  const soundOf = (folder, name) => samplesOf(readFileSync(at(folder, name)));
  const changed = [];
  for (const name of readdirSync(at('notes')))
    if (String(await soundOf('notes', name)) !== String(await soundOf('notes exported', name))) changed.push(name);
  expect(changed).toEqual(['clicks.wav']);
});
