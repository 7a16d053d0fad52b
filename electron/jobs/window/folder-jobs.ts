// The folder table's jobs as the window uses them.
import { toJson, type Input, type Reply } from '../../../shared/ipc.ts';
import type { PendingRow } from '../../../shared/ipc/folders.ts';
import type { JobControl } from '../../../shared/job-control.ts';
import type { BatchProgress } from '../../../shared/model/export.ts';
import type { Preset } from '../../../shared/model/presets.ts';
import type { FoundFile } from '../../files/find-audio.ts';
import { forEachFile, withPartDone } from '../for-each-file.ts';
import { joinFiles } from '../join.ts';
import { checksumManifest } from '../measuring/manifest.ts';
import { listPresets, removePreset, savePreset } from '../presets.ts';
import { planTableImport } from '../table/import.ts';
import { renameFiles } from '../table/names.ts';
import { PROPOSE_CELLS_TASK } from '../table/propose.ts';
import { reasonOf } from '../table/read.ts';
import { saveCells, type RowResult } from '../table/save.ts';
import { checkTextPath, writeTextFile } from '../text-files.ts';
import { measureRows } from './row-measures.ts';

const reasonIn = ({ input, error }: RowResult): string | null => error && error.replace(`${input}: `, '');

async function saveRows(
  { folder, rows }: { folder: string; rows: PendingRow[] },
  control: JobControl = {},
): Promise<Reply<'saveRows'>> {
  const { files } = await saveCells({ folder, edits: rows }, withPartDone(control));
  return toJson(
    files.map((result) => ({
      file: result.file,
      error: reasonIn(result),
      losses: result.losses.map(({ message }) => message),
    })),
  );
}

/** After cancelling, it gives what was found so far. */
async function proposeCells(
  { files, wanted }: { files: FoundFile[]; wanted: Input<'proposeCells'>['wanted'] },
  control?: JobControl<BatchProgress>,
): Promise<Reply<'proposeCells'>> {
  const { outcomes } = await forEachFile(PROPOSE_CELLS_TASK, files, wanted, control);
  return outcomes.map(({ file, value, error }) => ({
    file: file.relative,
    ...(error ? { cells: {}, remark: reasonOf(error) } : value),
  }));
}

async function importTable(
  request: { folder: string; list: string },
  control: JobControl = {},
): Promise<Reply<'importTable'>> {
  const { edits, settled, warnings } = await planTableImport(request, withPartDone(control));
  const failed = settled.filter(({ error }) => error !== null);
  const rows = [
    ...edits.map(({ file, cells }) => ({ file, cells, remark: null })),
    ...failed.map((result) => ({ file: result.file, cells: {}, remark: reasonIn(result) })),
  ];
  return { rows, warnings };
}

async function saveManifest(
  { folder, path }: { folder: string; path: string },
  control: JobControl = {},
): Promise<Reply<'saveManifest'>> {
  await checkTextPath(path);
  const { text, files, failed } = await checksumManifest({ folder }, withPartDone(control));
  await writeTextFile({ path, text });
  return { path, count: files.length, failed };
}

export const folderJobs = {
  measureRows,
  saveRows,
  renameFiles,
  proposeCells,
  importTable,
  joinFiles,
  saveManifest,
  writeTextFile,
  listPresets: async ({ dataFolder }: { dataFolder: string }): Promise<Preset[]> => listPresets(dataFolder),
  savePreset: ({ preset, dataFolder }: { preset: Preset; dataFolder: string }): Promise<Preset[]> =>
    savePreset(preset, dataFolder),
  removePreset: ({ name, dataFolder }: { name: string; dataFolder: string }): Promise<Preset[]> =>
    removePreset(name, dataFolder),
};
