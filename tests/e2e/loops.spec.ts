import { readFileSync } from 'node:fs';
import { pcm16Of } from '../support/audio.ts';
import { expect, info, test } from './editor.ts';
import { makeFile, RATE } from './recordings.ts';

/** A4, 20 cents sharp, with a slow beat. */
const HERTZ = 440 * 2 ** (20 / 1200);
const note = (seconds) =>
  Float64Array.from({ length: seconds * RATE }, (_, frame) => {
    const angle = (2 * Math.PI * HERTZ * frame) / RATE;
    return 0.4 * Math.sin(angle) + 0.1 * Math.sin(2.001 * angle);
  });
/** It is half a period too long. */
const CLICKING = { start: 20000, end: 20000 + Math.round((300.5 * RATE) / HERTZ), mode: 'forward' };

/** Listens in on the worklet. Gives the frequency of what it plays, and its greatest step from sample to sample. */
async function tap({ page }) {
  await page.evaluate(() => {
    const { connect } = AudioNode.prototype;
    AudioWorkletNode.prototype.connect = function (destination) {
      window.analyser = connect.call(this, new AnalyserNode(this.context, { fftSize: 32768 }));
      return connect.call(this, destination);
    };
  });
  return () =>
    page.evaluate(() => {
      const samples = new Float32Array(32768);
      window.analyser?.getFloatTimeDomainData(samples);
      const rises = [...samples.keys()].filter((n) => samples[n - 1] < 0 && samples[n] >= 0);
      const hertz = ((rises.length - 1) * window.analyser?.context.sampleRate) / (rises.at(-1) - rises[0]);
      const steps = samples.slice(1).map((sample, n) => Math.abs(sample - samples[n]));
      return { hertz, isFull: rises[0] < 200, step: Math.max(...steps) };
    });
}

test('loops are found, heard with a digit and taken with Enter, and the seam is judged during a drag', async ({
  start,
  at,
}) => {
  const editor = await start(await makeFile(at('a.wav'), {}, note(3)));
  const { page } = editor;
  await editor.drawn();
  await editor.press('f');
  const rows = page.getByRole('listbox', { name: 'Loop candidates' }).getByRole('option');
  await expect(rows).toHaveCount(5);
  await editor.press('2');
  await expect(rows.nth(1).getByTestId('heard')).toBeVisible();
  await expect(editor.unsaved).toBeHidden();
  await editor.press('Enter', '2');
  await expect(page.getByTestId('heard')).toBeHidden();
  await expect(page.getByTestId('seam')).toContainText('Clean');
  await editor.review('loops');
  await editor.save();
  const [loop] = info(at('a.wav')).loops;
  const title = (await rows.nth(1).getAttribute('title')).replaceAll(',', '');
  expect(title).toContain(`${loop.start} to ${loop.end}:`);

  const before = await page.getByTestId('seam').innerText();
  const box = await editor.waveform.boundingBox();
  const [x, y] = await editor.point(loop.end / (3 * RATE), box.height - 6);
  await page.mouse.move(x - 2, y);
  await page.mouse.down();
  await page.mouse.move(x - 60, y, { steps: 4 });
  await expect(page.getByTestId('seam')).not.toHaveText(before, { useInnerText: true });
  await expect(editor.unsaved).toBeHidden();
  await page.mouse.up();

  await editor.field('At least').fill('5s');
  await editor.press('Enter');
  await expect(page.getByText('No loop was found, as it is too short')).toBeVisible();
});

test('a crossfade is heard first, then applied, undone and saved, and the other samples keep their bits', async ({
  start,
  at,
}) => {
  const editor = await start(await makeFile(at('a.wav'), {}, note(2), { loops: [CLICKING] }));
  const original = await pcm16Of(readFileSync(at('a.wav')));
  const seam = editor.page.getByTestId('seam');
  const heard = await tap(editor);
  await editor.press('Mod+3');
  await expect(seam).toContainText('Clicks');
  await editor.press('l');
  await expect.poll(async () => (await heard()).step).toBeGreaterThan(0.2);
  await editor.press('x');
  await expect(seam).toContainText('Clean');
  await expect.poll(async () => heard().then(({ isFull, step }) => isFull && step < 0.1)).toBe(true);
  await expect(editor.unsaved).toBeHidden();
  await editor.press('x');
  await expect(seam).toContainText('Clicks');

  await editor.press('x', 'Shift+x');
  await expect(editor.unsaved).toBeVisible();
  await editor.press('Mod+z');
  await expect(seam).toContainText('Clicks');
  await editor.press('Mod+Shift+z');
  await expect(seam).toContainText('Clean');
  await editor.save();
  const saved = await pcm16Of(readFileSync(at('a.wav')));
  const changed = saved.flatMap((sample, frame) => (sample === original[frame] ? [] : frame - CLICKING.end));
  expect(changed.length).toBeGreaterThan(RATE / 10);
  expect(Math.max(-changed[0], changed.at(-1))).toBeLessThanOrEqual(RATE / 10);
});

test('the detected pitch can be taken, and the keyboard then plays in tune', async ({ start, at }) => {
  const loop = { start: 10000, end: 10000 + Math.round((500 * RATE) / HERTZ), mode: 'forward' };
  const editor = await start(await makeFile(at('a.wav'), {}, note(1.5), { loops: [loop] }));
  const heard = await tap(editor);
  const plays = (hertz) =>
    expect
      .poll(async () => heard().then((sound) => sound.isFull && Math.abs(sound.hertz / hertz - 1) < 0.003))
      .toBe(true);
  await expect(editor.page.getByTestId('pitch')).toHaveText('A4 +20 cents');
  await editor.button('Use the detected pitch').click();
  await editor.field('Lowest key').fill('C4');
  await editor.press('Enter');
  await editor.save();
  expect(info(at('a.wav')).instrument).toMatchObject({ rootNote: 69, detune: -20, lowNote: 60 });

  await editor.press('Mod+1', 'k', 'ArrowUp');
  await expect(editor.page.locator('[data-note].outside')).toHaveCount(60);
  await editor.page.keyboard.down('Space');
  await plays(880);
  await editor.page.keyboard.up('Space');
  await expect(editor.button('Play or pause')).toHaveAttribute('aria-pressed', 'false');
  await editor.page.locator('[data-note="70"]').hover();
  await editor.page.mouse.down();
  await plays(440 * 2 ** (1 / 12));
  await editor.page.mouse.up();
});
