import { demand } from '../../shared/export/options.ts';
import { containerOfPath } from '../../shared/formats/capabilities.ts';
import type { ExportResult } from '../../shared/model/export.ts';
import { formatCsv } from '../../shared/text/csv.ts';
import { utf8Bytes } from '../../shared/text/decode.ts';
import { writeSafely } from '../files/file-sink.ts';
import { findTarget } from '../files/target.ts';

/** A slip of the hand must not put a report in a recording's place. */
export const checkTextPath = (path: string): void =>
  demand(!containerOfPath(path), `${path}: that is an audio file's name; give one such as report.csv`);

export async function writeTextFile({ path, text }: { path: string; text: string }): Promise<void> {
  checkTextPath(path);
  await writeSafely(findTarget(path, true), (sink) => sink.write(0, utf8Bytes(text)));
}

function reportCsv(files: readonly ExportResult[]): string {
  const rows = files.map(({ input, output, status, error, losses, warnings }) => [
    input,
    output,
    status,
    error,
    losses.map(({ kind, message }) => `${kind}: ${message}`).join('; '),
    warnings.map(({ message }) => message).join('; '),
  ]);
  return formatCsv([['input', 'output', 'status', 'error', 'losses', 'warnings'], ...rows]);
}

/** Writes a batch's results: as JSON if the name ends in `.json`, and otherwise as CSV. */
export function writeReport({ path, files }: { path: string; files: ExportResult[] }): Promise<void> {
  return writeTextFile({
    path,
    text: /\.json$/i.test(path) ? `${JSON.stringify({ files }, null, 2)}\n` : reportCsv(files),
  });
}
