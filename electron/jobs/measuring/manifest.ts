// The MD5 of whole files, as `md5sum -c` reads it.
import { createHash } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import { EarmarkError } from '../../../shared/errors.ts';
import { throwIfCancelled, type JobControl } from '../../../shared/job-control.ts';
import { MEBIBYTE } from '../../../shared/limits.ts';
import type { BatchProgress } from '../../../shared/model/export.ts';
import { findAudioFiles, type FoundFile } from '../../files/find-audio.ts';
import { fileError } from '../../files/system-errors.ts';
import type { FileTask } from '../file-task.ts';
import { forEachFile } from '../for-each-file.ts';

export interface Manifest {
  /** A line for each of `files`. */
  text: string;
  files: { file: string; md5: string }[];
  /** Those that cannot be read, and so have no line. */
  failed: { file: string; error: string }[];
  /** How many files were left out for their extension. */
  passedOver: number;
}

export const HASH_FILE_TASK: FileTask<FoundFile, null, string> = {
  name: 'hashFile',
  readsAudio: true,
  async run({ path }, _, control) {
    const hash = createHash('md5');
    try {
      const stats = statSync(path);
      // A pipe with the name of audio would never end.
      if (!stats.isFile()) throw new EarmarkError('usage', 'it is not a file');
      const stream = createReadStream(path, { highWaterMark: Math.min(MEBIBYTE, stats.size + 1) });
      for await (const bytes of stream) {
        throwIfCancelled(control);
        hash.update(bytes as Uint8Array);
        control.onProgress?.(stream.bytesRead / stats.size);
      }
    } catch (error) {
      throw fileError(error, path);
    }
    return hash.digest('hex');
  },
};

const ESCAPES: Record<string, string> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r' };

/** A backslash in front says that the name has escapes. */
function manifestLine({ file, md5 }: Manifest['files'][number]): string {
  const name = file.replace(/[\\\n\r]/g, (mark) => ESCAPES[mark]);
  return `${name === file ? '' : '\\'}${md5}  ${name}\n`;
}

/** The MD5 of each whole audio file below a folder, under its name there. Cancelling throws, so no list is cut short. */
export async function checksumManifest(
  { folder, jobs }: { folder: string; jobs?: number },
  control: JobControl<BatchProgress> = {},
): Promise<Manifest> {
  const found = findAudioFiles(folder);
  const { outcomes } = await forEachFile(HASH_FILE_TASK, found.files, null, { ...control, jobs });
  throwIfCancelled(control);
  const files = outcomes.flatMap(({ file, value, error }) => (error ? [] : { file: file.relative, md5: value }));
  const failed = outcomes.flatMap(({ file, error }) => (error ? { file: file.relative, error: error.message } : []));
  return { text: files.map(manifestLine).join(''), files, failed, passedOver: found.passedOver };
}
