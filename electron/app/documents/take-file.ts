import { mkdir, open, statfs, type FileHandle } from 'node:fs/promises';
import { dirname } from 'node:path';
import { EarmarkError } from '../../../shared/errors.ts';
import type { Writer } from '../../../shared/formats/writer.ts';
import type { ByteSink } from '../../../shared/io/sink.ts';
import { Turns } from '../../../shared/io/turns.ts';
import { MEBIBYTE } from '../../../shared/limits.ts';
import { writeAt } from '../../files/descriptor.ts';
import { fileError, systemCode } from '../../files/system-errors.ts';

/** Left free, so that the edit which holds the take can still be stored. */
const MIN_FREE_BYTES = 16 * MEBIBYTE;

export interface TakeFormat {
  channels: number;
  sampleRate: number;
}

const FULL = new EarmarkError('io', 'the disk is full');

/** A WAV of floats that is whole after every write, so that it needs no ending. Past 4 GiB it becomes an RF64. */
export class TakeFile {
  readonly #path: string;
  readonly #file: FileHandle;
  readonly #writer: Writer;
  readonly #turns = new Turns();
  #isFlushing = false;
  #failure: EarmarkError | null = null;

  static async create(path: string, format: TakeFormat): Promise<TakeFile> {
    const { Writer } = await import('../../../shared/formats/writer.ts');
    await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    const file = await open(path, 'wx', 0o600);
    const descriptor = { fd: file.fd, name: path };
    const sink: ByteSink = { seekable: true, write: (offset, bytes) => writeAt(descriptor, offset, bytes) };
    return new TakeFile(path, file, new Writer(sink, { ...format, container: 'wav', encoding: 'float32' }));
  }

  private constructor(path: string, file: FileHandle, writer: Writer) {
    this.#path = path;
    this.#file = file;
    this.#writer = writer;
  }

  /** After one failure all later audio is refused, as it would follow a gap. */
  append(samples: Float32Array): Promise<void> {
    return this.#turns.take(async () => {
      if (this.#failure) throw this.#failure;
      try {
        const disk = await statfs(this.#path).catch(() => null);
        if (disk && disk.blocks > 0 && disk.bavail * disk.bsize < MIN_FREE_BYTES) throw FULL;
        await this.#writer.write(samples, { patchHeader: true });
      } catch (error) {
        throw (this.#failure = error === FULL || systemCode(error) === 'ENOSPC' ? FULL : fileError(error, this.#path));
      }
      // Against a power cut. A slow disk must not hold up the next write.
      if (!this.#isFlushing) void this.#flush();
    });
  }

  close(): Promise<void> {
    return this.#turns.take(async () => {
      await this.#flush();
      await this.#file.close().catch(() => {});
    });
  }

  async #flush(): Promise<void> {
    this.#isFlushing = true;
    await this.#file.datasync().catch(() => {});
    this.#isFlushing = false;
  }
}
