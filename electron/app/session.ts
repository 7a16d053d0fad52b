// What outlasts a run of the editor: its tabs, its unsaved work, and what a killed save has left behind.
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { demand, EarmarkError } from '../../shared/errors.ts';
import type { WaitingEdits } from '../../shared/ipc.ts';
import { sameValue } from '../../shared/model/same-value.ts';
import { statQuietly } from '../files/identity.ts';
import { clearLeftovers, processMark } from '../files/leftovers.ts';
import { refusal } from '../files/system-errors.ts';
import type { OpenDocument } from './documents/open-document.ts';
import type { OpenDocuments } from './documents/open-documents.ts';
import type { UnsavedEdits } from './documents/recovery.ts';
import type { EditorWindow } from './editor-window.ts';
import type { OpenFolders } from './open-folders.ts';
import type { Places } from './places.ts';
import type { Settings } from './settings.ts';

/** What it needs of the app. */
interface EditorApp {
  readonly documents: OpenDocuments;
  readonly folders: OpenFolders;
  readonly places: Places;
  readonly settings: Settings;
  readonly window: EditorWindow;
  offer(paths: string[]): Promise<void>;
  open(path: string): Promise<void>;
  openFolder(path: string, isAsked: boolean): Promise<void>;
  show(document: OpenDocument): Promise<void>;
}

type Writing = NonNullable<Settings['values']['writing']>;

async function clearAfterKill({ owner, folders }: Writing): Promise<void> {
  for (const { path, isDeep } of folders) {
    clearLeftovers(path, owner);
    const below = isDeep ? await readdir(path, { recursive: true, withFileTypes: true }).catch(() => []) : [];
    for (const entry of below) if (entry.isDirectory()) clearLeftovers(join(entry.parentPath, entry.name), owner);
  }
}

export class Session {
  readonly #editor: EditorApp;
  readonly #writingTo: Writing['folders'] = [];
  #state: 'starting' | 'running' | 'ended' = 'starting';
  /** The path of the tab that is in front. */
  front: string | null = null;

  constructor(editor: EditorApp) {
    this.#editor = editor;
  }

  /** Opens what was open or unsaved when the last run ended, and then `paths`. */
  async restore(paths: string[]): Promise<void> {
    const editor = this.#editor;
    const { documents, folders, settings, window } = editor;
    const { tabs, writing } = settings.values;
    if (writing) void clearAfterKill(writing);
    const unsaved = [...folders.records(), ...(await documents.clearAway())].map(({ path }) => path);
    for (const path of new Set([...tabs.open, ...unsaved])) {
      const stats = await stat(path).catch(() => null);
      try {
        if (stats?.isDirectory()) await editor.openFolder(path, false);
        else if (stats) await editor.show(await documents.open(path));
      } catch (error) {
        window.send('problem', EarmarkError.from(error).message);
      }
    }
    // Recovered edits, and what the user has asked for, come to the front instead.
    this.front = paths.length + unsaved.length === 0 ? tabs.front : null;
    this.showFront();
    await editor.offer(paths);
    this.#state = 'running';
    this.noteTabs();
    const names = (await this.waitingEdits()).map(({ name }) => name);
    // With no tab, the start screen lists them.
    if (names.length > 0 && documents.all.length + folders.all.length > 0)
      window.send(
        'problem',
        `Unsaved edits of ${names.join(', ')} wait on the start screen, which shows when no tab is open`,
      );
  }

  showFront(): void {
    const { documents, folders, window } = this.#editor;
    const [document, folder] = [
      documents.all.find(({ path }) => path === this.front),
      folders.all.find(({ path }) => path === this.front),
    ];
    if (document) window.send('opened', documents.forPage(document));
    else if (folder) window.send('folderOpened', folder.forPage);
  }

  /** Stores which tabs are open. The last call comes before they are closed with the window. */
  noteTabs({ isLast = false } = {}): void {
    if (this.#state !== 'running') return;
    const { documents, folders, settings } = this.#editor;
    const named = documents.all.filter((document) => !documents.isUntitled(document));
    const tabs = { open: [...folders.all, ...named].map(({ path }) => path), front: this.front };
    if (!sameValue(tabs, settings.values.tabs)) settings.update({ tabs });
    if (isLast) this.#state = 'ended';
  }

  /**
   * Runs work that writes to a folder, or with `isDeep` below it too. If we are killed meanwhile, the next start clears
   * the partial files away.
   */
  async whileWriting<T>(path: string, work: () => Promise<T>, { isDeep = false } = {}): Promise<T> {
    const { settings } = this.#editor;
    const folder = { path, isDeep };
    this.#writingTo.push(folder);
    // The last folder stays noted until we quit, so that saving the same file again writes nothing more.
    const writing = { owner: processMark(), folders: [...this.#writingTo] };
    if (!sameValue(writing, settings.values.writing)) settings.update({ writing });
    try {
      return await work();
    } finally {
      this.#writingTo.splice(this.#writingTo.indexOf(folder), 1);
    }
  }

  async waitingEdits(): Promise<WaitingEdits[]> {
    const { documents, folders, places } = this.#editor;
    const ofFolders = folders.records().filter(({ path }) => !folders.all.some((folder) => folder.path === path));
    return [...ofFolders, ...(await documents.unsavedWork.waiting())].map((record) => ({
      ...places.grant(record.path, 'unsaved'),
      time: record.time,
      isFolder: 'rows' in record,
    }));
  }

  /** Opens waiting edits with their file, or with the audio that was kept of it, or else asks where the file is. */
  async openWaiting(place: number, time: number, askWhereIs: (path: string) => Promise<string | null>): Promise<void> {
    const editor = this.#editor;
    const { unsavedWork } = editor.documents;
    const { path, record } = await this.#findWaiting(place, time);
    if (!record && !statQuietly(path)) throw refusal(path, 'io', 'it is not there; put it back, or connect its disk');
    if (!record) return editor.open(path);
    if (!record.apart && statQuietly(path)) return editor.open(path);
    const untitled = await unsavedWork.openUntitled(record);
    if (untitled) return editor.show(untitled);
    const found = await askWhereIs(path);
    if (found === null) return;
    await unsavedWork.moveTo(record, found);
    await editor.open(found);
  }

  async discardWaiting(place: number, time: number): Promise<void> {
    const { path, record } = await this.#findWaiting(place, time);
    if (record) await this.#editor.documents.discard(record);
    else this.#editor.folders.forget(path);
  }

  /** Without a record, they are a folder's. */
  async #findWaiting(place: number, time: number): Promise<{ path: string; record?: UnsavedEdits }> {
    const { documents, folders, places } = this.#editor;
    const { path } = places.find(place, 'unsaved');
    const isMeant = (each: { path: string; time: number }): boolean => each.path === path && each.time === time;
    const record = (await documents.unsavedWork.waiting()).find(isMeant);
    demand(record !== undefined || folders.records().some(isMeant), 'those edits are no longer waiting');
    return { path, record };
  }
}
