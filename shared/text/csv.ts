import { stringify } from 'csv-stringify/browser/esm/sync';

/** What a spreadsheet would run. Apostrophes in front count too, so that guarding can be undone exactly. */
const FORMULA = /^'*(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
/** Edges that readers would trim, and what would become a formula if a spreadsheet split the line at another mark. */
const NEEDS_QUOTES = /^\s|\s$|[\r\n]|[,;\t] *[=+\-@]/;

/** Undoes what `formatCsv` does to text that looks like a formula. */
export const unguardFormula = (cell: string): string => (cell[0] === "'" && FORMULA.test(cell) ? cell.slice(1) : cell);

/** Text that looks like a formula gets an apostrophe in front, so that a spreadsheet shows it and does not run it. */
export function formatCsv(rows: readonly (readonly (string | number | null | undefined)[])[], delimiter = ','): string {
  const guarded = rows.map((row) =>
    row.map((cell) => (typeof cell === 'string' && FORMULA.test(cell) ? `'${cell}` : cell)),
  );
  return stringify(guarded, { delimiter, quoted_match: NEEDS_QUOTES });
}
