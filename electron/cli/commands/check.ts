import type { Command } from 'commander';
import { TARGET_NAMES, TARGETS, type TargetName } from '../../../shared/model/targets.ts';
import { checkFiles, type CheckResult } from '../../jobs/measuring/check.ts';
import { choice } from '../flags.ts';
import { addManyFilesFlags, printEachFile, type ManyFilesFlags } from '../many-files.ts';
import type { RunContext } from '../run-context.ts';
import { EXIT, table } from '../terminal.ts';

const resultLines = ({ path, target, met, limits }: CheckResult): string[] => [
  `${path}: ${met ? 'ready' : 'NOT ready'} for ${TARGETS[target].label}`,
  ...table(limits.map((limit) => [limit.met ? '  ok' : '  MISSED', limit.name, limit.found, `(${limit.wanted})`])),
];

export function addCheck(program: Command, run: RunContext): void {
  addManyFilesFlags(program.command('check'))
    .description('check files against the limits of a service or a game engine; a miss gives exit status 1')
    .addOption(choice('--for <target>', 'the service or the engine', TARGET_NAMES).makeOptionMandatory())
    .action(async (paths: string[], flags: ManyFilesFlags & { for: TargetName }) => {
      const { files } = await printEachFile(run, flags.json, resultLines, (control) =>
        checkFiles({ paths, for: flags.for, jobs: flags.jobs }, control),
      );
      if (files.some((file) => 'met' in file && !file.met)) run.status = EXIT.failed;
    });
}
