import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { EarmarkError } from '../../shared/errors.ts';
import { useBlockingCalls } from '../files/descriptor.ts';
import { systemCode } from '../files/system-errors.ts';
import { addBatch } from './commands/batch.ts';
import { addChunks } from './commands/chunks.ts';
import { addConvert } from './commands/convert.ts';
import { addInfo } from './commands/info.ts';
import { addMarkersCommands } from './commands/markers.ts';
import { addSet } from './commands/set.ts';
import { addSplit } from './commands/split.ts';
import type { RunContext } from './run-context.ts';
import { complain, EXIT } from './terminal.ts';

function createProgram(run: RunContext): Command {
  const program = new Command('earmark')
    .description('Edits and converts AIFF, AU and WAV files, and keeps their markers, loops and comments.')
    .usage('[FILE...]          open the editor\n       earmark COMMAND [options]')
    .version(version)
    .configureOutput({ outputError: (message, write) => write(message.replace(/^error/, 'earmark')) })
    .exitOverride();
  for (const add of [addInfo, addChunks, addConvert, addBatch, addSplit, addMarkersCommands, addSet]) add(program, run);
  return program;
}

/** Runs one command, and gives its exit status. */
export async function runCommand(args: string[]): Promise<number> {
  const interruption = new AbortController();
  const run: RunContext = { signal: interruption.signal, status: EXIT.done };
  // The first signal lets the job clean up; a second one ends the process at once.
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(name, () => interruption.abort());
  // A reader such as `head` may stop listening before we stop printing.
  process.stdout.on('error', (error) => {
    if (systemCode(error) === 'EPIPE') return;
    complain(`standard output: ${EarmarkError.from(error).message}`);
    process.exitCode = run.status = EXIT.failed;
  });
  useBlockingCalls();
  try {
    await createProgram(run).parseAsync(args, { from: 'user' });
  } catch (thrown) {
    if (thrown instanceof CommanderError) return thrown.exitCode === 0 ? EXIT.done : EXIT.usage;
    const error = EarmarkError.from(thrown);
    complain(error.message);
    run.status = error.code === 'usage' ? EXIT.usage : EXIT.failed;
  }
  return run.signal.aborted ? EXIT.interrupted : run.status;
}
