import type { Command } from 'commander';
import { demand } from '../../../shared/errors.ts';
import { LIST_FORMATS, type ListFormat } from '../../../shared/marker-lists/list-formats.ts';
import { describeBand } from '../../../shared/model/describe.ts';
import { addMarkers, removeMarkers } from '../../../shared/model/edits.ts';
import type { ReadOptions } from '../../../shared/model/export.ts';
import { groupBy } from '../../../shared/model/group-by.ts';
import { nextMarkerId } from '../../../shared/model/metadata.ts';
import { formatClock, parsePosition } from '../../../shared/model/position.ts';
import { isFolder } from '../../files/find-audio.ts';
import { describeAnyFile } from '../../jobs/open.ts';
import { checkWithin, editFile } from '../edit-file.ts';
import { reportFinishedFiles } from '../finished-files.ts';
import { choice, textEncodingFlag } from '../flags.ts';
import type { RunContext } from '../run-context.ts';
import { print, printList, printWarnings, reportProblems, resultLines, table } from '../terminal.ts';

async function printTable(path: string, { textEncoding }: ReadOptions, { signal }: RunContext): Promise<void> {
  const { metadata, track, warnings } = await describeAnyFile(path, { textEncoding, imports: { signal } });
  const { sampleRate } = track.format;
  const comments = groupBy(metadata.comments, ({ markerId }) => markerId);
  const hasBands = metadata.markers.some(({ band }) => band);
  const ifBands = (cell: string): string[] => (hasBands ? [cell] : []);
  const rows = metadata.markers.map(({ id, position, length, name, band }) => {
    const comment = comments
      .get(id)
      ?.map(({ text }) => text)
      .join(' / ');
    return [
      id,
      position,
      sampleRate > 0 ? formatClock(position / sampleRate) : '',
      length,
      ...ifBands(band ? describeBand(band) : ''),
      name,
      comment ?? '',
    ];
  });
  print(table([['id', 'position', 'time', 'length', ...ifBands('band'), 'name', 'comment'], ...rows]));
  printWarnings(path, warnings);
}

function addList(markers: Command, run: RunContext): void {
  markers
    .command('list')
    .description("print a file's markers, or those of all files below a folder")
    .argument('<file-or-folder>')
    .addOption(choice('--as <format>', 'the list format; by default a table, or csv for a folder', LIST_FORMATS))
    .addOption(textEncodingFlag())
    .action(async (path: string, { as, textEncoding }: ReadOptions & { as?: ListFormat }) => {
      if (!as && !isFolder(path)) return printTable(path, { textEncoding }, run);
      const { listMarkers } = await import('../../jobs/marker-lists.ts');
      const { text, files } = await listMarkers({ path, format: as ?? 'csv', textEncoding }, { signal: run.signal });
      printList(text);
      run.status = reportProblems(files);
    });
}

function addAdd(markers: Command, run: RunContext): void {
  markers
    .command('add')
    .description('add a marker or a region, and print its id')
    .argument('<file>')
    .requiredOption('--at <position>', 'frames (48000), seconds (1.5s) or a time (1:02.500)')
    .option('--length <length>', 'makes it a region')
    .option('--band <low..high>', 'its frequencies in hertz, such as 2000..4500')
    .option('--name <text>')
    .option('--comment <text>')
    .addOption(textEncodingFlag())
    .action(
      async (
        path: string,
        flags: ReadOptions & { at: string; length?: string; band?: string; name?: string; comment?: string },
      ) => {
        const { parseBand } = await import('../../../shared/steps/params.ts');
        let id = 0;
        await editFile(path, { textEncoding: flags.textEncoding }, run, (document) => {
          const [position, length] = [flags.at, flags.length ?? 0].map((text) =>
            parsePosition(text, document.track.format.sampleRate),
          );
          checkWithin(position + length, document);
          const band = flags.band === undefined ? undefined : parseBand(flags.band, document.track.format.sampleRate);
          id = nextMarkerId(document.metadata.markers);
          return addMarkers(document.metadata, [
            { position, length, band, name: flags.name, comments: [{ text: flags.comment ?? '', time: null }] },
          ]);
        });
        print([String(id)]);
      },
    );
}

function addRemove(markers: Command, run: RunContext): void {
  markers
    .command('remove')
    .description('remove markers, and the comments on them')
    .argument('<file>')
    .argument('<id...>', 'as "markers list" shows them')
    .addOption(textEncodingFlag())
    .action((path: string, ids: string[], { textEncoding }: ReadOptions) =>
      editFile(path, { textEncoding }, run, ({ metadata }) => {
        const known = new Set(metadata.markers.map(({ id }) => String(id)));
        for (const id of ids) demand(known.has(id), `it has no marker with the id ${id}; "markers list" shows the ids`);
        return removeMarkers(metadata, ids.map(Number));
      }),
    );
}

function addImport(markers: Command, run: RunContext): void {
  markers
    .command('import')
    .description("add the markers of a list to a file, or those of a folder's list to its files")
    .argument('<file-or-folder>')
    .argument('<list>', 'its format is found from its content')
    .option('--replace', 'remove the markers that are there first')
    .option('--as-tracks', "read typed lines as an album's tracks: Artist - Title, with or without times")
    .addOption(textEncodingFlag())
    .action(async (path: string, list: string, flags: ReadOptions & { replace?: boolean; asTracks?: boolean }) => {
      const { importMarkers } = await import('../../jobs/marker-lists.ts');
      await reportFinishedFiles(
        run,
        (onFile) => importMarkers({ path, list, ...flags }, { signal: run.signal, onFile }),
        (files) =>
          print(
            files.flatMap((file) =>
              resultLines({ ...file, losses: file.losses.filter(({ kind }) => kind !== 'carried') }),
            ),
          ),
      );
    });
}

export function addMarkersCommands(program: Command, run: RunContext): void {
  const markers = program.command('markers').description('list, add, remove or import markers');
  for (const add of [addList, addAdd, addRemove, addImport]) add(markers, run);
}
