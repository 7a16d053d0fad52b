import { z } from 'zod';
import { EXISTING_MODES, type ExportResult } from '../model/export.ts';
import { exportOptions } from './draft.ts';
import { handle, nothing, takes, task } from './request.ts';
import type { Json, SourceFolder } from './values.ts';

/** A reply of null means that the user cancelled the system's dialog. */
export const batchRequests = {
  chooseFolder: takes(
    z.strictObject({ purpose: z.enum(['source', 'target', 'markers']) }),
  ).replies<SourceFolder | null>(),
  batch: takes(
    z.strictObject({
      task,
      source: handle,
      target: handle,
      /** Names below the source. Without them, it is all its files. */
      selected: z.array(z.string()).optional(),
      options: exportOptions,
      existing: z.enum(EXISTING_MODES),
      jobs: z.int().min(1).max(64).optional(),
      run: z.enum(['preview', 'all', 'unfinished', 'failed']),
    }),
  ).replies<{ files: Json<ExportResult[]>; cancelled: boolean; passedOver: number }>(),
  saveBatchReport: takes(nothing).replies<string | null>(),
};
