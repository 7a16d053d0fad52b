import { dirname } from 'node:path';
import { demand } from '../../shared/errors.ts';
import { checkExportOptions } from '../../shared/export/options.ts';
import { planExport } from '../../shared/export/plan.ts';
import { containerForName, containerOfPath } from '../../shared/formats/capabilities.ts';
import type { DocumentEdits, ExportOptions, ExportResult } from '../../shared/model/export.ts';
import type { FileSource, FileStamp } from '../files/file-source.ts';
import { clearLeftovers } from '../files/leftovers.ts';
import { findTarget, type Target } from '../files/target.ts';
import { withDocument } from './open.ts';
import { writePlan, type Destination, type WriteControl, type WriteMode } from './write-plan.ts';

export interface ExportRequest extends WriteMode {
  input: string;
  output: string;
  /** Without `to`, the container comes from the output's extension. */
  options?: ExportOptions;
  edits?: DocumentEdits;
  /** Replace the output if it exists. */
  force?: boolean;
  /** From `describeFile`. The export is refused if the input has changed since. */
  stamp?: FileStamp;
}

/** `exportFile` for any source and destination. */
export function exportTo(
  input: string | FileSource,
  destination: () => Destination,
  request: Omit<ExportRequest, 'input' | 'output' | 'force'> & { keepsContainer?: boolean },
  control: WriteControl,
): Promise<ExportResult> {
  const { options = {}, edits = {}, dryRun, stamp, asksAboutClipping } = request;
  const quick = dryRun && request.quick;
  return withDocument(
    input,
    { textEncoding: options.textEncoding, stamp, imports: control, threads: control.threads },
    async (open) => {
      const target = destination();
      if ('stats' in target) open.protectImported(target);
      const { container } = open.document;
      const to =
        options.to ?? (request.keepsContainer ? container : containerForName(target.name, open.source.name, container));
      const keepsIds = 'stats' in target && (target.stamp !== undefined || open.source.is(target.stats));
      const planning = { signal: control.signal, onProgress: control.onProgress, quick, keepsIds };
      const plan = await planExport(open.document, edits, { ...options, to }, open, planning);
      return writePlan(open, plan, target, { dryRun, quick, asksAboutClipping }, control);
    },
  );
}

/** Checks the options together with the container that the output's name asks for. */
export function checkExportRequest({ output, options = {} }: Pick<ExportRequest, 'output' | 'options'>): void {
  demand(typeof output === 'string', 'give the path of the file to write, as a string');
  const to = options.to ?? containerOfPath(output);
  demand(
    to !== undefined,
    `${output}: its name says no format; end it in one such as .wav, .aiff or .au, or choose the format (--to)`,
  );
  checkExportOptions({ ...options, to });
}

/** The file to write, with what killed runs left beside it cleared away. */
export function prepareOutput({
  output,
  force = false,
  dryRun,
}: Pick<ExportRequest, 'output' | 'force' | 'dryRun'>): Target {
  const target = findTarget(output, force);
  if (!dryRun) clearLeftovers(dirname(target.path));
  return target;
}

/** Converts one file. It throws an `EarmarkError` if it fails, and then leaves the output as it was. */
export async function exportFile(request: ExportRequest, control: WriteControl = {}): Promise<ExportResult> {
  checkExportRequest(request);
  return exportTo(request.input, () => prepareOutput(request), request, control);
}
