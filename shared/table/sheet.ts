// Reads the folder table back from a CSV, however a spreadsheet saved it.
import { EarmarkError, type Warning } from '../errors.ts';
import { countLineEnds, linesOf } from '../text/lines.ts';
import { decodeList } from '../marker-lists/list-text.ts';
import { NOT_RELATIVE, relativeName } from '../marker-lists/relative-name.ts';
import { findHeaderBy, readCells } from '../marker-lists/table.ts';
import { quoted } from '../model/describe.ts';
import { unguardFormula } from '../text/csv.ts';
import type { Column } from './column.ts';
import { findColumn, plainName } from './columns.ts';
import { FINGERPRINT_COLUMN, parseFingerprint, type Fingerprint } from './fingerprint.ts';

const FILE_NAMES = ['file', 'filename', 'path'];
const MAX_LISTED_PROBLEMS = 20;

export interface SheetRow {
  /** As a spreadsheet counts it, in which a cell of several lines is one row. */
  number: number;
  file: string;
  /** In the order of the sheet's `columns`. Undefined where the row ends before the column. */
  cells: (string | undefined)[];
  /** Whether the file could not be read when it was listed, so that its empty cells say nothing. */
  wasUnreadable: boolean;
  /** Absent in a row that someone else has made, all of whose cells count. */
  fingerprint?: Fingerprint;
}

export interface Sheet {
  columns: Column[];
  rows: SheetRow[];
  isInCodePage: boolean;
  warnings: Warning[];
}

export const placeOf = (row: number, column: string): string => `row ${row}, column ${column}`;

export function refuseProblems(problems: readonly string[]): void {
  if (problems.length === 0) return;
  const more = problems.length - MAX_LISTED_PROBLEMS;
  const listed = [...problems.slice(0, MAX_LISTED_PROBLEMS), ...(more > 0 ? [`and ${more} more`] : [])];
  throw new EarmarkError('malformed', `nothing was written. ${listed.join('. ')}`);
}

function textOf(bytes: Uint8Array, textEncoding: string | undefined, warnings: Warning[]): string {
  try {
    return decodeList(bytes, textEncoding, warnings);
  } catch (thrown) {
    const { code, message } = EarmarkError.from(thrown);
    throw new EarmarkError(code, message.replace(/a marker list(; list its markers.*)?/, 'a table'));
  }
}

/** Reads a list of files and their fields. It throws if any row cannot be read for certain. */
export function parseSheet(bytes: Uint8Array, textEncoding?: string): Sheet {
  const warnings: Warning[] = [];
  const text = textOf(bytes, textEncoding, warnings);
  const isInCodePage = warnings.length > 0 || textEncoding !== undefined;
  const header = findHeaderBy(
    [...linesOf(text)],
    (names) => names.some((name) => FILE_NAMES.includes(name)) && names.some((name) => findColumn(name)),
  );
  if (!header)
    throw new EarmarkError('malformed', 'it has no header with a "file" column and a field, such as file,title');

  const [{ cells: names }, ...body] = readCells(text, header);
  const plainNames = names.map(plainName);
  const filePlace = FILE_NAMES.map((name) => plainNames.indexOf(name)).find((place) => place >= 0) ?? 0;
  const known = names.flatMap((name, place) => {
    const column = findColumn(name);
    return column ? { column, place } : [];
  });
  const problems = known
    .filter(({ column }, index) => known.findIndex((other) => other.column.id === column.id) !== index)
    .map(({ column }) => `${placeOf(header.line.number, column.id)}: two columns have this name; delete one`);
  names.forEach((name, place) => {
    const isUsed =
      place === filePlace ||
      ['error', FINGERPRINT_COLUMN].includes(plainNames[place]) ||
      known.some((each) => each.place === place);
    if (isUsed || !body.some(({ cells }) => cells[place])) return;
    const message = `the column ${name ? quoted(name) : place + 1} is no field, and is left out; name it tag:NAME to store it as a tag`;
    warnings.push({ code: 'unknown-column', message, offset: null });
  });

  const rows: SheetRow[] = [];
  let linesWithinCells = 0;
  for (const { line, cells } of body) {
    const number = line - linesWithinCells;
    for (const cell of cells) linesWithinCells += countLineEnds(cell);
    if (cells.length >= names.length && names.every((name, place) => cells[place] === name)) continue;
    const name = unguardFormula(cells[filePlace] ?? '');
    const [file, surplus] = [relativeName(name), cells.slice(names.length).find(Boolean)];
    const noted = cells[plainNames.indexOf(FINGERPRINT_COLUMN)]?.trim();
    const fingerprint = noted ? parseFingerprint(noted) : undefined;
    if (surplus !== undefined)
      problems.push(
        `row ${number}: ${quoted(surplus)} is past the last column; put a cell that holds ${quoted(header.delimiter)} in quotes`,
      );
    else if (file === null)
      problems.push(
        `${placeOf(number, 'file')}: ${name ? `${quoted(name)} ${NOT_RELATIVE}` : 'it is empty; fill it in, or delete the row'}`,
      );
    else if (fingerprint === null)
      problems.push(
        `${placeOf(number, FINGERPRINT_COLUMN)}: it is not as it was listed; list again, or empty it to take all of the row's cells`,
      );
    else {
      const own = known.map(({ place }) => (place < cells.length ? unguardFormula(cells[place]) : undefined));
      rows.push({ number, file, cells: own, fingerprint, wasUnreadable: Boolean(cells[plainNames.indexOf('error')]) });
    }
  }
  refuseProblems(problems);
  return { columns: known.map(({ column }) => column), rows, isInCodePage, warnings };
}
