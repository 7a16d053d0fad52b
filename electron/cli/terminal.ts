import type { Warning } from '../../shared/errors.ts';
import { counted } from '../../shared/model/describe.ts';
import type { ExportResult } from '../../shared/model/export.ts';

export const EXIT = { done: 0, failed: 1, usage: 2, interrupted: 130 } as const;

/** Text from a file, with the control characters that could steer a terminal made visible. */
export const printable = (text: string): string =>
  text.replace(/\p{Cc}/gu, (mark) => `\\x${mark.charCodeAt(0).toString(16).padStart(2, '0')}`);

export function print(lines: readonly string[]): void {
  if (lines.length > 0) process.stdout.write(`${lines.map(printable).join('\n')}\n`);
}

/** The same for text of several lines, whose tabs and line ends stay. */
export const printableLines = (text: string): string => text.replace(/(?!\r\n)[^\P{Cc}\t\n]/gu, printable);

/** A list, which a file or a pipe gets exactly as it is. */
export const printList = (text: string): void =>
  void process.stdout.write(process.stdout.isTTY ? printableLines(text) : text);

/** JSON escapes only the first 32 control characters, and terminals obey some of the others. */
export function printJson(value: unknown, stream: NodeJS.WriteStream = process.stdout): void {
  const json = JSON.stringify(value);
  const escaped = (mark: string): string => `\\u00${mark.charCodeAt(0).toString(16)}`;
  stream.write(`${stream.isTTY ? json.replace(/\p{Cc}/gu, escaped) : json}\n`);
}

let lastComplaint = '';

export function complain(message: string): void {
  lastComplaint = message;
  process.stderr.write(`earmark: ${printable(message)}\n`);
}

/** For a failure that the command may have reported itself. */
export function complainOnce(message: string): void {
  if (message !== lastComplaint) complain(message);
}

export function printWarnings(file: string, warnings: readonly Warning[]): void {
  for (const { message, offset } of warnings)
    complain(`warning: ${file}: ${message}${offset === null ? '' : ` (at byte ${offset})`}`);
}

/** Rows as aligned columns. */
export function table(rows: readonly (readonly (string | number)[])[]): string[] {
  const cells = rows.map((row) => row.map((cell) => printable(String(cell))));
  const widths =
    cells[0]?.map((_, column) => cells.reduce((width, row) => Math.max(width, Math.min(40, row[column].length)), 0)) ??
    [];
  return cells.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
}

export const resultLines = ({ input, output, status, losses, replaces }: ExportResult): string[] =>
  status === 'failed'
    ? []
    : [
        `${status}: ${input === output ? input : `${input} -> ${output}`}`,
        ...(replaces ? [`  ${status === 'planned' ? 'would be replaced' : 'replaced'}: ${output}`] : []),
        ...losses.map(({ kind, message }) => `  ${kind}: ${message}`),
      ];

export const passedOverLine = (count: number): string =>
  `passed over ${counted(count, 'file')} with no extension of audio`;

/** Prints the warnings and errors of finished files, and gives the exit status that they call for. */
export function reportProblems(results: readonly ExportResult[]): number {
  for (const { input, warnings, error } of results) {
    printWarnings(input, warnings);
    if (error !== null) complain(error);
  }
  return results.some(({ status, limits }) => status === 'failed' || limits?.some(({ met }) => !met))
    ? EXIT.failed
    : EXIT.done;
}

const REDRAW_EVERY_MS = 100;

/** Shows a line of progress while `work` runs, on a terminal only. Elsewhere `work` gets no callback. */
export async function withProgress<Progress, Result>(
  describe: (progress: Progress) => string,
  work: (onProgress?: (progress: Progress) => void) => Promise<Result>,
): Promise<Result> {
  if (!process.stderr.isTTY) return work();
  let lastDrawn = Date.now();
  try {
    return await work((progress) => {
      if (Date.now() - lastDrawn < REDRAW_EVERY_MS) return;
      lastDrawn = Date.now();
      process.stderr.write(`\r${describe(progress)}\x1b[K`);
    });
  } finally {
    process.stderr.write('\r\x1b[K');
  }
}

export const percent = (part: number): string => `${Math.floor(part * 100)}%`;
