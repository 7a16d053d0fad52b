import { unwatchFile, watchFile } from 'node:fs';
import type { DiskState, Draft, RecoveredEdits } from '../../../shared/ipc.ts';
import { stampFits } from '../../files/stamp.ts';
import type { DescribedFile, Source } from './source.ts';

const WATCH_EVERY_MS = 700;

/** The main process's side of a tab. It holds the unsaved edits too, so that they outlive the page. */
export class OpenDocument {
  readonly handle: number;
  readonly #onDiskChange: (state: DiskState) => void;
  #source: Source;
  #diskState: DiskState = 'same';
  #changing: Promise<unknown> | null = null;
  /** `source` is the one that the file was when they were made. */
  unsaved: (Omit<RecoveredEdits, 'sources'> & { source: number; sources: Source[] }) | null = null;
  /** The audio and the chunks that the page shows, which every read is of. */
  shown: Pick<Draft, 'base' | 'audio'>;

  constructor(handle: number, source: Source, onDiskChange: (state: DiskState) => void) {
    this.handle = handle;
    this.#source = source;
    this.shown = { base: source.id, audio: null };
    this.#onDiskChange = onDiskChange;
    this.#watch();
  }

  /** The file on disk, as it was when it was last read or saved. */
  get source(): Source {
    return this.#source;
  }

  get path(): string {
    return this.#source.file.path;
  }

  /** Runs `work`, which may write the file, after any such work before it, and takes the source that it gives. */
  async change(work: () => Promise<Source>): Promise<void> {
    while (this.#changing) await this.#changing;
    const result = work();
    this.#changing = result.catch(() => {});
    try {
      const source = await result;
      this.close();
      this.#source = source;
      this.#diskState = 'same';
      this.#watch();
    } finally {
      this.#changing = null;
    }
  }

  close(): void {
    unwatchFile(this.path, this.checkDisk);
  }

  readonly checkDisk = (): void => {
    if (this.#changing) return;
    const state = diskStateOf(this.#source.file);
    if (state !== 'same' || this.#diskState !== 'same') this.#onDiskChange(state);
    this.#diskState = state;
  };

  #watch(): void {
    // Polling follows the name when another program replaces the file, and works on network disks.
    watchFile(this.path, { interval: WATCH_EVERY_MS, persistent: false }, this.checkDisk);
  }
}

function diskStateOf({ path, stamp }: DescribedFile): DiskState {
  try {
    const fits = stampFits(path, stamp);
    return fits === null ? 'gone' : fits ? 'same' : 'changed';
  } catch {
    return 'gone';
  }
}
