// A spreadsheet rewrites cells that nobody touched: 007 becomes 7, and 3/12 a day in March. These tests tell such a
// cell from an edit, by the value that the file has.
import { decodeText, encodeText } from '../text/decode.ts';
import { readingsOf } from './column.ts';
import { inWesternForm, isMonth } from './local-dates.ts';

const DATE_OR_TIME = /^\d{1,4}(?:[-/.:T ]+\d{1,4}){1,5}Z?$/;
const CELL_ERROR = /^(#[\p{L}/\d]+[!?]?|Err:\d+)$/u;
const TRUTH = [/^(true|wahr|vrai|verdadero|vero)$/i, /^(false|falsch|faux|falso)$/i];
/** What a list may have been written in, and what a program may take that for. */
const WRITTEN_AS = [
  'utf-8',
  'windows-1252',
  'windows-1250',
  'windows-1251',
  'windows-1254',
  'windows-1257',
  'macroman',
  'cp850',
  'cp437',
  'shift_jis',
];
const READ_AS = ['windows-1252', 'macroman', 'cp850'];
const DAY_MS = 86_400_000;
/** Spreadsheets count days from this one. */
const DAY_ZERO = Date.UTC(1899, 11, 30);

const numbersIn = (text: string): number[] => text.match(/\d+/g)?.map(Number) ?? [];
export const isZeroPadded = (text: string): boolean => /^0\d+$/.test(text);
const isAscii = (text: string): boolean => !/[^\0-\x7f]/.test(text);

/** Differences that no one means: spaces at the ends, line ends, and how accents are composed. */
export const plainText = (text: string): string => text.replace(/\r\n?/g, '\n').trim().normalize('NFC');

function isSameNumber(value: string, cell: string): boolean {
  // Spreadsheets take zeros away, and add none in front.
  if (isZeroPadded(cell)) return false;
  const [numbers, cellNumbers] = [value, cell].map((text) => readingsOf(text.replace(/\s*%$/, '')));
  // A long number keeps 15 digits, and is shown with as few as 3.
  const tolerance = /e\+?\d/i.test(cell) ? 5e-3 : value.length > 15 ? 1e-14 : 0;
  return numbers.some((number) =>
    cellNumbers.some((other) => Math.abs(number - other) <= Math.abs(number) * tolerance),
  );
}

function isSameDate(value: string, cell: string): boolean {
  if (!DATE_OR_TIME.test(value)) return false;
  if (cell === String((Date.parse(value) - DAY_ZERO) / DAY_MS)) return true;
  const bare = cell.replace(/\s*[ap]m$/i, '');
  const [month, ...otherWords] = bare.match(/\p{L}{2,}/gu) ?? [];
  if (month === undefined ? !DATE_OR_TIME.test(bare) : otherWords.length > 0 || !isMonth(month)) return false;
  const [numbers, cellNumbers] = [value, bare].map(numbersIn);
  // In the value's own shape, other numbers or another order are an edit.
  if (value.replace(/\d+/g, '0') === cell.replace(/\d+/g, '0')) return String(numbers) === String(cellNumbers);
  // More numbers behind the value are an edit, but for the seconds of a time and the year of a day.
  if (month === undefined && cell.startsWith(value) && !value.includes(':') && !/^\d\d?\/\d\d?$/.test(value))
    return false;
  const isPm = /pm$/i.test(cell);
  const missing = numbers.filter(
    (number) => !cellNumbers.some((other) => other % 100 === number % 100 || (isPm && other + 12 === number)),
  );
  // A month's name stands for one number, and seconds may be left out.
  return missing.length <= (month === undefined ? 0 : 1) + (numbers.length > 5 ? 1 : 0) && cellNumbers.length > 0;
}

/** Whether each character is the same, or one that a code page puts in place of a character that it lacks. */
function isSameButForCodePage(value: string, cell: string): boolean {
  const standIns = [...value].map((character) => {
    const literal = `\\u{${character.codePointAt(0)?.toString(16)}}`;
    return isAscii(character) ? literal : `(?:${literal}|[?\\ufffd]{1,2})`;
  });
  if (new RegExp(`^${standIns.join('')}$`, 'u').test(cell)) return true;
  return WRITTEN_AS.some((written) => READ_AS.some((read) => decodeText(encodeText(value, written), read) === cell));
}

/** Windows saves ł as l and ő as o in a code page that lacks them. */
function isSameButForAccents(value: string, cell: string): boolean {
  const [characters, cellCharacters] = [[...value], [...cell]];
  const isStandIn = (character: string, other: string): boolean =>
    character > '\xff' && /\p{Script=Latin}/u.test(character) && /[a-z]/i.test(other);
  return (
    characters.length === cellCharacters.length &&
    characters.every((character, at) => character === cellCharacters[at] || isStandIn(character, cellCharacters[at]))
  );
}

/** Whether a cell that differs from a file's text is what a spreadsheet makes of that text. Both are `plainText`. */
export function isDamagedCopy(value: string, cell: string, isInCodePage: boolean): boolean {
  if (isSameNumber(value, cell) || isSameDate(value, inWesternForm(cell))) return true;
  if (TRUTH.some((words) => words.test(value) && words.test(cell))) return true;
  if (/^[=+\-@]/.test(value) && CELL_ERROR.test(cell)) return true;
  return !isAscii(value) && (isSameButForCodePage(value, cell) || (isInCodePage && isSameButForAccents(value, cell)));
}

/** Why an edited cell may not say what its writer typed; otherwise null. */
export function doubtAbout(value: string, cell: string, column: { id: string; hasLostZeros: boolean }): string | null {
  if (column.hasLostZeros && isZeroPadded(value) && /^[1-9]\d*$/.test(cell) && cell.length < value.length)
    return `it may have been typed as ${cell.padStart(value.length, '0')}, as this column has lost its zeros; format the column as text`;
  const questionMarks = (text: string): number => text.match(/[?\ufffd]/g)?.length ?? 0;
  const lostCharacters = value.match(/[^\0-\xff]/gu)?.filter((character) => !cell.includes(character)) ?? [];
  if (lostCharacters.length > 0 && questionMarks(cell) > questionMarks(value))
    return `a question mark seems to stand for ${lostCharacters[0]}; save the list as CSV in UTF-8`;
  const [first, second] = numbersIn(cell);
  if (
    column.id === 'date' &&
    /^\d\d?[/-]\d\d?[/-](\d\d){1,2}$/.test(cell) &&
    first !== second &&
    Math.max(first, second) <= 12
  )
    return 'either number could be the month; write the date as 2024-12-31';
  if (column.id === 'date' && /^[2-6]\d{4}$/.test(cell))
    return "it seems to be a spreadsheet's count of days; write the date as 2024-12-31";
  const [, word] = /^\d\d?[-. ]+(\p{L}{3,4})\.?$/u.exec(cell) ?? [];
  const isDate = (): boolean =>
    word === undefined ? /\d\s*[月월]/.test(cell) && inWesternForm(cell) !== cell : isMonth(word);
  if (['track', 'scene', 'take', 'tape'].includes(column.id) && isDate())
    return 'a spreadsheet seems to have made a date of it; format the column as text, and type it again';
  return null;
}
