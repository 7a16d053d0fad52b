// A batch that replaces its own sources must not change a file twice, as a second trim would. So it notes each file
// before and after its turn, a line of JSON each time, in a record that stays until the batch has ended well.
import fs from 'node:fs';
import { join } from 'node:path';
import type { SharedGain } from '../../shared/export/audio-plan.ts';
import type { ExportOptions, ExportResult } from '../../shared/model/export.ts';
import { digestOfText } from '../../shared/text/digest.ts';
import type { FileStamp } from '../files/file-source.ts';
import { haveSameAudio } from '../files/stamp.ts';
import { attempt, onFile } from '../files/system-errors.ts';
import { describeFile } from './open.ts';

const VERSION = 1;

interface Entry {
  /** Below the folder. */
  file: string;
  before: FileStamp;
  /** Absent while the file has its turn, and equal to `before` if that failed. */
  after?: FileStamp;
}

type Line = Entry | { sharedGain: SharedGain };

/** Options that are spelled differently, or differ only in what they refuse, make the same files. */
function canonical(_key: string, value: unknown): unknown {
  if (typeof value === 'number') return String(value);
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  const entries = Object.entries(value).filter(
    ([key, item]) => key !== 'strict' && !(['dither', 'limit'].includes(key) && item),
  );
  return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** A batch with other options is another batch, and has a record of its own. */
export const recordPathOf = (folder: string, options: ExportOptions): string =>
  join(folder, `.earmark-batch-${digestOfText(JSON.stringify(options, canonical))}.jsonl`);

function note(record: string, entry: Line): void {
  // The line break in front sets it apart from a line that a full disk cut short.
  const line = `\n${JSON.stringify({ version: VERSION, ...entry })}`;
  onFile(record, () => fs.appendFileSync(record, line, { flush: !('after' in entry) }));
}

const stampAt = async (path: string): Promise<FileStamp> => (await describeFile({ path })).stamp;

/** Runs the conversion that replaces the file at `path`, between its two notes. */
export async function recordingTurn(
  record: string,
  { path, relative: file }: { path: string; relative: string },
  convert: () => Promise<ExportResult>,
): Promise<ExportResult> {
  const before = await stampAt(path);
  note(record, { file, before });
  const result = await convert().catch((error: unknown) => {
    attempt(() => note(record, { file, before, after: before }));
    throw error;
  });
  // Without the second note, a file that differs from `before` counts as done all the same.
  await stampAt(path)
    .then((after) => note(record, { file, before, after }))
    .catch(() => undefined);
  return result;
}

/** A file that was tagged since stays done. One that was restored from a copy is not. */
function isDone({ before, after }: Entry, now: FileStamp): boolean {
  if (after === undefined) return now !== before;
  return after !== before && (now === after || (haveSameAudio(now, after) && !haveSameAudio(now, before)));
}

function readLines(record: string): Line[] {
  if (!fs.existsSync(record)) return [];
  const lines = onFile(record, () => fs.readFileSync(record, 'utf8')).split('\n');
  return lines
    .flatMap((line) => attempt(() => JSON.parse(line) as (Line & { version: number }) | null) ?? [])
    .filter(({ version }) => version === VERSION);
}

/** Files that have been replaced cannot be measured again, so the gain that they share with the rest is noted first. */
export const noteSharedGain = (record: string, sharedGain: SharedGain): void => note(record, { sharedGain });

export const notedSharedGain = (record: string): SharedGain | undefined =>
  readLines(record).findLast((line) => 'sharedGain' in line)?.sharedGain;

/** Those of the files that an earlier run of the batch has replaced. */
export async function doneEarlier<File extends { path: string; relative: string }>(
  record: string,
  files: readonly File[],
): Promise<File[]> {
  const latest = new Map(readLines(record).flatMap((line) => ('file' in line ? [[line.file, line]] : [])));
  const done: File[] = [];
  for (const file of files) {
    const entry = latest.get(file.relative);
    const now = entry && (await stampAt(file.path).catch(() => undefined));
    if (entry && now && isDone(entry, now)) done.push(file);
  }
  return done;
}
