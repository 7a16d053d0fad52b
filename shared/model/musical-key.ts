// Musical keys as tags spell them.

const LETTERS = 'C D EF G A B';
/** Each key with its simpler signature. */
const MAJOR_KEYS = ['C', 'Db', 'D', 'Eb', 'E', 'F', 'F#', 'G', 'Ab', 'A', 'Bb', 'B'];
const MINOR_KEYS = ['C', 'C#', 'D', 'Eb', 'E', 'F', 'F#', 'G', 'G#', 'A', 'Bb', 'B'];
const NAMED_KEY = /^([A-G])([#♯]|[b♭])?(\s*(?:m|min|minor|maj|major)?)$/i;
/** The DJs' wheels, Camelot (`8A`) and Open Key (`1m`), count fifths from 1 to 12. */
const WHEEL_KEY = /^(0?[1-9]|1[0-2])([abdm])$/i;
const FIFTHS_IN_A_SEMITONE = 7;
/** How ID3 says that music has no key. */
const OFF_KEY = 'o';

export const pitchClassOf = (note: number): number => ((note % 12) + 12) % 12;

/** The key after a transposition, to the nearest semitone and in the same notation. Null for text that is no known key. */
export function transposedKey(text: string, semitones: number): string | null {
  const shift = pitchClassOf(Math.round(semitones));
  if (shift === 0 || text === OFF_KEY) return text;
  const [, hour, side] = WHEEL_KEY.exec(text.trim()) ?? [];
  if (hour) {
    const moved = pitchClassOf(Number(hour) - 1 + FIFTHS_IN_A_SEMITONE * shift) + 1;
    return String(moved).padStart(hour.startsWith('0') ? 2 : 1, '0') + side;
  }
  const [, letter, sign, mode] = NAMED_KEY.exec(text.trim()) ?? [];
  if (!letter) return null;
  const note = LETTERS.indexOf(letter.toUpperCase()) + (sign ? ('#♯'.includes(sign) ? 1 : -1) : 0);
  const isMinor = /m$|[Mm]in/.test(mode);
  const name = (isMinor ? MINOR_KEYS : MAJOR_KEYS)[pitchClassOf(note + shift)];
  return (letter === letter.toLowerCase() ? name.toLowerCase() : name) + mode;
}
