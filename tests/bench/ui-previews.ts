// How soon a step's preview sounds.
import { clickMenu } from '../../build/drive-window.ts';
import { hasForm } from '../../shared/steps/kind.ts';
import { STEPS } from '../../shared/steps/table.ts';

/** Values for the steps that would otherwise change nothing. */
const VALUES = { speed: '1.25', stretch: '1.25', pitch: '3', gain: '-3' };

/**
 * By step, the milliseconds from the moment that its form has its values until the audio thread has the first samples of
 * its preview, in the middle of the file. That is the time to work the step out in full, and then the time from Space on.
 */
export async function measurePreviews(window, names = Object.keys(STEPS)) {
  const { page } = window;
  await page.evaluate(() => {
    const { postMessage } = MessagePort.prototype;
    MessagePort.prototype.postMessage = function (message, ...rest) {
      if (message?.samples) globalThis.sounded ??= performance.now();
      return postMessage.call(this, message, ...rest);
    };
    addEventListener(
      'keydown',
      ({ key, timeStamp }) => key === ' ' && Object.assign(globalThis, { pressed: timeStamp, sounded: null }),
      true,
    );
    new MutationObserver(() => {
      const isBusy = document.querySelector('.step-form')?.ariaBusy === 'true';
      if (isBusy && !globalThis.wasBusy) globalThis.asked = performance.now();
      if (!isBusy && globalThis.wasBusy) globalThis.worked = performance.now() - globalThis.asked;
      globalThis.wasBusy = isBusy;
    }).observe(document.body, { subtree: true, childList: true, attributeFilter: ['aria-busy'] });
  });
  const waveform = page.getByRole('slider', { name: 'Waveform' });
  const times = [];
  const needsNoChoice = ({ range, params }) => range !== 'required' && params.value?.type !== 'file';
  for (const name of names.filter((each) => hasForm(STEPS[each]) && needsNoChoice(STEPS[each]))) {
    await waveform.click();
    await page.evaluate(() => (globalThis.worked = 0));
    await clickMenu(window, `step:${name}`);
    await page.locator('.step-form').waitFor();
    if (VALUES[name]) await page.locator('.step-form input').first().fill(VALUES[name]);
    await page.locator('.step-form[aria-busy=false]').waitFor({ timeout: 300_000 });
    await waveform.press('Space');
    await page.waitForFunction(() => globalThis.sounded);
    times.push([name, await page.evaluate(() => globalThis.worked + globalThis.sounded - globalThis.pressed)]);
    for (const key of ['Shift+Space', 'Escape']) await page.keyboard.press(key);
  }
  return times;
}
