import type { Command } from 'commander';
import { checkExportOptions } from '../../../shared/export/options.ts';
import type { JobControl } from '../../../shared/job-control.ts';
import type { ExportResult } from '../../../shared/model/export.ts';
import { checkExportRequest, exportTo, prepareOutput } from '../../jobs/export.ts';
import { failingAlone } from '../../jobs/results.ts';
import type { Destination } from '../../jobs/write-plan.ts';
import { addExportFlags, exportOptionsOf, type ExportFlags } from '../flags.ts';
import type { RunContext } from '../run-context.ts';
import { EXIT, percent, printable, reportProblems, resultLines, withProgress } from '../terminal.ts';

const PIPE = '-';

type ConvertFlags = ExportFlags & { force?: boolean };

async function convert(
  input: string,
  output: string,
  flags: ConvertFlags,
  control: JobControl & { signal: AbortSignal },
): Promise<ExportResult> {
  const request = {
    output,
    options: exportOptionsOf(flags),
    force: flags.force,
    dryRun: flags.dryRun,
    keepsContainer: flags.to === 'same',
  };
  if (input !== PIPE && output !== PIPE) return exportTo(input, () => prepareOutput(request), request, control);

  const { spool, streamSink } = await import('../../files/streams.ts');
  const destination = (): Destination =>
    output === PIPE ? { name: PIPE, stream: streamSink(process.stdout, 'standard output') } : prepareOutput(request);
  const source = input === PIPE ? await spool(process.stdin, 'standard input', control.signal) : input;
  return { ...(await exportTo(source, destination, request, control)), input };
}

export function addConvert(program: Command, run: RunContext): void {
  const command = program
    .command('convert')
    .description('write a file in another format; - is a pipe')
    .argument('<in>')
    .argument('<out>');
  addExportFlags(command)
    .option('--force', 'replace the output if it exists')
    .action(async (input: string, output: string, flags: ConvertFlags) => {
      const options = exportOptionsOf(flags);
      if (output === PIPE || flags.to === 'same') checkExportOptions(options);
      else checkExportRequest({ output, options });
      const result = await failingAlone(input, output, () =>
        withProgress(percent, (onProgress) => convert(input, output, flags, { signal: run.signal, onProgress })),
      );
      const lines = flags.json ? [JSON.stringify(result)] : resultLines(result).map(printable);
      // Where the audio takes standard output, the report must not get into it.
      const stream = output === PIPE && !flags.dryRun ? process.stderr : process.stdout;
      for (const line of stream === process.stderr && !flags.json ? lines.slice(1) : lines) stream.write(`${line}\n`);
      run.status = reportProblems([result]);
      if (result.errorCode === 'usage') run.status = EXIT.usage;
    });
}
