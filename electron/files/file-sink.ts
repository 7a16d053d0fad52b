import fs from 'node:fs';
import { dirname } from 'node:path';
import type { Warning } from '../../shared/errors.ts';
import type { ByteSink } from '../../shared/io/sink.ts';
import { createReplacement } from './attributes.ts';
import { flush, readAt, writeAt, type Descriptor } from './descriptor.ts';
import { removeQuietly, temporaryBeside } from './leftovers.ts';
import { whileLocked } from './lock.ts';
import { renameOver, renameToFreeName } from './rename.ts';
import { attempt, onFile } from './system-errors.ts';
import { checkUnchanged, type Target } from './target.ts';

/**
 * A seekable file that takes its target's place only when it is whole and on disk. It must end with `commit()` or
 * `abort()`; after a failure of either, the target is as it was and nothing else is left.
 */
export class FileSink implements ByteSink, Descriptor {
  readonly seekable = true;
  readonly fd: number;
  readonly name: string;
  /** What the file that it replaces had, and it cannot be given. */
  readonly warnings: Warning[];
  readonly #target: Target;
  readonly #path: string;
  #isOpen = true;

  /** With `growsInView`, a file that replaces none is written under its own name from the start. */
  constructor(target: Target, { growsInView = false } = {}) {
    const { name, path, stats } = target;
    this.name = name;
    this.#target = target;
    this.#path = growsInView && !stats ? path : temporaryBeside(path);
    ({ fd: this.fd, warnings: this.warnings } = onFile(name, () =>
      stats ? createReplacement(this.#path, { path, stats }) : { fd: fs.openSync(this.#path, 'wx+'), warnings: [] },
    ));
  }

  write(offset: number, bytes: Uint8Array): Promise<void> {
    return writeAt(this, offset, bytes);
  }

  read(offset: number, target: Uint8Array): Promise<number> {
    return readAt(this, offset, target);
  }

  async truncate(length: number): Promise<void> {
    onFile(this.name, () => fs.ftruncateSync(this.fd, length));
  }

  async commit(): Promise<void> {
    const target = this.#target;
    try {
      await flush(this);
      onFile(this.name, () => this.#close());
      if (this.#path === target.path) return;
      if (!target.stats) return await renameToFreeName(this.#path, target.path, this.name);
      await whileLocked(target, () => renameOver(this.#path, target.path, this.name, () => checkUnchanged(target)));
    } catch (error) {
      this.abort();
      throw error;
    }
    attempt(() => flushFolder(dirname(target.path)));
  }

  abort(): void {
    attempt(() => this.#close());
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
