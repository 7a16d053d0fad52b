import { formatCsv } from '../text/csv.ts';
import type { CellValue, Column } from './column.ts';
import { columnNamed, COLUMNS, extraColumns, findColumn, plainName } from './columns.ts';
import { FINGERPRINT_COLUMN, fingerprintOf } from './fingerprint.ts';
import type { RowContent, TableRow } from './row.ts';

/** A row's values by column id, between its `file` and its `error`. */
export type ListedRow = { file: string; error: string | null } & Record<string, CellValue>;

export interface Listing {
  /** The header of the CSV, but for its `fingerprint`. */
  columns: string[];
  rows: ListedRow[];
}

/** The columns that these names stand for. `file` and `error` may be among them. */
export const chosenColumns = (names: readonly string[]): Column[] =>
  names.filter((name) => !['file', 'error', FINGERPRINT_COLUMN].includes(plainName(name))).map(columnNamed);

/** Without `names`, it has every column that needs no measuring. `file` always comes first. */
export function listingOf(rows: readonly TableRow[], names?: readonly string[]): Listing {
  const unmeasured = COLUMNS.filter(({ needs, isOnRequest }) => !needs && !isOnRequest);
  const columns = names
    ? chosenColumns(names)
    : [...unmeasured.filter(({ write }) => write), ...extraColumns(rows), ...unmeasured.filter(({ write }) => !write)];
  const hasErrors = !names || names.some((name) => plainName(name) === 'error');
  return {
    columns: [...new Set(['file', ...columns.map(({ id }) => id), ...(hasErrors ? ['error'] : [])])],
    rows: rows.map(({ file, content, error }) => {
      const values = columns.map((column) => [column.id, content && column.read(content)]);
      return Object.fromEntries([['file', file], ...values, ['error', error]]) as ListedRow;
    }),
  };
}

/**
 * `contents` are the rows' files as they are on disk. They give a list that can be imported its fingerprints.
 * Excel takes a CSV for UTF-8 only if it starts with a byte-order mark, which most other readers keep as text.
 */
export function formatListing(
  { columns, rows }: Listing,
  contents: readonly (RowContent | null)[],
  { byteOrderMark = false } = {},
): string {
  const table: CellValue[][] = [[...columns], ...rows.map((row) => columns.map((id) => row[id]))];
  if (columns.some((id) => findColumn(id)?.write)) {
    const place = columns.length - Number(columns.at(-1) === 'error');
    const fingerprints = [FINGERPRINT_COLUMN, ...contents.map((content) => content && fingerprintOf(content))];
    table.forEach((cells, index) => cells.splice(place, 0, fingerprints[index]));
  }
  return (byteOrderMark ? '\ufeff' : '') + formatCsv(table);
}
