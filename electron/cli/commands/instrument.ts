import type { Command } from 'commander';
import { demand } from '../../../shared/errors.ts';
import type { InstrumentResult } from '../../../shared/instruments/map.ts';
import { counted } from '../../../shared/model/describe.ts';
import { givenOptions } from '../../../shared/model/export-options.ts';
import { noteName } from '../../../shared/model/notes.ts';
import { isFolder } from '../../files/find-audio.ts';
import { makeInstrument } from '../../jobs/instruments/make.ts';
import { unpackInstrument } from '../../jobs/instruments/unpack.ts';
import { addExportFlags, exportOptionsOf, type ExportFlags } from '../flags.ts';
import type { RunContext } from '../run-context.ts';
import {
  complain,
  EXIT,
  percent,
  print,
  printJson,
  printWarnings,
  reportProblems,
  resultLines,
  table,
  withProgress,
} from '../terminal.ts';

function mapLines({ output, zones }: InstrumentResult, dryRun = false): string[] {
  const rows = zones.map((zone) => [
    `${noteName(zone.lowNote)}..${noteName(zone.highNote)}`,
    `${zone.lowVelocity}..${zone.highVelocity}`,
    zone.turns > 1 ? `${zone.turn} of ${zone.turns}` : '',
    `${noteName(zone.rootNote)} (${zone.rootFrom})`,
    zone.detune,
    // Steps may move the loops, so a dry run does not know them.
    ...(dryRun ? [] : [zone.loop ? `${zone.loop.start}..${zone.loop.end}` : '']),
    zone.input,
  ]);
  return [
    ...table([['keys', 'velocities', 'turn', 'root', 'cents', ...(dryRun ? [] : ['loop']), 'file'], ...rows]),
    ...zones.flatMap(({ input, losses }) =>
      losses.length > 0 ? [input, ...losses.map(({ kind, message }) => `  ${kind}: ${message}`)] : [],
    ),
    `${dryRun ? 'planned' : 'written'}: ${output}, with ${counted(zones.length, 'sample')}`,
  ];
}

export function addInstrument(program: Command, run: RunContext): void {
  const command = program
    .command('instrument')
    .description('make an SFZ, a SoundFont or a Decent Sampler preset of a folder of notes, or unpack one to WAVs')
    .argument('<in>', 'a folder of notes, or an .sfz or .sf2 file')
    .argument('<out>', 'an .sfz, .sf2 or .dspreset file, or a folder to unpack to');
  addExportFlags(command)
    .option('--force', 'replace what is there')
    .action(
      async (input: string, output: string, { force, dryRun, json, ...flags }: ExportFlags & { force?: boolean }) => {
        const [options, { signal }] = [exportOptionsOf(flags), run];
        if (!isFolder(input)) {
          demand(
            givenOptions(options).length === 0,
            'unpacking takes no export options; use batch on the folder afterwards',
          );
          const files = await withProgress(percent, (onProgress) =>
            unpackInstrument({ input, outputFolder: output, force, dryRun }, { signal, onProgress }),
          );
          run.status = reportProblems(files);
          return json
            ? printJson({ files })
            : print(files.filter(({ status }) => status !== 'failed').flatMap(resultLines));
        }
        const result = await withProgress(percent, (onProgress) =>
          makeInstrument({ input, output, options, force, dryRun }, { signal, onProgress }),
        );
        for (const zone of result.zones) printWarnings(zone.input, zone.warnings);
        for (const { input: path, reason, failed } of result.unplaced)
          complain(failed ? reason : `${path}: not placed, as ${reason}`);
        run.status = result.unplaced.some(({ failed }) => failed) ? EXIT.failed : EXIT.done;
        if (json) printJson(result);
        else print(mapLines(result, dryRun));
      },
    );
}
