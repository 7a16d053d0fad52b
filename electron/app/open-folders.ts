import { createHash } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';
import { z } from 'zod';
import { demand } from '../../shared/errors.ts';
import { hasAudioName } from '../../shared/formats/capabilities.ts';
import type { SourceFolder } from '../../shared/ipc.ts';
import { pendingRowSchema, type PendingRow, type TabFolder } from '../../shared/ipc/folders.ts';
import type { FoundFile } from '../files/find-audio.ts';
import { isSameFile } from '../files/identity.ts';
import { readStoredJson, type StoredFiles } from './stored-file.ts';

const VERSION = 1;

/** A folder's unsaved edits, as they are stored. `time` is in milliseconds since 1970. */
const recordSchema = z.object({
  version: z.literal(VERSION),
  time: z.number(),
  path: z.string(),
  rows: z.array(pendingRowSchema),
});
type FolderRecord = z.infer<typeof recordSchema>;

/** The main process's side of a folder's tab. It holds the unsaved edits too, so that they outlive the page. */
export class OpenFolder {
  readonly source: SourceFolder;
  /** Of the files that have been listed, which are the only ones that the page may name. */
  readonly stamps = new Map<string, string | null>();
  unsaved: PendingRow[];

  constructor(source: SourceFolder, unsaved: PendingRow[]) {
    this.source = source;
    this.unsaved = unsaved;
    for (const { file } of unsaved) this.stamps.set(file, null);
  }

  get path(): string {
    return this.source.place.path;
  }

  get forPage(): TabFolder {
    return { ...this.source, recovered: this.unsaved };
  }

  find(file: string): FoundFile {
    demand(this.stamps.has(file), 'refused a request: it names a file that is not in the folder');
    return { path: join(this.path, file), relative: file };
  }

  /** The names that a file has here: its own, even if it is new, and those of links to it. */
  namesOf({ path, stamp }: { path: string; stamp: string }): string[] {
    const own = relative(this.path, path);
    const isInside = !isAbsolute(own) && own.split(sep)[0] !== '..' && hasAudioName(own);
    const links = [...this.stamps].flatMap(([file, other]) =>
      other === stamp && isSameFile(join(this.path, file), path) ? file : [],
    );
    const name = own.split(sep).join('/');
    if (!isInside || !existsSync(path)) return links;
    if (!this.stamps.has(name)) this.stamps.set(name, stamp);
    return [...new Set([name, ...links])];
  }
}

/** The folders of the tabs, and their unsaved edits: a file for each, written as the edits are made. */
export class OpenFolders {
  readonly #recordFolder: string;
  readonly #files: StoredFiles;
  readonly #folders = new Map<number, OpenFolder>();

  constructor(recordFolder: string, files: StoredFiles) {
    this.#recordFolder = recordFolder;
    this.#files = files;
  }

  get all(): OpenFolder[] {
    return [...this.#folders.values()];
  }

  get(handle: number): OpenFolder {
    const folder = this.#folders.get(handle);
    demand(folder !== undefined, 'refused a request: it names a folder that is not open');
    return folder;
  }

  /** Opens a folder with any edits that were stored for it, or finds the tab that it has. */
  async open(source: SourceFolder): Promise<OpenFolder> {
    const { handle, path } = source.place;
    await this.#files.flush();
    const known = this.all.find((folder) => isSameFile(folder.path, path));
    if (known) return known;
    const folder = new OpenFolder(source, readStoredJson(this.#recordOf(path), recordSchema)?.rows ?? []);
    this.#folders.set(handle, folder);
    return folder;
  }

  keep(folder: OpenFolder, rows: PendingRow[]): void {
    for (const { file } of rows) folder.find(file);
    folder.unsaved = rows;
    if (rows.length === 0) return this.forget(folder.path);
    const record: FolderRecord = { version: VERSION, time: Date.now(), path: folder.path, rows };
    this.#files.put(this.#recordOf(folder.path), JSON.stringify(record));
  }

  forget(path: string): void {
    this.#files.put(this.#recordOf(path), null);
  }

  /** Closes a tab, and with it any unsaved edits. */
  close(folder: OpenFolder): void {
    this.#folders.delete(folder.source.place.handle);
    if (folder.unsaved.length > 0) this.forget(folder.path);
  }

  /** Oldest first. Those that cannot be read are left alone. */
  records(): FolderRecord[] {
    const names = existsSync(this.#recordFolder) ? readdirSync(this.#recordFolder) : [];
    return names
      .filter((name) => name.endsWith('.json'))
      .flatMap((name) => readStoredJson(join(this.#recordFolder, name), recordSchema) ?? [])
      .sort((a, b) => a.time - b.time);
  }

  #recordOf(path: string): string {
    return join(this.#recordFolder, `${createHash('sha256').update(path).digest('hex')}.json`);
  }
}
