import { createHash } from 'node:crypto';
import { readdir, readFile, rename, rm, stat, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import { peakLayout } from '../../shared/dsp/peaks.ts';
import { concatBytes } from '../../shared/io/bytes.ts';
import { keepRecent } from '../../shared/io/recent.ts';
import { MEBIBYTE } from '../../shared/limits.ts';
import type { TrackInFile } from '../jobs/window/open-audio.ts';
import { StoredFiles } from './stored-file.ts';

/** Part of each entry's name, so that another version's entries are never read, and age out. */
const VERSION = 1;
/** A scan stays unfinished when its tab is closed, and holds up to 4 MiB. */
const MAX_UNFINISHED_SCANS = 8;

const valueCount = ({ track }: TrackInFile): number => peakLayout(track).buckets * track.format.channels * 2;
const ignore = (): null => null;

/** The finest peaks of files seen before. Past its limit, the least recently used go. A failure is only a miss. */
export class PeakCache {
  readonly #folder: string;
  readonly #mostBytes: number;
  readonly #files = new StoredFiles(ignore);
  readonly #scans = new Map<string, Map<number, Uint8Array>>();

  constructor(folder: string, mostBytes = 256 * MEBIBYTE) {
    this.#folder = folder;
    this.#mostBytes = mostBytes;
  }

  async get(file: TrackInFile): Promise<Int16Array | null> {
    const bytes = await readFile(this.#entryOf(file)).catch(() => this.#adoptOldEntry(file).catch(ignore));
    if (bytes?.length !== valueCount(file) * 2) return null;
    await utimes(this.#entryOf(file), new Date(), new Date()).catch(ignore);
    return new Int16Array(new Uint8Array(bytes).buffer);
  }

  /** Takes one segment of a scan, and stores the file's peaks once it has them all. */
  async gather(file: TrackInFile, segment: number, peaks: Int16Array): Promise<void> {
    const { segments } = peakLayout(file.track);
    if (segments < 2 || segment >= segments) return;
    const entry = this.#entryOf(file);
    const parts = this.#scans.get(entry) ?? new Map<number, Uint8Array>();
    parts.set(segment, new Uint8Array(peaks.buffer, peaks.byteOffset, peaks.byteLength));
    if (parts.size < segments) return keepRecent(this.#scans, entry, parts, MAX_UNFINISHED_SCANS);
    this.#scans.delete(entry);
    this.#files.put(entry, concatBytes([...parts].sort(([a], [b]) => a - b).map(([, bytes]) => bytes)));
    await this.#files.flush();
    await this.#trim().catch(ignore);
  }

  /** Hands the peaks on to a saved file whose audio is the same. */
  async move(from: TrackInFile, to: TrackInFile): Promise<void> {
    const unfinished = this.#scans.get(this.#entryOf(from));
    if (unfinished) this.#scans.set(this.#entryOf(to), unfinished);
    await this.#files.flush();
    await rename(this.#entryOf(from), this.#entryOf(to)).catch(ignore);
  }

  /** The first release named its entries by the stamp of that time, `inode:size:time`. */
  async #adoptOldEntry(file: TrackInFile): Promise<Buffer> {
    const { ino, size, mtimeMs } = await stat(file.path, { bigint: true });
    await rename(this.#entryOf({ ...file, stamp: `${ino}:${size}:${mtimeMs}` }), this.#entryOf(file));
    return readFile(this.#entryOf(file));
  }

  async #trim(): Promise<void> {
    const paths = (await readdir(this.#folder)).map((name) => join(this.#folder, name));
    const entries = await Promise.all(paths.map(async (path) => ({ path, stats: await stat(path) })));
    let bytes = 0;
    for (const { path, stats } of entries.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)) {
      bytes += stats.size;
      if (bytes > this.#mostBytes) await rm(path);
    }
  }

  #entryOf({ path, stamp, track: { packing } }: TrackInFile): string {
    // Earlier releases misread these samples, so the peaks that they stored must not be found.
    const reading = packing?.codec === 'low-bits' || packing?.codec === 'scaled-floats' ? ` ${packing.codec}` : '';
    const hash = createHash('sha256').update(`${stamp} ${path}${reading}`).digest('hex');
    return join(this.#folder, `${hash}.v${VERSION}.peaks`);
  }
}
