// Writes the table of steps into the manual. A test keeps the two alike.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import { listSteps, type StepDescription } from '../shared/steps/describe.ts';

export const STEPS_PAGE = fileURLToPath(new URL('../docs/editing.md', import.meta.url));

function row({ name, help, params }: StepDescription): string {
  const value = params.find(({ key }) => key === 'value');
  const keys = params.filter((param) => param !== value).map(({ key }) => `\`${key}\``);
  const call = value ? `${name} ${(value.unit ?? value.label).toUpperCase().replaceAll(' ', '_')}` : name;
  return `| \`${call}\` | ${help} | ${keys.join(', ')} |`;
}

export async function pageWithSteps(): Promise<string> {
  const table = ['| step | what it does | keys |', '| - | - | - |', ...listSteps().map(row), ''].join('\n');
  const page = readFileSync(STEPS_PAGE, 'utf8').replace(
    /^\| step +\| what it does +\| keys.*\n(\|.*\n)*/m,
    () => table,
  );
  return format(page, { ...(await resolveConfig(STEPS_PAGE)), filepath: STEPS_PAGE });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(STEPS_PAGE, await pageWithSteps());
