// A step as plain data, and as text: `highpass 80 slope=12 range=1s..2s`. What each step takes is in steps/table.ts.
import * as z from 'zod/mini';
import { demand } from '../errors.ts';
import { isRange, printRange, type OptionValue, type PositionRange } from './option-values.ts';

/** A range, its text, `loop`, or the name of a region. */
export type StepRange = PositionRange | string;

/** Any value may also be given as its text. */
export interface Step {
  /** Its name in the table of steps. */
  step: string;
  /** The value that follows the name. */
  value?: unknown;
  /** By default, all of the audio. */
  range?: StepRange | StepRange[];
  /** Numbers from 1, or track names. By default, all. */
  channels?: (number | string)[] | string;
  /** A step that is switched off stays in its chain, and does nothing. */
  off?: boolean;
  [key: string]: unknown;
}

const WORD = /(?:([a-z][a-z-]*)=)?(?:"((?:[^"]|"")*)"(?!\S)|'((?:[^']|'')*)'(?!\S)|(\S*))(?:\s+|$)/giy;

/** Reads the syntax alone, so every value stays text. A word with no key continues the value before it. */
export function parseStep(text: string): Step {
  const [, name, rest] = /^\s*(\S*)\s*(.*?)\s*$/s.exec(text) ?? [];
  demand(name !== '', 'a step starts with its name, as in "highpass 80"; "earmark steps" lists them');
  const entries: [key: string, value: string][] = [];
  for (const [whole, key, doubled, single, bare] of rest.matchAll(WORD)) {
    const word = doubled?.replaceAll('""', '"') ?? single?.replaceAll("''", "'") ?? bare;
    const last = entries.at(-1);
    if (whole === '') break;
    if (key === undefined && last) last[1] += ` ${word}`;
    else entries.push([key?.toLowerCase() ?? 'value', word]);
  }
  const step: Step = { step: name.toLowerCase() };
  const ranges = entries.flatMap(([key, value]) => (key === 'range' ? value : []));
  for (const [key, value] of entries) {
    demand(key === 'range' || !Object.hasOwn(step, key), `the step "${text}" gives ${key} twice`);
    step[key] = key === 'range' && ranges.length > 1 ? ranges : value;
  }
  return step;
}

export function toStep(step: Step | string): Step {
  if (typeof step === 'string') return parseStep(step);
  demand(
    typeof step?.step === 'string',
    `give a step as text or as an object, such as { step: 'highpass', value: 80 }`,
  );
  return step;
}

function printValue(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  const text = isRange(value) ? printRange(value as PositionRange) : String(value);
  return /^[^\s"'=][^\s=]*$/.test(text) ? text : `"${text.replaceAll('"', '""')}"`;
}

/** The text that `parseStep` reads back. */
export function printStep({ step, value, range = [], ...keys }: Step): string {
  const entries = [...Object.entries(keys), ...[range].flat().map((each) => ['range', each] as const)];
  const isShown = ([key, given]: readonly [string, unknown]): boolean =>
    given !== undefined && (key !== 'off' || !!given);
  const words = entries.filter(isShown).map(([key, given]) => `${key}=${printValue(given)}`);
  return [step, ...(value === undefined ? [] : [printValue(value)]), ...words].join(' ');
}

/** The option `steps`. Their names and values are checked by the table, which is loaded only where there are any. */
export const STEP_LIST: OptionValue<(Step | string)[]> = {
  schema: () => z.array(z.union([z.string(), z.looseObject({ step: z.string() })])),
  parse: (text, earlier = []) => [...earlier, parseStep(text)],
  print: (steps) => steps.map(toStep).map(printStep),
  check(steps, flag) {
    demand(Array.isArray(steps), `${flag} takes a list`);
    steps.forEach(toStep);
  },
};
