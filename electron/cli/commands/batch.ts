import type { Command } from 'commander';
import { counted } from '../../../shared/model/describe.ts';
import type { BatchProgress, ExportResult } from '../../../shared/model/export.ts';
import { groupBy } from '../../../shared/model/group-by.ts';
import { formatClock } from '../../../shared/model/position.ts';
import { addExportFlags, choice, exportOptionsOf, parseNumber, type ExportFlags } from '../flags.ts';
import type { RunContext } from '../run-context.ts';
import { print, printJson, reportProblems, resultLines, withProgress } from '../terminal.ts';

interface BatchFlags extends ExportFlags {
  existing?: 'skip' | 'overwrite';
  jobs?: number;
  report?: string;
}

function progressLine({ filesDone, filesTotal, bytesPerSecond, secondsLeft }: BatchProgress): string {
  const left = secondsLeft === null ? '' : `, ${formatClock(secondsLeft, 0)} left`;
  return `${filesDone} of ${filesTotal} files, ${Math.round(bytesPerSecond / 1e6)} MB/s${left}`;
}

function summary(files: readonly ExportResult[], cancelled: boolean): string {
  const counts = [...groupBy(files, ({ status }) => status)].map(([status, group]) => `${group.length} ${status}`);
  if (cancelled) counts.push('then cancelled; run it again to resume');
  return counts.length > 0 ? `${counted(files.length, 'file')}: ${counts.join(', ')}` : 'the folder has no audio files';
}

export function addBatch(program: Command, run: RunContext): void {
  const command = program
    .command('batch')
    .description('convert every audio file below a folder')
    .argument('<folder>')
    .argument('<out-folder>');
  addExportFlags(command, { needsTo: true })
    .addOption(
      choice('--existing <what>', 'what to do with outputs that exist; by default, skip', ['skip', 'overwrite']),
    )
    .option('--jobs <n>', 'the most threads to use', parseNumber)
    .option('--report <file>', 'write the results as CSV, or as JSON if the name ends in .json')
    .action(async (input: string, outputFolder: string, flags: BatchFlags) => {
      const { runBatch } = await import('../../jobs/batch.ts');
      const reports =
        flags.report === undefined ? null : { path: flags.report, ...(await import('../../jobs/text-files.ts')) };
      reports?.checkTextPath(reports.path);
      const request = {
        input,
        outputFolder,
        options: exportOptionsOf(flags),
        existing: flags.existing,
        jobs: flags.jobs,
        dryRun: flags.dryRun,
      };
      const { files, cancelled } = await withProgress(progressLine, (onProgress) =>
        runBatch(request, { signal: run.signal, onProgress }),
      );
      const worthALine = files.filter(({ status, losses }) => status === 'planned' || losses.length > 0);
      run.status = reportProblems(files);
      if (flags.json) printJson({ files, cancelled });
      else print([...worthALine.flatMap(resultLines), summary(files, cancelled)]);
      await reports?.writeReport({ path: reports.path, files });
    });
}
