// The fixture of the window tests: a scratch folder, and ways to start and drive the app.
import AxeBuilder from '@axe-core/playwright';
import { test as base, expect } from '@playwright/test';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { clickMenu, launchWindow, resizePage } from '../../build/drive-window.ts';
import { builtScript } from '../../electron/package-files.ts';

export { expect };

/** What the command line finds in a file. */
export const info = (path) =>
  JSON.parse(
    execFileSync(process.execPath, [builtScript('cli'), 'info', path, '--json'], { encoding: 'utf8', stdio: 'pipe' }),
  );
export const markersIn = (path) => info(path).markers.map(({ position, name }) => [position, name]);

class Editor {
  pageErrors: string[] = [];
  app;
  page;

  constructor(window) {
    Object.assign(this, window);
    this.process = this.app.process();
    this.page.on('pageerror', (error) => this.pageErrors.push(error.stack));
    this.page.on('console', (message) => message.type() === 'error' && this.pageErrors.push(message.text()));
  }
  process;

  get waveform() {
    return this.page.getByRole('slider', { name: 'Waveform' });
  }
  get dialog() {
    return this.page.getByRole('dialog');
  }
  get notices() {
    return this.page.getByRole('region', { name: 'Notices' });
  }
  get unsaved() {
    return this.page.getByRole('img', { name: 'has unsaved changes' });
  }
  get markerRows() {
    return this.page.locator('[role=grid] [role=row][aria-selected]');
  }
  button = (name) => this.page.getByRole('button', { name, exact: true });
  field = (name) => this.page.getByLabel(name, { exact: true }).filter({ visible: true });
  drawn = () => expect(this.waveform).toHaveAttribute('data-peaks', 'exact', { timeout: 90_000 });
  frame = async () => Number((await this.page.getByTestId('frame').innerText()).replaceAll(',', ''));
  painted = () =>
    this.page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key.replace('Mod', 'ControlOrMeta'));
  }

  /** Types into what has the focus, and presses Enter. */
  async enter(text) {
    await this.page.keyboard.type(text);
    await this.press('Enter');
  }

  async goTo(position) {
    await this.press('g');
    await this.enter(position);
  }

  async select(start, end) {
    await this.goTo(String(start));
    await this.press('i');
    await this.goTo(String(end));
    await this.press('o');
  }

  /** Adds a step to the dialog's chain, and types values into its fields by their labels. */
  async addStep(name, values = {}) {
    await this.field('Add a step').selectOption(name);
    for (const [label, text] of Object.entries(values))
      await this.dialog.getByRole('list', { name: 'Steps' }).getByLabel(label, { exact: true }).fill(text);
    await this.press('Tab');
  }

  async tabTo(locator) {
    for (let presses = 0; presses < 60; presses++) {
      if (await locator.evaluate((element) => element === document.activeElement)) return;
      await this.press('Tab');
    }
    throw new Error(`Tab never reaches ${locator}`);
  }

  async menu(action) {
    const isEnabled = () =>
      this.app.evaluate(({ Menu }, id) => Menu.getApplicationMenu().getMenuItemById(id).enabled, action);
    await expect.poll(isEnabled).toBe(true);
    await clickMenu(this, action);
  }

  async save() {
    await expect(this.unsaved).toBeVisible();
    await this.press('Mod+s');
    await expect(this.unsaved).toBeHidden();
  }

  /** Makes the system's file dialogs give this path. */
  answer(path) {
    return this.app.evaluate(({ dialog }, path) => {
      dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [path] });
      dialog.showSaveDialog = async () => ({ canceled: false, filePath: path });
    }, path);
  }

  /** Presses the dialog's main button, and waits until the dialog has done its work. */
  async confirm(name, path?) {
    if (path) await this.answer(path);
    await this.dialog.getByRole('button', { name, exact: true }).click();
    await expect(this.dialog).toBeHidden();
  }

  async drop(...files) {
    const devTools = await this.page.context().newCDPSession(this.page);
    for (const type of ['dragEnter', 'dragOver', 'drop']) {
      await devTools.send('Input.dispatchDragEvent', {
        type,
        x: 300,
        y: 300,
        data: { items: [], files, dragOperationsMask: 1 },
      });
    }
  }

  /** The point at this part of the waveform's width, and `y` pixels below its top. */
  async point(part, y): Promise<[number, number]> {
    await this.painted();
    const box = await this.waveform.boundingBox();
    return [Math.round(box.x + box.width * part), box.y + y];
  }

  async drag(from, to, y, grip = 0) {
    const [[startX, top], [endX]] = [await this.point(from, y), await this.point(to, y)];
    await this.page.mouse.move(startX + grip, top);
    await this.page.mouse.down();
    await this.page.mouse.move(endX + grip, top, { steps: 4 });
    await this.page.mouse.up();
  }

  /**
   * Holds what is on screen to axe, in light and dark. With EARMARK_SHOTS set to a folder, it also leaves screenshots
   * there, at the usual size and the smallest.
   */
  async review(name) {
    const folder = process.env.EARMARK_SHOTS;
    for (const theme of ['dark', 'light']) {
      await this.app.evaluate(({ nativeTheme }, theme) => void (nativeTheme.themeSource = theme), theme);
      await this.page.waitForFunction((theme) => matchMedia(`(prefers-color-scheme: ${theme})`).matches, theme);
      const { violations } = await new AxeBuilder({ page: this.page })
        .setLegacyMode()
        .options({ preload: false })
        .analyze();
      const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
      expect
        .soft(serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${name}, ${theme}: ${id}: ${html}`)))
        .toEqual([]);
      for (const [width, height] of folder
        ? [
            [860, 555],
            [1280, 800],
          ]
        : []) {
        await resizePage(this, width, height);
        await this.page.waitForTimeout(200);
        await this.page.screenshot({ path: join(folder, `${name}-${theme}-${width}.png`) });
      }
    }
  }

  /** Ends the app as a power cut would. */
  async kill() {
    if (this.process.exitCode !== null || this.process.signalCode !== null) return;
    const ended = once(this.process, 'exit');
    // Playwright makes the app the leader of a process group.
    process.kill(process.platform === 'win32' ? this.process.pid : -this.process.pid, 'SIGKILL');
    await ended;
  }
}

interface Fixtures {
  /** A packaged app to start in place of the built one. */
  executable?: string;
  at: (...names: string[]) => string;
  start: (...paths: string[]) => Promise<Editor>;
}

export const test = base.extend<Fixtures>({
  executable: [undefined, { option: true }],
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  async at({}, use) {
    const folder = realpathSync(mkdtempSync(join(tmpdir(), 'earmark-window-')));
    await use((...names) => join(folder, ...names));
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  },
  async start({ at, executable }, use, testInfo) {
    const editors: Editor[] = [];
    await use(async (...paths) => {
      mkdirSync(at('data'), { recursive: true });
      const editor = new Editor(await launchWindow(at('data'), paths, executable));
      editors.push(editor);
      await editor.page.locator('main').waitFor();
      return editor;
    });
    for (const editor of editors) {
      if (testInfo.status !== 'passed')
        await editor.page.screenshot({ path: testInfo.outputPath('last.png'), timeout: 3000 }).catch(() => {});
      await editor.kill();
    }
    expect(editors.flatMap(({ pageErrors }) => pageErrors)).toEqual([]);
  },
});
