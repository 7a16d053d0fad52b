import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { EarmarkError } from '../../shared/errors.ts';
import { useBlockingCalls } from '../files/descriptor.ts';
import { demandWholeWrites } from '../files/standard-streams.ts';
import { fileError, systemCode } from '../files/system-errors.ts';
import { COMMANDS } from './command-table.ts';
import { refuseFlagsTakenByNpm } from './npm-flags.ts';
import type { RunContext } from './run-context.ts';
import { complain, complainOnce, EXIT, printableLines } from './terminal.ts';

/** Expands the wildcards in each argument that takes many files, such as `<file...>`. */
async function expandFileArguments(command: Command): Promise<void> {
  const { expandWildcards } = await import('../files/wildcards.ts');
  for (const [index, argument] of command.registeredArguments.entries()) {
    if (!argument.variadic || !/file|folder/.test(argument.name())) continue;
    const patterns = command.processedArgs[index] as string[];
    command.processedArgs[index] = (await Promise.all(patterns.map(expandWildcards))).flat();
  }
}

async function createProgram([firstWord]: string[], run: RunContext): Promise<Command> {
  const program = new Command('earmark')
    .description('Edits and converts audio files, and keeps their markers, loops and comments.')
    .usage('[FILE...]          open the editor\n       earmark COMMAND [options]')
    .version(version)
    .configureOutput({ outputError: (message, write) => write(printableLines(message.replace(/^error/, 'earmark'))) })
    .hook('preAction', (_, command) => refuseFlagsTakenByNpm(command))
    .exitOverride();
  if (process.platform === 'win32') program.hook('preAction', (_, command) => expandFileArguments(command));
  if (firstWord === '--version' || firstWord === '-V') return program;
  const needed = Object.hasOwn(COMMANDS, firstWord) ? [COMMANDS[firstWord]] : Object.values(COMMANDS);
  for (const load of needed) (await load())(program, run);
  return program;
}

/** Gives a function that waits for all that was printed, and says whether it arrived. */
function watchOutput(): () => Promise<boolean> {
  let failure: unknown;
  demandWholeWrites('stdout');
  demandWholeWrites('stderr');
  process.stdout.on('error', (error) => (failure ??= error));
  return async () => {
    const lastFailure = await new Promise((resolve) => process.stdout.write('', resolve));
    // A failed write tells its listeners a tick later.
    await new Promise((resolve) => process.nextTick(resolve));
    failure ??= lastFailure;
    // A reader such as `head` may stop listening before we stop printing.
    if (!failure || systemCode(failure) === 'EPIPE') return true;
    complainOnce(fileError(failure, 'standard output').message);
    return false;
  };
}

/** Runs one command, and gives its exit status. */
export async function runCommand(args: string[]): Promise<number> {
  const interruption = new AbortController();
  const run: RunContext = { signal: interruption.signal, status: EXIT.done };
  // The first signal lets the job clean up; a second one ends the process at once.
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(name, () => interruption.abort());
  const outputArrived = watchOutput();
  useBlockingCalls();
  try {
    await (await createProgram(args, run)).parseAsync(args, { from: 'user' });
  } catch (thrown) {
    if (thrown instanceof CommanderError) run.status = thrown.exitCode === 0 ? EXIT.done : EXIT.usage;
    else {
      const error = EarmarkError.from(thrown);
      complain(error.message);
      run.status = error.code === 'usage' ? EXIT.usage : EXIT.failed;
    }
  }
  if (!(await outputArrived())) run.status ||= EXIT.failed;
  return run.signal.aborted ? EXIT.interrupted : run.status;
}
