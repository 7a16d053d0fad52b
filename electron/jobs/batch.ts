import { closeSync } from 'node:fs';
import { dirname } from 'node:path';
import { checkChoice, demand } from '../../shared/errors.ts';
import { checkExportOptions, checkSteps, withTargetContainer } from '../../shared/export/options.ts';
import type { JobControl } from '../../shared/job-control.ts';
import {
  EXISTING_MODES,
  replacesFiles,
  type BatchProgress,
  type ExistingMode,
  type ExportOptions,
  type ExportResult,
} from '../../shared/model/export.ts';
import { defaultDataFolder } from '../files/data-folder.ts';
import { clearLeftovers, removeQuietly } from '../files/leftovers.ts';
import { cachePathOf, openCache, readCache } from './batch-cache.ts';
import { planBatch, type BatchItem } from './batch-plan.ts';
import { doneEarlier, notedSharedGain, noteSharedGain, recordPathOf } from './batch-record.ts';
import { CONVERT_TASK } from './batch-task.ts';
import { upToDate } from './existing-output.ts';
import { checkJobs, forEachFile } from './for-each-file.ts';
import { failure, resultOf } from './results.ts';

export interface BatchRequest {
  input: string;
  outputFolder: string;
  /** Without `to`, each file keeps its container. */
  options?: ExportOptions;
  /** By default `check`, so that a second run resumes the first and replaces nothing. */
  existing?: ExistingMode;
  /** The most threads to use. */
  jobs?: number;
  dryRun?: boolean;
  /** Only these inputs, such as those that failed before. They keep the output names of the whole batch. */
  only?: string[];
  /** The inputs that are measured for the one gain of `options.together`. By default all, whatever `only` says. */
  together?: string[];
  /** Where finished files are remembered, so that resuming is quick. By default, the editor's data folder. */
  dataFolder?: string;
}

export interface BatchResult {
  /** In the order of their paths. After cancelling, without those that were not finished. */
  files: ExportResult[];
  cancelled: boolean;
  /** How many files were left out for their extension. */
  passedOver: number;
  /** How many of the skipped files had been replaced by an earlier run of this batch that did not end well. */
  doneEarlier: number;
}

/** The result of a file that needs no work, or else null. */
function settle(
  { path, output, error, occupant, refusal, twin, yieldsToMaster }: BatchItem,
  existing: ExistingMode,
): ExportResult | null {
  if (error) return failure(path, output, error);
  if (yieldsToMaster) {
    const message = `${output} is there already, and is never replaced by a lossy or imported file of its name`;
    return resultOf(path, output, 'skipped', { warnings: [{ code: 'has-master', message, offset: null }] });
  }
  if (occupant && existing === 'skip') return resultOf(path, output, 'skipped');
  if (!replacesFiles(existing)) return null;
  if (refusal) return failure(path, output, refusal);
  if (twin === undefined) return null;
  const warnings = [
    { code: 'same-file', message: `it is the same file as ${twin}, and is converted once`, offset: null },
  ];
  return resultOf(path, output, 'skipped', { warnings });
}

/** Adds the files that needed no work to the counts. */
function countingSettled(
  { signal, onProgress }: JobControl<BatchProgress>,
  settled: number,
): JobControl<BatchProgress> {
  const report = (step: BatchProgress): void =>
    onProgress?.({ ...step, filesDone: step.filesDone + settled, filesTotal: step.filesTotal + settled });
  return { signal, onProgress: onProgress && report };
}

/** Converts every audio file below a folder into the same tree below another. One bad file fails alone. */
export async function runBatch(request: BatchRequest, control: JobControl<BatchProgress> = {}): Promise<BatchResult> {
  const options = withTargetContainer(request.options);
  const { existing = 'check', dryRun = false, jobs, dataFolder = defaultDataFolder() } = request;
  demand(typeof request.outputFolder === 'string', 'give the path of the output folder, as a string');
  checkExportOptions(options);
  await checkSteps(options);
  checkChoice('way to treat existing files', existing, EXISTING_MODES);
  checkJobs(jobs);
  const only = request.only && new Set(request.only);
  const plan = planBatch(request.input, request.outputFolder, options.to);
  const items = plan.items.filter(({ path }) => only?.has(path) ?? true);
  if (!dryRun) for (const folder of new Set(items.map(({ output }) => dirname(output)))) clearLeftovers(folder);

  const results = new Map(items.map((item) => [item, settle(item, existing)]));
  const inPlace = plan.items.filter(
    ({ isInPlace, twin }) => replacesFiles(existing) && isInPlace && twin === undefined,
  );
  const record = inPlace.length > 0 ? recordPathOf(request.outputFolder, options) : null;
  const earlier = new Set(record === null ? [] : await doneEarlier(record, inPlace));
  const resumed = items.filter((item) => earlier.has(item));
  for (const item of resumed) results.set(item, resultOf(item.path, item.output, 'skipped'));

  let sharedGain = record !== null && earlier.size > 0 ? notedSharedGain(record) : undefined;
  if (options.together && !sharedGain && items.some((item) => !results.get(item))) {
    const sharing = request.together && new Set(request.together);
    const paths = plan.items.flatMap(({ path, error, twin }) =>
      !error && !twin && (sharing?.has(path) ?? true) ? path : [],
    );
    sharedGain = await (await import('./batch-gain.ts')).findBatchGain(paths, options, { ...control, jobs });
    if (!sharedGain) return { files: [], cancelled: true, passedOver: plan.passedOver, doneEarlier: 0 };
    if (record !== null && !dryRun) noteSharedGain(record, sharedGain);
  }

  const cachePath = cachePathOf(dataFolder, [request.input, request.outputFolder], options, sharedGain?.factor);
  const cached = readCache(cachePath, plan.items);
  if (existing !== 'overwrite')
    for (const item of items)
      if (cached.has(item) && !results.get(item)) results.set(item, upToDate(item.path, item.output));

  const waiting = items.filter((item) => !results.get(item));
  const cache = dryRun || waiting.length === 0 ? undefined : openCache(cachePath, cached.values());
  const { outcomes, cancelled } = await forEachFile(
    CONVERT_TASK,
    waiting,
    { options, existing, dryRun, record, cache, sharedGain },
    { ...countingSettled(control, items.length - waiting.length), jobs },
  ).finally(() => cache === undefined || closeSync(cache));
  for (const { file, value, error } of outcomes) {
    const result = value ?? failure(file.path, file.output, error);
    results.set(file, value && !value.upToDate && file.occupant ? { ...result, replaces: file.occupant } : result);
  }

  if (record !== null && !dryRun) {
    const done = inPlace.filter(
      (item) => earlier.has(item) || results.get(item)?.status === 'written' || results.get(item)?.upToDate,
    );
    const hasEndedWell = !cancelled && outcomes.every(({ error }) => !error) && done.length === inPlace.length;
    if (hasEndedWell || done.length === 0) removeQuietly(record);
  }
  const files = [...results.values()].filter((result) => result !== null);
  return { files, cancelled, passedOver: plan.passedOver, doneEarlier: resumed.length };
}
