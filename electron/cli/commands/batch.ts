import type { Command } from 'commander';
import { counted } from '../../../shared/model/describe.ts';
import type { BatchProgress, ExistingMode } from '../../../shared/model/export.ts';
import { groupBy } from '../../../shared/model/group-by.ts';
import { formatClock } from '../../../shared/model/position.ts';
import { runBatch, type BatchResult } from '../../jobs/batch.ts';
import { existingFlag } from '../existing-flag.ts';
import { addExportFlags, exportOptionsOf, parseNumber, type ExportFlags } from '../flags.ts';
import type { RunContext } from '../run-context.ts';
import { passedOverLine, print, printJson, reportProblems, resultLines, withProgress } from '../terminal.ts';

interface BatchFlags extends ExportFlags {
  existing?: ExistingMode;
  jobs?: number;
  report?: string;
}

function progressLine({ filesDone, filesTotal, bytesPerSecond, secondsLeft }: BatchProgress): string {
  const left = secondsLeft === null ? '' : `, ${formatClock(secondsLeft, 0)} left`;
  return `${filesDone} of ${filesTotal} files, ${Math.round(bytesPerSecond / 1e6)} MB/s${left}`;
}

function summary({ files, cancelled, passedOver, doneEarlier }: BatchResult, dryRun = false): string[] {
  const counts = [...groupBy(files, ({ status }) => status)].map(([status, group]) => `${group.length} ${status}`);
  if (cancelled) counts.push('then cancelled; run it again to resume');
  const replaced = files.filter(({ replaces }) => replaces);
  const sources = replaced.filter(({ replaces }) => replaces === 'source').length;
  return [
    counts.length > 0 ? `${counted(files.length, 'file')}: ${counts.join(', ')}` : 'the folder has no audio files',
    replaced.length > 0 &&
      `${counted(replaced.length, 'file')} ${dryRun ? 'would be ' : ''}replaced${sources > 0 ? `, ${sources} of them in the input folder` : ''}`,
    doneEarlier > 0 && `${counted(doneEarlier, 'file')} left alone, as an earlier run of this batch has changed them`,
    passedOver > 0 && passedOverLine(passedOver),
  ].filter((line) => line !== false);
}

export function addBatch(program: Command, run: RunContext): void {
  const command = program
    .command('batch')
    .description('convert every audio file below a folder')
    .argument('<folder>')
    .argument('<out-folder>');
  addExportFlags(command, { needsTo: true })
    .addOption(existingFlag())
    .option('--jobs <n>', 'the most threads to use', parseNumber)
    .option('--report <file>', 'write the results as CSV, or as JSON if the name ends in .json')
    .action(async (input: string, outputFolder: string, allFlags: BatchFlags) => {
      const { existing, jobs, report, dryRun, json, ...flags } = allFlags;
      const reports = report === undefined ? null : { path: report, ...(await import('../../jobs/text-files.ts')) };
      await reports?.checkTextPath(reports.path);
      const request = { input, outputFolder, options: exportOptionsOf(flags), existing, jobs, dryRun };
      const result = await withProgress(progressLine, (onProgress) =>
        runBatch(request, { signal: run.signal, onProgress }),
      );
      const { files } = result;
      const worthALine = files.filter(
        ({ status, losses, replaces }) => status === 'planned' || losses.length > 0 || replaces,
      );
      run.status = reportProblems(files);
      if (json) printJson(result);
      else print([...worthALine.flatMap(resultLines), ...summary(result, dryRun)]);
      await reports?.writeReport({ path: reports.path, files });
    });
}
