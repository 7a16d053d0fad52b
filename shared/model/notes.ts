// Notes by name and by number. A number is MIDI's, where 60 is middle C.
import { demand } from '../errors.ts';
import { DEFAULT_INSTRUMENT, type Instrument, type Metadata } from './metadata.ts';

const NAMES = ['C', 'C#', 'D', 'D#', 'E', 'F', 'F#', 'G', 'G#', 'A', 'A#', 'B'];
const SHIFTS: Record<string, number> = { '#': 1, '♯': 1, s: 1, sharp: 1, b: -1, '♭': -1, flat: -1 };
const HIGHEST_NOTE = 127;
const PIANO_KEYS = { lowest: 21, highest: 108 };

/** What middle C is called. Makers differ; Earmark itself says C4. */
export const MIDDLE_CS = ['C3', 'C4', 'C5'] as const;
export type MiddleC = (typeof MIDDLE_CS)[number];

export type Tuning = Pick<Instrument, 'rootNote' | 'detune'>;

export const noteName = (note: number): string => `${NAMES.at(note % 12)}${Math.floor(note / 12) - 1}`;

/** With a true sharp sign, for the screen. */
export const formatNote = (note: number): string => noteName(note).replace('#', '♯');

const isNote = (note: number): boolean => note >= 0 && note <= HIGHEST_NOTE;

function noteOf([, letter, accidental = '', octave]: string[], middleC: MiddleC): number {
  const shift = SHIFTS[accidental.toLowerCase()] ?? 0;
  return 60 + NAMES.indexOf(letter.toUpperCase()) + shift + 12 * (Number(octave) - Number(middleC[1]));
}

/** Takes a number, or a name such as `C4`, `f#2` or `Bb3`. Null for any other text. */
export function readNote(text: string, middleC: MiddleC = 'C4'): number | null {
  const name = /^([a-g])([#♯b♭])?(-?\d)$/i.exec(text.trim());
  const note = name ? noteOf(name, middleC) : /^\d+$/.test(text.trim()) ? Number(text) : NaN;
  return isNote(note) ? note : null;
}

/** As `readNote`, but other text is refused. */
export function parseNote(text: string): number {
  const note = readNote(text);
  demand(note !== null, 'Give a note such as C4 or F#2, or a number from 0 to 127');
  return note;
}

/** A name that stands by itself, or with a capital at the end of a word, as in `TromboneBb3`. */
const NAME_IN_TEXT =
  /((?<![\p{L}\d])[a-g]|(?<!\p{Lu})[A-G])(#|♯|♭|[Ss]harp|[Ff]lat|[bsS]|(?<=[A-G])B)?(-[12]|\d)(?!\d)/gu;
/** Two or three digits that are no part of a word, a date or a decimal, and have no unit. */
const NUMBER_IN_TEXT = /(?<![\p{L}\d]|\d[.,])\d{2,3}(?![\p{L}\d]|[.,]\d|[ _-]?(?:bpm|bit|hz|khz)(?!\p{L}))/giu;

/** A number after one of these counts something else. */
const COUNTED =
  /(?<!\p{L})(take|tk|track|part|scene|slate|layer|rr|vel|velocity|v|mic|no|sample|hit|var)[ _.#-]*\d+/giu;

export interface NotesInName {
  /** All that the name could mean. */
  notes: number[];
  /** Whether they are spelled as names, and not as numbers. */
  areSpelled: boolean;
  isClear: boolean;
}

export function notesInFileName(fileName: string, middleC: MiddleC = 'C4'): NotesInName {
  const stem = fileName.normalize('NFC').replace(/\.[a-z][a-z\d]{1,3}$/i, '');
  const names = [...stem.matchAll(NAME_IN_TEXT)].filter((name) => isNote(noteOf(name, middleC)));
  // Beside a capital, a small letter may be a loudness, as in `Piano C4 f2`.
  const capitals = names.filter(([, letter]) => letter === letter.toUpperCase());
  const spelled = [...new Set((capitals.length > 0 ? capitals : names).map((name) => noteOf(name, middleC)))];
  if (spelled.length > 0) return { notes: spelled, areSpelled: true, isClear: spelled.length === 1 };
  const numbersIn = (text: string): number[] => [...new Set(text.match(NUMBER_IN_TEXT)?.map(Number))].filter(isNote);
  const undated = stem.replace(/\d{4}-\d\d-\d\d/g, '');
  const isPadded = /^\d{3}$/.test(stem);
  const uncounted = numbersIn(undated.replace(COUNTED, '')).filter((note) => isPadded || note >= PIANO_KEYS.lowest);
  // Outside a piano's keys, a number is more likely a count or a velocity, unless it is the whole name and padded.
  const isClear = uncounted.length === 1 && (isPadded || uncounted[0] <= PIANO_KEYS.highest);
  return { notes: isClear ? uncounted : numbersIn(undated), areSpelled: false, isClear };
}

/** The note in a file's name without its folder, such as `Piano_A#3.wav` or `060.wav`. Null if none is clearly meant. */
export function noteInFileName(fileName: string, middleC: MiddleC = 'C4'): number | null {
  const { notes, isClear } = notesInFileName(fileName, middleC);
  return isClear ? notes[0] : null;
}

/** Which of a name's notes has this pitch. Makers differ on octaves, so a spelled one may be in another. */
export function noteOfPitch({ notes, areSpelled }: NotesInName, pitch: number): number | null {
  const heard = Math.round(pitch);
  const inAnyOctave = notes.filter((note) => areSpelled && (note - heard) % 12 === 0);
  return notes.includes(heard) ? heard : inAnyOctave.length === 1 ? inAnyOctave[0] : null;
}

/** The root note and the correction with which a sampler plays a sound of this pitch in tune; null if MIDI has none. */
export function tuningFor(pitch: number): Tuning | null {
  const rootNote = Math.round(pitch) || 0;
  return isNote(rootNote) ? { rootNote, detune: Math.round((rootNote - pitch) * 100) || 0 } : null;
}

/** Such as `A4 +3 cents`. */
export function describePitch(pitch: number): string {
  const cents = Math.round((pitch - Math.round(pitch)) * 100);
  const offset = cents === 0 ? '' : ` ${cents > 0 ? '+' : ''}${cents} cent${Math.abs(cents) === 1 ? '' : 's'}`;
  return `${noteName(Math.round(pitch))}${offset}`;
}

export const setTuning = (metadata: Metadata, tuning: Partial<Tuning>): Metadata => ({
  ...metadata,
  instrument: { ...(metadata.instrument ?? DEFAULT_INSTRUMENT), ...tuning },
});
