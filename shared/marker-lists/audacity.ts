// Audacity's labels: start, end and name, in seconds, with tabs and no header. A line that starts with a backslash holds
// the low and the high frequency of the label above it.
import { checkLimit } from '../limits.ts';
import { readBand } from './bands.ts';
import { checkRowCount, lineError, linesOf, onOneLine, type Line } from '../text/lines.ts';
import type { ListedAudio, StatedMarker } from './marker-list.ts';
import { checkWidth, DELIMITERS, readCells, type Cells, type TableStart } from './table.ts';
import { parseSeconds, readEnd, readSeconds } from './times.ts';

export function formatAudacity({ metadata, sampleRate }: ListedAudio): string {
  const seconds = (frame: number): string => (frame / sampleRate).toFixed(6);
  return metadata.markers
    .map(({ position, length, name, band }) => {
      const label = `${seconds(position)}\t${seconds(position + length)}\t${onOneLine(name)}\n`;
      return band ? `${label}\\\t${band.low.toFixed(6)}\t${band.high.toFixed(6)}\n` : label;
    })
    .join('');
}

/** The first line that is meant as a label, even a mistyped one. Those above it are a title or a header. */
export function findFirstLabel(lines: readonly Line[]): TableStart | null {
  for (const line of lines) {
    const delimiter = DELIMITERS.find((delimiter) => {
      const cells = line.text.split(delimiter, 2).map((cell) => cell.replaceAll('"', '').trim());
      if (cells.length < 2) return false;
      if (cells.every((cell) => /^[-.,]?\d/.test(cell))) return true;
      return delimiter === '\t' && cells.some((cell) => parseSeconds(cell) !== null);
    });
    if (delimiter) return { line, delimiter };
  }
  return null;
}

/** Audacity knows no quoting, so quotes belong to the name, unless a spreadsheet has plainly doubled them. */
function unquote(name: string): string {
  const inner = name.slice(1, -1);
  const isQuoted = /^".*"$/.test(name) && inner.includes('""') && !inner.replaceAll('""', '').includes('"');
  return isQuoted ? inner.replaceAll('""', '"') : name;
}

type Label = Cells & { frequencies?: Cells };

function addRow(labels: Label[], row: Cells): void {
  const last = labels.at(-1);
  if (!row.cells[0].startsWith('\\')) checkLimit('markers', labels.push(row));
  else if (last) last.frequencies ??= row;
}

function tabbedRows(text: string, first: Line): Label[] {
  checkRowCount(text.slice(first.offset), /^\d/gm);
  const rows: Label[] = [];
  for (const line of linesOf(text)) {
    if (line.number < first.number) continue;
    const [start, end = '', ...name] = line.text.split('\t');
    addRow(rows, { line: line.number, cells: [start.trim(), end.trim(), unquote(name.join('\t').trim())] });
  }
  return rows;
}

function spreadsheetRows(text: string, start: TableStart): Label[] {
  const rows: Label[] = [];
  for (const row of readCells(text, start)) addRow(rows, row);
  for (const row of rows) checkWidth(row, 3, start.delimiter);
  if (start.delimiter === '\t' || rows.some(({ cells }) => /[.,:s]/.test(cells.slice(0, 2).join('')))) return rows;
  throw lineError(
    start.line.number,
    'whole numbers could be frames or seconds; for frames, add the header position,length,name',
  );
}

/** In a numbered list, the number would pass for a start and the time for an end. */
function checkNotNumbered(rows: readonly Cells[]): void {
  const counts = rows.length > 1 && rows.every(({ cells }, index) => cells[0] === String(index + 1));
  if (!counts || !rows.some(({ cells: [, end = ''] }, index) => (parseSeconds(end) ?? 0) > index + 2)) return;
  throw lineError(
    rows[0].line,
    'the first column could be row numbers or starts; add a header such as number,start,name or start,end,name',
  );
}

export function parseAudacity(text: string, first: TableStart): StatedMarker[] {
  const isAsWritten = first.delimiter === '\t' && !first.line.text.startsWith('"');
  const rows = isAsWritten ? tabbedRows(text, first.line) : spreadsheetRows(text, first);
  checkNotNumbered(rows);
  return rows.map(({ line, cells: [startText, endText = '', name = ''], frequencies }) => {
    const [, low, high] =
      frequencies?.cells.map((text) => ({ text, line: frequencies.line, column: 'frequency' })) ?? [];
    const band = readBand(low, high, startText);
    const start = readSeconds({ text: startText, line, column: 'start' });
    // Audacity also takes a point label as one time and a name.
    if (name === '' && !/^[-.,]?\d/.test(endText)) return { start, name: endText, band };
    return { start, end: endText === '' ? start : readEnd({ text: endText, line, column: 'end' }, start), name, band };
  });
}
