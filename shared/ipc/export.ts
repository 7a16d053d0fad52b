import { z } from 'zod';
import { CONTAINERS, type Container } from '../model/audio.ts';
import type { ExportResult } from '../model/export.ts';
import { splitOptionsSchema } from '../model/split-options.ts';
import { document, draft, handle, takes, task } from './request.ts';
import type { Json, TabFile, Place } from './values.ts';

const split = z.optional(splitOptionsSchema());

/** A reply of null means that the user cancelled the system's dialog. */
export const exportRequests = {
  /** Whether there is room to keep the file as it is, for Undo, if it is written afresh. */
  canKeepFile: takes(z.strictObject({ document })).replies<boolean>(),
  /** With `anew` the file is written afresh and becomes a new source. Without, only the metadata may have changed. */
  save: takes(z.strictObject({ document, task, draft, anew: z.boolean().optional() })).replies<{
    result: ExportResult;
    file: TabFile;
  }>(),
  /** With `split` it plans slices. */
  planExport: takes(z.strictObject({ document, task, draft, split, quick: z.boolean() })).replies<
    Json<ExportResult[]>
  >(),
  chooseOutput: takes(
    z.strictObject({
      document,
      container: z.enum(CONTAINERS),
      purpose: z.enum(['save', 'copy', 'repair']),
    }),
  ).replies<{ place: Place; container: Container } | null>(),
  exportFile: takes(z.strictObject({ document, task, draft, output: handle, adopt: z.boolean() })).replies<{
    result: ExportResult;
    file: TabFile | null;
  }>(),
  exportSlices: takes(z.strictObject({ document, task, draft, split, folder: handle, force: z.boolean() })).replies<
    Json<ExportResult[]>
  >(),
};
