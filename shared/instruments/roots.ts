// Finds the note that each file of a folder plays.
import { DEFAULT_INSTRUMENT, type Instrument } from '../model/metadata.ts';
import { noteOfPitch, notesInFileName, tuningFor, type NotesInName, type Tuning } from '../model/notes.ts';
import { HIGHEST_KEY } from './zone.ts';

/** What is known of a file before it is placed. */
export interface NoteFile {
  /** Below the folder, with slashes. */
  name: string;
  instrument: Instrument | null;
  /** A fractional MIDI note. */
  pitch: number | null;
  /** Its peak, in dBFS. Null for silence. */
  level: number | null;
}

export interface Root extends Tuning {
  from: 'file' | 'name' | 'pitch';
}

const namesOf = ({ name }: NoteFile): NotesInName => notesInFileName(name.slice(name.lastIndexOf('/') + 1));

/** How far a pitch lies from a note in whichever octave is nearest, in semitones. */
const offsetFrom = (note: number, pitch: number): number => pitch - note - 12 * Math.round((pitch - note) / 12);

/** Makers differ on the name of middle C, and one maker keeps to one. So the folder votes on the octave of its names. */
function octaveShift(files: readonly NoteFile[]): number {
  const shifts = files.flatMap((file) => {
    const { notes, areSpelled, isClear } = namesOf(file);
    const agrees = areSpelled && isClear && file.pitch !== null && Math.abs(offsetFrom(notes[0], file.pitch)) <= 0.5;
    return agrees ? 12 * Math.round((file.pitch! - notes[0]) / 12) : [];
  });
  return shifts.sort((a, b) => a - b)[shifts.length >> 1] ?? 0;
}

function fromNameOrPitch(file: NoteFile, shift: number): Root | null {
  const { pitch } = file;
  const names = namesOf(file);
  const named = names.isClear ? names.notes[0] : pitch === null ? null : noteOfPitch(names, pitch);
  const note = named === null ? null : named + (names.areSpelled ? shift : 0);
  if (note !== null && note >= 0 && note <= HIGHEST_KEY) {
    const offset = pitch === null ? 0 : offsetFrom(note, pitch);
    if (Math.abs(offset) < 1) return { rootNote: note, detune: Math.round(-100 * offset) || 0, from: 'name' };
    // A bell's pitch is easily misheard, but a bare number may as well count the files.
    if (names.areSpelled) return { rootNote: note, detune: 0, from: 'name' };
  }
  const tuning = pitch === null ? null : tuningFor(pitch);
  return tuning && { ...tuning, from: 'pitch' };
}

const statesDefault = ({ instrument }: NoteFile): boolean =>
  instrument?.rootNote === DEFAULT_INSTRUMENT.rootNote && instrument.detune === 0;

/** Null for a file that has no root note, none in its name, and no pitch. */
export function findRoots(files: readonly NoteFile[]): (Root | null)[] {
  const shift = octaveShift(files);
  const defaults = files.filter(statesDefault).length;
  return files.map((file) => {
    const { instrument } = file;
    const found = fromNameOrPitch(file, shift);
    if (!instrument || instrument.rootNote > HIGHEST_KEY) return found;
    // Programs write middle C beside any loop. It gives way where other files state it too, or name and pitch agree.
    const isMistaken =
      found !== null && found.rootNote !== instrument.rootNote && statesDefault(file) && !hasKeyRange(instrument);
    const isConfirmed = found?.from === 'name' && file.pitch !== null;
    if (isMistaken && (defaults > 1 || isConfirmed)) return found;
    return { rootNote: instrument.rootNote, detune: instrument.detune, from: 'file' };
  });
}

export const hasKeyRange = ({ lowNote, highNote }: Instrument): boolean =>
  lowNote <= highNote && highNote > 0 && (lowNote > 0 || highNote < HIGHEST_KEY);
