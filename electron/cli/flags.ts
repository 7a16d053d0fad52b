// The flags that several commands share.
import { InvalidArgumentError, Option, type Command } from 'commander';
import { CONTAINER_TABLE } from '../../shared/formats/capabilities.ts';
import { CONTAINERS, ENCODINGS, type Container } from '../../shared/model/audio.ts';
import { METADATA_MODES, type ExportOptions } from '../../shared/model/export.ts';

export function parseNumber(text: string): number {
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) return Number(text);
  throw new InvalidArgumentError('It is not a number.');
}

/** `START..END`, of which either may be left out. */
export function parseRange(text: string): { start?: string; end?: string } {
  const parts = text.split('..');
  if (parts.length !== 2) throw new InvalidArgumentError('Give START..END, such as 48000..96000 or 1.5s..1:02.');
  return { start: parts[0] || undefined, end: parts[1] || undefined };
}

/** A choice in any letter case. */
export function choice(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices).argParser((text) => {
    if (choices.includes(text.toLowerCase())) return text.toLowerCase();
    throw new InvalidArgumentError(`Choose from ${choices.join(', ')}.`);
  });
}

export const textEncodingFlag = (): Option =>
  new Option('--text-encoding <name>', 'the encoding of text that is not UTF-8, such as shift_jis');

export interface ExportFlags extends Omit<ExportOptions, 'to'> {
  to?: Container | 'same';
  dryRun?: boolean;
  json?: boolean;
}

export function addExportFlags(command: Command, { needsTo = false } = {}): Command {
  const encodings = CONTAINERS.map((id) => `  ${id.padEnd(5)} ${CONTAINER_TABLE[id].encodings.join(' ')}`);
  return command
    .addOption(choice('--to <format>', 'the container', [...CONTAINERS, 'same']).makeOptionMandatory(needsTo))
    .addOption(choice('--encoding <id>', 'the encoding; by default it stays', ENCODINGS))
    .option('--little-endian', 'write AIFF-C as sowt')
    .option('--rate <hz>', 'resample', parseNumber)
    .option('--set-rate <hz>', 'change the stated rate and leave the samples alone', parseNumber)
    .option('--channels <n>', 'mix down to, or copy up from, mono', parseNumber)
    .option('--trim <start..end>', 'keep this part: frames, seconds (1.5s) or times (1:02.500)', parseRange)
    .option('--normalize <dbfs>', 'bring the peak to this level, such as -1', parseNumber)
    .option('--no-dither', 'add no dither where bits are lost at 16 or fewer')
    .addOption(
      choice('--metadata <mode>', 'what to keep; standard leaves out the carrier and vendor chunks', METADATA_MODES),
    )
    .option('--strict', 'fail, writing nothing, on any change or drop that was not asked for')
    .addOption(textEncodingFlag())
    .option('--dry-run', 'report what would happen, and write nothing')
    .option('--json', 'print the result as JSON')
    .addHelpText('after', `\nEncodings that each container holds:\n${encodings.join('\n')}`);
}

export const exportOptionsOf = ({ to, ...flags }: ExportFlags): ExportOptions => ({
  ...flags,
  to: to === 'same' ? undefined : to,
});
