import type { Command } from 'commander';
import type { RunContext } from './run-context.ts';

type AddCommand = (program: Command, run: RunContext) => void;

/** Every command, in the order of the help. Only the one that is called is loaded, so that it starts quickly. */
export const COMMANDS: Readonly<Record<string, () => Promise<AddCommand>>> = {
  info: async () => (await import('./commands/info.ts')).addInfo,
  chunks: async () => (await import('./commands/chunks.ts')).addChunks,
  convert: async () => (await import('./commands/convert.ts')).addConvert,
  batch: async () => (await import('./commands/batch.ts')).addBatch,
  split: async () => (await import('./commands/split.ts')).addSplit,
  join: async () => (await import('./commands/join.ts')).addJoin,
  steps: async () => (await import('./commands/steps.ts')).addSteps,
  markers: async () => (await import('./commands/markers.ts')).addMarkersCommands,
  set: async () => (await import('./commands/set.ts')).addSet,
  analyze: async () => (await import('./commands/analyze.ts')).addAnalyze,
  check: async () => (await import('./commands/check.ts')).addCheck,
  loops: async () => (await import('./commands/loops.ts')).addLoopsCommands,
  instrument: async () => (await import('./commands/instrument.ts')).addInstrument,
  checksum: async () => (await import('./commands/checksum.ts')).addChecksumCommands,
  table: async () => (await import('./commands/table.ts')).addTableCommands,
  presets: async () => (await import('./commands/presets.ts')).addPresetsCommands,
};

const QUESTIONS = ['--help', '-h', '--version', '-V'];

/** Whether the arguments ask for a command, not for the editor. Chromium's own switches may come first. */
export function isCommandCall(args: string[]): boolean {
  const firstWord = args.find((arg) => !arg.startsWith('-')) ?? '';
  return Object.hasOwn(COMMANDS, firstWord) || firstWord === 'help' || args.some((arg) => QUESTIONS.includes(arg));
}
