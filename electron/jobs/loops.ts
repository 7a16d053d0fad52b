// The jobs of those who make sampled instruments: finding loops, and judging the ones that a file has.
import { AudioReader } from '../../shared/audio/audio-reader.ts';
import { measureSeam } from '../../shared/audio/loops/seam.ts';
import { checkLoopSearch, searchLoops } from '../../shared/audio/loops/search.ts';
import { codecOf } from '../../shared/codecs/table.ts';
import type { Warning } from '../../shared/errors.ts';
import type { AudioDocument } from '../../shared/formats/document.ts';
import { throwIfCancelled, type JobControl } from '../../shared/job-control.ts';
import { setLoop } from '../../shared/model/edits.ts';
import type { Loss } from '../../shared/model/export.ts';
import type { Loop } from '../../shared/model/metadata.ts';
import { setTuning } from '../../shared/model/notes.ts';
import { isCleaner, type LoopSearchOptions, type LoopSearchResult, type SeamQuality } from '../../shared/model/seam.ts';
import type { FoundFile } from '../files/find-audio.ts';
import { stampOf } from '../files/stamp.ts';
import type { FileTask } from './file-task.ts';
import { runOnFiles, type ManyFilesControl, type ManyFilesResult } from './measuring/many-files.ts';
import { withDocument } from './open.ts';
import { firstRootNote } from './root-note.ts';

export interface FindLoopsOptions extends LoopSearchOptions {
  /** Stores the best candidate as the file's first loop, if it is cleaner than that. No sample changes. */
  apply?: boolean;
  /** With `apply`, replaces the first loop however clean it is. */
  force?: boolean;
}

export interface FoundLoops extends LoopSearchResult {
  path: string;
  sampleRate: number;
  /** Whether the file has a first loop that is no less clean than the first candidate. */
  hasBetterLoop: boolean;
  /** Whether the first candidate was stored. */
  applied: boolean;
  /** What storing it changed besides. */
  losses: Loss[];
  warnings: Warning[];
}

export interface JudgedLoops {
  path: string;
  sampleRate: number;
  /** A loop that reaches outside the audio has no `seam`. */
  loops: (Loop & { seam: SeamQuality | null })[];
  warnings: Warning[];
}

type ManyFiles = { paths: readonly string[]; jobs?: number };

function readerOf({ track, source, encodingName }: AudioDocument): AudioReader {
  codecOf(track.format, encodingName);
  return new AudioReader([{ track, bytes: source }]);
}

/** Searches a file for loops. */
export async function findLoops(
  { path, apply, force, ...options }: { path: string } & FindLoopsOptions,
  control: JobControl = {},
): Promise<FoundLoops> {
  checkLoopSearch(options);
  const { stamp, needsRootNote, ...found } = await withDocument(path, {}, async ({ document, source }) => {
    const stamp = apply ? stampOf(source, document.track) : undefined;
    const sound = readerOf(document);
    const result = await searchLoops(sound, options, control);
    const [own, best] = [document.metadata.loops.at(0), result.candidates.at(0)];
    const seam = own && own.end <= sound.frames ? await measureSeam(sound, own) : null;
    const hasBetterLoop = seam !== null && !(best && isCleaner(best, seam));
    const warnings = [...document.warnings, ...sound.warnings];
    return {
      stamp,
      needsRootNote: !document.metadata.instrument,
      path,
      sampleRate: sound.sampleRate,
      ...result,
      hasBetterLoop,
      applied: false,
      losses: [],
      warnings,
    };
  });
  if (!apply || found.candidates.length === 0 || (found.hasBetterLoop && !force)) return found;
  const tuning = needsRootNote ? await firstRootNote({ path }, control) : {};
  const [{ start, end }] = found.candidates;
  const { saveFile } = await import('./save.ts');
  const { losses } = await saveFile(
    {
      path,
      stamp,
      edits: ({ metadata, loopMarkerIds }) => ({
        metadata: setLoop(setTuning(metadata, tuning), 0, { start, end, mode: 'forward' }, loopMarkerIds),
      }),
    },
    { signal: control.signal },
  );
  return { ...found, applied: true, losses };
}

/** Judges the seam of each loop that a file has. */
export function checkLoops({ path }: { path: string }, control: JobControl = {}): Promise<JudgedLoops> {
  return withDocument(path, {}, async ({ document }) => {
    const loops: JudgedLoops['loops'] = [];
    let sound: AudioReader | undefined;
    for (const loop of document.metadata.loops) {
      throwIfCancelled(control);
      sound ??= readerOf(document);
      loops.push({ ...loop, seam: loop.end <= sound.frames ? await measureSeam(sound, loop) : null });
    }
    return { path, sampleRate: document.track.format.sampleRate, loops, warnings: document.warnings };
  });
}

export const FIND_LOOPS_TASK: FileTask<FoundFile, FindLoopsOptions, FoundLoops> = {
  name: 'findLoops',
  readsAudio: true,
  effort: 10,
  run: ({ path }, options, control) => findLoops({ ...options, path }, control),
};

export const CHECK_LOOPS_TASK: FileTask<FoundFile, null, JudgedLoops> = {
  name: 'checkLoops',
  readsAudio: true,
  run: ({ path }, _, control) => checkLoops({ path }, control),
};

/** `findLoops` for files, and the audio files below folders. A file that fails does so alone. */
export async function findLoopsInFiles(
  { paths, jobs, ...options }: ManyFiles & FindLoopsOptions,
  control: ManyFilesControl<FoundLoops> = {},
): Promise<ManyFilesResult<FoundLoops>> {
  checkLoopSearch(options);
  return runOnFiles(FIND_LOOPS_TASK, { paths, jobs }, options, control);
}

/** `checkLoops` for files, and the audio files below folders. */
export const checkLoopsInFiles = (
  request: ManyFiles,
  control: ManyFilesControl<JudgedLoops> = {},
): Promise<ManyFilesResult<JudgedLoops>> => runOnFiles(CHECK_LOOPS_TASK, request, null, control);
