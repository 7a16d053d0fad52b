// Delimited text as spreadsheets save it: any separator, any line end, a title above the header, and empty rows.
import { CsvError, parse, type Options } from 'csv-parse/browser/esm/sync';
import { checkLimit } from '../limits.ts';
import { quoted } from '../model/describe.ts';
import { unguardFormula } from '../text/csv.ts';
import { checkRowCount, countLineEnds, lineError, type Line } from '../text/lines.ts';
import type { Cell } from './times.ts';

export const DELIMITERS = ['\t', ';', ',', '|'];
const MAX_HEADER_CHARACTERS = 4096;

/** Where a table starts, and what separates its cells. */
export interface TableStart {
  line: Line;
  delimiter: string;
}

export interface Header extends TableStart {
  columns: string[];
}

export interface Cells {
  line: number;
  cells: string[];
}

/** Gives a row's cell by its column's name. A column that the table lacks is empty. */
export type Row = (column: string, options?: { peek: true }) => Cell;

export interface Table {
  /** Of the header. */
  line: number;
  /** The columns as the header spells them. */
  names: string[];
  readonly rows: Row[];
  /** The same, without keeping them: 100,000 rows take 25 MB. */
  eachRow(): Iterable<Row>;
  /** After the rows are read: the columns that hold something, and that no row was asked for, unless only to `peek`. */
  unreadColumns(): string[];
}

/** Letter case, spaces and underscores do not matter in a header. */
export const columnKey = (name: string): string => name.toLowerCase().replace(/[\s_"'-]/g, '');

/** Finds the first line whose cells, as column keys, pass the test. */
export function findHeaderBy(lines: readonly Line[], isHeader: (columns: string[]) => boolean): Header | null {
  for (const line of lines) {
    for (const delimiter of DELIMITERS) {
      const columns = line.text.slice(0, MAX_HEADER_CHARACTERS).split(delimiter).map(columnKey);
      if (isHeader(columns)) return { line, delimiter, columns };
    }
  }
  return null;
}

/** Finds the header that has all of `required`. */
export const findHeader = (lines: readonly Line[], required: readonly string[]): Header | null =>
  findHeaderBy(lines, (columns) => required.every((name) => columns.includes(columnKey(name))));

/** A noncharacter, which no text holds. */
const NO_DELIMITER = '\uffff';

/**
 * The parser builds a costly error for each row of another width, even when told to allow them. So it is given each
 * cell as a row of its own, and what ended the cell tells where the real rows end.
 */
function splitRows(text: string, { line: first, delimiter }: TableStart, trim: boolean): Cells[] {
  const rows: Cells[] = [];
  // Saving with other line ends changes those inside cells too.
  const lineEnd = /\r\n|\r|\n/.exec(text)?.[0] ?? '\n';
  let line = first.number;
  let cells: string[] = [];
  const collect = ({ record, raw }: { record: string[]; raw: string }): null => {
    cells.push(record[0]);
    if (raw.endsWith(delimiter)) return null;
    if (cells.some((cell) => /\S/.test(cell))) {
      rows.push({ line, cells: cells.map((cell) => (trim ? cell : cell.trim()).replaceAll(lineEnd, '\n')) });
      // One more, for a header.
      checkLimit('markers', rows.length - 1);
    }
    line += cells.reduce((count, cell) => count + countLineEnds(cell), 1);
    cells = [];
    return null;
  };
  try {
    parse(`${text.slice(first.offset).replaceAll(NO_DELIMITER, '\ufffd')}\n`, {
      trim,
      relax_quotes: true,
      delimiter: NO_DELIMITER,
      record_delimiter: [delimiter, '\r\n', '\n', '\r'],
      raw: true,
      // The parser's types do not know what `raw` does to a record.
      on_record: collect as unknown as Options['on_record'],
    });
    return rows;
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // The parser takes unescaped quotes, as in `"Go" she said`, only when it does not trim.
    if (trim && error.code !== 'CSV_QUOTE_NOT_CLOSED') return splitRows(text, { line: first, delimiter }, false);
    throw lineError(line, 'a quotation mark opens a cell and none closes it; add one, or remove it');
  }
}

/** Without quotation marks, splitting does the same as the parser many times as fast, and needs to keep nothing. */
function* plainRows(text: string, { line: first, delimiter }: TableStart): Generator<Cells> {
  const lines = /([^\r\n]*)(?:\r\n?|\n|$)/y;
  lines.lastIndex = first.offset;
  for (let line = first.number, count = 0; lines.lastIndex < text.length; line++) {
    const cells = (lines.exec(text)?.[1] ?? '').split(delimiter);
    for (let place = 0; place < cells.length; place++) cells[place] = cells[place].trim();
    if (!cells.some(Boolean)) continue;
    checkLimit('markers', count++);
    yield { line, cells };
  }
}

/** The rows that are not empty, as often as they are asked for. Cells are trimmed unless they are in quotes. */
function eachRowOfCells(text: string, start: TableStart): Iterable<Cells> {
  // From a row's first sign to its end, which a line end between quotation marks is not.
  checkRowCount(text.slice(start.line.offset), /(?=[^\s,;|])(?:[^"\r\n]+|"[^"]*"?){1,999}/g, 1);
  return text.includes('"') ? splitRows(text, start, true) : { [Symbol.iterator]: () => plainRows(text, start) };
}

export const readCells = (text: string, start: TableStart): Cells[] => [...eachRowOfCells(text, start)];

export function checkWidth({ line, cells }: Cells, width: number, delimiter: string): void {
  if (cells.length <= width) return;
  const surplus = cells.slice(width).find((cell) => cell !== '');
  if (surplus === undefined) return;
  throw lineError(
    line,
    `${quoted(surplus)} is past the last column; put a cell that holds ${quoted(delimiter)} in quotes`,
  );
}

export function readTable(text: string, header: Header): Table {
  const rows = eachRowOfCells(text, header);
  const [{ line: headerLine, cells: names }] = rows;
  const columns = names.map(columnKey);
  const width = columns.findLastIndex((column) => column !== '') + 1;
  const places = new Map<string, number>();
  const read = new Set<number>();
  const firstPlaceOf = (column: string): number => {
    const place = columns.indexOf(columnKey(column));
    if (columns.lastIndexOf(columnKey(column)) !== place) {
      throw lineError(header.line.number, `two columns are named ${quoted(column)}; rename or delete one`);
    }
    places.set(column, place);
    read.add(place);
    return place;
  };
  const repeatsHeader = ({ cells }: Cells): boolean =>
    cells.length >= width && cells.every((cell, place) => columnKey(cell) === (columns[place] ?? ''));
  const filled = new Set<number>();
  function* eachRow(): Generator<Row> {
    for (const row of rows) {
      if (row.line === headerLine || repeatsHeader(row)) continue;
      checkWidth(row, width, header.delimiter);
      for (let place = 0; place < row.cells.length; place++) if (row.cells[place]) filled.add(place);
      yield (column, options) => {
        const place = options?.peek ? names.indexOf(column) : (places.get(column) ?? firstPlaceOf(column));
        const text = place >= 0 && place < row.cells.length ? row.cells[place] : '';
        return { text: text && unguardFormula(text), line: row.line, column };
      };
    }
  }
  let allRows: Row[] | undefined;
  return {
    line: header.line.number,
    names,
    eachRow,
    get rows() {
      return (allRows ??= [...eachRow()]);
    },
    unreadColumns: () => names.filter((_, place) => !read.has(place) && filled.has(place)),
  };
}
