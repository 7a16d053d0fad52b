import { z } from 'zod';
import type { Warning } from '../errors.ts';
import { LIST_FORMATS } from '../marker-lists/list-formats.ts';
import type { ExportResult } from '../model/export.ts';
import type { Metadata } from '../model/metadata.ts';
import { document, draft, handle, nothing, takes, task } from './request.ts';
import type { Json, Place } from './values.ts';

/** A reply of null means that the user cancelled the system's dialog. */
export const markerListRequests = {
  chooseList: takes(nothing).replies<Place | null>(),
  importList: takes(
    z.strictObject({
      document,
      draft,
      list: z.union([handle, z.strictObject({ text: z.string() })]),
      replace: z.boolean(),
    }),
  ).replies<{
    metadata: Json<Metadata>;
    warnings: Warning[];
  }>(),
  previewList: takes(z.strictObject({ document, draft, format: z.enum(LIST_FORMATS) })).replies<string>(),
  exportList: takes(z.strictObject({ document, draft, format: z.enum(LIST_FORMATS) })).replies<string | null>(),
  importFolderList: takes(z.strictObject({ task, folder: handle, list: handle, replace: z.boolean() })).replies<
    Json<ExportResult[]>
  >(),
  exportFolderList: takes(z.strictObject({ task, folder: handle, format: z.enum(['csv', 'json']) })).replies<{
    path: string;
    failures: Json<ExportResult[]>;
  } | null>(),
};
