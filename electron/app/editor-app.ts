import { app } from 'electron';
import { stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { EarmarkError } from '../../shared/errors.ts';
import type { SourceFolder } from '../../shared/ipc.ts';
import { realPath } from '../files/identity.ts';
import type { EditedAudio } from '../jobs/window/open-audio.ts';
import type { OpenDocument } from './documents/open-document.ts';
import { OpenDocuments } from './documents/open-documents.ts';
import { EditorWindow } from './editor-window.ts';
import { LIST_EXTENSIONS } from './file-dialogs.ts';
import { OpenFolders } from './open-folders.ts';
import { PeakCache } from './peak-cache.ts';
import { Places } from './places.ts';
import { Session } from './session.ts';
import { Settings } from './settings.ts';
import { StoredFiles } from './stored-file.ts';
import { Workers } from './workers.ts';

const MAX_RECENT = 10;

const isFolder = async (path: string): Promise<boolean> => (await stat(path).catch(() => null))?.isDirectory() ?? false;

/** The open files, and all else that the main process holds. */
export class EditorApp {
  readonly places = new Places();
  readonly workers = new Workers((progress) => this.window.send('progress', progress));
  readonly session = new Session(this);
  readonly settings: Settings;
  readonly peakCache: PeakCache;
  readonly window: EditorWindow;
  readonly documents: OpenDocuments;
  readonly folders: OpenFolders;
  readonly #files = new StoredFiles((message) => this.window.send('problem', message));

  constructor(dataFolder: string) {
    this.settings = new Settings(join(dataFolder, 'settings.json'), this.#files);
    this.peakCache = new PeakCache(join(dataFolder, 'peaks'));
    this.window = new EditorWindow(this.settings, () => void this.workers.cancel());
    this.folders = new OpenFolders(join(dataFolder, 'folder-recovery'), this.#files);
    this.documents = new OpenDocuments(dataFolder, {
      jobs: this.workers.documents,
      files: this.#files,
      onDiskChange: (document, state) => this.window.send('diskChanged', { document, state }),
      onProblem: (message) => this.window.send('problem', message),
    });
  }

  document(handle: number): OpenDocument {
    return this.documents.get(handle);
  }

  /** Runs a read of a document's edited audio. */
  readAudio<T>(handle: number, work: (audio: EditedAudio) => Promise<T>): Promise<T> {
    return this.documents.readAudio(handle, work);
  }

  /** Where a dialog offers to save a document, or something made from it. */
  suggestedPath(handle: number): string {
    const document = this.document(handle);
    if (!this.documents.isUntitled(document)) return document.path;
    return join(this.window.lastFolder ?? app.getPath('home'), basename(document.path));
  }

  /** Takes what the user dropped or named: audio or a folder to open, or a list to import. */
  async offer(paths: string[]): Promise<void> {
    for (const path of paths) {
      try {
        const isListName = LIST_EXTENSIONS.some((extension) => path.toLowerCase().endsWith(`.${extension}`));
        if (isListName && !(await isFolder(path))) this.window.send('listOffered', this.places.grant(path, 'list'));
        else await this.open(path);
      } catch (error) {
        this.window.send('problem', EarmarkError.from(error).message);
      }
    }
  }

  /** A folder to read, with one beside it to write to. Running the batch is the user's choice of that one. */
  grantSource(path: string): SourceFolder {
    const suggestedTarget = dirname(path) === path ? null : this.places.grant(`${path} exported`, 'target');
    return { place: this.places.grant(path, 'source'), suggestedTarget };
  }

  async openFolder(path: string, isAsked = true): Promise<void> {
    const folder = await this.folders.open(this.grantSource(realPath(path)));
    if (isAsked) this.remember(folder);
    this.window.send('folderOpened', folder.forPage);
  }

  async open(path: string): Promise<void> {
    if (await isFolder(path)) return this.openFolder(path);
    this.workers.wakeScanners();
    const document = await this.documents.open(realPath(path)).catch(async (error: unknown) => {
      if (EarmarkError.from(error).code !== 'unsupported' || !(await this.documents.jobs.run('isForeign', path)))
        throw error;
    });
    // The page runs the import, as it shows the progress and can cancel it.
    if (!document) return this.window.send('importOffered', this.places.grant(path, 'import'));
    this.remember(document);
    await this.show(document);
  }

  /** Gives a document a tab, and so also any edits that were made on another recording under its name. */
  async show(document: OpenDocument): Promise<void> {
    const { documents, window } = this;
    window.send('opened', documents.forPage(document));
    for (const apart of await documents.unsavedWork.openApartFrom(document.path))
      window.send('opened', documents.forPage(apart));
  }

  remember({ path }: Pick<OpenDocument, 'path'>): void {
    if (this.documents.isUntitled({ path })) return;
    app.addRecentDocument(path);
    this.setRecent([path, ...this.settings.values.recent.filter((other) => other !== path)].slice(0, MAX_RECENT));
  }

  setRecent(recent: string[]): void {
    this.settings.update({ recent });
    this.window.send(
      'recent',
      recent.map((path) => this.places.grant(path, 'recent')),
    );
  }

  /** Waits until the settings are on disk, where jobs read them. */
  async settled(): Promise<void> {
    await this.#files.flush();
  }

  /** Waits until only whole files are left, and all that we store is written. */
  async shutDown(): Promise<void> {
    await this.workers.cancel();
    if (this.settings.values.writing) this.settings.update({ writing: null });
    await this.documents.clearAway();
  }
}
