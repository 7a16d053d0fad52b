import { existsSync, mkdirSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { codecOf } from '../../../shared/codecs/table.ts';
import { demand, namingFile, type Warning } from '../../../shared/errors.ts';
import { safeStem } from '../../../shared/export/file-names.ts';
import { CONTAINER_TABLE, isLossy } from '../../../shared/formats/capabilities.ts';
import { readDocument } from '../../../shared/formats/containers.ts';
import { sniffForeign } from '../../../shared/formats/foreign.ts';
import type { Input } from '../../../shared/ipc.ts';
import type { JobControl } from '../../../shared/job-control.ts';
import { makeSample } from '../../../shared/sample/music-box.ts';
import { openWriter } from '../../files/audio-files.ts';
import { writeSafely } from '../../files/file-sink.ts';
import { FileSource } from '../../files/file-source.ts';
import { findTarget } from '../../files/target.ts';
import { findImportable, importAudio } from '../import/import-audio.ts';
import { readMd5 } from '../measuring/checksums.ts';
import { changedFileJobs } from './changed-file.ts';
import { completeDraft } from './drafts.ts';
import { folderJobs } from './folder-jobs.ts';
import { instrumentJobs } from './instrument-jobs.ts';
import { listJobs } from './lists.ts';
import type { SourceFile } from './open-audio.ts';
import { readingJobs } from './reading.ts';
import { writingJobs } from './writing.ts';

/** A sample that is there already stays: the user may have saved into it. */
async function writeSample(path: string): Promise<void> {
  if (existsSync(path)) return;
  const bytes = await makeSample();
  mkdirSync(dirname(path), { recursive: true });
  await writeSafely(findTarget(path, true), (sink) => sink.write(0, bytes));
}

/** Writes a file with no audio in another's format, and gives its path. Audio is never pasted into a lossy encoding unasked. */
async function writeEmpty(
  wanted: { folder: string; like?: SourceFile } & Omit<Input<'newDocument'>, 'like'>,
): Promise<string> {
  const { folder, like, name, channels, sampleRate } = wanted;
  const container = !like || isLossy(like.container) ? 'wav' : like.container;
  const { encoding, bitsPerSample } = like?.track.format ?? { encoding: 'float32', bitsPerSample: 32 };
  const isLinear = !like || ['integer', 'float'].includes(codecOf(like.track.format).kind);
  const path = join(folder, `${safeStem(name) || 'Untitled'}.${CONTAINER_TABLE[container].extensions[0]}`);
  mkdirSync(folder, { recursive: true });
  const samples = isLinear ? { encoding, bitsPerSample, fallbackEncoding: 'pcm32' as const } : {};
  await (await openWriter(path, { container, channels, sampleRate, ...samples })).close();
  return path;
}

/** Whether ffmpeg would be needed to open a file at all. */
async function isForeign(path: string): Promise<boolean> {
  const source = new FileSource(path);
  return (await sniffForeign(source).finally(() => source.close())) !== undefined;
}

/** Imports a file through ffmpeg into `folder`. Gives the WAV's path, and what the user should know of it. */
async function importInto(
  { path, folder, dataFolder }: { path: string; folder: string; dataFolder: string },
  control: JobControl = {},
): Promise<{ output: string; warnings: Warning[] }> {
  const source = new FileSource(path);
  return namingFile(path, async () => {
    const importable = await findImportable(
      source,
      (await sniffForeign(source)) ? undefined : await readDocument(source),
    );
    demand(importable !== null, 'it needs no import; open it');
    const output = join(
      folder,
      `${safeStem(parse(path).name) || 'Imported'}${importable.document ? ' decoded' : ''}.wav`,
    );
    mkdirSync(folder, { recursive: true });
    return { output, warnings: await importAudio(importable, { output, dataFolder }, control) };
  }).finally(() => source.close());
}

/** The file jobs as the window uses them: edits come, and long lists go, as JSON. */
export const documentJobs = {
  ...readingJobs,
  ...writingJobs,
  ...changedFileJobs,
  ...listJobs,
  ...folderJobs,
  ...instrumentJobs,
  writeSample,
  writeEmpty,
  isForeign,
  importInto,
  completeDraft,
  readMd5,
};
