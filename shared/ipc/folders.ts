import { z } from 'zod';
import type { Warning } from '../errors.ts';
import type { ExportResult } from '../model/export.ts';
import { LOOP_MODES } from '../model/metadata.ts';
import type { Damage } from '../model/measurements.ts';
import type { TargetName } from '../model/targets.ts';
import type { SeamQuality } from '../model/seam.ts';
import type { Rename } from '../table/name-patterns.ts';
import type { Cells, TableRow } from '../table/row.ts';
import { count, handle, nothing, takes, task } from './request.ts';
import type { Json, Place, SourceFolder } from './values.ts';

const folder = handle;
/** A name below the folder. The main process takes only those that it has listed. */
const file = z.string().max(32_768);

/** A row's unsaved edits: the cells, the stamp of the file that they were made on, and a new name below the folder. */
export const pendingRowSchema = z.strictObject({
  file,
  stamp: z.string(),
  cells: z.record(z.string(), z.string()),
  name: file.optional(),
});
export type PendingRow = z.infer<typeof pendingRowSchema>;

/** The folder of a tab. Its place's handle names it in requests. */
export interface TabFolder extends SourceFolder {
  recovered: PendingRow[];
}

/** What takes reading a file's audio. Each is null where a file has none, or cannot be read. */
export interface RowMeasures {
  /** The highest and the lowest sample of each stretch in turn, with the loudest at 127. */
  waveform: Int8Array | null;
  seam: SeamQuality | null;
  loudness: number | null;
  damage: Damage | null;
  readyFor: TargetName[] | null;
}

export interface SavedRow {
  file: string;
  error: string | null;
  /** What the save changed besides, or keeps where other programs do not look. */
  losses: string[];
}

export interface ProposedCells {
  file: string;
  cells: Cells;
  /** Why there are none, or what is wrong with them. */
  remark: string | null;
}

const loop = z.strictObject({ start: count, end: count, mode: z.enum(LOOP_MODES) });

export const folderRequests = {
  openFolder: takes(nothing),
  closeFolder: takes(z.strictObject({ folder })),
  /** The rows come in `folderRows` events. */
  readFolder: takes(z.strictObject({ folder, task })),
  readRows: takes(z.strictObject({ folder, files: z.array(file) })).replies<Json<TableRow[]>>(),
  measureRows: takes(
    z.strictObject({
      folder,
      task,
      measure: z.enum(['waveform', 'seam', 'loudness', 'damage', 'readyFor']),
      rows: z.array(z.strictObject({ file, loop: loop.optional() })).max(64),
    }),
  ).replies<RowMeasures[keyof RowMeasures][]>(),
  readRowFrames: takes(
    z.strictObject({ folder, file, stamp: z.string(), startFrame: count, frames: count }),
  ).replies<Float32Array>(),
  openRow: takes(z.strictObject({ folder, file })),
  /** The folder's files that are open in tabs, under whatever name. */
  findRowTabs: takes(z.strictObject({ folder })).replies<{ file: string; document: number }[]>(),
  /** Stores unsaved edits for recovery. */
  keepRows: takes(z.strictObject({ folder, rows: z.array(pendingRowSchema) })),
  /** After cancelling, the reply lacks the files that were not reached. */
  saveRows: takes(z.strictObject({ folder, task, rows: z.array(pendingRowSchema) })).replies<Json<SavedRow[]>>(),
  renameRows: takes(z.strictObject({ folder, renames: z.array(z.strictObject({ file, to: file })) })).replies<{
    renames: Rename[];
    /** The tabs whose files have new names. A take that repeats its name inside has changed too. */
    moved: (Place & { hasChanged: boolean })[];
  }>(),
  proposeCells: takes(
    z.strictObject({ folder, task, wanted: z.enum(['loop', 'rootNote']), files: z.array(file) }),
  ).replies<ProposedCells[]>(),
  /** Null if the user cancels. */
  exportTable: takes(z.strictObject({ folder, csv: z.string() })).replies<string | null>(),
  /** As PDF, or as HTML under such a name. Null if the user cancels. */
  saveSoundReport: takes(z.strictObject({ folder, html: z.string() })).replies<string | null>(),
  printSoundReport: takes(z.strictObject({ html: z.string() })),
  /** Null if the user cancels. */
  saveManifest: takes(z.strictObject({ folder, task })).replies<{
    path: string;
    count: number;
    failed: { file: string; error: string }[];
  } | null>(),
  /** Asks for the book's name. Null if the user cancels. */
  joinBook: takes(z.strictObject({ folder, task, files: z.array(file).min(1) })).replies<ExportResult | null>(),
  /** Gives the cells that a list changes, and writes nothing. */
  importTable: takes(z.strictObject({ folder, task, list: handle })).replies<{
    rows: ProposedCells[];
    warnings: Warning[];
  }>(),
};
