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
import { copyPath, findAudio, isUnchanged, Source, type Describe, type DescribedFile } from './source.ts';

/** A file up to this size is copied as soon as its audio is edited, in case another program writes into it. */
const SMALL_BYTES = 128 * MEBIBYTE;

/** Random, as recovered edits bring the ids of earlier runs. */
export const newSourceId = (): number => randomInt(1, 2 ** 31);

/** Who needs which sources, by their ids. */
export interface SourceNeeds {
  /** They are the files of tabs. */
  open: number[];
  /** They have unsaved edits, if only of the metadata. */
  edited: number[];
  /** Unsaved edits of another file take audio from them. */
  borrowed: number[];
  /** Unsaved edits or the clipboard would be lost without them. */
  indispensable: number[];
  /** Only an undo or a redo would read them. */
  history: number[];
}

/** All sources, and the folder that holds the copies. */
export class Sources {
  readonly #folder: string;
  readonly #describe: Describe;
  readonly #onProblem: (message: string) => void;
  readonly #sources = new Map<number, Source>();
  /** Those that were needed at some time. A new source is not removed while the page has yet to hear of it. */
  readonly #seen = new Set<number>();
  readonly #removals = new Set<Promise<unknown>>();

  constructor(folder: string, describe: Describe, onProblem: (message: string) => void) {
    this.#onProblem = onProblem;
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
    const source = this.#sources.get(id) ?? new Source(id, this.#folderOf(id), file, this.#describe, hasCopy);
    this.#sources.set(id, source);
    return source;
  }

  /** Where the audio of a source lies that the app itself writes. */
  ownPath(id: number, name: string): string {
    return copyPath(this.#folderOf(id), { path: name });
  }

  /** Adds audio that the app itself writes, such as a rendered step. It is kept for as long as any other source. */
  async create(name: string, write: (path: string) => Promise<unknown>): Promise<Source> {
    const id = newSourceId();
    const folder = this.#folderOf(id);
    const path = this.ownPath(id, name);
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

  /** Finds a source of recovered edits again. Null if no file holds its audio any longer. */
  async restore({ id, ...stored }: StoredSource): Promise<Source | null> {
    const folder = this.#folderOf(id);
    const copy = copyPath(folder, stored);
    // A save that was killed in an earlier release left a link to the user's file, which is no copy.
    if (copy !== stored.path && existsSync(copy) && isSameFile(copy, stored.path)) await rm(copy);
    const hasCopy = existsSync(copy);
    const describe = (): Promise<DescribedFile | null> =>
      hasCopy || isUnchanged(stored)
        ? this.#describe(hasCopy ? copy : stored.path, stored.textEncoding).catch(() => null)
        : findAudio(stored, folder, this.#describe);
    const file = this.#sources.get(id)?.file ?? (await describe());
    const source = file && this.add({ ...file, ...stored }, id, hasCopy);
    await source?.locate();
    return source?.lost ? null : source;
  }

  /** Those that read from a file, and have no copy to turn to if it is written. */
  exposedAt(path: string): Source[] {
    return this.all.filter((source) => !source.hasCopy && !source.lost && isSameFile(source.location.path, path));
  }

  /** Removes the sources that nothing needs, and guards those that are at risk. No banner watches a closed file. */
  review(needs: SourceNeeds): void {
    for (const source of this.all) {
      const { id, file } = source;
      const is = (need: keyof SourceNeeds): boolean => needs[need].includes(id);
      if (!is('open') && !is('edited') && !is('indispensable') && !is('history')) {
        if (this.#seen.delete(id)) this.#remove(source);
        continue;
      }
      this.#seen.add(id);
      const [isSmall, isClosed] = [file.facts.size <= SMALL_BYTES, !is('open')];
      if (is('borrowed')) source.guard('copy', (error) => this.#reportUnkept(source, error));
      else if (is('indispensable') ? isSmall || isClosed : isSmall && isClosed) source.guard('copy');
      else source.guard(is('indispensable') || is('edited') || isClosed ? 'link' : null);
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

  /** Removes what was kept for edits that were discarded without ever being opened. */
  async removeUnopened(ids: readonly number[]): Promise<void> {
    for (const id of ids)
      if (!this.#sources.has(id)) await rm(this.#folderOf(id), { recursive: true, force: true }).catch(() => {});
  }

  #reportUnkept({ info, lost }: Source, error: unknown): void {
    this.#onProblem(
      lost
        ? `The audio that you pasted is gone, as another program has overwritten ${info.name}. Undo takes the paste back`
        : `The audio that you pasted could not be copied, so save soon. ${fileError(error, info.name).message}`,
    );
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
