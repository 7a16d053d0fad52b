import type { Command } from 'commander';
import { counted } from '../../../shared/model/describe.ts';
import type { BatchProgress, ReadOptions } from '../../../shared/model/export.ts';
import { groupBy } from '../../../shared/model/group-by.ts';
import type { CellValue } from '../../../shared/table/column.ts';
import { COLUMNS } from '../../../shared/table/columns.ts';
import type { RowResult, RowResults } from '../../jobs/table/save.ts';
import { textEncodingFlag } from '../flags.ts';
import type { RunContext } from '../run-context.ts';
import {
  complain,
  EXIT,
  print,
  printJson,
  printList,
  printWarnings,
  reportProblems,
  withProgress,
} from '../terminal.ts';

type ChangeFlags = ReadOptions & { dryRun?: boolean; json?: boolean };

const progressLine = ({ filesDone, filesTotal }: BatchProgress): string => `${filesDone} of ${filesTotal} files`;

const shown = (value: CellValue): string => (value === null ? 'nothing' : JSON.stringify(value));

const changeLines = ({ file, status, changes, losses }: RowResult): string[] => [
  `${status}: ${file}`,
  ...changes.map(({ column, from, to }) => `  ${column}: ${shown(from)} -> ${shown(to)}`),
  ...losses.filter(({ kind }) => kind !== 'carried').map(({ kind, message }) => `  ${kind}: ${message}`),
];

function report(
  results: RowResults,
  { json }: ChangeFlags,
  run: RunContext,
  advice = 'run it again for the rest',
): void {
  const { files, cancelled } = results;
  run.status = reportProblems(files);
  if (json) return printJson(results);
  const counts = [...groupBy(files, ({ status }) => status)].map(
    ([status, group]) => `${group.length} ${status === 'skipped' ? 'unchanged' : status}`,
  );
  if (cancelled) counts.push(`then cancelled; ${advice}`);
  const summary = [counted(files.length, 'file'), counts.join(', ')].filter(Boolean).join(': ');
  print([...files.filter(({ changes }) => changes.length > 0).flatMap(changeLines), summary]);
}

const parseColumns = (text: string): string[] => text.split(',').filter((name) => name.trim() !== '');

const addChangeFlags = (command: Command): Command =>
  command
    .option('--dry-run', 'show each change, and write nothing')
    .option('--json', 'print the results as JSON')
    .addOption(textEncodingFlag());

function addList(table: Command, { signal }: RunContext): void {
  table
    .command('list')
    .description('print the fields of every audio file below a folder as CSV')
    .argument('<folder>')
    .option('--columns <a,b>', 'by default, all but seam and loudness, which take reading the audio', parseColumns)
    .option('--bom', 'start with the mark by which Excel knows UTF-8')
    .option('--json', 'print one JSON object a file, each on one line')
    .addOption(textEncodingFlag())
    .addHelpText(
      'after',
      `\nColumns: file, ${COLUMNS.map(({ id }) => id).join(', ')}, track1 and on, guano:NAME, tag:NAME, error`,
    )
    .action(async (folder: string, flags: ReadOptions & { columns?: string[]; bom?: boolean; json?: boolean }) => {
      const { listTable } = await import('../../jobs/table/list.ts');
      const request = { folder, columns: flags.columns, byteOrderMark: flags.bom, textEncoding: flags.textEncoding };
      const listing = await withProgress(progressLine, (onProgress) => listTable(request, { signal, onProgress }));
      if (flags.json) for (const row of listing.rows) printJson(row);
      else printList(listing.csv);
      for (const { file, error } of listing.rows) if (error !== null) complain(`warning: ${file}: ${error}`);
    });
}

function addImport(table: Command, run: RunContext): void {
  const command = table
    .command('import')
    .description('save the values that a CSV changes into the files below a folder')
    .argument('<folder>')
    .argument('<csv>')
    .option('--list-encoding <name>', 'the text encoding of a list that is not Unicode, such as windows-1251')
    .option('--exact', 'also take cells that a spreadsheet seems to have damaged, such as 7 for 007');
  addChangeFlags(command).action(async (folder: string, list: string, flags: ChangeFlags & { exact?: boolean }) => {
    const { importTable } = await import('../../jobs/table/import.ts');
    const results = await withProgress(progressLine, (onProgress) =>
      importTable(
        { ...flags, folder, list },
        { signal: run.signal, onProgress, onWarning: (warning) => printWarnings(list, [warning]) },
      ),
    );
    report(results, flags, run);
  });
}

function addFill(table: Command, run: RunContext): void {
  const command = table
    .command('fill')
    .description("fill fields from the files' names")
    .argument('<folder>')
    .argument('<pattern>', 'such as "{title}_{rootNote}_*"');
  addChangeFlags(command).action(async (folder: string, pattern: string, flags: ChangeFlags) => {
    const { fillFromNames } = await import('../../jobs/table/names.ts');
    const results = await withProgress(progressLine, (onProgress) =>
      fillFromNames({ ...flags, folder, pattern }, { signal: run.signal, onProgress }),
    );
    report(results, flags, run);
  });
}

function addRename(table: Command, run: RunContext): void {
  const command = table
    .command('rename')
    .description('rename files from their fields; no file is replaced')
    .argument('<folder>')
    .argument('<pattern>', 'such as "{scene}_T{take:2}"');
  addChangeFlags(command).action(async (folder: string, pattern: string, flags: ChangeFlags) => {
    const { renameFromFields } = await import('../../jobs/table/names.ts');
    const files = await withProgress(progressLine, (onProgress) =>
      renameFromFields({ ...flags, folder, pattern }, { signal: run.signal, onProgress }),
    );
    const moved = files.filter(({ file, to }) => file !== to);
    if (flags.json) printJson({ files });
    else print(moved.map(({ file, to }) => `${flags.dryRun ? 'planned' : 'renamed'}: ${file} -> ${to}`));
    for (const { file, problem } of files) if (problem !== null) complain(`${file}: not renamed, as ${problem}`);
    if (files.some(({ problem }) => problem !== null)) run.status = EXIT.failed;
  });
}

function addOffset(table: Command, run: RunContext): void {
  const command = table
    .command('offset')
    .description('move the timecode of every file below a folder')
    .argument('<folder>')
    .requiredOption('--by <offset>', 'such as +01:00:00:00, -2f for two frames, or 1.5s');
  addChangeFlags(command).action(async (folder: string, flags: ChangeFlags & { by: string }) => {
    const { offsetTimecodes } = await import('../../jobs/table/day.ts');
    const results = await withProgress(progressLine, (onProgress) =>
      offsetTimecodes({ ...flags, folder }, { signal: run.signal, onProgress }),
    );
    report(results, flags, run, 'the files that are not listed keep their timecode');
  });
}

function addReport(table: Command, { signal }: RunContext): void {
  table
    .command('report')
    .description('print a sound report of the files below a folder, as HTML')
    .argument('<folder>')
    .option('--title <text>', "by default, the folder's name")
    .option('--columns <a,b>', "by default, those of a recorder's that the files have", parseColumns)
    .addOption(textEncodingFlag())
    .action(async (folder: string, flags: ReadOptions & { title?: string; columns?: string[] }) => {
      const { soundReport } = await import('../../jobs/table/day.ts');
      printList(
        await withProgress(progressLine, (onProgress) => soundReport({ ...flags, folder }, { signal, onProgress })),
      );
    });
}

export function addTableCommands(program: Command, run: RunContext): void {
  const table = program.command('table').description("list or change the fields of a folder's files as a table");
  for (const add of [addList, addImport, addFill, addRename, addOffset, addReport]) add(table, run);
}
