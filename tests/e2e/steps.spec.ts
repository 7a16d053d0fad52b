// A step's form, the searchable list, the dialogs' chain and the edits for speech, in the real window.
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { earmark } from '../support/command.ts';
import { samplesOf } from '../support/audio.ts';
import { expect, info, test } from './editor.ts';
import { hold } from './hold.ts';
import { makeFile, makeSparseWav, marker, RATE, tone } from './recordings.ts';
import { tap } from './tap.ts';

const WAV = { container: 'wav' };
const peakOf = (samples) => samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);
const formOf = (editor) => editor.page.getByRole('region', { name: / settings$/ });
const lengthIs = (editor, frames) => expect(editor.waveform).toHaveAttribute('aria-valuemax', String(frames));

async function find(editor, words) {
  await editor.press('Mod+k');
  await editor.field('Step or action').fill(words);
  await editor.press('Enter');
}

function converted(at, input, ...steps) {
  earmark(['convert', input, at('expected.wav'), '--force', ...steps.flatMap((step) => ['--step', step])]);
  return readFileSync(at('expected.wav'));
}

test('a filter is found, heard, drawn and bypassed; its result outlives undo, a save and a kill', async ({
  at,
  start,
}) => {
  const path = await makeFile(at('hum.wav'), WAV, tone(40 * RATE, 441));
  const original = readFileSync(path);
  const [once, twice] = [1, 2].map((count) => converted(at, path, ...Array(count).fill('highpass 100')));
  let editor = await start(path);
  await editor.drawn();
  const heard = await tap(editor);
  const level = async () => peakOf(await heard()) / 32768 / peakOf(tone(441, 441));
  const picture = async () => (await editor.painted(), editor.waveform.evaluate((canvas) => canvas.toDataURL()));
  const dry = await picture();

  await editor.press('Mod+k');
  await editor.page.keyboard.type('high');
  await editor.review('search');
  await editor.enter('pass');
  await expect(formOf(editor).getByRole('textbox').first()).toBeFocused();
  await editor.press('Space');
  await editor.page.keyboard.type('100');
  // A Butterworth filter is 3 dB down at its frequency.
  await expect.poll(level).toBeCloseTo(Math.SQRT1_2, 2);
  await editor.field('Bypass').check();
  await expect.poll(level).toBeCloseTo(1, 2);
  await editor.waveform.focus();
  await editor.press('b');
  await expect.poll(level).toBeCloseTo(Math.SQRT1_2, 2);
  await editor.press('Shift+Space');
  await expect.poll(picture).not.toBe(dry);
  await expect(editor.unsaved).toBeHidden();
  await editor.review('step-form');

  await editor.press('Enter');
  await editor.save();
  expect(readFileSync(path).equals(once)).toBe(true);
  await editor.press('Mod+z');
  await editor.save();
  expect(readFileSync(path).equals(original)).toBe(true);

  await editor.press('F4');
  await expect(editor.unsaved).toBeVisible();
  const stored = () =>
    readdirSync(at('data', 'recovery')).map((name) => readFileSync(at('data', 'recovery', name), 'utf8'));
  await expect.poll(() => existsSync(at('data', 'recovery')) && stored().join()).toContain('processed audio');
  await editor.kill();
  editor = await start();
  await editor.drawn();
  await find(editor, 'highpass');
  await editor.enter('100');
  await expect(editor.page.locator('.status-bar')).toContainText('High-pass filter 100 Hz');
  await expect(editor.page.getByRole('progressbar')).toHaveCount(0);
  await editor.save();
  const [saved, expected] = await Promise.all([readFileSync(path), twice].map((bytes) => samplesOf(bytes)));
  // The command runs both filters in one pass, with no rounding to floats between them.
  expect(peakOf(saved.map((sample, frame) => sample - expected[frame])) * 32768).toBeLessThanOrEqual(1);
});

