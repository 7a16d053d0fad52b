import type { Command } from 'commander';
import {
  describeStep,
  listSteps,
  paramDefault,
  paramSummary,
  paramValues,
  type StepDescription,
} from '../../../shared/steps/describe.ts';
import { print, printJson, table } from '../terminal.ts';

function details({ name, help, params, range, channels }: StepDescription): string[] {
  const rows = params.map((param) => [
    `  ${param.key === 'value' ? 'VALUE' : `${param.key}=`}`,
    param.label,
    `${paramValues(param)}${param.min === undefined || param.choices ? '' : `, from ${param.min} to ${param.max}`}`,
    param.required ? 'required' : `by default ${paramDefault(param)}`,
  ]);
  if (range !== 'no')
    rows.push([
      '  range=',
      'Range',
      'START..END, loop, or a region’s name',
      range === 'required' ? range : 'by default all',
    ]);
  if (channels) rows.push(['  channels=', 'Channels', 'numbers or track names: 1,2', 'by default all']);
  return [`${name}: ${help}`, ...table(rows)];
}

function overview(steps: readonly StepDescription[]): string[] {
  const width = Math.max(...steps.map(({ name }) => name.length)) + 4;
  return steps.flatMap((step, index) => [
    ...(step.group === steps[index - 1]?.group ? [] : [`${step.group}:`]),
    `  ${step.name}`.padEnd(width) + step.help,
    ...(step.params.length > 0 ? [' '.repeat(width + 2) + paramSummary(step)] : []),
  ]);
}

export function addSteps(program: Command): void {
  program
    .command('steps')
    .description('list the steps that --step takes, with their keys, units and defaults')
    .argument('[name]', 'describe only this step, with its limits')
    .option('--json', 'print them as JSON')
    .action((name: string | undefined, { json }: { json?: boolean }) => {
      const steps = name === undefined ? listSteps() : [describeStep(name.toLowerCase())];
      if (json) printJson({ steps });
      else if (name !== undefined) print(details(steps[0]));
      else
        print([
          ...overview(steps),
          '',
          "Use one as --step 'NAME [VALUE] [KEY=VALUE...]'. Most also take range= and channels=.",
        ]);
    });
}
