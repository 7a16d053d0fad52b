import { readFileSync } from 'node:fs';
import { samplesOf } from '../support/audio.ts';
import { expect, info, test } from './editor.ts';
import { makeFile, RATE } from './recordings.ts';
import { tap } from './tap.ts';

const LANES_TOP = 44;
const sine = (hertz, n, rate = RATE) => Math.sin((2 * Math.PI * hertz * n) / rate);
const twoTones = (gain) =>
  Float64Array.from({ length: 8 * RATE }, (_, n) => gain * (sine(1000, n) + sine(10_000, n) + 0.01 * Math.cos(n * n)));

/** The amplitude of a tone in some samples. */
function amplitude(samples, hertz) {
  const part = (shift) => samples.reduce((sum, sample, n) => sum + sample * sine(hertz, n + shift), 0);
  return (2 * Math.hypot(part(0), part(RATE / hertz / 4))) / samples.length;
}

test('a box is played alone, kept as a region, and attenuated', async ({ at, start }) => {
  const path = await makeFile(at('a.wav'), { container: 'wav', encoding: 'pcm24' }, twoTones(0.25));
  const editor = await start(path);
  await editor.drawn();
  const heard = await tap(editor);
  await editor.press('s', 'Shift+S');
  await expect(editor.waveform).toHaveAttribute('data-spectrum', 'thorough');
  await editor.drag(0.1, 0.2, 150);
  await expect(editor.button('Play the box alone')).toHaveCount(0);

  const { height } = await editor.waveform.boundingBox();
  const yOf = (hertz) => LANES_TOP + (height - LANES_TOP) * (1 - hertz / (RATE / 2));
  await editor.page.mouse.move(...(await editor.point(0.25, yOf(12_000))));
  await editor.page.mouse.down();
  await editor.page.mouse.move(...(await editor.point(0.75, yOf(8000))), { steps: 4 });
  await editor.page.mouse.up();
  await editor.press('Shift+B');
  // A tone of 10 kHz alone crosses zero 20,000 times a second, whatever the device's rate.
  const rate = () => editor.page.evaluate(() => window.analyser?.context.sampleRate ?? 0);
  const crossings = async () => {
    const samples = await heard();
    const count = samples.filter((sample, n) => n > 0 && sample * samples[n - 1] < 0).length;
    return Math.round((count * (await rate())) / samples.length / 1000);
  };
  await expect.poll(crossings, { intervals: [100] }).toBe(20);
  await editor.press('Shift+Space', 'r');
  await expect(editor.page.getByRole('grid', { name: 'Markers' })).toContainText(/[\d,]+–1[12],\d{3} Hz/);

  await editor.press('Escape');
  await editor.page.getByRole('gridcell', { name: 'Region 1' }).click();
  await editor.review('box');
  await editor.button('Attenuate').click();
  await editor.page.getByRole('region', { name: 'Attenuate settings' }).getByRole('button', { name: 'Apply' }).click();
  await expect(editor.page.locator('.status-bar .said')).toContainText('Attenuate');
  await expect(editor.button('Play the box alone')).toBeVisible();
  await editor.press('Mod+s');
  await expect(editor.unsaved).toBeHidden();

  const [{ band }] = info(path).markers;
  expect(Math.abs(band.low - 8000)).toBeLessThan(150);
  expect(Math.abs(band.high - 12_000)).toBeLessThan(150);
  const samples = await samplesOf(readFileSync(path));
  const second = (number) => samples.subarray(number * RATE, (number + 1) * RATE);
  expect(amplitude(second(4), 10_000)).toBeCloseTo(0.25 * 10 ** (-24 / 20), 3);
  expect(amplitude(second(4), 1000)).toBeCloseTo(0.25, 3);
  expect(amplitude(second(0), 10_000)).toBeCloseTo(0.25, 3);

  await editor.page.getByRole('gridcell', { name: /Hz$/ }).dblclick();
  await editor.page.getByRole('textbox', { name: 'Band' }).fill('1,500 to 2.5 kHz');
  await editor.press('Enter');
  await expect(editor.page.getByRole('gridcell', { name: /Hz$/ })).toHaveText('1,500–2,500 Hz');
  await editor.menu('step:denoise-speech');
  await editor.page.getByRole('button', { name: 'Apply' }).click();
  await expect(editor.page.locator('.notice.info')).toContainText('lowers what is not speech', { timeout: 20_000 });
});

test("the range of levels starts from the file's own, unless it is fixed", async ({ at, start }) => {
  const editor = await start(await makeFile(at('quiet.wav'), { container: 'wav', encoding: 'pcm24' }, twoTones(0.002)));
  await editor.drawn();
  await editor.press('s');
  await expect(editor.field('Highest level')).toHaveValue('-50');
  expect(Number(await editor.field('Lowest level').inputValue())).toBeLessThan(-110);
  await editor.button('Same range of levels for all files').click();
  await expect(editor.field('Highest level')).toHaveValue('0');
});
