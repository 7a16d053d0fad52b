// Measuring a running window. The functions that are evaluated in it name no inner function, which tsx would wrap.
import fs from 'node:fs';
import { launchWindow } from '../../build/drive-window.ts';

/** Starts the app on a file. Times are in seconds: to markers and a first waveform, and from asking for it to the exact one. */
export async function timeStart(dataFolder, path) {
  const launched = Date.now();
  const window = await launchWindow(dataFolder, [path]);
  await window.page.waitForLoadState('domcontentloaded');
  const { first, scan } = await window.page.evaluate(async () => {
    for (;;) {
      const [wanted, drawn, exact] = ['wanted', 'drawn', 'exact'].map(
        (name) => performance.getEntriesByName(`waveform ${name}`)[0]?.startTime,
      );
      if (drawn && exact) return { first: performance.timeOrigin + drawn, scan: exact - wanted };
      await new Promise((resolve) => setTimeout(resolve, 250));
    }
  });
  return { window, first: (first - launched) / 1000, scan: scan / 1000 };
}

/** All processes' memory in MB. On Linux shared pages count once; elsewhere once for each process. */
export async function megabytesOf({ app }) {
  const processes = await app.evaluate(({ app }) => app.getAppMetrics());
  const kibibytes = ({ pid, memory }) =>
    process.platform === 'linux'
      ? Number(/^Pss: +(\d+)/m.exec(fs.readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))[1])
      : memory.workingSetSize;
  return (processes.reduce((sum, entry) => sum + kibibytes(entry), 0) * 1024) / 1e6;
}

/**
 * Runs `step` for each of some frames, and gives the milliseconds of processor time that the page's thread spent on
 * each. That is more than its script, as it includes style, layout and painting; but Chromium's count of script alone
 * leaves out promise callbacks, in which Vue renders.
 */
export async function frameCosts({ page }, frames, step) {
  const devTools = await page.context().newCDPSession(page);
  await devTools.send('Performance.enable', { timeDomain: 'threadTicks' });
  const spent = async () => {
    const { metrics } = await devTools.send('Performance.getMetrics');
    return 1000 * metrics.find(({ name }) => name === 'TaskDuration').value;
  };
  const costs = [];
  for (let frame = 0, before = await spent(); frame < frames; frame++) {
    await step(frame);
    await page.evaluate('new Promise(requestAnimationFrame)');
    const after = await spent();
    costs.push(after - before);
    before = after;
  }
  await devTools.detach();
  return costs;
}

const START_WATCH = `globalThis.stall = { last: performance.now(), longest: 0 };
  stall.timer = setInterval(() => {
    stall.longest = Math.max(stall.longest, performance.now() - stall.last);
    stall.last = performance.now();
  }, 4), 0`;
const END_WATCH = 'clearInterval(stall.timer), stall.longest';

/** The longest that a 4 ms timer had to wait during `work`, in the main process and in the page. */
export async function longestStalls({ app, page }, work) {
  const inBoth = (code) => Promise.all([app.evaluate((_, code) => (0, eval)(code), code), page.evaluate(code)]);
  await inBoth(START_WATCH);
  await work();
  const [main, window] = await inBoth(END_WATCH);
  return { main, window };
}
