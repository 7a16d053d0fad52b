// What the commands share that print a result for each of some files and folders.
import type { Command } from 'commander';
import type { Warning } from '../../shared/errors.ts';
import { counted } from '../../shared/model/describe.ts';
import type { BatchProgress } from '../../shared/model/export.ts';
import type { ManyFilesControl, ManyFilesResult } from '../jobs/measuring/many-files.ts';
import { parseNumber } from './flags.ts';
import type { RunContext } from './run-context.ts';
import { complain, EXIT, passedOverLine, percent, print, printJson, printWarnings, withProgress } from './terminal.ts';

export interface ManyFilesFlags {
  json?: boolean;
  jobs?: number;
}

export const addManyFilesFlags = (command: Command): Command =>
  command
    .argument('<file-or-folder...>')
    .option('--json', 'print one JSON object a file, each on one line')
    .option('--jobs <n>', 'the most threads to use', parseNumber);

export const progressLine = ({ filesDone, filesTotal, bytesDone, bytesTotal }: BatchProgress): string =>
  `${filesDone} of ${counted(filesTotal, 'file')}, ${percent(bytesDone / (bytesTotal || 1))}`;

/** Prints each result as it comes. A file that fails is named on standard error, and fails the command. */
export async function printEachFile<Value extends { path: string; warnings: Warning[] }>(
  run: RunContext,
  json: boolean | undefined,
  linesOf: (value: Value) => string[],
  work: (control: ManyFilesControl<Value>) => Promise<ManyFilesResult<Value>>,
): Promise<ManyFilesResult<Value>> {
  const result = await withProgress(progressLine, (onProgress) =>
    work({
      signal: run.signal,
      onProgress,
      onFile(file) {
        if (onProgress) process.stderr.write('\r\x1b[K');
        if ('error' in file) {
          run.status = EXIT.failed;
          return complain(file.error);
        }
        if (json) printJson(file);
        else print(linesOf(file));
        printWarnings(file.path, file.warnings);
      },
    }),
  );
  if (result.passedOver > 0) complain(passedOverLine(result.passedOver));
  if (result.files.length === 0 && !result.cancelled) complain('found no audio files');
  return result;
}
