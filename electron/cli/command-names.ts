export const COMMAND_NAMES = ['info', 'chunks', 'convert', 'batch', 'split', 'markers', 'set', 'help'] as const;

const QUESTIONS = ['--help', '-h', '--version', '-V'];

/** Whether the arguments ask for a command, not for the editor. Chromium's own switches may come first. */
export function isCommandCall(args: string[]): boolean {
  const firstWord = args.find((arg) => !arg.startsWith('-'));
  return COMMAND_NAMES.some((name) => name === firstWord) || args.some((arg) => QUESTIONS.includes(arg));
}
