import type { Warning } from '../../../shared/errors.ts';
import type { AudioDocument } from '../../../shared/formats/document.ts';
import { isMd5Chunk, storedMd5 } from '../../../shared/formats/md5.ts';
import { AudioMd5 } from '../../../shared/export/audio-md5.ts';
import type { JobControl } from '../../../shared/job-control.ts';
import type { DocumentSummary } from '../../../shared/model/document.ts';
import type { DocumentEdits } from '../../../shared/model/export.ts';
import type { FoundFile } from '../../files/find-audio.ts';
import type { FileTask } from '../file-task.ts';
import { withDocument } from '../open.ts';
import { hashHere } from './hashers.ts';
import { runOnFiles, type ManyFilesControl, type ManyFilesResult } from './many-files.ts';

export interface ChecksumResult {
  path: string;
  /** `none` means that the file states no MD5. Only storing one gives `stored`. */
  status: 'ok' | 'mismatch' | 'none' | 'stored';
  /** Of the audio, in hexadecimal. Null with `none`, as the audio is then not read. */
  md5: string | null;
  storedMd5: string | null;
  warnings: Warning[];
}

type FoundMd5 = Pick<ChecksumResult, 'storedMd5' | 'warnings'> & { md5: string };

async function hashDocument(document: AudioDocument, control: JobControl): Promise<FoundMd5> {
  const audio = new AudioMd5(document, hashHere());
  const md5 = await audio.finish(control);
  return { md5, storedMd5: await storedMd5(document, md5), warnings: audio.warnings };
}

/** The MD5 of a file's audio, and the one that it states. */
export const readMd5 = ({ path }: { path: string }, control: JobControl = {}): Promise<FoundMd5> =>
  withDocument(path, {}, ({ document }) => hashDocument(document, control));

function verifyChecksum(path: string, control: JobControl): Promise<ChecksumResult> {
  return withDocument(path, {}, async ({ document }) => {
    if ((await storedMd5(document)) === null)
      return { path, status: 'none', md5: null, storedMd5: null, warnings: document.warnings };
    const found = await hashDocument(document, control);
    return { path, status: found.md5 === found.storedMd5 ? 'ok' : 'mismatch', ...found };
  });
}

/** An MD5 that does not match is the only sign of damage, so it is replaced only with `force`. */
async function storeChecksum(path: string, force: boolean, control: JobControl): Promise<ChecksumResult> {
  const before = await verifyChecksum(path, control);
  if (before.status === 'ok' || (before.status === 'mismatch' && !force)) return before;
  const { saveFile } = await import('../save.ts');
  const edits = ({ vendorChunks }: DocumentSummary): DocumentEdits => ({
    removedChunks: vendorChunks.filter(isMd5Chunk).map(({ key }) => key),
  });
  const { warnings } = await saveFile({ path, edits, options: { storeMd5: true } }, control);
  const md5 = await withDocument(path, {}, ({ document }) => storedMd5(document));
  // A FLAC's MD5 belongs to its encoding, and no save replaces it.
  return md5 === before.storedMd5 ? before : { path, status: 'stored', md5, storedMd5: md5, warnings };
}

export const STORE_CHECKSUM_TASK: FileTask<FoundFile, boolean, ChecksumResult> = {
  name: 'storeChecksum',
  readsAudio: true,
  run: ({ path }, force, control) => storeChecksum(path, force, control),
};

export const VERIFY_CHECKSUM_TASK: FileTask<FoundFile, null, ChecksumResult> = {
  name: 'verifyChecksum',
  readsAudio: true,
  run: ({ path }, _, control) => verifyChecksum(path, control),
};

/** Compares the audio of files, and of those below folders, with the MD5 that each states. */
export const verifyChecksums = (
  request: { paths: readonly string[]; jobs?: number },
  control: ManyFilesControl<ChecksumResult> = {},
): Promise<ManyFilesResult<ChecksumResult>> => runOnFiles(VERIFY_CHECKSUM_TASK, request, null, control);

/** Saves the MD5 of its audio in each file that has none, and verifies the others. `force` replaces one that is wrong. */
export const storeChecksums = (
  { force = false, ...request }: { paths: readonly string[]; jobs?: number; force?: boolean },
  control: ManyFilesControl<ChecksumResult> = {},
): Promise<ManyFilesResult<ChecksumResult>> => runOnFiles(STORE_CHECKSUM_TASK, request, force, control);
