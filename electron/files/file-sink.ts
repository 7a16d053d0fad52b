import fs from 'node:fs';
import { dirname } from 'node:path';
import type { ByteSink } from '../../shared/io/sink.ts';
import { flush, readAt, writeAt, type Descriptor } from './descriptor.ts';
import { removeQuietly, temporaryBeside } from './leftovers.ts';
import { onFile } from './system-errors.ts';
import { checkUnchanged, type Target } from './target.ts';

/** Disks that know no owners or modes, such as FAT, refuse these calls, and so does the system for another's file. */
function bestEffort(call: () => void): void {
  try {
    call();
  } catch {
    // The file is whole without it.
  }
}

/**
 * A seekable file that takes its target's place only when it is whole and on disk. It must end with `commit()` or
 * `abort()`; after a failure of either, the target is as it was and nothing else is left.
 */
export class FileSink implements ByteSink, Descriptor {
  readonly seekable = true;
  readonly fd: number;
  readonly name: string;
  readonly #target: Target;
  readonly #path: string;
  #isOpen = true;

  /** With `growsInView`, a file that replaces none is written under its own name from the start. */
  constructor(target: Target, { growsInView = false } = {}) {
    this.name = target.name;
    this.#target = target;
    this.#path = growsInView && !target.stats ? target.path : temporaryBeside(target.path);
    // What replaces a private file is private from its first byte.
    this.fd = onFile(this.name, () => fs.openSync(this.#path, 'wx+', target.stats ? 0o600 : 0o666));
  }

  write(offset: number, bytes: Uint8Array): Promise<void> {
    return writeAt(this, offset, bytes);
  }

  read(offset: number, target: Uint8Array): Promise<number> {
    return readAt(this, offset, target);
  }

  async commit(): Promise<void> {
    const { path, stats } = this.#target;
    try {
      if (stats) {
        bestEffort(() => fs.fchownSync(this.fd, -1, Number(stats.gid)));
        bestEffort(() => fs.fchownSync(this.fd, Number(stats.uid), -1));
        bestEffort(() => fs.fchmodSync(this.fd, Number(stats.mode & 0o7777n)));
      }
      await flush(this);
      onFile(this.name, () => this.#close());
      if (this.#path === path) return;
      checkUnchanged(this.#target);
      onFile(this.name, () => fs.renameSync(this.#path, path));
    } catch (error) {
      this.abort();
      throw error;
    }
    if (stats) bestEffort(() => flushFolder(dirname(path)));
  }

  abort(): void {
    bestEffort(() => this.#close());
    removeQuietly(this.#path);
  }

  #close(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    fs.closeSync(this.fd);
  }
}

/** Makes a rename last through a power cut. */
function flushFolder(folder: string): void {
  const fd = fs.openSync(folder, 'r');
  try {
    fs.fsyncSync(fd);
  } finally {
    fs.closeSync(fd);
  }
}

/** Fills a sink with `work`, and commits it only if that succeeds. */
export async function writeSafely<T>(target: Target, work: (sink: FileSink) => Promise<T>): Promise<T> {
  const sink = new FileSink(target);
  const result = await work(sink).catch((error: unknown) => {
    sink.abort();
    throw error;
  });
  await sink.commit();
  return result;
}
