// `npm run bench:ui`: the window on a 2 GB file with 20,000 markers, beside a file of one second.
// Words pick groups of rows, as in `npm run bench:ui -- edits spectrogram`.
import fs from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { measureEdits, measureFades } from './ui-edits.ts';
import { measureFolder } from './ui-folder.ts';
import { evict, makeRecording, secondsToRead } from './ui-inputs.ts';
import { measurePreviews } from './ui-previews.ts';
import { frameCosts, longestStalls, megabytesOf, quit, timeStart } from './ui-probes.ts';
import { measureSpectrogram } from './ui-spectrogram.ts';

const ROUNDS = Number(process.env.EARMARK_BENCH_ROUNDS ?? 5);
const FRAMES = 200;
const GROUPS = ['start', 'frames', 'edits', 'fades', 'previews', 'blocks', 'spectrogram', 'folder'];

const words = process.argv.slice(2);
const isPicked = (group) => words.length === 0 || words.some((word) => group.includes(word));
const unknown = words.find((word) => !GROUPS.some((group) => group.includes(word)));
if (unknown !== undefined) {
  console.error(`No rows are called "${unknown}". Choose from ${GROUPS.join(', ')}.`);
  process.exit(2);
}

const folder = fs.mkdtempSync(join(tmpdir(), 'earmark-bench-'));
const freshData = () => fs.mkdtempSync(join(folder, 'data-'));
const percentile = (values, part) => values.toSorted((a, b) => a - b)[Math.floor(part * (values.length - 1))];
const median = (runs, key) =>
  percentile(
    runs.map((run) => run[key]),
    0.5,
  );
const report = (what, figure, target) => console.log(`| ${what} | ${figure} | ${target} |`);

async function startOnce(dataFolder, path) {
  const { window, ...times } = await timeStart(dataFolder, path);
  await window.page.getByRole('gridcell', { name: 'Event 1', exact: true }).waitFor();
  const megabytes = await megabytesOf(window);
  await window.app.close();
  return { ...times, megabytes };
}

async function measureStarts(small, large) {
  const runs = { small: [], large: [], cached: [], cold: [] };
  for (let round = 0; round < ROUNDS; round++) {
    const dataFolder = freshData();
    runs.small.push(await startOnce(freshData(), small));
    runs.large.push({ read: secondsToRead(large), ...(await startOnce(dataFolder, large)) });
    runs.cached.push(await startOnce(dataFolder, large));
    if (!evict(large)) continue;
    // The first read from the disk can take several times as long as the next, so neither side gets that one.
    secondsToRead(large);
    evict(large);
    const read = secondsToRead(large);
    evict(large);
    runs.cold.push({ read, ...(await startOnce(freshData(), large)) });
  }
  const ratio = (a, b) => `${(a / b).toFixed(2)} (${a.toFixed(2)} s to ${b.toFixed(2)} s)`;
  report(
    'Start to markers and a first waveform, to the small file’s',
    ratio(median(runs.large, 'first'), median(runs.small, 'first')),
    1.3,
  );
  for (const [from, starts] of [
    ['the disk', runs.cold],
    ['memory', runs.large],
  ]) {
    if (starts.length > 0)
      report(
        `The exact waveform, to reading the file, from ${from}`,
        ratio(median(starts, 'scan'), median(starts, 'read')),
        2,
      );
  }
  report('The exact waveform from the cache', `${median(runs.cached, 'scan').toFixed(2)} s`, '');
  report(
    'Memory above the small file’s, once drawn',
    `${(median(runs.large, 'megabytes') - median(runs.small, 'megabytes')).toFixed(0)} MB`,
    '200 MB',
  );
  return median(runs.small, 'megabytes');
}

async function measureFrames(window) {
  const { mouse, keyboard } = window.page;
  const { x, y, width } = await window.page.getByRole('slider').boundingBox();
  const measure = async (what, step) => {
    const costs = await frameCosts(window, FRAMES, step);
    const [script, all] = [costs.script, costs.all].map((values) => percentile(values, 0.95).toFixed(1));
    report(`${what}: script a frame`, `${script} ms (all work ${all} ms)`, '16 ms');
  };
  await mouse.move(x + width / 2, y + 200);
  await measure('Zooming from the whole file to samples and back', (frame) =>
    mouse.wheel(0, frame < FRAMES / 2 ? -55 : 55),
  );
  await mouse.wheel(0, -2400);
  await measure('Scrolling', () => mouse.wheel(40, 0));

  await keyboard.press('ControlOrMeta+ArrowRight');
  await keyboard.press('1');
  for (let step = 0; step < 12; step++) await keyboard.press('-');
  await window.page.evaluate('new Promise(requestAnimationFrame)');
  await mouse.move(x + width / 2 + 10, y + 33);
  await mouse.down();
  await measure('Dragging a marker', (frame) => mouse.move(x + width / 2 + 20 + frame, y + 33));
  await mouse.up();
  await window.page.getByRole('img', { name: 'has unsaved changes' }).waitFor();

  await mouse.move(x + width / 2, await window.page.evaluate('innerHeight - 80'));
  await measure('Scrolling the table', () => mouse.wheel(0, 100));
}

