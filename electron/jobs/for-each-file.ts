import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { demand, EarmarkError } from '../../shared/errors.ts';
import type { JobControl } from '../../shared/job-control.ts';
import { MEBIBYTE } from '../../shared/limits.ts';
import type { BatchProgress } from '../../shared/model/export.ts';
import { builtScript } from '../package-files.ts';
import { takeFiles, type FileTask, type Finished, type SharedList } from './file-task.ts';
import { WorkerPool } from './worker-pool.ts';

const PROGRESS_EVERY_MS = 100;
/** Keeps memory low on machines with many cores, where the disk sets the pace anyway. */
const MAX_DEFAULT_THREADS = 4;
/** What a file leaves behind is garbage at once, and V8 would let each thread gather 48 MB of it. */
const THREAD_LIMITS = { maxYoungGenerationSizeMb: 6 };
/** Opening a file and reading its headers costs about as much as converting this many bytes. */
const BYTES_A_FILE = MEBIBYTE / 4;
/** Starting a thread costs about as much as converting this many bytes. */
const BYTES_WORTH_A_THREAD = 8 * MEBIBYTE;
/** A thread that only reads headers needs this many files to earn its start. */
const HEADERS_WORTH_A_THREAD = 400;

/** A file with an `error`, such as a folder that cannot be listed, fails without being tried. */
type Listed = { path: string; error?: EarmarkError };

export type FileOutcome<File, Value> =
  { file: File; value: Value; error: null } | { file: File; value: null; error: EarmarkError };

export interface EachFileControl<File, Value> extends JobControl<BatchProgress> {
  /** The most threads to use. By default one a core, up to 4. */
  jobs?: number;
  /** Gets each outcome in the files' order, as soon as those before it are there. */
  onOutcome?: (outcome: FileOutcome<File, Value>) => void;
}

export interface EachFileResult<File, Value> {
  /** In the files' order. After cancelling, without the files that were not finished. */
  outcomes: FileOutcome<File, Value>[];
  cancelled: boolean;
}

export function checkJobs(jobs: number | undefined): void {
  const isValid = jobs === undefined || (Number.isInteger(jobs) && jobs >= 1 && jobs <= 256);
  demand(isValid, `${jobs} is no number of jobs; give 1 to 256`);
}

/** For a job whose progress is the part of its files that is done. */
export function withPartDone({ signal, onProgress }: JobControl): JobControl<BatchProgress> {
  return { signal, onProgress: onProgress && ((step) => onProgress(step.filesDone / (step.filesTotal || 1))) };
}

function sizeOf(path: string): number {
  try {
    return statSync(path).size;
  } catch {
    // The task will name the cause.
    return 0;
  }
}

const costOf = (sizes: readonly number[]): number => sizes.reduce((sum, size) => sum + size + BYTES_A_FILE, 0);

function progressOf(sizes: readonly number[], done: Float32Array, filesTotal: number, seconds: number): BatchProgress {
  let [filesDone, bytesDone, bytesTotal] = [0, 0, 0];
  sizes.forEach((size, index) => {
    filesDone += Math.floor(done[index]);
    bytesDone += Math.round(size * done[index]);
    bytesTotal += size;
  });
  const costDone = bytesDone + filesDone * BYTES_A_FILE;
  return {
    filesDone: filesDone + filesTotal - sizes.length,
    filesTotal,
    bytesDone,
    bytesTotal,
    bytesPerSecond: seconds > 0 ? bytesDone / seconds : 0,
    secondsLeft: costDone > 0 ? (seconds * (costOf(sizes) - costDone)) / costDone : null,
  };
}

/** Works through the list on this thread and `helpers` more. Gives the reason if one of those died. */
async function runThreads<File extends Listed, Settings, Value>(
  task: FileTask<File, Settings, Value>,
  list: SharedList<File, Settings>,
  helpers: number,
  control: Pick<JobControl, 'signal'> & { onPart: (finished: Finished<Value>[]) => void },
): Promise<unknown> {
  type Jobs = { takeFiles: (input: typeof list, control: JobControl) => Promise<void> };
  const pool = new WorkerPool<Jobs>(builtScript('worker'), helpers, THREAD_LIMITS);
  const others = Promise.allSettled(Array.from({ length: helpers }, () => pool.run('takeFiles', list, control)));
  try {
    await takeFiles(task, list, control);
  } finally {
    Atomics.store(list.next, 0, list.files.length);
    await others;
    void pool.close();
  }
  return (await others).find((other) => other.status === 'rejected')?.reason;
}

/** Runs a task on each file, on several threads where that pays. A file that fails does so alone. */
export async function forEachFile<File extends Listed, Settings, Value>(
  task: FileTask<File, Settings, Value>,
  files: readonly File[],
  settings: Settings,
  { signal, onProgress, onOutcome, jobs }: EachFileControl<File, Value> = {},
): Promise<EachFileResult<File, Value>> {
  checkJobs(jobs);
  const threads = jobs ?? Math.min(availableParallelism(), MAX_DEFAULT_THREADS);
  const outcomes = files.map((file): FileOutcome<File, Value> | null =>
    file.error ? { file, value: null, error: EarmarkError.from(file.error, file.path) } : null,
  );
  // The largest first, so that no thread is left alone with a long file at the end.
  const queue = files
    .map((file, place) => ({ file, place, size: task.readsAudio && !file.error ? sizeOf(file.path) : 0 }))
    .filter(({ file }) => !file.error)
    .sort((a, b) => b.size - a.size);
  const sizes = queue.map(({ size }) => size);
  const list: SharedList<File, Settings> = {
    taskName: task.name,
    files: queue.map(({ file }) => file),
    settings,
    threads,
    next: new Int32Array(new SharedArrayBuffer(4)),
    done: new Float32Array(new SharedArrayBuffer(4 * queue.length)),
  };

  let delivered = 0;
  function onPart(part: Finished<Value>[]): void {
    for (const finished of part) {
      const { file, place } = queue[finished.index];
      outcomes[place] =
        'error' in finished
          ? { file, value: null, error: EarmarkError.fromJSON(finished.error) }
          : { file, value: finished.value, error: null };
    }
    for (let outcome; (outcome = outcomes[delivered]); delivered++) onOutcome?.(outcome);
  }

  const start = process.uptime();
  const report = (): void => onProgress?.(progressOf(sizes, list.done, files.length, process.uptime() - start));
  const timer = onProgress && setInterval(report, PROGRESS_EVERY_MS);
  try {
    report();
    const worthwhile = task.readsAudio
      ? ((task.effort ?? 1) * costOf(sizes)) / BYTES_WORTH_A_THREAD
      : sizes.length / HEADERS_WORTH_A_THREAD;
    const helpers = Math.max(0, Math.min(threads, queue.length, Math.ceil(worthwhile)) - 1);
    const death = await runThreads(task, list, helpers, { signal, onPart });
    if (death && !signal?.aborted)
      for (const { file, place } of queue)
        outcomes[place] ??= { file, value: null, error: EarmarkError.from(death, file.path) };
    report();
  } finally {
    clearInterval(timer);
  }
  for (const outcome of outcomes.slice(delivered)) if (outcome) onOutcome?.(outcome);
  return { outcomes: outcomes.filter((outcome) => outcome !== null), cancelled: outcomes.includes(null) };
}