test('a rendering shows its progress, and leaves nothing when it is cancelled', async ({ at, start }) => {
  const editor = await start(makeSparseWav(at('long.wav'), 4 * 3600, 48_000));
  await editor.menu('step:speed');
  await editor.page.keyboard.type('2');
  await expect(formOf(editor)).toContainText('new length 2:00:00.000');
  await editor.press('Enter');
  const progress = editor.page.getByRole('progressbar', { name: 'Speed 2' });
  await expect.poll(() => progress.evaluate(({ value }) => value)).toBeGreaterThan(0);
  await editor.button('Cancel').click();
  await expect(editor.page.getByText('Cancelled')).toBeVisible();
  await expect(editor.unsaved).toBeHidden();
  expect(readdirSync(at('data', 'sources'))).toEqual([]);
});

test('a tab’s edits become a batch’s chain, and a preset of flags shows as one', async ({ at, start }) => {
  const options = { trim: { start: '50', end: '19000' }, delete: [{ start: '1000', end: '2000' }], fadeIn: '400' };
  mkdirSync(at('data'));
  writeFileSync(at('data', 'presets.json'), JSON.stringify({ version: 1, presets: [{ name: 'Old', options }] }));
  const path = await makeFile(at('takes', 'a.wav'), WAV, tone(RATE), { markers: [marker(1, 5000, 'word')] });
  copyFileSync(path, at('tab.wav'));
  const editor = await start(at('tab.wav'));
  const chain = editor.dialog.getByRole('list', { name: 'Steps' }).getByRole('listitem');
  await editor.drawn();
  await editor.menu('step:reverse');
  await editor.select(100, 200);
  await editor.press('Mod+l', 'Escape', 'Mod+g');
  await editor.enter('-3');
  await editor.save();
  await find(editor, 'use these edits');
  await expect(chain).toHaveText(['Reverse', 'Gain -3 dB']);
  await expect(editor.dialog).toContainText('leaves out 1 edit');
  await editor.answer(at('takes'));
  await editor.button('Choose source folder').click();
  await editor.button('Keep these options as a preset').click();
  await editor.enter('Mine');
  await editor.button('Gain -3 dB').click();
  await editor.review('batch-chain');
  await editor.button('Export 1 file').click();
  await editor.confirm('Done');
  expect(readFileSync(at('takes exported', 'a.wav')).equals(converted(at, path, 'reverse', 'gain -3'))).toBe(true);

  await editor.drop(path);
  await expect(editor.page.getByRole('heading', { name: 'a.wav' })).toBeAttached();
  await editor.press('Mod+e');
  await editor.field('Preset').selectOption('Mine');
  await expect(chain).toHaveText(['Reverse', 'Gain -3 dB']);
  await editor.field('Preset').selectOption('Old');
  await expect(chain).toHaveText(['Delete', 'Fade in 400 frames']);
  await expect(editor.field('Preset')).toHaveValue('Old');
  await editor.confirm('Export…', at('chain.wav'));
  earmark(['convert', path, at('flags.wav'), '--trim', '50..19000', '--delete', '1000..2000', '--fade-in', '400']);
  expect(readFileSync(at('chain.wav')).equals(readFileSync(at('flags.wav')))).toBe(true);
});

