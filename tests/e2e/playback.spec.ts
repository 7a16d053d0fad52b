import { expect, test } from './editor.ts';
import { makeFile, RATE, tone } from './recordings.ts';
import { tap } from './tap.ts';

const range = (from, to) => Array.from({ length: Math.abs(to - from) + 1 }, (_, n) => from + n * Math.sign(to - from));

test('the worklet plays a loop sample for sample in each mode, also after its end has moved', async ({ start, at }) => {
  // Each sample's value is its frame. The loop crosses a page of the engine.
  const ramp = Float64Array.from({ length: 30000 }, (_, frame) => frame / 32768);
  const editor = await start(
    await makeFile(at('ramp.aif'), {}, ramp, { loops: [{ start: 16000, end: 17000, mode: 'forward' }] }),
  );
  const heard = await tap(editor);
  const repeats = (turn) =>
    expect(async () => {
      const samples = await heard();
      const from = samples.indexOf(turn[0]);
      expect(from >= 0 && from < turn.length).toBe(true);
      expect(samples.slice(from).every((sample, n) => sample === turn[n % turn.length])).toBe(true);
    }).toPass({ timeout: 20_000 });

  await editor.press('l');
  await repeats(range(16000, 16999));
  await editor.press(']', 'Alt+ArrowLeft');
  await repeats(range(16000, 16998));
  await editor.field('Loop mode').selectOption('Alternating');
  await repeats([...range(16000, 16998), ...range(16997, 16001)]);
  await editor.field('Loop mode').selectOption('Backward');
  await repeats(range(16998, 16000));
});

test('playback stops by itself at the end, and pausing leaves the cursor at the playhead', async ({ start, at }) => {
  const editor = await start(await makeFile(at('a.aif'), {}, tone(20 * RATE)));
  const play = editor.button('Play or pause');
  await play.click();
  await expect.poll(editor.frame).toBeGreaterThan(4000);
  await editor.press('Space');
  await expect(play).toHaveAttribute('aria-pressed', 'false');
  expect(await editor.frame()).toBeGreaterThan(4000);
  await editor.goTo('17s');
  await editor.press('Space');
  await expect(play).toHaveAttribute('aria-pressed', 'true');
  await expect(play).toHaveAttribute('aria-pressed', 'false');
  expect(await editor.frame()).toBe(17 * RATE);
});
