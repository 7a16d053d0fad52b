import { randomInt } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { EarmarkError } from '../../../shared/errors.ts';
import { MEBIBYTE } from '../../../shared/limits.ts';
import { isSameFile } from '../../files/identity.ts';
import { fileError } from '../../files/system-errors.ts';
import type { SourceFile } from '../../jobs/window/open-audio.ts';
import type { StoredSource } from './recovery.ts';
import { copyPath, isUnchanged, Source, type DescribedFile } from './source.ts';

/** A file up to this size is copied as soon as an edit depends on it, in case another program changes it. */
const SMALL_BYTES = 128 * MEBIBYTE;

/** Random, as recovered edits bring the ids of earlier runs. */
export const newSourceId = (): number => randomInt(1, 2 ** 31);

export type Describe = (path: string, textEncoding?: string) => Promise<DescribedFile>;

/** Who needs which sources, by their ids. */
export interface SourceNeeds {
  /** They are the files of tabs. */
  open: number[];
  /** Unsaved edits or the clipboard would be lost without them. */
  indispensable: number[];
  /** Only an undo or a redo would read them. */
  history: number[];
}

/** All sources, and the folder that holds the copies. */
export class Sources {
  readonly #folder: string;
  readonly #describe: Describe;
  readonly #sources = new Map<number, Source>();
  /** Those that were needed at some time. A new source is not removed while the page has yet to hear of it. */
  readonly #seen = new Set<number>();
  readonly #removals = new Set<Promise<unknown>>();

  constructor(folder: string, describe: Describe) {
    this.#folder = folder;
    this.#describe = describe;
  }

  get all(): Source[] {
    return [...this.#sources.values()];
  }

  get locations(): Record<number, SourceFile> {
    return Object.fromEntries(this.all.map(({ id, location }) => [id, location]));
  }

  get(id: number): Source {
    const source = this.#sources.get(id);
    if (source) return source;
    throw new EarmarkError('usage', 'refused a request: it names audio that is not known');
  }

  add(file: DescribedFile, id = newSourceId(), hasCopy = false): Source {
    const source = this.#sources.get(id) ?? new Source(id, this.#folderOf(id), file, hasCopy);
    this.#sources.set(id, source);
    return source;
  }

  /** Adds audio that the app itself writes, such as a rendered step. It is kept for as long as any other source. */
  async create(name: string, write: (path: string) => Promise<unknown>): Promise<Source> {
    const id = newSourceId();
    const folder = this.#folderOf(id);
    const path = copyPath(folder, { path: name });
    try {
      await mkdir(folder, { recursive: true, mode: 0o700 });
      await write(path);
      return this.add(await this.#describe(path), id, true);
    } catch (error) {
      await rm(folder, { recursive: true, force: true }).catch(() => {});
      throw fileError(error, path);
    }
  }

  /** A new name for a folder of unfinished files. If its user does not remove it, the next start does. */
  scratchFolder(): string {
    return join(this.#folder, `${newSourceId()}.part`);
  }

  /** Finds a source of recovered edits again. Null if its file has changed, and there is no copy. */
  async restore({ id, ...stored }: StoredSource): Promise<Source | null> {
    const known = this.#sources.get(id);
    if (known) return known;
    const copy = copyPath(this.#folderOf(id), stored);
    // A save that was killed leaves a link to the user's file, which is no copy.
    if (copy !== stored.path && existsSync(copy) && isSameFile(copy, stored.path)) await rm(copy);
    const hasCopy = existsSync(copy);
    if (!hasCopy && !isUnchanged(stored)) return null;
    const file = await this.#describe(hasCopy ? copy : stored.path, stored.textEncoding).catch(() => null);
    return file && this.add({ ...file, ...stored }, id, hasCopy);
  }

  /** Those that read from a file, and have no copy to turn to if it is written. */
  exposedAt(path: string): Source[] {
    return this.all.filter((source) => !source.hasCopy && !source.lost && isSameFile(source.file.path, path));
  }

  /** Removes the sources that nothing needs, and copies those that are at risk. No banner watches a closed file. */
  review({ open, indispensable, history }: SourceNeeds): void {
    for (const source of this.all) {
      const { id, file } = source;
      const [isOpen, isSmall] = [open.includes(id), file.facts.size <= SMALL_BYTES];
      const atRisk = indispensable.includes(id) ? isSmall || !isOpen : history.includes(id) && isSmall && !isOpen;
      if (atRisk) source.keepCopyQuietly();
      if (isOpen || indispensable.includes(id) || history.includes(id)) this.#seen.add(id);
      else if (this.#seen.delete(id)) this.#remove(source);
    }
  }

  async settled(): Promise<void> {
    await Promise.all([...this.all.map((source) => source.settled()), ...this.#removals]);
  }

  /** Removes all from the folder but the copies of these sources. */
  async clearAway(kept: readonly number[]): Promise<void> {
    for (const name of await readdir(this.#folder).catch(() => [])) {
      if (!kept.includes(Number(name)))
        await rm(join(this.#folder, name), { recursive: true, force: true }).catch(() => {});
    }
  }

  #remove(source: Source): void {
    this.#sources.delete(source.id);
    const removal = source.remove().finally(() => this.#removals.delete(removal));
    this.#removals.add(removal);
  }

  #folderOf(id: number): string {
    return join(this.#folder, String(id));
  }
}
