// From a sheet and the files' present values to the cells that someone has edited.
import type { Warning } from '../errors.ts';
import { counted, quoted } from '../model/describe.ts';
import { withCells } from './cells.ts';
import { readingsOf, type Column } from './column.ts';
import { withLinesOfColumns } from './description.ts';
import { FINGERPRINT_COLUMN } from './fingerprint.ts';
import type { Cells, RowContent } from './row.ts';
import { placeOf, refuseProblems, type Sheet, type SheetRow } from './sheet.ts';
import { doubtAbout, isDamagedCopy, isZeroPadded, plainText } from './spreadsheet-damage.ts';

/** Columns that cannot be edited, though someone may well try. */
const LOOK_EDITABLE = ['format', 'encoding', 'sampleRate', 'channels'];

const RELIST = `list again, or empty the row's ${FINGERPRINT_COLUMN} to take all of its cells`;

export interface SheetEdits {
  /** The edited cells of each row, in the order of the rows. */
  cells: Cells[];
  warnings: Warning[];
}

const presentText = (column: Column, content: RowContent): string => plainText(String(column.read(content) ?? ''));

const isSame = (column: Column, present: string, cell: string): boolean =>
  cell === present || (column.isNumeric === true && present !== '' && readingsOf(cell).includes(Number(present)));

/**
 * `contents` has each row's file, or null if it cannot be read. A cell that a spreadsheet has damaged is no edit, unless
 * `exact` is set. It throws if any cell is wrong or ambiguous, so that nothing is written.
 */
export function editsOfSheet(sheet: Sheet, contents: readonly (RowContent | null)[], exact = false): SheetEdits {
  const warnings: Warning[] = [];
  const problems: string[] = [];
  const warn = (code: string, message: string): void => void warnings.push({ code, message, offset: null });
  const losesZeros = sheet.columns.map((column, place) =>
    sheet.rows.some(({ cells }, index) => {
      const present = contents[index] ? presentText(column, contents[index]) : '';
      return isZeroPadded(present) && cells[place] === String(Number(present));
    }),
  );
  const columnIds = sheet.columns.map(({ id }) => id);
  const ignoredColumns = new Set<Column>();
  const outdated: string[] = [];

  /** Whether a cell that differs from its file is an edit of the value that the file still has. */
  function isFreshEdit(
    { fingerprint, file, number }: SheetRow,
    column: Column,
    cell: string,
    content: RowContent,
  ): boolean {
    if (!fingerprint) return true;
    const [present, where] = [presentText(column, content), placeOf(number, column.id)];
    const readings = [cell, ...(column.isNumeric ? readingsOf(cell).map(String) : [])];
    if (readings.some((text) => fingerprint(column.id, text))) outdated.push(where);
    else if (!fingerprint(column.id, present))
      problems.push(`${where}: it is ${quoted(cell)} here, but has become ${quoted(present)} in ${file}; ${RELIST}`);
    else if (column.id === 'loop' && cell !== '' && !fingerprint('frames', String(content.frames)))
      problems.push(`${where}: the audio of ${file} has changed its length since it was listed; ${RELIST}`);
    else return true;
    return false;
  }

  function editedText(row: SheetRow, place: number, content: RowContent): string | null {
    const column = sheet.columns[place];
    const [given, where] = [row.cells[place], placeOf(row.number, column.id)];
    const [present, cell] = [presentText(column, content), plainText(given ?? '')];
    if (isSame(column, present, cell) || (row.wasUnreadable && cell === '')) return null;
    if (!column.write) {
      if (
        cell !== '' &&
        LOOK_EDITABLE.includes(column.id) &&
        !ignoredColumns.has(column) &&
        cell.toLowerCase() !== present.toLowerCase()
      ) {
        ignoredColumns.add(column);
        warn(
          'read-only-column',
          `${where}: ${row.file} has ${quoted(present)}, and only an export changes this column`,
        );
      }
      return null;
    }
    if (given === undefined) {
      problems.push(`${where}: the row ends before this column; give an empty cell to remove ${quoted(present)}`);
      return null;
    }
    // A timecode brings a frame rate, which the empty cell beside it must not take away in a second import.
    if (column.id === 'frameRate' && cell === '' && row.cells[columnIds.indexOf('timecode')]) return null;
    if (!isFreshEdit(row, column, cell, content)) return null;
    if (exact || column.isNumeric) return given;
    if (isDamagedCopy(present, cell, sheet.isInCodePage)) {
      const advice = 'to take such cells as they are, import exactly (--exact)';
      warn(
        'damaged-cell',
        `${where}: ${quoted(cell)} is what a spreadsheet makes of ${quoted(present)}, which ${row.file} keeps; ${advice}`,
      );
      return null;
    }
    const doubt = doubtAbout(present, cell, { id: column.id, hasLostZeros: losesZeros[place] });
    if (doubt !== null) problems.push(`${where}: ${quoted(cell)} is ambiguous: ${doubt}, or import exactly (--exact)`);
    return doubt === null ? given : null;
  }

  function editsOfRow(row: SheetRow, content: RowContent): Cells {
    const cells: Cells = {};
    sheet.columns.forEach(({ id }, place) => {
      const text = editedText(row, place, content);
      if (text !== null) cells[id] = text;
    });
    if (cells.description) {
      const present = content.metadata.broadcast?.description ?? '';
      const given = plainText(cells.description);
      const kept = plainText(withLinesOfColumns(given, present, columnIds));
      if (kept !== given) {
        const message = `the recorder's lines in it differ from those of ${row.file}; where they have columns of their own, those count`;
        warn('recorder-lines', `${placeOf(row.number, 'description')}: ${message}`);
        if (kept === plainText(present)) delete cells.description;
        else cells.description = withLinesOfColumns(cells.description, present, columnIds);
      }
    }
    for (const { column, message } of withCells(content, cells).problems)
      problems.push(`${placeOf(row.number, column)}: ${quoted(cells[column])} cannot be taken: ${message}`);
    return cells;
  }

  const firstRows = new Map<RowContent, { number: number; cells: Cells }>();
  const cells = sheet.rows.map((row, index): Cells => {
    const content = contents[index];
    if (!content) return {};
    const [own, first] = [editsOfRow(row, content), firstRows.get(content)];
    if (!first) firstRows.set(content, { number: row.number, cells: own });
    else if (JSON.stringify(first.cells) !== JSON.stringify(own))
      problems.push(
        `${placeOf(row.number, 'file')}: row ${first.number} gives ${row.file} other values; delete one of them`,
      );
    return first ? {} : own;
  });
  refuseProblems(problems);
  if (outdated.length > 0)
    warn(
      'outdated-cell',
      `files have changed since they were listed, and keep their values in ${counted(outdated.length, 'unedited cell')}, ` +
        `such as ${outdated[0]}; to take every cell, delete the column ${FINGERPRINT_COLUMN}`,
    );
  return { cells, warnings };
}
