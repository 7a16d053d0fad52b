import { constants, existsSync } from 'node:fs';
import { copyFile, link, mkdir, open, readdir, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { FileFacts, SourceInfo } from '../../../shared/ipc.ts';
import type { FileStamp } from '../../files/file-source.ts';
import { isSameFile, statQuietly } from '../../files/identity.ts';
import { haveSameAudio, sizeOf, stampFits } from '../../files/stamp.ts';
import { changedOnDisk } from '../../files/target.ts';
import type { SourceFile } from '../../jobs/window/open-audio.ts';

/** A file as it was when we read it. */
export interface DescribedFile {
  path: string;
  stamp: FileStamp;
  textEncoding?: string;
  facts: FileFacts;
}
export type StampedFile = Omit<DescribedFile, 'facts'>;
export type Describe = (path: string, textEncoding?: string) => Promise<DescribedFile>;

/** False also if the file is gone, or cannot be read. */
export function isUnchanged({ path, stamp }: StampedFile): boolean {
  try {
    return stampFits(path, stamp) === true;
  } catch {
    return false;
  }
}

/** A copy keeps the file's name, so that messages and the names of slices read as they would with the file itself. */
export const copyPath = (folder: string, file: { path: string }): string => join(folder, basename(file.path));
const linkPath = (folder: string, file: { path: string }): string => copyPath(join(folder, '.link'), file);

export function forJobs({ facts, ...file }: DescribedFile): SourceFile {
  return { ...file, track: facts.track, container: facts.container };
}

/** The new name of a file that was renamed within its folder. */
async function findRenamed(file: StampedFile): Promise<string | undefined> {
  const folder = dirname(file.path);
  for (const name of await readdir(folder).catch(() => [])) {
    const path = join(folder, name);
    if ((await stat(path).catch(() => null))?.size === sizeOf(file.stamp) && isUnchanged({ ...file, path }))
      return path;
  }
}

/** Finds a file that still has the audio of one that was changed or moved. `folder` is that source's own. */
export async function findAudio(file: StampedFile, folder: string, describe: Describe): Promise<DescribedFile | null> {
  const check = async (path: string | undefined): Promise<DescribedFile | null> => {
    const found = path && existsSync(path) ? await describe(path, file.textEncoding).catch(() => null) : null;
    return found && (isUnchanged({ ...file, path: found.path }) || haveSameAudio(file.stamp, found.stamp))
      ? found
      : null;
  };
  return (await check(linkPath(folder, file))) ?? (await check(file.path)) ?? check(await findRenamed(file));
}

/**
 * A file's content, which edits refer to by number. It is read from the user's file until we have a copy of our own.
 * A hard link is the cheap guard in between: it holds the content if the file is replaced, moved or deleted.
 */
export class Source {
  readonly id: number;
  readonly #folder: string;
  readonly #describe: Describe;
  #file: DescribedFile;
  /** Another file with the same audio, which is read since the user's file has changed. */
  #standIn: DescribedFile | null = null;
  #hasCopy: boolean;
  #guard: 'link' | 'copy' | null;
  #work: Promise<unknown> = Promise.resolve();
  /** No file holds its audio any longer. */
  lost = false;
  /** It is taken once there are edits to place, and is empty until that has succeeded. */
  fingerprint: number[] | null = null;

  /** `folder` is its own, and is made when a copy is. */
  constructor(id: number, folder: string, file: DescribedFile, describe: Describe, hasCopy = false) {
    this.id = id;
    this.#folder = folder;
    this.#describe = describe;
    this.#file = file;
    this.#hasCopy = hasCopy;
    this.#guard = existsSync(this.#linkPath) ? 'link' : null;
  }

  get file(): DescribedFile {
    return this.#file;
  }

  get hasCopy(): boolean {
    return this.#hasCopy;
  }

  get info(): SourceInfo {
    return { id: this.id, name: basename(this.#file.path), facts: this.#file.facts };
  }

  /** The user's file, in the form that jobs take. */
  get original(): SourceFile {
    return forJobs(this.#file);
  }

  /** Where jobs can read it. */
  get location(): SourceFile {
    const content = this.#standIn ?? this.#file;
    const file = { ...forJobs(content), ...(content.stamp !== this.#file.stamp && { hasOtherChunks: true }) };
    return this.#hasCopy ? { ...file, path: copyPath(this.#folder, this.#file), isCopy: true } : file;
  }

  get #linkPath(): string {
    return linkPath(this.#folder, this.#file);
  }

  /** Resolves once the copying and the writing that have been asked for are over. */
  async settled(): Promise<void> {
    await this.#work;
  }

  /** Looks for its audio, if that is no longer where it was read. */
  locate(): Promise<void> {
    return this.#inTurn(() => this.#locate());
  }

  keepCopy(): Promise<void> {
    // Another program may change the file's tags while it is being copied.
    return this.#inTurn(() => this.#copy().catch(() => this.#copy()));
  }

  /** Guards it in the background. Each way is tried once; if it fails, the user's file goes on serving. */
  guard(way: 'link' | 'copy' | null, onCopyFailure: (error: unknown) => void = () => {}): void {
    if (this.#hasCopy || this.#guard === 'copy' || way === this.#guard) return;
    this.#guard = way;
    void this.#inTurn(() => (way ? this.#link() : this.#locate().then(() => this.#unlink())));
    if (way === 'copy') this.keepCopy().catch(onCopyFailure);
  }

  /** The file has been given another name, and its content is as it was. */
  followRename(path: string): Promise<void> {
    return this.#inTurn(async () => {
      const [before, file] = [this.location.path, { ...this.#file, path }];
      if (this.#hasCopy) await rename(before, copyPath(this.#folder, file));
      else await rename(this.#linkPath, linkPath(this.#folder, file)).catch(() => {});
      this.#file = file;
    });
  }

  /** Runs a save that leaves the audio and the other chunks as they are, and takes the file that it gives. */
  saveMetadata(save: () => Promise<DescribedFile>): Promise<void> {
    return this.#inTurn(async () => {
      this.#file = await save();
      // The chunks of a copy would no longer lie where the new facts say.
      await this.#removeCopy();
    });
  }

  /** Makes sure that the content can outlive its file, and throws if there is no room for that. */
  prepareToOutlive(): Promise<void> {
    return this.#inTurn(() => this.#secure());
  }

  /**
   * Runs `replace`, which renames a new file over this one, and keeps the old content. If that cannot be kept, the
   * source is lost; or, if it is `indispensable`, nothing is replaced.
   */
  outlive<T>(replace: () => Promise<T>, indispensable: boolean): Promise<T> {
    return this.#inTurn(async () => {
      await this.#secure().catch((error: unknown) => {
        if (indispensable) throw error;
      });
      const result = await replace();
      await this.#adoptLink();
      this.lost = !this.#hasCopy;
      return result;
    });
  }

  remove(): Promise<void> {
    return this.#inTurn(() => this.#removeCopy());
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#work.then(work);
    this.#work = result.catch(() => {});
    return result;
  }

  async #locate(): Promise<void> {
    if (this.#hasCopy) return;
    const isInPlace = isUnchanged(this.#file);
    if (isInPlace) this.#standIn = null;
    else if (!this.#standIn || !isUnchanged(this.#standIn))
      this.#standIn = await findAudio(this.#file, this.#folder, this.#describe);
    this.lost = !isInPlace && !this.#standIn;
    if (this.#standIn?.path === this.#linkPath) await this.#adoptLink();
  }

  /** A link is enough, unless the file is on another disk, or has other names through which it could be changed. */
  async #secure(): Promise<void> {
    await this.#link();
    if (statQuietly(this.#linkPath)?.nlink !== 2n || !isSameFile(this.#linkPath, this.#file.path)) await this.#copy();
  }

  async #link(): Promise<void> {
    if (this.#hasCopy || isSameFile(this.#linkPath, this.#file.path) || !isUnchanged(this.#file)) return;
    this.#guard ??= 'link';
    await this.#unlink();
    await mkdir(dirname(this.#linkPath), { recursive: true, mode: 0o700 })
      .then(() => link(this.#file.path, this.#linkPath))
      .catch(() => {});
  }

  /** The link stays while it is where the audio is read. */
  async #unlink(): Promise<void> {
    if (this.#hasCopy || this.#standIn?.path !== this.#linkPath)
      await rm(dirname(this.#linkPath), { recursive: true, force: true }).catch(() => {});
  }

  /** Once the link is the content's only name, no other program can reach it, and it is as good as a copy. */
  async #adoptLink(): Promise<void> {
    if (this.#hasCopy || statQuietly(this.#linkPath)?.nlink !== 1n) return;
    this.#hasCopy = await rename(this.#linkPath, copyPath(this.#folder, this.#file)).then(
      () => true,
      () => false,
    );
  }

  async #copy(): Promise<void> {
    await this.#locate();
    if (this.#hasCopy) return;
    const file = this.#standIn ?? this.#file;
    const unfinished = `${this.#folder}.part`;
    try {
      if (this.lost) throw changedOnDisk(this.#file.path);
      await mkdir(this.#folder, { recursive: true, mode: 0o700 });
      // Where the disk can share blocks between files, this takes no time and no room.
      await copyFile(file.path, unfinished, constants.COPYFILE_FICLONE);
      if (!isUnchanged(file)) throw changedOnDisk(this.#file.path);
      const copy = await open(unfinished);
      // Windows flushes only what is open for writing, which the copy of a read-only file cannot be.
      await copy.sync().catch(() => {});
      await copy.close();
      await rename(unfinished, copyPath(this.#folder, this.#file));
      this.#hasCopy = true;
      await this.#unlink();
    } finally {
      await rm(unfinished, { force: true });
    }
  }

  /** What cannot be removed now is cleared away at the next start. */
  async #removeCopy(): Promise<void> {
    this.#hasCopy = this.lost = false;
    this.#guard = this.#standIn = null;
    await rm(this.#folder, { recursive: true, force: true }).catch(() => {});
  }
}
