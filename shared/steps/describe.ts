// The table of steps in words, for `earmark steps` and the manual.
import type { StepGroup } from './kind.ts';
import type { ParamFacts } from './params.ts';
import { kindOf, STEPS } from './table.ts';

export interface StepDescription {
  name: string;
  label: string;
  help: string;
  group: StepGroup;
  /** The one whose key is `value` follows the step's name with no key. */
  params: (ParamFacts & { key: string })[];
  range: 'optional' | 'required' | 'no';
  channels: boolean;
}

export function describeStep(name: string): StepDescription {
  const { label, help, group, params, range = 'optional', channels } = kindOf(name);
  return {
    name,
    label,
    help,
    group,
    // eslint-disable-next-line @typescript-eslint/no-unused-vars -- The functions are left out.
    params: Object.entries(params).map(([key, { read, resolve, ...facts }]) => ({ key, ...facts })),
    range: range === 'kept' ? 'required' : range,
    channels: channels !== 'no',
  };
}

/** Every step, with its keys, units, limits and defaults. */
export const listSteps = (): StepDescription[] => Object.keys(STEPS).map(describeStep);

/** What a parameter takes: `Hz`, `length` or `mono or stereo`. */
export function paramValues({ type, unit, choices }: ParamFacts): string {
  if (choices) return `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}${unit ? ` ${unit}` : ''}`;
  if (type === 'switch') return 'yes or no';
  return type === 'band' ? `LOW..HIGH ${unit}` : (unit ?? type);
}

export function paramDefault({ required, default: given, otherwise }: ParamFacts): string {
  if (required) return 'required';
  return typeof given === 'boolean' ? (given ? 'yes' : 'no') : String(given ?? otherwise ?? 'none');
}

/** Such as `Hz (80), slope= dB (24)`. */
export const paramSummary = ({ params }: StepDescription): string =>
  params
    .map((param) => `${param.key === 'value' ? '' : `${param.key}=`}${paramValues(param)} (${paramDefault(param)})`)
    .join('; ');
