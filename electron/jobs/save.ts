import { dirname } from 'node:path';
import { planExport } from '../../shared/export/plan.ts';
import { replay, type InPlacePlan } from '../../shared/formats/journal.ts';
import { NO_BYTES } from '../../shared/io/bytes.ts';
import type { JobControl } from '../../shared/job-control.ts';
import type { DocumentSummary } from '../../shared/model/document.ts';
import type { DocumentEdits, ExportOptions, ExportResult } from '../../shared/model/export.ts';
import type { FileStamp } from '../files/file-source.ts';
import { isUntouched } from '../files/identity.ts';
import { saveInPlace } from '../files/in-place.ts';
import { clearLeftovers } from '../files/leftovers.ts';
import { stampOf } from '../files/stamp.ts';
import { changedOnDisk, findTarget } from '../files/target.ts';
import { withDocument } from './open.ts';
import { planResult, writePlan } from './write-plan.ts';

export interface SaveRequest {
  path: string;
  /** The edits, or a function that makes them from what the file holds. */
  edits?: DocumentEdits | ((document: DocumentSummary) => DocumentEdits);
  options?: ExportOptions;
  /** From `describeFile`. The save is refused if the file has changed since. */
  stamp?: FileStamp;
}

/**
 * Saves edits into a file. A large one whose audio stays the same is saved in place; any other is written anew and
 * renamed over the old. Either way, a failure or a kill at any instant leaves the old content or the new, whole.
 */
export function saveFile(
  { path, edits = {}, options = {}, stamp }: SaveRequest,
  control: JobControl = {},
): Promise<ExportResult> {
  return withDocument(path, { textEncoding: options.textEncoding, stamp }, async (open) => {
    const { document, source } = open;
    const target = { stamp: stampOf(source, document.track), ...findTarget(path, true) };
    if (!target.stats || !isUntouched(source.stats, target.stats)) throw changedOnDisk(path);
    const plan = await planExport(document, typeof edits === 'function' ? edits(document) : edits, options, open, {
      signal: control.signal,
      inPlace: true,
    });
    clearLeftovers(dirname(target.path));
    const inPlace = plan.checks.length === 0 ? plan.file.inPlace() : null;
    if (!inPlace) return writePlan(open, plan, target, {}, control);

    const finishing: InPlacePlan = {
      prepare: replay(document.unfinishedSave),
      undo: [],
      commit: { offset: 0, bytes: NO_BYTES },
      finish: [],
    };
    if (inPlace !== 'unchanged') await saveInPlace(target, target.stats, inPlace);
    else if (finishing.prepare.length > 0) await saveInPlace(target, target.stats, finishing);
    return planResult(open, plan, path, 'written');
  });
}
