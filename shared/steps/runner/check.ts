// Checks a step against its row.
import { demand, EarmarkError } from '../../errors.ts';
import { toStep, type Step } from '../../model/step.ts';
import type { StepKind } from '../kind.ts';
import { channelList, toggle, type ParamScope } from '../params.ts';
import { kindOf } from '../table.ts';
import { readRange } from './positions.ts';

export const CHANNELS = channelList({ label: 'Channels' });
const OFF = toggle({ label: 'Off' });

/** The keys that a step takes, besides its value. */
export const keysOf = ({ params, range, channels }: StepKind): string[] => [
  ...Object.keys(params).filter((key) => key !== 'value'),
  ...(range === 'no' ? [] : ['range']),
  ...(channels === 'no' ? [] : ['channels']),
];

/** Runs `work`, and puts the step's name and the key in front of a refusal. */
function naming<T>(step: string, key: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof EarmarkError)) throw error;
    throw new EarmarkError(error.code, `${step}${key === 'value' ? '' : ` ${key}`}: ${error.message}`);
  }
}

/** The step with each value in its own type. It throws `usage` for what is wrong whatever file it is used on. */
export function checkStep(given: Step | string): Step {
  const { step: name, ...values } = toStep(given);
  const kind = kindOf(name);
  const keys = keysOf(kind);
  const step: Step = { step: name };
  for (const [key, value] of Object.entries(values)) {
    if (value === undefined || value === null) continue;
    demand(key !== 'value' || 'value' in kind.params, `${name} takes no value, but was given "${String(value)}"`);
    demand(
      ['value', 'off', ...keys].includes(key),
      `${name} has no key "${key}"; it takes ${keys.join(', ') || 'none'}`,
    );
    step[key] = naming(name, key, () => {
      if (key === 'range') return Array.isArray(value) ? value.map(readRange) : readRange(value);
      return (key === 'off' ? OFF : key === 'channels' ? CHANNELS : kind.params[key]).read(value);
    });
  }
  for (const [key, { required, label }] of Object.entries(kind.params))
    demand(!required || key in step, `${name} needs its ${label.toLowerCase()}${key === 'value' ? '' : ` (${key}=)`}`);
  demand(!kind.range || kind.range === 'no' || 'range' in step, `${name} needs a range, such as range=1s..2s`);
  return step;
}

/** What a checked step's functions get: its values with their defaults, in frames and channels of the audio. */
export function resolveParams(step: Step, scope: ParamScope): Record<string, unknown> {
  const resolved = Object.entries(kindOf(step.step).params).map(([key, param]) => {
    const value = step[key] ?? (param.default === undefined ? undefined : param.read(param.default));
    return [key, value === undefined ? undefined : param.resolve(value as never, scope)] as const;
  });
  return Object.fromEntries(resolved);
}
