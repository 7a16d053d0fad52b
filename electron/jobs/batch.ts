import fs from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname } from 'node:path';
import { checkChoice, checkExportOptions, demand } from '../../shared/export/options.ts';
import type { JobControl } from '../../shared/job-control.ts';
import { MEBIBYTE } from '../../shared/limits.ts';
import type { BatchProgress, ExportOptions, ExportResult } from '../../shared/model/export.ts';
import { clearLeftovers } from '../files/leftovers.ts';
import { builtScript } from '../package-files.ts';
import { planBatch } from './batch-plan.ts';
import { convertShare, type BatchWork } from './batch-share.ts';
import { failure, resultOf } from './results.ts';
import { WorkerPool } from './worker-pool.ts';

export interface BatchRequest {
  input: string;
  outputFolder: string;
  /** Without `to`, each file keeps its container. */
  options?: ExportOptions;
  /** Skipping is the default, so that a second run resumes the first. */
  existing?: 'skip' | 'overwrite';
  /** The most threads to use. */
  jobs?: number;
  dryRun?: boolean;
  /** Only these inputs, such as those that failed before. They keep the output names of the whole batch. */
  only?: string[];
}

export interface BatchResult {
  /** In the order of their paths. After cancelling, without those that were not finished. */
  files: ExportResult[];
  cancelled: boolean;
}

const PROGRESS_EVERY_MS = 100;
/** Keeps memory low on machines with many cores, where the disk sets the pace anyway. */
const MOST_DEFAULT_THREADS = 4;
/** What a file leaves behind is garbage at once, and V8 would let each thread gather 48 MB of it. */
const THREAD_LIMITS = { maxYoungGenerationSizeMb: 6 };
/** A file costs about as much as this many of its bytes, and a thread's start as much as the second. */
const BYTES_A_FILE = MEBIBYTE / 4;
const BYTES_WORTH_A_THREAD = 8 * MEBIBYTE;

function sizeOf(path: string): number | null {
  try {
    return fs.statSync(path, { throwIfNoEntry: false })?.size ?? null;
  } catch {
    // Converting it will name the cause.
    return null;
  }
}

function progressOf({ files, done }: BatchWork, settled: number, seconds: number): BatchProgress {
  let [filesDone, bytesDone, bytesTotal] = [0, 0, 0];
  files.forEach(({ size }, index) => {
    filesDone += Math.floor(done[index]);
    bytesDone += Math.round(size * done[index]);
    bytesTotal += size;
  });
  const costDone = bytesDone + filesDone * BYTES_A_FILE;
  const secondsLeft =
    costDone > 0 ? (seconds * (bytesTotal + files.length * BYTES_A_FILE - costDone)) / costDone : null;
  const bytesPerSecond = seconds > 0 ? bytesDone / seconds : 0;
  return {
    filesDone: filesDone + settled,
    filesTotal: files.length + settled,
    bytesDone,
    bytesTotal,
    bytesPerSecond,
    secondsLeft,
  };
}

async function convertAll(work: BatchWork, { signal }: Pick<JobControl, 'signal'>): Promise<Map<string, ExportResult>> {
  const cost = work.files.reduce((sum, { size }) => sum + size + BYTES_A_FILE, 0);
  const helpers = Math.max(0, Math.min(work.threads, work.files.length, Math.ceil(cost / BYTES_WORTH_A_THREAD)) - 1);
  const pool = new WorkerPool<{ convertShare: typeof convertShare }>(builtScript('worker'), helpers, THREAD_LIMITS);
  const shares = await Promise.allSettled([
    ...Array.from({ length: helpers }, () => pool.run('convertShare', work, { signal })),
    convertShare(work, { signal }),
  ]);
  void pool.close();
  const results = new Map(
    shares
      .flatMap((share) => (share.status === 'fulfilled' ? share.value : []))
      .map((result) => [result.input, result]),
  );
  const death = shares.find((share) => share.status === 'rejected');
  if (death && !signal?.aborted) {
    for (const { input, output } of work.files)
      if (!results.has(input)) results.set(input, failure(input, output, death.reason));
  }
  return results;
}

/** Converts every audio file below a folder into the same tree below another. One bad file fails alone. */
export async function runBatch(request: BatchRequest, control: JobControl<BatchProgress> = {}): Promise<BatchResult> {
  const {
    options = {},
    existing = 'skip',
    dryRun = false,
    jobs = Math.min(availableParallelism(), MOST_DEFAULT_THREADS),
  } = request;
  checkExportOptions(options);
  checkChoice('way to treat existing files', existing, ['skip', 'overwrite']);
  demand(Number.isInteger(jobs) && jobs >= 1 && jobs <= 256, `${jobs} is no number of jobs; give 1 to 256`);
  const only = request.only && new Set(request.only);
  const items = planBatch(request.input, request.outputFolder, options.to).filter(
    ({ input }) => only?.has(input) ?? true,
  );
  if (!dryRun) for (const folder of new Set(items.map(({ output }) => dirname(output)))) clearLeftovers(folder);

  const settled = new Map<string, ExportResult>();
  for (const { input, output, error } of items) {
    if (error) settled.set(input, failure(input, output, error));
    else if (existing === 'skip' && sizeOf(output) !== null) settled.set(input, resultOf(input, output, 'skipped'));
  }
  // The largest first, so that no thread is left alone with a long file at the end.
  const files = items
    .filter(({ input }) => !settled.has(input))
    .map(({ input, output }) => ({ input, output, size: sizeOf(input) ?? 0 }))
    .sort((a, b) => b.size - a.size);
  const [next, done] = [
    new Int32Array(new SharedArrayBuffer(4)),
    new Float32Array(new SharedArrayBuffer(4 * files.length)),
  ];
  const work: BatchWork = { files, options, overwrite: existing === 'overwrite', dryRun, threads: jobs, next, done };

  const start = performance.now();
  const report = (): void => control.onProgress?.(progressOf(work, settled.size, (performance.now() - start) / 1000));
  const timer = control.onProgress && setInterval(report, PROGRESS_EVERY_MS);
  try {
    report();
    const converted = await convertAll(work, control);
    report();
    const results = items.flatMap(({ input }) => settled.get(input) ?? converted.get(input) ?? []);
    return { files: results, cancelled: results.length < items.length };
  } finally {
    clearInterval(timer);
  }
}