async function measureStalls(window, copy) {
  const { app, page } = window;
  const answer = (path) =>
    app.evaluate(({ dialog }, path) => {
      dialog.showSaveDialog = async () => ({ canceled: false, filePath: path });
    }, path);
  const measure = async (what, work) => {
    const stalls = await longestStalls(window, work);
    const [main, task, timer] = [stalls.main, stalls.task, stalls.window].map(Math.round);
    report(`Longest block in ${what}: main process, window`, `${main} ms, ${task} ms (a timer ${timer} ms)`, '50 ms');
  };
  const until = (test) => page.waitForFunction(test, null, { polling: 200, timeout: 600_000 });

  await page.getByRole('slider').focus();
  await measure('adding a marker, the worst of five', async () => {
    for (let added = 0; added < 5; added++) {
      await page.keyboard.press('PageDown');
      await page.keyboard.press('m');
      await page.waitForTimeout(300);
    }
  });

  await measure('a save of the markers', async () => {
    await page.keyboard.press('ControlOrMeta+s');
    await until(() => !document.querySelector('.unsaved'));
  });

  await answer(copy);
  const planned = () => until(() => document.querySelector('.modal .primary')?.disabled === false);
  await measure('opening the export dialog', () => page.keyboard.press('ControlOrMeta+e').then(planned));
  await measure('planning and writing an export to AIFF', async () => {
    await page.keyboard.press('ArrowDown');
    await planned();
    await page.keyboard.press('Enter');
    await until(() => !document.querySelector('.modal'));
  });
  if (fs.statSync(copy).size < 2e9) throw new Error('the export is incomplete');

  await app.evaluate(({ app }, path) => void app.emit('second-instance', {}, [], '', { paths: [path] }), copy);
  await page.waitForFunction(() => document.querySelector('[data-peaks=sketch]'));
  await measure('a scan', () => until(() => document.querySelector('[data-peaks=exact]')));
}

async function measureEditing(window) {
  const { medians, megabytes } = await measureEdits(window, ROUNDS);
  for (const [what, isUndo] of [
    ['An edit', false],
    ['An undo', true],
  ]) {
    const times = medians.filter(([name]) => name.startsWith('undo') === isUndo);
    const each = times.map(([name, time]) => `${name.replace('undo ', '')} ${time.toFixed(0)}`).join(', ');
    report(`${what} of a third of the audio, from the key to the screen`, `${each} ms`, '50 ms');
  }
  report('Memory added by those edits', `${megabytes.toFixed(0)} MB`, '');
}

/** The groups that share one window. `smallMegabytes` is known only if the starts were measured. */
async function measureWork(large, smallMegabytes) {
  const { window } = await timeStart(freshData(), large);
  try {
    if (isPicked('frames')) await measureFrames(window);
    if (isPicked('frames') && smallMegabytes) {
      const megabytes = (await megabytesOf(window)) - smallMegabytes;
      report('Memory above the small file’s, after all that', `${megabytes.toFixed(0)} MB`, '200 MB');
    }
    if (isPicked('edits')) await measureEditing(window);
    for (const [name, time] of isPicked('previews') ? await measurePreviews(window) : [])
      report(`The preview of ${name}, until it sounds`, `${time.toFixed(0)} ms`, '200 ms');
    if (isPicked('blocks')) await measureStalls(window, join(folder, 'copy.aiff'));
  } finally {
    await quit(window);
  }
}

try {
  const [small, large] = [join(folder, 'small.wav'), join(folder, 'large.wav')];
  await makeRecording(small, 1, 1);
  if (GROUPS.some((group) => group !== 'folder' && group !== 'fades' && isPicked(group)))
    await makeRecording(large, 10_800, 20_000);
  console.log(`${cpus().length} cores of ${cpus()[0].model}; medians of ${ROUNDS} starts\n`);
  report('measure', 'result', 'at most');
  report('---', '---', '---');
  const smallMegabytes = isPicked('start') ? await measureStarts(small, large) : null;
  if (['frames', 'edits', 'previews', 'blocks'].some(isPicked)) await measureWork(large, smallMegabytes);
  if (isPicked('fades')) {
    await makeRecording(join(folder, 'fades.wav'), 60, 1);
    for (const row of await measureFades(freshData(), join(folder, 'fades.wav'))) report(...row);
  }
  if (isPicked('spectrogram')) for (const row of await measureSpectrogram(freshData(), large, FRAMES)) report(...row);
  if (isPicked('folder'))
    for (const row of await measureFolder(freshData(), join(folder, 'library'), FRAMES)) report(...row);
} finally {
  fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}
