// Root notes that take listening to a file.
import { basename } from 'node:path';
import { EarmarkError } from '../../shared/errors.ts';
import type { JobControl } from '../../shared/job-control.ts';
import { notesInFileName, noteOfPitch, tuningFor, type MiddleC, type Tuning } from '../../shared/model/notes.ts';
import { findPitch } from './pitch-and-tempo.ts';

/** For work that goes on without a pitch. */
const pitchIfDecodable: typeof findPitch = (request, control) =>
  findPitch(request, control).catch((error: unknown) => {
    if (EarmarkError.from(error).code !== 'unsupported') throw error;
    return null;
  });

/** A loop or a range of keys cannot be stored without a root note. This gives the pitch's, for a file that has none. */
export async function firstRootNote(
  request: { path: string; setRate?: number },
  control?: JobControl,
): Promise<Partial<Tuning>> {
  const pitch = await pitchIfDecodable(request, control);
  const tuning = pitch === null ? null : tuningFor(pitch);
  return tuning ? { rootNote: tuning.rootNote } : {};
}

/** The note in a file's name. Where the name is unclear, it is the one that the audio plays, or else null. */
export async function findNoteInName(
  { path, middleC, setRate }: { path: string; middleC?: MiddleC; setRate?: number },
  control?: JobControl,
): Promise<number | null> {
  const found = notesInFileName(basename(path), middleC);
  if (found.isClear || found.notes.length === 0) return found.notes.at(0) ?? null;
  const pitch = await pitchIfDecodable({ path, setRate }, control);
  return pitch === null ? null : noteOfPitch(found, pitch);
}
