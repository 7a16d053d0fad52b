// Chromium plays a file as the microphone.
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { Writer } from '../../shared/formats/writer.ts';
import { MemorySink } from '../../shared/io/sink.ts';
import { openReader } from '../../electron/index.ts';
import { expect, info, test } from './editor.ts';

const RATE = 44100;
/** Its period is no divisor of a block, so that a block which is lost or repeated shows. */
const HERTZ = 437;
const tone = (frame, level = 0.25) => level * Math.sin((2 * Math.PI * HERTZ * frame) / RATE);

async function writeWav(path, seconds, sampleAt, sampleRate = RATE) {
  const sink = new MemorySink();
  const writer = new Writer(sink, { container: 'wav', channels: 2, sampleRate });
  await writer.write(Float64Array.from({ length: 2 * seconds * sampleRate }, (_, at) => sampleAt(at >> 1, at & 1)));
  await writer.close();
  writeFileSync(path, sink.bytes);
  return path;
}

async function microphone(at, sampleAt = (frame, channel) => tone(frame, channel ? 0.125 : 0.25), seconds = 20) {
  const path = await writeWav(at('microphone.wav'), seconds, sampleAt);
  return [
    '--use-fake-device-for-media-stream',
    `--use-file-for-fake-audio-capture=${path}`,
    // The sandbox of the sound service would keep it from reading the file.
    '--disable-features=AudioServiceSandbox',
  ];
}

const bar = ({ page }) => page.getByRole('region', { name: 'Recording' });
const phase = (editor) => bar(editor).getByRole('status');
const recorded = async ({ page }) => Number((await page.getByTestId('recorded').innerText()).split(':')[1]);
const recordUntil = (editor, seconds) =>
  expect.poll(() => recorded(editor), { intervals: [50], timeout: 30_000 }).toBeGreaterThan(seconds);
/** The simulated device is late whenever the machine is busy, which rightly counts as a dropout. */
const ownMarkers = (path) => info(path).markers.filter(({ name }) => !name.startsWith('Dropout'));
const isAwake = ({ app }) =>
  app.evaluate(({ powerSaveBlocker }) => [0, 1].some((id) => powerSaveBlocker.isStarted(id)));

async function stop(editor) {
  await editor.press('Mod+r');
  await expect(editor.page.getByRole('img', { name: 'The take so far' })).toBeHidden();
}

async function saveAs(editor, path) {
  await editor.menu('saveAs');
  await editor.answer(path);
  await editor.dialog.getByRole('button', { name: /^Save/ }).click();
  await expect(editor.dialog).toBeHidden();
  await expect(editor.unsaved).toBeHidden();
  return path;
}

/** The report says that the take is resampled and loses bits. */
async function saveWithReport(editor) {
  await editor.press('Mod+s');
  await editor.confirm('Save');
}

async function channelsOf(path) {
  const reader = await openReader(path);
  const { channels, frames } = reader.params;
  const samples = await reader.readFloats(frames);
  await reader.close();
  return Array.from({ length: channels }, (_, channel) => samples.filter((_, at) => at % channels === channel));
}

const peakOf = (samples) => samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);

/** The frames that do not follow from the two before them as the tone's do. The simulation fades in at its start. */
function breaksIn(samples) {
  const factor = 2 * Math.cos((2 * Math.PI * HERTZ) / RATE);
  const isBreak = (at) => Math.abs(samples[at] - factor * samples[at - 1] + samples[at - 2]) > 2e-4;
  return [...samples.keys()].filter((at) => at > 100 && isBreak(at));
}

