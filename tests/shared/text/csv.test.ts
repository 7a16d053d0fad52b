import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatCsv } from '../../../shared/text/csv.ts';
import { has, run } from '../../support/outside.ts';

it('keeps formulas from running, and leaves numbers and plain text alone', () => {
  expect(formatCsv([['=1+1', '+a', '-6 dB', '@x', ' =1', "'=1", "'tis", -6, null, 'a-b']])).toBe(
    "'=1+1,'+a,'-6 dB,'@x,' =1,''=1,'tis,-6,,a-b\n",
  );
});

it('quotes a cell that would hold a formula if split at another separator', () => {
  expect(formatCsv([['a,=1+1', 'a, b']], '\t')).toBe('"a,=1+1"\ta, b\n');
});

describe.skipIf(!has('python3'))('beside Python', () => {
  it('writes what its csv module reads back, with no cell that starts a formula', () => {
    const cell = fc.string({ unit: fc.constantFrom(...'aé",;\t\r\n =+-@') });
    const rows = fc.sample(fc.tuple(cell, cell), 500);
    const script = `import csv, io, json, sys
print(json.dumps(list(csv.reader(io.StringIO(sys.stdin.buffer.read().decode(), newline='')))))`;
    const read = JSON.parse(run('python3', ['-c', script], formatCsv(rows)));
    expect(read.flat().filter((text) => /^\s*[=+\-@]/.test(text))).toEqual([]);
    expect(read.map((row) => row.map((text) => text.replace(/^'/, '')))).toEqual(rows);
  });
});
