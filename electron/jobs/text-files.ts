import { demand } from '../../shared/errors.ts';
import { containerOfPath } from '../../shared/formats/capabilities.ts';
import type { ExportResult } from '../../shared/model/export.ts';
import { formatCsv } from '../../shared/text/csv.ts';
import { utf8Bytes } from '../../shared/text/decode.ts';
import { writeSafely } from '../files/file-sink.ts';
import { realPath } from '../files/identity.ts';
import { findTarget } from '../files/target.ts';
import { withDocument } from './open.ts';

/** A slip of the hand must not put a report in a recording's place. */
export async function checkTextPath(path: string): Promise<void> {
  const hasAudioName = [path, realPath(path)].some((name) => containerOfPath(name));
  demand(!hasAudioName, `${path}: that is an audio file's name; give one such as report.csv`);
  const holdsAudio = await withDocument(path, {}, async () => true).catch(() => false);
  demand(!holdsAudio, `${path}: that file holds audio; give another name`);
}

export async function writeTextFile({ path, text }: { path: string; text: string | Uint8Array }): Promise<void> {
  await checkTextPath(path);
  await writeSafely(findTarget(path, true), (sink) => sink.write(0, typeof text === 'string' ? utf8Bytes(text) : text));
}

function reportCsv(files: readonly ExportResult[]): string {
  const hasReplaced = files.some(({ replaces }) => replaces);
  const rows = files.map(({ input, output, status, error, losses, warnings, replaces }) => [
    input,
    output,
    status,
    error,
    losses.map(({ kind, message }) => `${kind}: ${message}`).join('; '),
    warnings.map(({ message }) => message).join('; '),
    ...(hasReplaced ? [replaces] : []),
  ]);
  return formatCsv([
    ['input', 'output', 'status', 'error', 'losses', 'warnings', ...(hasReplaced ? ['replaces'] : [])],
    ...rows,
  ]);
}

/** Writes a batch's results: as JSON if the name ends in `.json`, and otherwise as CSV. */
export function writeReport({ path, files }: { path: string; files: ExportResult[] }): Promise<void> {
  return writeTextFile({
    path,
    text: /\.json$/i.test(path) ? `${JSON.stringify({ files }, null, 2)}\n` : reportCsv(files),
  });
}