test('a tone comes back whole from a busy window, with its marker and its date', async ({ start, at }) => {
  const editor = await start(...(await microphone(at)));
  const before = Date.now();
  await editor.press('Mod+r');
  await recordUntil(editor, 0.5);
  await expect(editor.page.getByRole('img', { name: 'The take so far' })).toBeVisible();
  expect(await isAwake(editor)).toBe(true);
  const busyFrom = await recorded(editor);
  await editor.page.evaluate(() => {
    for (const end = performance.now() + 2000; performance.now() < end;);
    window.dispatchEvent(new KeyboardEvent('keydown', { key: 'm', code: 'KeyM' }));
  });
  await recordUntil(editor, busyFrom + 2.5);
  await stop(editor);
  expect(await isAwake(editor)).toBe(false);

  const path = await saveAs(editor, at('take.wav'));
  const [left, right] = await channelsOf(path);
  expect(breaksIn(left)).toEqual([]);
  expect(peakOf(left)).toBeCloseTo(0.25, 3);
  expect(peakOf(right)).toBeCloseTo(0.125, 3);
  const [marker] = ownMarkers(path);
  expect(marker.position / RATE).toBeGreaterThan(busyFrom + 1);
  const { originationDate, originationTime } = info(path).broadcast;
  expect(Math.abs(Date.parse(`${originationDate}T${originationTime}`) - before)).toBeLessThan(10_000);

  const opens = (wanted) =>
    editor.page.evaluate((wanted) => navigator.mediaDevices.getUserMedia(wanted).then(Boolean, () => false), wanted);
  expect(await opens({ audio: true })).toBe(false);
  await editor.page.evaluate(() => window.earmark.request('allowInput', true));
  expect(await opens({ audio: true, video: true })).toBe(false);
});

test('a take replaces the selection as one step, pauses, and a punch-in overwrites', async ({ start, at }) => {
  const path = await writeWav(at('talk.wav'), 60, () => 0.5, 8000);
  const editor = await start(...(await microphone(at)), path);
  await editor.drawn();
  await editor.select(4000, 12_000);
  await editor.button('Record').click();
  await recordUntil(editor, 0.4);
  await editor.press('m', 'Delete', 'Space');
  await expect(phase(editor)).toHaveText('Paused');
  await editor.review('recording');
  const length = await recorded(editor);
  await stop(editor);
  await saveWithReport(editor);
  const [left] = await channelsOf(path);
  const frames = left.length - 59 * 8000;
  expect(frames / 8000).toBeCloseTo(length, 2);
  expect([left[3999], left[4000 + frames]]).toEqual([0.5, 0.5]);
  expect(peakOf(left.subarray(4100, 3900 + frames))).toBeCloseTo(0.25, 2);
  await editor.press('Mod+z');
  await editor.save();
  expect([info(path).frames, info(path).markers]).toEqual([480_000, []]);

  await editor.goTo('8000');
  await editor.press('Shift+R');
  await expect(phase(editor)).toHaveText('Leading in');
  await recordUntil(editor, 0.3);
  await stop(editor);
  await saveWithReport(editor);
  const [punched] = await channelsOf(path);
  expect([punched.length, punched.findIndex((sample) => Math.abs(sample - 0.5) > 0.01)]).toEqual([480_000, 8000]);
});

test('after a kill the take is back with its markers, in a new tab or in its place', async ({ start, at }) => {
  const flags = await microphone(at);
  const bytesWritten = () =>
    readdirSync(at('data', 'takes'))
      .filter((name) => name.endsWith('.json'))
      .reduce((sum, name) => sum + statSync(at('data', 'sources', `${parseInt(name)}`, 'Recording.wav')).size, 0);
  async function recordAndKill(editor) {
    await editor.press('Mod+r');
    await recordUntil(editor, 0.3);
    await editor.press('m');
    await recordUntil(editor, (await recorded(editor)) + 0.3);
    const [length, written] = [await recorded(editor), bytesWritten()];
    // The page hangs, and two more seconds reach the disk all the same.
    editor.page.evaluate('for (;;);').catch(() => {});
    await expect.poll(bytesWritten).toBeGreaterThan(written + 2 * RATE * 8);
    await editor.kill();
    const next = await start(...flags);
    await expect(next.notices).toContainText('A recording was interrupted');
    return [next, length + 2];
  }
  const [second, length] = await recordAndKill(await start(...flags));
  const path = await saveAs(second, at('take.wav'));
  const { frames } = info(path);
  expect(frames / RATE).toBeGreaterThan(length - 1);
  expect(breaksIn((await channelsOf(path))[0])).toEqual([]);

  await second.press('End');
  const [third, added] = await recordAndKill(second);
  await third.save();
  expect((info(path).frames - frames) / RATE).toBeGreaterThan(added - 1);
  expect(ownMarkers(path).map(({ position }) => position > frames)).toEqual([false, true]);
  await expect.poll(() => readdirSync(at('data', 'takes'))).toEqual([]);
});

