import type { Command } from 'commander';
import { NAME_FIELDS, SPLIT_DEFAULTS, SPLIT_MODES, type SplitOptions } from '../../../shared/model/split-options.ts';
import { splitFile } from '../../jobs/split.ts';
import { existingFlag } from '../existing-flag.ts';
import { reportFinishedFiles } from '../finished-files.ts';
import { addExportFlags, choice, exportOptionsOf, parseNumber, type ExportFlags } from '../flags.ts';
import type { RunContext } from '../run-context.ts';
import { percent, print, printJson, resultLines, table, withProgress } from '../terminal.ts';

export function addSplit(program: Command, run: RunContext): void {
  const { minGap, sensitivity } = SPLIT_DEFAULTS;
  const fields = table(Object.entries(NAME_FIELDS).map(([field, meaning]) => [`  {${field}}`, meaning]));
  const command = program
    .command('split')
    .description('write a file for each track, region, channel, sound or onset')
    .argument('<file>')
    .argument('<out-folder>')
    .addOption(
      choice('--by <what>', 'where to split; by default at tracks, regions or chapters, or else markers', SPLIT_MODES),
    )
    .option('--name <pattern>', "the files' names, such as {source}-{number}-{marker}")
    .option(
      '--min-gap <length>',
      `the shortest silence (${minGap.silences}), or distance between onsets (${minGap.onsets})`,
    )
    .option('--sensitivity <n>', `for onsets, from 0 to 100; by default ${sensitivity}`, parseNumber)
    .addHelpText('after', `\nFields of a name:\n${fields.join('\n')}`);
  addExportFlags(command)
    .addOption(existingFlag())
    .option('--force', 'the same as --existing overwrite')
    .action(async (input: string, outputFolder: string, flags: ExportFlags & SplitOptions & { force?: boolean }) => {
      const request = { ...flags, input, outputFolder, options: exportOptionsOf(flags) };
      await reportFinishedFiles(
        run,
        (onFile) =>
          withProgress(percent, (onProgress) => splitFile(request, { signal: run.signal, onProgress, onFile })),
        (files, cancelled) => (flags.json ? printJson({ files, cancelled }) : print(files.flatMap(resultLines))),
      );
    });
}
