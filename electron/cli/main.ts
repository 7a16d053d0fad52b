#!/usr/bin/env node
import { existsSync } from 'node:fs';
import { EarmarkError } from '../../shared/errors.ts';
import { isCommandCall } from './command-table.ts';
import { runCommand } from './program.ts';
import { complain, EXIT } from './terminal.ts';

/** A flag, or a bare word that names no file, is a mistyped command rather than something to open. */
const isMistyped = (arg: string): boolean => !existsSync(arg) && /^(-.*|[a-z]+)$/i.test(arg);

async function main(args: string[]): Promise<number> {
  if (isCommandCall(args) || args.some(isMistyped)) return runCommand(args);
  try {
    return await (await import('./launch-editor.ts')).launchEditor(args);
  } catch (error) {
    complain(EarmarkError.from(error).message);
    return EXIT.failed;
  }
}

void main(process.argv.slice(2)).then((status) => (process.exitCode ||= status));
