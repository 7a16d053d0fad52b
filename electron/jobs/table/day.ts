// What finishes a day's recordings: an offset of their timecode, and the sound report.
import { basename, resolve } from 'node:path';
import { demand, EarmarkError } from '../../../shared/errors.ts';
import { throwIfCancelled, type JobControl } from '../../../shared/job-control.ts';
import type { BatchProgress, ReadOptions } from '../../../shared/model/export.ts';
import { offsetStart, parseOffset, statedStart } from '../../../shared/model/timecode-offset.ts';
import { compareNames } from '../../../shared/table/compare-names.ts';
import { chosenColumns } from '../../../shared/table/listing.ts';
import { formatSoundReport, type SoundReportOptions } from '../../../shared/table/sound-report.ts';
import { readTable } from './read.ts';
import { failedRow, saveCells, skippedRow, type RowEdit, type RowResult, type RowResults } from './save.ts';

export interface OffsetRequest extends ReadOptions {
  folder: string;
  /** Such as `+01:00:00:00`, `-2f` or `1.5s`. */
  by: string;
  dryRun?: boolean;
}

/**
 * Moves the start of each file below a folder. One with no timecode is skipped, with a warning. If the offset does not
 * fit a file's frame rate, nothing is written, as a second run would move the others twice.
 */
export async function offsetTimecodes(
  { folder, by, textEncoding, dryRun }: OffsetRequest,
  control: JobControl<BatchProgress> = {},
): Promise<RowResults> {
  parseOffset(by);
  const edits: RowEdit<number>[] = [];
  const others: RowResult[] = [];
  for (const { file, content, stamp, error } of await readTable({ folder, textEncoding }, control)) {
    if (error !== null) others.push(failedRow(folder, file, error));
    else if (statedStart(content.metadata) === null)
      others.push(skippedRow(folder, file, 'no-timecode', 'it has no timecode'));
    else {
      try {
        edits.push({ file, stamp, cells: { timeReference: offsetStart(content.metadata, by, content.sampleRate) } });
      } catch (thrown) {
        throw new EarmarkError('usage', `nothing was written. ${file}: ${EarmarkError.from(thrown).message}`);
      }
    }
  }
  throwIfCancelled(control);
  const { files, cancelled } = await saveCells({ folder, edits, textEncoding, dryRun }, control);
  return { files: [...files, ...others].sort((a, b) => (a.file < b.file ? -1 : 1)), cancelled };
}

export type SoundReportRequest = { folder: string } & Partial<SoundReportOptions> & ReadOptions;

/** The sound report of the files below a folder, as HTML. Its title is the folder's name by default. */
export async function soundReport(
  { folder, title = basename(resolve(folder)), columns, textEncoding }: SoundReportRequest,
  control: JobControl<BatchProgress> = {},
): Promise<string> {
  demand(Array.isArray(columns ?? []), 'give the names of the columns as a list');
  const measures = chosenColumns(columns ?? []).flatMap(({ needs }) => needs ?? []);
  const rows = await readTable({ folder, textEncoding, measures }, control);
  throwIfCancelled(control);
  rows.sort((a, b) => compareNames(a.file, b.file));
  return formatSoundReport(rows, { title, columns });
}
