// The values of `set --root-note`: a note, or where to find each file's own.
import { InvalidArgumentError } from 'commander';
import { basename } from 'node:path';
import { demand } from '../../shared/errors.ts';
import {
  describePitch,
  notesInFileName,
  noteName,
  readNote,
  tuningFor,
  type MiddleC,
  type Tuning,
} from '../../shared/model/notes.ts';
import type { RunContext } from './run-context.ts';
import { complain, print } from './terminal.ts';

export interface RootNoteFlags {
  rootNote?: string;
  middleC?: MiddleC;
  setRate?: number;
}

export function parseRootNote(text: string): string {
  if (/^(auto|name)$/i.test(text)) return text.toLowerCase();
  if (readNote(text) !== null) return text;
  throw new InvalidArgumentError('Give a MIDI note number from 0 to 127, a note such as A#3, auto or name.');
}

/** For a file that is given a loop: its pitch, if it has no root note yet. */
export async function tuningForLoop(
  path: string,
  { setRate }: RootNoteFlags,
  { signal }: RunContext,
): Promise<Partial<Tuning>> {
  const { metadata } = await (await import('../jobs/open.ts')).describeFile({ path });
  return metadata.instrument ? {} : (await import('../jobs/root-note.ts')).firstRootNote({ path, setRate }, { signal });
}

/** What to store, and a line that says so once it is stored. Null for a file that has no note, which is named. */
export async function chooseTuning(
  path: string,
  { rootNote: source = '', middleC = 'C4', setRate }: RootNoteFlags,
  { signal }: RunContext,
): Promise<{ tuning: Partial<Tuning>; announce(): void } | null> {
  const leftAlone = (reason: string): null => (complain(`${path}: ${reason}, so its root note is left alone`), null);
  if (source === 'auto') {
    const { findPitch } = await import('../jobs/pitch-and-tempo.ts');
    const pitch = await findPitch({ path, setRate }, { signal });
    const tuning = pitch === null ? null : tuningFor(pitch);
    if (pitch === null || !tuning) return leftAlone(pitch === null ? 'it has no pitch' : "its pitch is outside MIDI's");
    const line = `${path}: the pitch is ${describePitch(pitch)}: root note ${tuning.rootNote}, detune ${tuning.detune}`;
    return { tuning, announce: () => print([line]) };
  }
  if (source === 'name') {
    const { notes } = notesInFileName(basename(path), middleC);
    if (notes.length === 0) return leftAlone('its name holds no note');
    const { findNoteInName } = await import('../jobs/root-note.ts');
    const rootNote = await findNoteInName({ path, middleC, setRate }, { signal });
    if (rootNote === null)
      return leftAlone(`its name might mean note ${notes.join(' or ')}, which its pitch does not confirm`);
    const named = noteName(rootNote + 12 * (Number(middleC[1]) - 4));
    const line = `${path}: root note ${rootNote}, which is ${named} where middle C is ${middleC}`;
    return { tuning: { rootNote }, announce: () => print([line]) };
  }
  const rootNote = readNote(source, middleC);
  demand(rootNote !== null, `${source} is no MIDI note where middle C is ${middleC}`);
  return { tuning: { rootNote }, announce: () => {} };
}
