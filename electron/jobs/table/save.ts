import { join } from 'node:path';
import { demand, EarmarkError } from '../../../shared/errors.ts';
import type { JobControl } from '../../../shared/job-control.ts';
import { NOT_RELATIVE, relativeName } from '../../../shared/marker-lists/relative-name.ts';
import { quoted } from '../../../shared/model/describe.ts';
import type { DocumentSummary } from '../../../shared/model/document.ts';
import type { BatchProgress, ExportResult, ReadOptions } from '../../../shared/model/export.ts';
import type { Metadata } from '../../../shared/model/metadata.ts';
import { changesOf, withCells, type CellChange } from '../../../shared/table/cells.ts';
import type { CellValue } from '../../../shared/table/column.ts';
import { columnNamed } from '../../../shared/table/columns.ts';
import { contentOf } from '../../../shared/table/row.ts';
import { realPath, statQuietly } from '../../files/identity.ts';
import { findTarget } from '../../files/target.ts';
import { exportTo } from '../export.ts';
import type { FileTask } from '../file-task.ts';
import { forEachFile } from '../for-each-file.ts';
import { describeFile } from '../open.ts';
import { failure, resultOf } from '../results.ts';
import { saveFile } from '../save.ts';
import { stampFits } from '../../files/stamp.ts';
import { changedOnDisk } from '../../files/target.ts';

export interface RowEdit<Value extends CellValue = string> {
  /** Below the folder. */
  file: string;
  /** Text as in a CSV, or values as `listTable` gives them. */
  cells: Readonly<Record<string, Value>>;
  /** The row's. The file is left alone if it has changed since. */
  stamp?: string;
}

export interface SaveCellsRequest extends ReadOptions {
  folder: string;
  edits: readonly RowEdit<CellValue>[];
  dryRun?: boolean;
}

/** A file whose values the cells do not change is `skipped`. */
export interface RowResult extends ExportResult {
  file: string;
  changes: CellChange[];
}

export interface RowResults {
  /** After cancelling, without those that were not reached. */
  files: RowResult[];
  cancelled: boolean;
}

/** The path of a row's file. It throws if the name leads out of the folder. */
export function pathIn(folder: string, file: string): string {
  const name = relativeName(file);
  demand(name !== null, `${quoted(file)} ${NOT_RELATIVE}`);
  // A backslash is part of a name on Linux and macOS.
  return statQuietly(join(folder, file)) ? join(folder, file) : join(folder, name);
}

function edited(
  document: DocumentSummary,
  values: RowEdit<CellValue>['cells'],
): { metadata: Metadata; changes: CellChange[] } {
  const cells = Object.fromEntries(
    Object.entries(values).map(([column, value]) => [columnNamed(column).id, String(value ?? '')]),
  );
  const before = contentOf(document);
  const { content, problems } = withCells(before, cells);
  demand(
    problems.length === 0,
    problems.map(({ column, message }) => `its ${column} cannot be ${quoted(cells[column])}: ${message}`).join('; '),
  );
  return { metadata: content.metadata, changes: changesOf(before, content, cells) };
}

export const SAVE_CELLS_TASK: FileTask<
  RowEdit<CellValue> & { path: string },
  Omit<SaveCellsRequest, 'folder' | 'edits'>,
  RowResult
> = {
  name: 'saveCells',
  readsAudio: false,
  async run({ path, file, cells, stamp: rowStamp }, { textEncoding, dryRun }, { signal }) {
    const { stamp, ...document } = await describeFile({ path, textEncoding });
    if (rowStamp !== undefined && rowStamp !== stamp && !stampFits(path, rowStamp)) throw changedOnDisk(path);
    let { metadata, changes } = edited(document, cells);
    if (metadata.instrument && !document.metadata.instrument && !cells.rootNote && cells.rootNote !== 0) {
      const { firstRootNote } = await import('../root-note.ts');
      ({ metadata, changes } = edited(document, { ...cells, ...(await firstRootNote({ path }, { signal })) }));
    }
    if (changes.length === 0) return { file, ...resultOf(path, path, 'skipped'), changes };
    const request = { edits: { metadata }, options: { textEncoding }, stamp };
    const result = dryRun
      ? await exportTo(
          path,
          () => ({ ...findTarget(path, true), stamp }),
          { ...request, dryRun, quick: true, keepsContainer: true },
          { signal },
        )
      : await saveFile({ path, ...request }, { signal });
    return { file, ...result, changes };
  },
};

export function failedRow(folder: string, file: string, error: unknown): RowResult {
  const path = join(folder, file);
  return { file, ...failure(path, path, error), changes: [] };
}

export function skippedRow(folder: string, file: string, code: string, message: string): RowResult {
  const path = pathIn(folder, file);
  return { file, ...resultOf(path, path, 'skipped', { warnings: [{ code, message, offset: null }] }), changes: [] };
}

/** Saves edited cells into their files. A file that fails, or that changed meanwhile, does so alone. */
export async function saveCells(
  { folder, edits, textEncoding, dryRun }: SaveCellsRequest,
  control: JobControl<BatchProgress> = {},
): Promise<RowResults> {
  const firstNames = new Map<string, RowEdit<CellValue>>();
  const twins = new Map<string, string>();
  const files = edits.flatMap((edit): (RowEdit<CellValue> & { path: string; error?: EarmarkError })[] => {
    try {
      const path = pathIn(folder, edit.file);
      const first = firstNames.get(realPath(path));
      if (!first) firstNames.set(realPath(path), edit);
      // The same edit of a file and of a link to it is made once. Different ones clash by their stamps.
      else if (JSON.stringify(first.cells) === JSON.stringify(edit.cells))
        return (twins.set(edit.file, first.file), []);
      return [{ ...edit, path }];
    } catch (error) {
      return [{ ...edit, path: edit.file, error: EarmarkError.from(error) }];
    }
  });
  const { outcomes, cancelled } = await forEachFile(SAVE_CELLS_TASK, files, { textEncoding, dryRun }, control);
  const results = new Map(
    outcomes.map(({ file: { file }, value, error }) => [file, value ?? failedRow(folder, file, error)]),
  );
  return {
    files: edits.flatMap(({ file }) => {
      const result = results.get(twins.get(file) ?? file);
      return result ? { ...result, file } : [];
    }),
    cancelled,
  };
}
