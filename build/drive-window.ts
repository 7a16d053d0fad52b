import { _electron, type ElectronApplication, type Page } from '@playwright/test';
import { packageRoot } from '../electron/package-files.ts';

interface DrivenWindow {
  app: ElectronApplication;
  page: Page;
}

/**
 * Starts the built app, or a packaged one, under Playwright with its settings in `dataFolder`. Run it through
 * with-window.ts.
 */
export async function launchWindow(
  dataFolder: string,
  args: string[] = [],
  executablePath?: string,
): Promise<DrivenWindow> {
  const app = await _electron.launch({
    executablePath,
    args: [...(executablePath ? [] : [packageRoot()]), `--user-data-dir=${dataFolder}`, ...args],
    cwd: executablePath && dataFolder,
    // Playwright would otherwise pretend that the system is light.
    colorScheme: null,
  });
  return { app, page: await app.firstWindow() };
}

export async function resizePage({ app, page }: DrivenWindow, width: number, height: number): Promise<void> {
  await app.evaluate(
    ({ BrowserWindow }, [x, y]) => BrowserWindow.getAllWindows()[0].setContentSize(x, y),
    [width, height],
  );
  await page.waitForFunction(`innerWidth === ${width}`);
}

/** Clicks an item of the menu bar, by the id of its action. */
export async function clickMenu({ app }: Pick<DrivenWindow, 'app'>, action: string): Promise<void> {
  await app.evaluate(({ Menu }, id) => void Menu.getApplicationMenu()?.getMenuItemById(id)?.click({}), action);
}
