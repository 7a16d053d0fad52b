// Fields from the files' names, and names from their fields.
import fs from 'node:fs';
import { basename, dirname } from 'node:path';
import { demand, EarmarkError } from '../../../shared/errors.ts';
import { nameKey } from '../../../shared/export/file-names.ts';
import { latin1 } from '../../../shared/io/bytes.ts';
import { isLoaded } from '../../../shared/io/pieces.ts';
import { throwIfCancelled, type JobControl } from '../../../shared/job-control.ts';
import type { BatchProgress, ReadOptions } from '../../../shared/model/export.ts';
import type { Metadata } from '../../../shared/model/metadata.ts';
import { recorderLine, withRecorderLine } from '../../../shared/model/recorder-lines.ts';
import { cellsFromName, planRenames, type Rename } from '../../../shared/table/name-patterns.ts';
import { isSameFile } from '../../files/identity.ts';
import { renameOver, renameToFreeName } from '../../files/rename.ts';
import { withDocument } from '../open.ts';
import { saveFile } from '../save.ts';
import { readTable, reasonOf } from './read.ts';
import { failedRow, pathIn, saveCells, skippedRow, type RowEdit, type RowResult, type RowResults } from './save.ts';

export interface PatternRequest extends ReadOptions {
  folder: string;
  /** Such as `{scene}_T{take}`. */
  pattern: string;
  dryRun?: boolean;
}

const checkPattern = (pattern: string): void => demand(typeof pattern === 'string', 'give the pattern as a string');

/** Fills fields of the files below a folder from their names. A file whose name does not fit is skipped, with a warning. */
export async function fillFromNames(
  { folder, pattern, textEncoding, dryRun }: PatternRequest,
  control: JobControl<BatchProgress> = {},
): Promise<RowResults> {
  checkPattern(pattern);
  const cellsOf = cellsFromName(pattern);
  const edits: RowEdit[] = [];
  const others: RowResult[] = [];
  for (const { file, content, stamp, error } of await readTable({ folder, textEncoding }, control)) {
    const cells = content && cellsOf(file, content);
    if (error !== null) others.push(failedRow(folder, file, error));
    else if (cells) edits.push({ file, cells, stamp });
    else others.push(skippedRow(folder, file, 'no-match', 'its name does not fit the pattern'));
  }
  throwIfCancelled(control);
  const { files, cancelled } = await saveCells({ folder, edits, textEncoding, dryRun }, control);
  return { files: [...files, ...others].sort((a, b) => (a.file < b.file ? -1 : 1)), cancelled };
}

const hasNameLine = ({ broadcast }: Metadata): boolean => recorderLine(broadcast?.description ?? '', 'FILENAME') !== '';

function withNameLine(metadata: Metadata, name: string): Metadata {
  const { broadcast } = metadata;
  if (!broadcast || !hasNameLine(metadata)) return metadata;
  return {
    ...metadata,
    broadcast: { ...broadcast, description: withRecorderLine(broadcast.description, 'FILENAME', name) },
  };
}

/** A recorder notes a take's name in iXML and in its description. Any other file is not written. */
async function noteNewName(path: string, textEncoding: string | undefined): Promise<void> {
  if (fs.lstatSync(path).isSymbolicLink()) return;
  const found = await withDocument(path, { textEncoding }, async ({ document }) => document).catch(() => null);
  if (!found) return;
  const [{ metadata, vendorChunks }, fileName] = [found, basename(path)];
  if (
    !hasNameLine(metadata) &&
    !vendorChunks.some(({ id, body }) => id === 'iXML' && isLoaded(body) && latin1(body).includes('<CURRENT_FILENAME'))
  )
    return;
  await saveFile({
    path,
    edits: (now) => ({ fileName, metadata: withNameLine(now.metadata, fileName) }),
    options: { textEncoding },
  });
}

async function moveFile(from: string, to: string): Promise<void> {
  demand(dirname(from) === dirname(to), 'a rename leaves each file in its folder');
  // On a disk that ignores case, the new spelling finds the file itself, and no other file can have it.
  const isRespelling =
    nameKey(from) === nameKey(to) && isSameFile(from, to) && !fs.readdirSync(dirname(to)).includes(basename(to));
  await (isRespelling ? renameOver(from, to) : renameToFreeName(from, to));
}

/** A file whose fields cannot take the new name keeps the old one. */
async function renameFile(from: string, to: string, textEncoding: string | undefined): Promise<void> {
  await moveFile(from, to);
  await noteNewName(to, textEncoding).catch(async (error: unknown) => {
    await moveFile(to, from);
    throw error;
  });
}

/**
 * Carries out planned renames, each once the name that it takes is free. No file is replaced: a rename that fails gets
 * a `problem` and keeps its name, as do those that cancelling leaves out.
 */
export async function renameFiles(
  { folder, renames, textEncoding }: { folder: string; renames: readonly Rename[] } & ReadOptions,
  { signal }: Pick<JobControl, 'signal'> = {},
): Promise<Rename[]> {
  const results = new Map<Rename, Rename>();
  const byOldName = new Map(renames.map((rename) => [nameKey(rename.file), rename]));
  for (const last of renames) {
    const chain = new Set<Rename>();
    for (
      let link: Rename | undefined = last;
      link && !results.has(link) && !chain.has(link);
      link = byOldName.get(nameKey(link.to))
    )
      chain.add(link);
    for (const rename of [...chain].reverse()) {
      const { file, to } = rename;
      try {
        if (to !== file) throwIfCancelled({ signal });
        if (to !== file) await renameFile(pathIn(folder, file), pathIn(folder, to), textEncoding);
        results.set(rename, rename);
      } catch (error) {
        results.set(rename, { file, to: file, problem: reasonOf(EarmarkError.from(error)) });
      }
    }
  }
  return renames.map((rename) => results.get(rename) ?? rename);
}

/** Renames the files below a folder from their fields. */
export async function renameFromFields(
  { folder, pattern, textEncoding, dryRun }: PatternRequest,
  control: JobControl<BatchProgress> = {},
): Promise<Rename[]> {
  checkPattern(pattern);
  // A wrong pattern is refused before any file is read.
  planRenames(pattern, []);
  const rows = await readTable({ folder, textEncoding }, control);
  throwIfCancelled(control);
  const renames = planRenames(pattern, rows);
  return dryRun ? renames : renameFiles({ folder, renames, textEncoding }, control);
}
