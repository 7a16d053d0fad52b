import { availableParallelism } from 'node:os';
import { measureAudio } from '../../../shared/audio/analysis/measure.ts';
import { withMixReader } from '../../../shared/audio/audio-reader.ts';
import { plainMix } from '../../../shared/audio/recipe.ts';
import { demand, EarmarkError, type Warning } from '../../../shared/errors.ts';
import type { AudioDocument } from '../../../shared/formats/document.ts';
import { AudioMd5 } from '../../../shared/export/audio-md5.ts';
import { storedMd5 } from '../../../shared/formats/md5.ts';
import type { JobControl } from '../../../shared/job-control.ts';
import { MEBIBYTE } from '../../../shared/limits.ts';
import { wholeSource } from '../../../shared/model/edit-list.ts';
import type { Measurements } from '../../../shared/model/measurements.ts';
import { speakersOf } from '../../../shared/model/parts/channel-layout.ts';
import type { FoundFile } from '../../files/find-audio.ts';
import type { FileTask } from '../file-task.ts';
import { withDocument } from '../open.ts';
import { hashHere, hashOnThread } from './hashers.ts';
import { runOnFiles, type ManyFilesControl, type ManyFilesResult } from './many-files.ts';

/** Hashing less than this takes no longer than starting a thread does. */
const BYTES_WORTH_A_THREAD = 32 * MEBIBYTE;

export interface AnalyzeOptions {
  /** The level that silence at the ends stays under, in dBFS. By default -60. */
  silenceThreshold?: number;
  /** Saves a region in the file for each event of clipping. */
  markClipping?: boolean;
}

export interface FileAnalysis extends Measurements {
  path: string;
  sampleRate: number;
  channels: number;
  /** Of the audio, in hexadecimal. */
  md5: string;
  /** The one that the file states, if any. */
  storedMd5: string | null;
  /** How many regions `markClipping` added. */
  marked?: number;
  warnings: Warning[];
}

async function analyzeDocument(
  document: AudioDocument,
  { silenceThreshold }: AnalyzeOptions,
  { threads = availableParallelism(), ...control }: JobControl & { threads?: number },
): Promise<Omit<FileAnalysis, 'path'>> {
  const { track, metadata, decodable, encodingName } = document;
  if (!decodable) throw new EarmarkError('unsupported', `its audio is ${encodingName}, which Earmark cannot decode`);
  const { format, frames } = track;
  const hasher = threads > 1 && track.byteLength >= BYTES_WORTH_A_THREAD ? hashOnThread() : hashHere();
  try {
    const md5 = new AudioMd5(document, hasher);
    const speakers = speakersOf(metadata, format.channels);
    const audio = { format, speakers, startFrame: 0, endFrame: frames, silenceThreshold };
    const figures = await withMixReader([md5.audio], plainMix(wholeSource(md5.audio.track)), (reader) =>
      measureAudio(reader, audio, control),
    );
    const actual = await md5.finish({ signal: control.signal });
    const digests = { md5: actual, storedMd5: await storedMd5(document, actual) };
    return { sampleRate: format.sampleRate, channels: format.channels, ...figures, ...digests, warnings: md5.warnings };
  } finally {
    hasher.close?.();
  }
}

function checkOptions({ silenceThreshold: level }: AnalyzeOptions): void {
  const isLevel = level === undefined || (typeof level === 'number' && level <= 0 && level >= -200);
  demand(isLevel, `${level} dBFS is no threshold for silence; give one from -200 to 0`);
}

/** Measures a file's audio in one pass. */
export async function analyzeFile(
  { path, ...options }: { path: string } & AnalyzeOptions,
  control: JobControl & { threads?: number } = {},
): Promise<FileAnalysis> {
  checkOptions(options);
  const measure = (): Promise<FileAnalysis> =>
    withDocument(path, { imports: { signal: control.signal } }, async ({ document }) => ({
      path,
      ...(await analyzeDocument(document, options, control)),
    }));
  if (!options.markClipping) return measure();
  return (await import('./mark-clipping.ts')).withClippingMarked(path, measure, { signal: control.signal });
}

export const ANALYZE_TASK: FileTask<FoundFile, AnalyzeOptions, FileAnalysis> = {
  name: 'analyze',
  readsAudio: true,
  run: ({ path }, options, control) => analyzeFile({ ...options, path }, control),
};

/** Measures files, and the audio files below folders, on several threads. A file that fails does so alone. */
export async function analyzeFiles(
  { paths, jobs, ...options }: { paths: readonly string[]; jobs?: number } & AnalyzeOptions,
  control: ManyFilesControl<FileAnalysis> = {},
): Promise<ManyFilesResult<FileAnalysis>> {
  checkOptions(options);
  return runOnFiles(ANALYZE_TASK, { paths, jobs }, options, control);
}
