import type { Command } from 'commander';
import { addExportFlags, exportOptionsOf, type ExportFlags } from '../flags.ts';
import type { RunContext } from '../run-context.ts';
import { percent, print, printJson, reportProblems, resultLines, withProgress } from '../terminal.ts';

export function addSplit(program: Command, run: RunContext): void {
  const command = program
    .command('split')
    .description('write a file for each region, or between markers')
    .argument('<file>')
    .argument('<out-folder>');
  addExportFlags(command)
    .option('--force', 'replace files that exist')
    .action(async (input: string, outputFolder: string, flags: ExportFlags & { force?: boolean }) => {
      const { splitFile } = await import('../../jobs/split.ts');
      const request = {
        input,
        outputFolder,
        options: exportOptionsOf(flags),
        force: flags.force,
        dryRun: flags.dryRun,
      };
      const files = await withProgress(percent, (onProgress) => splitFile(request, { signal: run.signal, onProgress }));
      if (flags.json) printJson({ files });
      else print(files.flatMap(resultLines));
      run.status = reportProblems(files);
    });
}
