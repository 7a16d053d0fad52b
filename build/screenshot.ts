// `npm run screenshot`: makes docs/screenshot.png from the real window.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packageRoot } from '../electron/package-files.ts';
import { clickMenu, launchWindow, resizePage } from './drive-window.ts';

const dataFolder = mkdtempSync(join(tmpdir(), 'earmark-screenshot-'));
const window = await launchWindow(dataFolder, ['--force-device-scale-factor=1.5']);
try {
  const { page } = window;
  await page.getByRole('button', { name: 'Open a sample' }).click();
  await page.locator('[data-peaks=exact]').waitFor();
  await resizePage(window, 1280, 850);
  await clickMenu(window, 'darkTheme');
  await page.waitForFunction(`matchMedia('(prefers-color-scheme: dark)').matches`);
  await page.getByRole('gridcell', { name: 'Top A' }).click();
  await clickMenu(window, 'step:eq');
  await page.locator('.step-form').getByRole('textbox', { name: 'Gain' }).fill('6');
  await page.keyboard.press('Tab');
  // The spectrum under the curve is read in the background.
  await page.waitForTimeout(2000);
  await page.mouse.move(0, 0);
  await page.screenshot({ path: join(packageRoot(), 'docs', 'screenshot.png') });
} finally {
  await window.app.close();
  rmSync(dataFolder, { recursive: true, force: true });
}
