// What the commands that write one file, or a pipe, have in common.
import { demand } from '../../shared/errors.ts';
import { checkExportOptions } from '../../shared/export/options.ts';
import type { JobControl } from '../../shared/job-control.ts';
import type { ExportOptions, ExportResult } from '../../shared/model/export.ts';
import { checkExportRequest, prepareOutput } from '../jobs/export.ts';
import { failingAlone } from '../jobs/results.ts';
import type { Destination } from '../jobs/write-plan.ts';
import { exportOptionsOf, type ExportFlags } from './flags.ts';
import type { RunContext } from './run-context.ts';
import { EXIT, percent, printable, printJson, reportProblems, resultLines, withProgress } from './terminal.ts';

export const PIPE = '-';

export type OutputFlags = ExportFlags & { force?: boolean };

type Job = (
  destination: () => Destination,
  request: { options: ExportOptions; dryRun?: boolean; keepsContainer: boolean },
  control: JobControl & { signal: AbortSignal },
) => Promise<ExportResult>;

/** Checks the flags, runs `job`, prints its result and sets the exit status. */
export async function writeOneOutput(
  input: string,
  output: string,
  flags: OutputFlags,
  run: RunContext,
  job: Job,
): Promise<void> {
  const options = exportOptionsOf(flags);
  const request = { output, options, force: flags.force, dryRun: flags.dryRun, keepsContainer: flags.to === 'same' };
  if (output === PIPE || request.keepsContainer) checkExportOptions(options);
  else checkExportRequest(request);
  const isForTerminal = output === PIPE && !flags.dryRun && process.stdout.isTTY;
  demand(!isForTerminal, 'audio is not written to a terminal; name a file, or add a pipe');
  const streams = output === PIPE ? await import('../files/streams.ts') : null;
  const destination = (): Destination =>
    streams ? { name: PIPE, stream: streams.streamSink(process.stdout, 'standard output') } : prepareOutput(request);
  const result = await failingAlone(input, output, () =>
    withProgress(percent, (onProgress) => job(destination, request, { signal: run.signal, onProgress })),
  );
  // Where the audio takes standard output, the report must not get into it.
  const stream = output === PIPE && !flags.dryRun ? process.stderr : process.stdout;
  if (flags.json) printJson(result, stream);
  else
    for (const line of resultLines(result).slice(stream === process.stderr ? 1 : 0))
      stream.write(`${printable(line)}\n`);
  run.status = reportProblems([result]);
  if (result.errorCode === 'usage') run.status = EXIT.usage;
}
