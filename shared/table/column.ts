// What a column is, and the kinds of column that take text and numbers.
import { demand } from '../errors.ts';
import type { Metadata } from '../model/metadata.ts';
import type { Measure, RowContent } from './row.ts';

/** Null is an empty cell. Values sort as they are, and a CSV holds them as they are. */
export type CellValue = string | number | null;

export interface Column<Value extends string | number = string | number> {
  /** Its name in a CSV's header, in JSON and in a pattern. */
  id: string;
  label: string;
  /** Other names that a header may give it. */
  aliases?: readonly string[];
  isNumeric?: boolean;
  /** Whether a list has it only if it is named, as it says again what another column does. */
  isOnRequest?: boolean;
  /** What must be measured before it has a value. */
  needs?: Measure;
  read(content: RowContent): Value | null;
  /** The value as the window shows it, where that is not plain `String`. `parse` reads it back. */
  format?(value: Value): string;
  /** Reads text that is not empty. Throws a `usage` error that says what to give. */
  parse?(text: string, content: RowContent): Value;
  /** Absent for a column that cannot be edited. Throws a `usage` error for a value that this file cannot take. */
  write?(content: RowContent, value: Value | null): Metadata;
}

export function textColumn(
  id: string,
  label: string,
  read: (metadata: Metadata) => string | undefined,
  write: (metadata: Metadata, text: string, content: RowContent) => Metadata,
): Column<string> {
  return {
    id,
    label,
    read: ({ metadata }) => read(metadata) || null,
    write: (content, text) => write(content.metadata, text ?? '', content),
  };
}

/** What a number can mean, whichever marks its writer uses: `1,234` is either of two, and `120,5` only one. */
export function readingsOf(text: string): number[] {
  const plain = text
    .normalize('NFKC')
    .trim()
    .replace(/^[−–]/, '-')
    .replace(/^\((.*)\)$|^(.*)-$/, '-$1$2')
    .replace(/(?<=\d)[\s'’](?=\d{3})/g, '');
  const forms = [
    [/^[+-]?([1-9]\d{0,2}(,\d{2,3})*,\d{3}|\d*)(\.\d*)?(e[+-]?\d+)?$/i, plain.replaceAll(',', '')],
    [/^[+-]?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d*)?(e[+-]?\d+)?$/i, plain.replaceAll('.', '').replace(',', '.')],
  ] as const;
  const numbers = forms.flatMap(([form, digits]) => (form.test(plain) && /\d/.test(plain) ? Number(digits) || 0 : []));
  return [...new Set(numbers)];
}

export interface NumberRange {
  least: number;
  most: number;
  isFractional?: boolean;
  /** A pattern for the unit that may follow the number. */
  unit?: RegExp;
}

/** Of two readings, one that is the cell's present value wins: a spreadsheet has only changed its marks. */
export function parseNumberCell(text: string, present: number | null, range: NumberRange): number {
  const { least, most, isFractional = false, unit } = range;
  const readings = readingsOf(unit ? text.replace(unit, '') : text);
  if (present !== null && readings.includes(present)) return present;
  const fitting = readings.filter((value) => value >= least && value <= most && (isFractional || value % 1 === 0));
  demand(fitting.length > 0, `give a ${isFractional ? '' : 'whole '}number from ${least} to ${most}`);
  demand(fitting.length === 1, `it could mean ${fitting.join(' or ')}; write it without a mark for thousands`);
  return fitting[0];
}

export function numberColumn(
  column: Required<Pick<Column<number>, 'id' | 'label' | 'read' | 'write'>> & Partial<Column<number>>,
  range: NumberRange,
): Column<number> {
  return { isNumeric: true, parse: (text, content) => parseNumberCell(text, column.read(content), range), ...column };
}

export const capitalized = (word: string): string => word[0].toUpperCase() + word.slice(1);
