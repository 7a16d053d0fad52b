import { randomUUID } from 'node:crypto';
import { dirname, join } from 'node:path';
import { EarmarkError } from '../../../shared/errors.ts';
import { fromJson, toJson, type Input, type Json, type Reply } from '../../../shared/ipc.ts';
import type { JobControl } from '../../../shared/job-control.ts';
import type { BatchProgress, ExportResult } from '../../../shared/model/export.ts';
import type { SplitOptions } from '../../../shared/model/split-options.ts';
import { stampFits } from '../../files/stamp.ts';
import { changedOnDisk } from '../../files/target.ts';
import { planBatch } from '../batch-plan.ts';
import { runBatch, type BatchRequest } from '../batch.ts';
import { exportTo, prepareOutput } from '../export.ts';
import { resultOf } from '../results.ts';
import { saveFile } from '../save.ts';
import { splitFile } from '../split.ts';
import { writeReport } from '../text-files.ts';
import { checkedDraft, requestOf, type EditedFile } from './drafts.ts';

type Results = Json<ExportResult[]>;

const AS_IN_WINDOW = { keepsContainer: true, asksAboutClipping: true };

/** The page has said that only the metadata differs. Anything more would change a source that edits may refer to. */
function saveMetadata(file: EditedFile, control?: JobControl): Promise<ExportResult> {
  const { draft } = checkedDraft(file);
  const { base, audio, removedChunks, options, metadata } = draft;
  if (base !== file.source || audio || removedChunks.length > 0 || Object.keys(options).length > 0)
    throw new EarmarkError('usage', 'refused a request: its edits change more than the metadata');
  const { path, stamp, textEncoding } = file;
  return saveFile({ path, stamp, edits: { metadata }, options: { textEncoding } }, control);
}

/** Renames a new file over the old one, which is never written to, so that a link to it keeps the old content. */
function saveAnew(file: EditedFile, control: JobControl = {}): Promise<ExportResult> {
  const { input, ...request } = requestOf(file);
  const target = { ...prepareOutput({ output: file.path, force: true }), stamp: file.stamp };
  if (!stampFits(file.path, file.stamp)) throw changedOnDisk(file.path);
  return exportTo(input, () => target, { ...request, ...AS_IN_WINDOW }, control);
}

/** The format is the one that the user saw the report for, whatever the output is called. */
async function exportAs(
  file: EditedFile & { output: string; force: boolean },
  control: JobControl = {},
): Promise<ExportResult> {
  const { input, ...request } = requestOf(file);
  return exportTo(input, () => prepareOutput(file), { ...request, ...AS_IN_WINDOW }, control);
}

/** A dry run, before the user has said where to write. */
async function plan(
  file: EditedFile & { split?: SplitOptions; quick: boolean },
  control: JobControl = {},
): Promise<Results> {
  const { path, split, quick } = file;
  // Slices are planned in a folder that does not exist, so that no file is in their way.
  const outputFolder = join(dirname(path), randomUUID());
  const destination = { name: path, path, stats: null };
  const { input, ...request } = requestOf(file);
  const results = split
    ? await splitFile({ ...request, ...split, input, outputFolder, dryRun: true, quick }, control)
    : [await exportTo(input, () => destination, { ...request, dryRun: true, quick, keepsContainer: true }, control)];
  return toJson(results);
}

async function exportSlices(
  file: EditedFile & { split?: SplitOptions; outputFolder: string; force: boolean; dryRun: boolean },
  control?: JobControl,
): Promise<Results> {
  const { split, outputFolder, force, dryRun } = file;
  return toJson(await splitFile({ ...requestOf(file), ...split, outputFolder, force, dryRun }, control));
}

/**
 * A batch that gives a result for every file: those that a cancelled run did not reach stay `planned`. Resuming and
 * retrying take their files from the `earlier` results, and keep the rest of those.
 */
async function batch(
  { run, earlier, ...request }: BatchRequest & { run: Input<'batch'>['run']; earlier: Results },
  control?: JobControl<BatchProgress>,
): Promise<Reply<'batch'>> {
  const before = fromJson(earlier);
  const status = run === 'failed' ? 'failed' : 'planned';
  const again =
    run === 'failed' || run === 'unfinished'
      ? before.filter((file) => file.status === status).map(({ input }) => input)
      : undefined;
  const only = again ?? request.only;
  const { files, cancelled, passedOver } = await runBatch(
    { ...request, only, together: request.only, dryRun: run === 'preview' },
    control,
  );
  const all = cancelled && !again ? planBatch(request.input, request.outputFolder, request.options?.to).items : [];
  const chosen = only && new Set(only);
  const unreached = all.filter(({ path }) => chosen?.has(path) ?? true);
  const rest = again ? before : unreached.map(({ path, output }) => resultOf(path, output, 'planned'));
  const latest = new Map([...rest, ...files].map((file) => [file.input, file]));
  return { files: toJson([...latest.values()]), cancelled, passedOver };
}

const saveReport = ({ path, files }: { path: string; files: Results }): Promise<void> =>
  writeReport({ path, files: fromJson(files) });

export const writingJobs = { saveMetadata, saveAnew, exportAs, plan, exportSlices, batch, saveReport };