test('meters show before recording, and starting on a level makes a region of each note', async ({ start, at }) => {
  const editor = await start(
    ...(await microphone(at, (frame, right) => (right && frame < 4000 ? tone(frame, 2) : 0), 2)),
  );
  await editor.button('Record').click();
  await editor.field('Input').selectOption('Fake Audio Input 2');
  await editor.field('Channels to record').selectOption('Mono, input 2');
  await editor.field('Start on a level').check();
  await expect(bar(editor)).toContainText('Clipped');
  // Storing the options resets the theme that a review sets.
  await expect.poll(() => readFileSync(at('data', 'settings.json'), 'utf8')).toMatch(/"startsOnLevel": ?true/);
  await editor.review('input');
  await editor.press('Mod+r');
  await recordUntil(editor, 2.5);
  await stop(editor);
  await expect(editor.notices).toContainText('The input clipped');
  const path = await saveAs(editor, at('notes.wav'));
  const [channels, [first, second]] = [await channelsOf(path), ownMarkers(path)];
  expect(channels).toHaveLength(1);
  expect(second).toMatchObject({ name: 'Note 2', position: first.length });
  expect(channels[0].subarray(second.position).findIndex((sample) => sample > 0.01) / RATE).toBeCloseTo(0.1, 1);
});

test('a full disk or a lost device stops the take and keeps it, and closing asks first', async ({ start, at }) => {
  const editor = await start(...(await microphone(at)));
  await editor.page.evaluate(() => {
    const { mediaDevices } = navigator;
    const open = mediaDevices.getUserMedia.bind(mediaDevices);
    mediaDevices.getUserMedia = () => {
      mediaDevices.getUserMedia = async (wanted) => (window.stream = await open(wanted));
      return Promise.reject(new DOMException('', 'NotAllowedError'));
    };
  });
  await editor.press('Mod+r');
  await expect(editor.notices).toContainText('does not let Earmark use the microphone. Allow it in');

  await editor.press('Mod+r');
  await recordUntil(editor, 0.5);
  await editor.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close());
  await expect(editor.page.getByText('Stop recording and close?')).toBeVisible();
  await editor.press('Escape');
  await expect(phase(editor)).toHaveText('Recording');
  await editor.page.evaluate(() => window.stream.getTracks()[0].stop());
  await expect(editor.notices).toContainText(/has stopped, and is kept.*was unplugged/);
  const first = await editor.frame();
  expect(first).toBeGreaterThan(0.5 * RATE);

  await editor.press('Mod+r');
  await recordUntil(editor, 1);
  await editor.app.evaluate(() => {
    process.getBuiltinModule('fs').promises.statfs = async () => ({ blocks: 1000, bavail: 1, bsize: 4096 });
  });
  await expect(editor.notices).toContainText('The recording has stopped, and is kept. The disk is full.');
  expect(await editor.frame()).toBeGreaterThan(first + 0.5 * RATE);
});

test('a take outlives its page', async ({ start, at }) => {
  const editor = await start(...(await microphone(at)));
  await editor.press('Mod+r');
  await recordUntil(editor, 1);
  await expect(editor.waveform).toBeVisible();
  await editor.page.reload();
  await expect(editor.notices).toContainText('A recording was interrupted');
  await expect(editor.page.getByRole('button', { name: /^Close Recording/ })).toHaveCount(1);
  expect(await editor.frame()).toBeGreaterThan(0.9 * RATE);
  expect(await isAwake(editor)).toBe(false);
});