test('a cut is heard before it is made, and playback goes on through it', async ({ at, start }) => {
  // Each sample's value is the tenth of a second in which it lies.
  const stairs = Float64Array.from({ length: 60 * RATE }, (_, frame) => Math.floor((10 * frame) / RATE) / 32768);
  const markers = [marker(1, 40 * RATE, 'um', RATE), marker(2, 45 * RATE, 'er', RATE)];
  const editor = await start(await makeFile(at('talk.wav'), WAV, stairs, { markers }));
  const play = editor.button('Play or pause');
  const heard = await tap(editor);
  const tenth = async () => (await heard()).at(-1);
  await editor.drawn();

  await editor.goTo('10s');
  await editor.press('p');
  await expect.poll(tenth, { intervals: [50] }).toBeGreaterThanOrEqual(80);
  expect(await tenth()).toBeLessThan(120);

  await editor.press('Shift+Space');
  await editor.select('1s', '30s');
  await editor.press('Shift+p');
  await expect.poll(tenth, { intervals: [50] }).toBeGreaterThanOrEqual(300);
  await expect.poll(editor.frame, { intervals: [50] }).toBeGreaterThanOrEqual(30 * RATE);
  await expect(editor.unsaved).toBeHidden();

  await editor.press('Shift+Space', 'Space');
  await expect.poll(tenth).toBeLessThan(300);
  await editor.press('Delete');
  await lengthIs(editor, 31 * RATE);
  await expect.poll(tenth).toBeGreaterThanOrEqual(300);
  await expect(play).toHaveAttribute('aria-pressed', 'true');

  await editor.press('Space');
  await editor.markerRows.first().click();
  await editor.markerRows.last().click({ modifiers: ['Shift'] });
  await editor.menu('deleteRegionAudio');
  await lengthIs(editor, 29 * RATE);
});

test('a gain envelope is drawn with the mouse', async ({ at, start }) => {
  const path = await makeFile(at('flat.wav'), { ...WAV, encoding: 'float32' }, new Float64Array(RATE).fill(0.5));
  const editor = await start(path);
  await editor.drawn();
  await editor.select('0.1s', '0.4s');
  await editor.press('e');
  await expect(editor.field('Points')).toHaveValue('0.1s:0,0.4s:0');
  const { y, height } = await editor.page.getByTestId('envelope').boundingBox();
  const [x] = await editor.point(0.25, 0);
  await editor.page.mouse.move(x, y + height / 2);
  await editor.page.mouse.down();
  await editor.page.mouse.move(x, y + 60, { steps: 3 });
  await editor.page.mouse.up();
  await editor.review('envelope');
  const [, seconds, decibels] = /^0.1s:0,([\d.]+)s:(-[\d.]+),0.4s:0$/.exec(await editor.field('Points').inputValue());
  await editor.press('Enter');
  await editor.save();
  const samples = await samplesOf(readFileSync(path));
  expect(samples[Math.round(seconds * RATE)]).toBeCloseTo(0.5 * 10 ** (decibels / 20), 6);
  expect(samples[0.4 * RATE]).toBe(0.5);
  expect(info(path).frames).toBe(RATE);
});

test('a repair plays only what it removes, and says what it did', async ({ at, start }) => {
  const clicked = tone(RATE, 441).map((sample, frame) => 0.3 * sample + (frame % 4410 === 2000 ? 0.6 : 0));
  const editor = await start(await makeFile(at('clicks.wav'), WAV, clicked));
  const heard = await tap(editor);
  await editor.drawn();
  await editor.menu('step:declick');
  await editor.field('Play only what it removes').check();
  await editor.waveform.focus();
  await editor.press('Mod+a', 'l');
  await expect.poll(async () => peakOf(await heard()) / 32768).toBeCloseTo(0.6, 1);
  expect((await heard()).filter((sample) => Math.abs(sample) > 1).length).toBeLessThan(40);
  await editor.press('Enter');
  await expect(editor.notices).toContainText('10 clicks');
});

test('a long file is normalised by its drawn peaks until it has been read', async ({ at, start }) => {
  const editor = await start(
    await makeFile(
      at('quiet.wav'),
      { ...WAV, sampleRate: 8000 },
      tone(130 * 8000).map((sample) => sample / 8),
    ),
  );
  const heard = await tap(editor);
  await editor.drawn();
  await hold(editor, 'runSteps', { steps: [{ step: 'normalize', value: -1 }] });
  await editor.press('Mod+Shift+g', 'Space');
  await expect.poll(async () => peakOf(await heard()) / 32768).toBeCloseTo(10 ** (-1 / 20), 2);
  await expect(formOf(editor)).toHaveAttribute('aria-busy', 'true');
});
