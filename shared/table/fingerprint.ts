// A listed row notes the values that its file had, so that an import can tell an edited cell from one whose file has
// changed since. It holds digests and not the values, which a search and replace in the sheet would edit too:
//
//   v1-, and then for each value that is not empty, the digest of its column's id and that of its text
import { digestOfText } from '../text/digest.ts';
import { COLUMNS, extraColumns } from './columns.ts';
import type { RowContent } from './row.ts';
import { plainText } from './spreadsheet-damage.ts';

export const FINGERPRINT_COLUMN = 'fingerprint';

const PREFIX = 'v1-';
const ID_LETTERS = 4;
const VALUE_LETTERS = 6;
const ENTRY = new RegExp(`([a-z\\d]{${ID_LETTERS}})([a-z\\d]{${VALUE_LETTERS}})`, 'g');

/** Whether a column had this text when the row was listed. */
export type Fingerprint = (columnId: string, text: string) => boolean;

const digestOf = (text: string, letters: number): string =>
  parseInt(digestOfText(text).slice(-12), 16).toString(36).padStart(letters, '0').slice(-letters);

export function fingerprintOf(content: RowContent): string {
  const columns = [...COLUMNS, ...extraColumns([{ file: '', stamp: '', content, error: null }])];
  // A loop counts frames, so it is good only for audio of the listed length.
  const noted = columns.filter(({ id, write }) => write || id === 'frames');
  const entries = noted.map((column) => {
    const text = plainText(String(column.read(content) ?? ''));
    return text && digestOf(column.id, ID_LETTERS) + digestOf(text, VALUE_LETTERS);
  });
  return PREFIX + entries.join('');
}

/** Null for a cell that holds none, or only part of one. */
export function parseFingerprint(cell: string): Fingerprint | null {
  const text = cell.trim().toLowerCase();
  if (text.replace(ENTRY, '') !== PREFIX) return null;
  const values = new Map([...text.matchAll(ENTRY)].map(([, id, value]) => [id, value]));
  return (id, text) => (values.get(digestOf(id, ID_LETTERS)) ?? '') === (text && digestOf(text, VALUE_LETTERS));
}
