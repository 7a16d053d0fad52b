import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { Events } from '../../shared/ipc.ts';
import type { JobControl } from '../../shared/job-control.ts';
import type { audioJobs } from '../jobs/window/audio-jobs.ts';
import type { documentJobs } from '../jobs/window/document-jobs.ts';
import { WorkerPool } from '../jobs/worker-pool.ts';
import { packageRoot } from '../package-files.ts';

type Progress = Events['progress'];

export const SCAN_THREADS = availableParallelism() > 3 ? 3 : 2;

const script = (name: string): string => join(packageRoot(), 'dist', 'main', `${name}.cjs`);

/** The threads, in pools apart, so that playback never waits for a scan, nor a scan for an export. */
export class Workers {
  readonly documents = new WorkerPool<typeof documentJobs>(script('document-worker'), 4);
  readonly playback = new WorkerPool<typeof audioJobs>(script('playback-worker'), 1);
  readonly scans = new WorkerPool<typeof audioJobs>(script('scan-worker'), SCAN_THREADS);
  /** Steps have threads of their own, so that a preview waits for no scan. */
  readonly steps = new WorkerPool<typeof audioJobs>(script('playback-worker'), 3);
  /** A thread for each costly column of the folder table, so that loudness never holds up a waveform. */
  readonly rowMeasures = new WorkerPool<typeof documentJobs>(script('document-worker'), 3);
  readonly #tasks = new Map<AbortController, { task: number; ended: Promise<unknown> }>();
  readonly #onProgress: (progress: Progress) => void;

  constructor(onProgress: (progress: Progress) => void) {
    this.#onProgress = onProgress;
  }

  /** Starts the threads that a file's waveform will need, while its headers are still being read. */
  wakeScanners(): void {
    // A thread that cannot start is reported by the first real job.
    for (let thread = 0; thread < SCAN_THREADS; thread++) this.scans.run('wake', undefined).catch(() => {});
  }

  /** Runs work that the page watches, and may cancel, by the number `task`. */
  watch<T>(task: number, work: (control: JobControl<Progress['progress']>) => Promise<T>): Promise<T> {
    const controller = new AbortController();
    const result = work({ signal: controller.signal, onProgress: (progress) => this.#onProgress({ task, progress }) });
    const forget = (): boolean => this.#tasks.delete(controller);
    this.#tasks.set(controller, { task, ended: result.then(forget, forget) });
    return result;
  }

  /** Stops one task, or all, and waits until they have cleared up. */
  async cancel(only?: number): Promise<void> {
    const chosen = [...this.#tasks].filter(([, { task }]) => only === undefined || task === only);
    for (const [controller] of chosen) controller.abort();
    await Promise.all(chosen.map(([, { ended }]) => ended));
  }
}
