// How soon an edit of the audio is on screen, and what it costs in memory.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { megabytesOf, quit, timeStart } from './ui-probes.ts';

const EDITS = {
  delete: 'Delete',
  paste: 'ControlOrMeta+v',
  'fade out': 'Shift+O',
  silence: 'ControlOrMeta+l',
  crop: 'ControlOrMeta+t',
};

/** Milliseconds from a key's event until the frame that shows the changed waveform has been painted. */
async function timeToScreen(page, key) {
  const waveform = page.getByRole('slider', { name: 'Waveform' });
  const picture = () => waveform.evaluate((canvas) => canvas.toDataURL());
  const before = await picture();
  await page.waitForTimeout(200);
  await waveform.evaluate((canvas) => {
    const context = canvas.getContext('2d');
    globalThis.shown = new Promise((resolve) => {
      const stop = new AbortController();
      const options = { capture: true, signal: stop.signal };
      addEventListener(
        'keydown',
        (event) => {
          if (['Control', 'Meta', 'Shift'].includes(event.key)) return;
          stop.abort();
          // Every drawing fills rectangles, and a message that it posts is taken once its frame is painted.
          context.fillRect = (...rectangle) => {
            delete context.fillRect;
            const { port1, port2 } = new MessageChannel();
            port1.onmessage = () => resolve(performance.now() - event.timeStamp);
            port2.postMessage(null);
            context.fillRect(...rectangle);
          };
        },
        options,
      );
    });
  });
  await page.keyboard.press(key);
  const milliseconds = await page.evaluate('shown');
  if ((await picture()) === before) throw new Error(`${key} changed nothing on screen`);
  return milliseconds;
}

/** Makes each edit on a third of the file and undoes it. Gives the median times by name, and the growth of memory in MB. */
export async function measureEdits(window, rounds) {
  const { page } = window;
  const { x, y, width } = await page.getByRole('slider', { name: 'Waveform' }).boundingBox();
  await page.getByRole('slider', { name: 'Waveform' }).focus();
  await page.keyboard.press('0');
  const megabytes = await megabytesOf(window);
  const times = {};
  for (let round = 0; round < rounds; round++) {
    for (const [name, key] of Object.entries(EDITS)) {
      for (const press of ['Escape', 'Escape']) await page.keyboard.press(press);
      await page.mouse.move(x + width / 3, y + 120);
      await page.mouse.down();
      await page.mouse.move(x + (2 * width) / 3, y + 120, { steps: 2 });
      await page.mouse.up();
      if (name === 'paste') for (const press of ['ControlOrMeta+c', 'Home']) await page.keyboard.press(press);
      (times[name] ??= []).push(await timeToScreen(page, key));
      (times[`undo ${name}`] ??= []).push(await timeToScreen(page, 'ControlOrMeta+z'));
    }
  }
  const medians = Object.entries(times).map(([name, all]) => [name, all.toSorted((a, b) => a - b)[all.length >> 1]]);
  return { medians, megabytes: (await megabytesOf(window)) - megabytes };
}

/** Lays 300 fades over each other, each a little wider than the last. Gives rows that compare them with the first 30. */
export async function measureFades(dataFolder, path) {
  const { window } = await timeStart(dataFolder, path);
  try {
    const { page } = window;
    const { x, y, width } = await page.getByRole('slider', { name: 'Waveform' }).boundingBox();
    const recovery = join(dataFolder, 'recovery');
    const [times, bytes] = [{ 30: [], 300: [] }, {}];
    for (let count = 1; count <= 300; count++) {
      await page.keyboard.press('Escape');
      await page.mouse.move(x + width / 2 - 10 - count, y + 120);
      await page.mouse.down();
      await page.mouse.move(x + width / 2 + 10 + count, y + 120, { steps: 2 });
      await page.mouse.up();
      const timed = [30, 300].find((last) => count <= last && count > last - 5);
      if (timed) times[timed].push(await timeToScreen(page, 'Shift+I'));
      else await page.keyboard.press('Shift+I');
      if (count !== timed) continue;
      await page.waitForTimeout(1000);
      bytes[count] = statSync(
        join(
          recovery,
          readdirSync(recovery).find((name) => name.endsWith('.json')),
        ),
      ).size;
    }
    const [few, many] = [times[30], times[300]].map((all) => all.toSorted((a, b) => a - b)[2]);
    const ratio = (a, b, unit) => `${(a / b).toFixed(1)} (${a.toFixed(0)} ${unit} to ${b.toFixed(0)} ${unit})`;
    return [
      [
        'The recovery record of 300 overlapping fades, to that of 30',
        ratio(bytes[300] / 1000, bytes[30] / 1000, 'kB'),
        12,
      ],
      ['The 300th such fade, from the key to the screen, to the 30th', ratio(many, few, 'ms'), 10],
    ];
  } finally {
    await quit(window);
  }
}
