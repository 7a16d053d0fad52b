import type { Command } from 'commander';
import { joinTo } from '../../jobs/join.ts';
import { addExportFlags } from '../flags.ts';
import { writeOneOutput, type OutputFlags } from '../one-output.ts';
import type { RunContext } from '../run-context.ts';

export function addJoin(program: Command, run: RunContext): void {
  const command = program
    .command('join')
    .description('join files into one, with all their markers')
    .argument('<file-or-folder...>')
    .requiredOption('-o, --output <out>', 'the file to write; - is a pipe')
    .option('--as-channels', 'put the files side by side as channels, not one after another')
    .option('--chapters', 'start a chapter with each file; the default for a folder and for an M4B')
    .option('--no-chapters', 'add no chapters');
  addExportFlags(command)
    .option('--force', 'replace the output if it exists')
    .action((inputs: string[], flags: OutputFlags & { output: string; asChannels?: boolean; chapters?: boolean }) =>
      writeOneOutput(inputs[0], flags.output, flags, run, (destination, request, control) =>
        joinTo(destination, { ...request, inputs, asChannels: flags.asChannels, chapters: flags.chapters }, control),
      ),
    );
}
