import fs from 'node:fs';
import { EarmarkError } from '../../shared/errors.ts';
import type { ByteSource } from '../../shared/io/source.ts';
import { readAt, type Descriptor } from './descriptor.ts';
import { fileError, onFile } from './system-errors.ts';

/** Equal stamps mean that a file has not changed. */
export type FileStamp = string;

// Whole milliseconds, as a failed save cannot put a finer time back.
export const stampOf = (stats: fs.BigIntStats): FileStamp => `${stats.ino}:${stats.size}:${stats.mtimeMs}`;

/** Null if the file is gone. */
export function currentStamp(path: string): FileStamp | null {
  const stats = onFile(path, () => fs.statSync(path, { bigint: true, throwIfNoEntry: false }));
  return stats ? stampOf(stats) : null;
}

export class FileSource implements ByteSource, Descriptor {
  readonly seekable = true;
  readonly fd: number;
  readonly name: string;
  readonly size: number;
  readonly stamp: FileStamp;
  readonly #identity: string;
  #closed = false;

  /** Opens `path`. Messages call the file `name`. */
  constructor(path: string, name = path) {
    // Without O_NONBLOCK, opening a named pipe would wait for a writer.
    this.fd = onFile(name, () => fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK));
    this.name = name;
    try {
      const stats = fs.fstatSync(this.fd, { bigint: true });
      if (stats.isDirectory()) throw new EarmarkError('io', 'it is a folder, not a file');
      if (!stats.isFile()) throw new EarmarkError('io', 'it is not a regular file; convert reads a pipe given as -');
      this.size = Number(stats.size);
      this.stamp = stampOf(stats);
      this.#identity = `${stats.dev}:${stats.ino}`;
    } catch (error) {
      this.close();
      throw fileError(error, name);
    }
  }

  async read(offset: number, target: Uint8Array): Promise<number> {
    if (this.#closed) throw fileError(new EarmarkError('usage', 'it is closed'), this.name);
    return readAt(this, offset, target);
  }

  /** Whether these are the stats of this very file, under whatever name. */
  is(stats: fs.BigIntStats | null): boolean {
    return stats !== null && `${stats.dev}:${stats.ino}` === this.#identity;
  }

  close(): void {
    if (!this.#closed) fs.closeSync(this.fd);
    this.#closed = true;
  }
}
