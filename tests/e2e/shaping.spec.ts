import { noise } from '../shared/dsp/signals.ts';
import { earmark } from '../support/command.ts';
import { expect, test } from './editor.ts';
import { makeFile, RATE } from './recordings.ts';

/** A tone of 1 kHz at -6 dBFS, over faint noise. */
const toneOverNoise = (seconds) =>
  noise(seconds * RATE).map((sample, frame) => 0.002 * sample + 0.5 * Math.sin((2 * Math.PI * 1000 * frame) / RATE));

async function dragBy({ page }, point, right, down) {
  const { x, y, width, height } = await point.boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 2 + right, y + height / 2 + down, { steps: 4 });
  await page.mouse.up();
}

test('a filter is set by the points of its curve, over the spectrum', async ({ start, at }) => {
  const path = await makeFile(at('tone.aiff'), {}, toneOverNoise(2));
  const editor = await start(path);
  const { page } = editor;
  const valueOf = async (name) =>
    parseFloat((await page.getByRole('textbox', { name, exact: true }).inputValue()).replaceAll(',', ''));
  await editor.drawn();
  await editor.menu('step:eq');
  const point = page.getByRole('slider', { name: 'Point for the frequency and the gain' });
  const spectrumPeakX = () =>
    page
      .locator('.filter-curve .before')
      .evaluate(({ points }) => [...points].reduce((top, each) => (each.y < top.y ? each : top)).x);
  const pointX = Number(await point.getAttribute('cx'));
  await expect.poll(async () => Math.abs((await spectrumPeakX()) - pointX)).toBeLessThan(3);

  await dragBy(editor, point, 0, 26);
  expect(await valueOf('Gain')).toBe(-12);
  await dragBy(editor, page.getByRole('slider', { name: 'Point for the width' }), 20, 0);
  expect(await valueOf('Q')).toBeLessThan(0.6);
  await point.press('ArrowUp');
  expect(await valueOf('Gain')).toBe(-11);
  await editor.review('filter-curve');
  await editor.button('Apply').click();
  await expect(editor.unsaved).toBeVisible();
  await editor.save();
  expect(earmark(['analyze', path, '--json']).json().rms).toBeCloseTo(-20, 0);

  await editor.menu('step:highpass');
  await dragBy(editor, page.getByRole('slider', { name: 'Point for the frequency' }), 60, 0);
  expect(await valueOf('Frequency')).toBeGreaterThan(250);
  await dragBy(editor, page.getByRole('slider', { name: 'Point for the slope' }), 0, 17);
  await expect(editor.field('Slope')).toHaveValue(/48/);
  await editor.review('filter-slope');
});

test('a compressor shows its gain reduction as it plays', async ({ start, at }) => {
  const editor = await start(await makeFile(at('tone.aiff'), {}, toneOverNoise(30)));
  const meter = editor.page.getByRole('meter', { name: 'Gain reduction' });
  const reduction = async () => Number(await meter.getAttribute('aria-valuenow'));
  await editor.drawn();
  await editor.menu('step:compress');
  await editor.page.getByRole('textbox', { name: 'Make-up gain' }).fill('3');
  await editor.press('Tab');
  await editor.menu('play');
  // 14 dB over the threshold, at a ratio of 4.
  await expect.poll(reduction).toBeCloseTo(10.5, 0);
  await editor.field('Bypass').check();
  await expect.poll(reduction).toBe(0);
  await editor.field('Bypass').uncheck();
  await expect.poll(reduction).toBeCloseTo(10.5, 0);
  await editor.menu('play');
  await editor.review('gain-reduction');
});
