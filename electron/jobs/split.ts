import { mkdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { codecOf } from '../../shared/codecs/table.ts';
import { checkChoice, EarmarkError, namingFile } from '../../shared/errors.ts';
import { exportInput } from '../../shared/export/input.ts';
import { LossReport } from '../../shared/export/loss-report.ts';
import { checkExportOptions } from '../../shared/export/options.ts';
import { planFromInput, type ExportPlan } from '../../shared/export/plan.ts';
import { sliceNames } from '../../shared/export/slice-names.ts';
import { findSlices, sliceOptions } from '../../shared/export/slices.ts';
import { CONTAINER_TABLE, containerOfPath, sharesChunks } from '../../shared/formats/capabilities.ts';
import { sliceResidue } from '../../shared/formats/slice-residue.ts';
import type { Container } from '../../shared/model/audio.ts';
import { EXISTING_MODES, replacesFiles, type ExistingMode, type ExportResult } from '../../shared/model/export.ts';
import { checkSplitOptions, type SplitOptions } from '../../shared/model/split-options.ts';
import { FileSource } from '../files/file-source.ts';
import { statQuietly } from '../files/identity.ts';
import { clearLeftovers } from '../files/leftovers.ts';
import { onFile } from '../files/system-errors.ts';
import { findTarget } from '../files/target.ts';
import { holdsPlan, outputDiffers, upToDate } from './existing-output.ts';
import type { ExportRequest } from './export.ts';
import { withDocument } from './open.ts';
import { failingAlone, resultOf, type ResultsControl } from './results.ts';
import { writePlan } from './write-plan.ts';

export interface SplitRequest extends Omit<ExportRequest, 'output' | 'quick'>, SplitOptions {
  outputFolder: string;
  /** By default `check`, or `overwrite` with `force`. */
  existing?: ExistingMode;
}

function extensionFor(input: string, current: Container, to: Container | undefined): string {
  const named = containerOfPath(input);
  return !to && named && sharesChunks(named, current)
    ? parse(input).ext
    : `.${CONTAINER_TABLE[to ?? current].extensions[0]}`;
}

/** Writes a file for each slice. A slice that fails does so alone. */
export async function splitFile(request: SplitRequest, control: ResultsControl = {}): Promise<ExportResult[]> {
  const { input: path, outputFolder, options = {}, edits = {}, dryRun, stamp } = request;
  const { existing = request.force ? 'overwrite' : 'check' } = request;
  const { signal } = control;
  checkExportOptions(options);
  checkSplitOptions(request);
  checkChoice('way to treat existing files', existing, EXISTING_MODES);
  return withDocument(
    path,
    { textEncoding: options.textEncoding, stamp, imports: { signal: control.signal } },
    async (open) => {
      const { document } = open;
      codecOf(document.track.format, document.encodingName);
      const input = await exportInput(document, edits, options, open.openSource);
      // What concerns the whole file is said once, with the first slice.
      const report = new LossReport(options.strict);
      report.addAll(input.losses);
      const slices = await findSlices(input, request, options, report, { signal });
      const residueFor = request.by === 'channels' ? () => document.residue : sliceResidue(document, report);
      report.enforce();
      const extension = extensionFor(path, document.container, options.to);
      const naming = { pattern: request.name, source: parse(path).name, extension };
      const names = await sliceNames(input, slices, naming, options, { signal });
      if (!dryRun) {
        onFile(outputFolder, () => mkdirSync(outputFolder, { recursive: true }));
        clearLeftovers(outputFolder);
      }

      const sourceFiles = [open.source, ...input.sources.map((source) => source?.bytes)];
      const results: ExportResult[] = [];
      for (const [index, slice] of slices.entries()) {
        const output = join(outputFolder, names[index]);
        const result = await failingAlone(path, output, async () => {
          const found = statQuietly(output);
          if (sourceFiles.some((file) => file instanceof FileSource && file.is(found)))
            throw new EarmarkError('conflict', 'a slice of the same name would replace it; choose another folder');
          if (found && existing === 'skip') return resultOf(path, output, 'skipped');
          const { metadata } = slice;
          const own = {
            ...input,
            metadata,
            losses: [],
            document: { ...document, residue: residueFor(metadata.markers) },
          };
          // The other slices may be written, so an error says which one is not.
          const plan = (): Promise<ExportPlan> =>
            namingFile(output, () => planFromInput(own, sliceOptions(slice, options), { signal, slice: true }));
          if (found && existing !== 'overwrite') {
            if (await holdsPlan(output, open, await plan(), { signal })) return upToDate(path, output);
            if (existing === 'check') throw outputDiffers(output);
          }
          const target = findTarget(output, replacesFiles(existing));
          open.protectImported(target);
          return namingFile(output, async () => writePlan(open, await plan(), target, { dryRun }, { signal }));
        });
        const said = new Set(results[0]?.warnings.map(({ message }) => message));
        results.push({
          ...result,
          losses: [...(index === 0 ? report.losses : []), ...result.losses],
          warnings: result.warnings.filter(({ message }) => !said.has(message)),
        });
        control.onFile?.(results[index]);
        control.onProgress?.(results.length / slices.length);
      }
      return results;
    },
  );
}
