import { mkdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { codecOf } from '../../shared/codecs/table.ts';
import { checkChoice, distinctWarnings, EarmarkError, namingFile, type Warning } from '../../shared/errors.ts';
import type { PlanControl } from '../../shared/export/audio-plan.ts';
import { damageIn, knownDamage, md5Checks, refuseDamage } from '../../shared/export/damage.ts';
import { exportInput, type ExportInput } from '../../shared/export/input.ts';
import { LossReport } from '../../shared/export/loss-report.ts';
import { checkExportOptions, checkSteps, withTargetContainer } from '../../shared/export/options.ts';
import { planFromInput, type ExportPlan } from '../../shared/export/plan.ts';
import { sliceNames } from '../../shared/export/slice-names.ts';
import { findSlices, sliceOptions } from '../../shared/export/slices.ts';
import { verifySources } from '../../shared/export/verify.ts';
import { CONTAINER_TABLE, containerOfPath, sharesChunks } from '../../shared/formats/capabilities.ts';
import { withoutCueSheet } from '../../shared/formats/flac/cue-sheet.ts';
import { sliceDocuments } from '../../shared/formats/slice-residue.ts';
import type { JobControl } from '../../shared/job-control.ts';
import type { Container } from '../../shared/model/audio.ts';
import {
  EXISTING_MODES,
  replacesFiles,
  type ExistingMode,
  type ExportOptions,
  type ExportResult,
} from '../../shared/model/export.ts';
import { checkSplitOptions, type SplitOptions } from '../../shared/model/split-options.ts';
import { FileSource } from '../files/file-source.ts';
import { statQuietly } from '../files/identity.ts';
import { clearLeftovers } from '../files/leftovers.ts';
import { onFile } from '../files/system-errors.ts';
import { findTarget } from '../files/target.ts';
import { holdsPlan, outputDiffers, upToDate } from './existing-output.ts';
import type { ExportRequest } from './export.ts';
import { hashHere } from './measuring/hashers.ts';
import { findSlicesGain, writeWithOneGain } from './one-gain.ts';
import { withDocument } from './open.ts';
import { failingAlone, resultOf, type ResultsControl } from './results.ts';
import { separateChannels } from './split-channels.ts';
import { writePlan } from './write-plan.ts';

export interface SplitRequest extends Omit<ExportRequest, 'output' | 'asksAboutClipping'>, SplitOptions {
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

/** Looks for damage once for all slices, before any is written. Gives what it has found, if that is salvaged. */
async function checkSources(
  input: ExportInput,
  options: ExportOptions,
  report: LossReport,
  quick: boolean | undefined,
  control: JobControl,
): Promise<Warning[]> {
  refuseDamage(knownDamage(input), options, report);
  const checks = quick ? [] : await md5Checks(input, input.list, { getsChecksum: true, copies: true });
  const found = await verifySources(checks, hashHere, control);
  refuseDamage(damageIn(found), options, report);
  return found;
}

/** Writes a file for each slice. A slice that fails does so alone. */
export async function splitFile(request: SplitRequest, control: ResultsControl = {}): Promise<ExportResult[]> {
  const options = withTargetContainer(request.options);
  const { input: path, outputFolder, edits = {}, dryRun, stamp } = request;
  const { existing = request.force ? 'overwrite' : 'check' } = request;
  const { signal } = control;
  checkExportOptions(options);
  await checkSteps(options);
  checkSplitOptions(request);
  checkChoice('way to treat existing files', existing, EXISTING_MODES);
  return withDocument(
    path,
    { textEncoding: options.textEncoding, stamp, imports: { signal: control.signal } },
    async (open) => {
      const { document } = open;
      codecOf(document.track.format, document.encodingName);
      const input = await exportInput(document, edits, options, open, { signal });
      // What concerns the whole file is said once, with the first slice.
      const report = new LossReport(options.strict);
      report.addAll(input.losses);
      const slices = await findSlices(input, request, options, report, { signal });
      // Finished tracks have what the cue sheet said in their tags.
      const whole = slices[0].track ? withoutCueSheet(document) : document;
      const documentFor = request.by === 'channels' ? () => document : await sliceDocuments(whole, report);
      const damage = await checkSources(input, options, report, dryRun && request.quick, { signal });
      report.enforce();
      const extension = extensionFor(path, document.container, options.to);
      const naming = { pattern: request.name, source: parse(path).name, extension };
      const names = await sliceNames(input, slices, naming, options, { signal });
      if (!dryRun) {
        onFile(outputFolder, () => mkdirSync(outputFolder, { recursive: true }));
        clearLeftovers(outputFolder);
      }

      const sourceFiles = [open.source, ...input.sources.map((source) => source?.bytes)];
      const outputs = names.map((name) => join(outputFolder, name));
      const channels = dryRun ? null : await separateChannels(input, slices, outputFolder, { signal });

      function planSlice(index: number, given: ExportOptions, more: PlanControl): Promise<ExportPlan> {
        const { metadata, channel } = slices[index];
        const base = channel !== undefined && channels ? channels.inputFor(channel) : input;
        const own = { ...base, metadata, losses: [], document: documentFor(metadata.markers) };
        const planning = { signal, slice: true, isVerified: true, ...more };
        // The other slices may be written, so an error says which one is not.
        return namingFile(outputs[index], () =>
          planFromInput(own, sliceOptions(input, slices[index], given), planning),
        );
      }

      async function writeSlice(
        output: string,
        plan: () => Promise<ExportPlan>,
        isOurs: boolean,
      ): Promise<ExportResult> {
        const found = isOurs ? null : statQuietly(output);
        if (sourceFiles.some((file) => file instanceof FileSource && file.is(found)))
          throw new EarmarkError('conflict', 'a slice of the same name would replace it; choose another folder');
        if (found && existing === 'skip') return resultOf(path, output, 'skipped');
        if (found && existing !== 'overwrite') {
          if (await holdsPlan(output, open, await plan(), { signal })) return upToDate(path, output);
          if (existing === 'check') throw outputDiffers(output);
        }
        const target = findTarget(output, isOurs || replacesFiles(existing));
        open.protectImported(target);
        const result = await namingFile(output, async () =>
          writePlan(open, await plan(), target, { dryRun }, { signal }),
        );
        return isOurs && !replacesFiles(existing) ? { ...result, replaces: undefined } : result;
      }

      const results: ExportResult[] = [];
      const nowhere = { name: path, path, stats: null };
      try {
        open.source.checkUnchanged();
        const sharedGain = options.together
          ? await findSlicesGain(slices.length, planSlice, options, { signal })
          : undefined;
        await writeWithOneGain({
          count: slices.length,
          plan: (index, clippedPeak) => planSlice(index, options, { clippedPeak, sharedGain }),
          write: (index, plan, isOurs) =>
            failingAlone(path, outputs[index], () => writeSlice(outputs[index], plan, isOurs)),
          dryRun: (plan) => writePlan(open, plan, nowhere, { dryRun: true }, { signal }),
          onProgress: (done) => control.onProgress?.(done / slices.length),
          onResult(result) {
            const isFirst = results.length === 0;
            const said = new Set(results[0]?.warnings.map(({ message }) => message));
            const warnings = result.warnings.filter(({ message }) => !said.has(message));
            results.push({
              ...result,
              losses: [...(isFirst ? report.losses : []), ...result.losses],
              warnings: isFirst ? distinctWarnings([...damage, ...warnings]) : warnings,
            });
            control.onFile?.(results[results.length - 1]);
          },
        });
      } finally {
        channels?.close();
      }
      return results;
    },
  );
}
