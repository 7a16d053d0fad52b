// One thread's share of a batch. All threads get the whole list, and take the next file from a shared counter.
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { EarmarkError } from '../../shared/errors.ts';
import type { JobControl } from '../../shared/job-control.ts';
import type { ExportOptions, ExportResult } from '../../shared/model/export.ts';
import { onFile } from '../files/system-errors.ts';
import { findTarget, type Target } from '../files/target.ts';
import { exportTo } from './export.ts';
import { failingAlone } from './results.ts';

export interface BatchWork {
  files: { input: string; output: string; size: number }[];
  options: ExportOptions;
  overwrite: boolean;
  dryRun: boolean;
  threads: number;
  /** Shared memory: the index of the next file. */
  next: Int32Array;
  /** Shared memory: the part of each file that is done. */
  done: Float32Array;
}

/** Gives the results of the files that this thread finished. Cancelling ends it early, without an error. */
export async function convertShare(work: BatchWork, { signal }: JobControl): Promise<ExportResult[]> {
  const { files, options, dryRun, next, done } = work;
  const results: ExportResult[] = [];
  const madeFolders = new Set<string>();
  const destination = (output: string): Target => {
    const folder = dirname(output);
    if (!dryRun && !madeFolders.has(folder)) onFile(folder, () => mkdirSync(folder, { recursive: true }));
    madeFolders.add(folder);
    return findTarget(output, work.overwrite);
  };
  try {
    for (let index; !signal?.aborted && (index = Atomics.add(next, 0, 1)) < files.length;) {
      const { input, output } = files[index];
      const own = index;
      // Near the end, threads that find no more files leave their cores to the files that remain.
      const threads = Math.max(1, Math.floor(work.threads / (files.length - index)));
      const control = { signal, threads, onProgress: (part: number) => (done[own] = Math.min(part, 0.99)) };
      results.push(
        await failingAlone(input, output, () =>
          exportTo(input, () => destination(output), { options, dryRun, keepsContainer: true }, control),
        ),
      );
      done[index] = 1;
    }
  } catch (error) {
    if (!(error instanceof EarmarkError && error.code === 'cancelled')) throw error;
  }
  return results;
}
