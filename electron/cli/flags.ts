// The flags that several commands share.
import { InvalidArgumentError, Option, type Command } from 'commander';
import { EarmarkError } from '../../shared/errors.ts';
import { checkSteps } from '../../shared/export/options.ts';
import { CONTAINER_TABLE, containerOfPath, sharesChunks } from '../../shared/formats/capabilities.ts';
import { CONTAINERS, LOSSLESS_CONTAINERS, type Container } from '../../shared/model/audio.ts';
import { EXPORT_OPTIONS, OPTION_ROWS, type ExportOptions, type OptionRow } from '../../shared/model/export-options.ts';
import { oneOf, parseDecimal, RANGE } from '../../shared/model/option-values.ts';

/** A parser whose refusals commander reports, with the flag's name in front. */
function argumentParser<Value>(
  parse: (text: string, earlier: Value | undefined) => Value,
): (text: string, earlier?: Value) => Value {
  return (text, earlier) => {
    try {
      return parse(text, earlier);
    } catch (error) {
      throw new InvalidArgumentError(EarmarkError.from(error).message);
    }
  };
}

export const parseNumber = argumentParser(parseDecimal);

/** `START..END`, of which either may be left out. */
export const parseRange = argumentParser(RANGE.parse);

function flagOf<Value>({ flag, help, choices, parse }: OptionRow<Value>): Option {
  const option = new Option(flag, help);
  if (choices) option.choices(choices);
  // Its flag names one step, and its value is the list of them.
  if (option.name() === 'step') option.attributeName = () => 'steps';
  return parse ? option.argParser(argumentParser(parse)) : option;
}

/** A choice in any letter case. */
export const choice = (flag: string, help: string, choices: readonly string[]): Option =>
  flagOf({ ...oneOf('choice', choices), flag, help });

export const textEncodingFlag = (): Option => flagOf(EXPORT_OPTIONS.textEncoding);

export interface ExportFlags extends Omit<ExportOptions, 'to'> {
  to?: Container | 'same';
  dryRun?: boolean;
  json?: boolean;
}

/** A flag for each export option. */
export function addOptionFlags(command: Command): Command {
  const encodings = LOSSLESS_CONTAINERS.map((id) => `  ${id.padEnd(5)} ${CONTAINER_TABLE[id].encodings.join(' ')}`);
  const { flag, help } = EXPORT_OPTIONS.to;
  command.addOption(choice(flag, help, [...CONTAINERS, 'same']));
  for (const [key, row] of OPTION_ROWS) if (key !== 'to') command.addOption(flagOf(row));
  return command
    .hook('preAction', () => checkSteps(command.opts<ExportFlags>()))
    .addHelpText('after', `\nEncodings that each container holds:\n${encodings.join('\n')}`);
}

/** Gives the preset's options to the flags that were left out. An output's extension also goes before its format. */
async function applyPreset(command: Command): Promise<void> {
  const { preset: name, output } = command.opts<{ preset?: string; output?: string }>();
  if (name === undefined) return;
  const { findPreset } = await import('../jobs/presets.ts');
  const { options } = findPreset(name);
  const outputName = output ?? command.args[command.registeredArguments.findIndex((each) => each.name() === 'out')];
  const named = containerOfPath(outputName ?? '');
  if (named && options.to && !sharesChunks(named, options.to)) delete options.to;
  const isGiven = (key: string): boolean => command.getOptionValueSource(key) === 'cli';
  // Each of the two ways to set the level takes the other's place.
  if (isGiven('normalize')) options.loudness = options.truePeak = undefined;
  if (isGiven('loudness')) options.normalize = undefined;
  // The steps that are given follow the preset's.
  if (isGiven('steps')) command.opts<ExportFlags>().steps?.unshift(...(options.steps ?? []));
  for (const [key, value] of Object.entries(options))
    if (!isGiven(key)) command.setOptionValueWithSource(key, value, 'config');
}

export function addExportFlags(command: Command, { needsTo = false } = {}): Command {
  const to = addOptionFlags(command).options.find((option) => option.name() === 'to');
  to?.makeOptionMandatory(needsTo);
  for (const flag of ['preset', 'for']) command.on(`option:${flag}`, () => to?.makeOptionMandatory(false));
  return command
    .option('--preset <name>', 'start from the options that "earmark presets" or the editor saved under this name')
    .option('--dry-run', 'report what would happen, and write nothing')
    .option('--json', 'print the result as JSON')
    .hook('preAction', applyPreset);
}

/** The export options among a command's flags. */
export function exportOptionsOf(flags: ExportFlags): ExportOptions {
  // Commander sets the value of a `--no-` switch to true where it is not given.
  const given = OPTION_ROWS.flatMap(([key, { flag }]) =>
    flags[key] === undefined || (flags[key] === true && flag.startsWith('--no-')) ? [] : [[key, flags[key]]],
  );
  return { ...(Object.fromEntries(given) as ExportOptions), to: flags.to === 'same' ? undefined : flags.to };
}
