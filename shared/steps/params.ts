// The kinds of parameter that a step can have. One declaration gives its parser, its limits, its help and its field.
import { demand } from '../errors.ts';
import type { Band } from '../model/metadata.ts';
import { CHANNEL_LIST, oneOf, POSITION, type Position } from '../model/option-values.ts';
import { parsePosition } from '../model/position.ts';
import { movePoint, moveRange, type FrameRange, type TimeMap } from '../model/time-map.ts';
import { channelIndex, namedRanges, readRange, type Timeline } from './runner/positions.ts';

/** What turns a value as it was given into frames and channels of the audio as it stands. */
export interface ParamScope {
  /** The audio that positions count in, but with the present channels and track names. */
  timeline: Timeline;
  /** From the timeline to the audio as it stands. */
  timeMap: TimeMap;
}

/** All that help and forms know of a parameter. Plain data. */
export interface ParamFacts {
  type:
    'number' | 'length' | 'position' | 'range' | 'band' | 'choice' | 'switch' | 'channels' | 'file' | 'points' | 'text';
  label: string;
  /** What leaving it out means, where it has no default: `found from the noise`. */
  otherwise?: string;
  /** As it would be typed. With `required`, it is only what a form starts from. */
  default?: number | string | boolean;
  required?: boolean;
  unit?: string;
  min?: number;
  max?: number;
  /** Whether a slider should move by ratios, as for a frequency. */
  logarithmic?: boolean;
  choices?: readonly (string | number)[];
}

export interface Param<Value = unknown> extends ParamFacts {
  /** Takes a value or its text, and gives it as a `Step` holds it. Throws if it is wrong for any file. */
  read(given: unknown): unknown;
  /** Takes what `read` gave. */
  resolve(read: never, scope: ParamScope): Value;
}

export type ParamTable = Record<string, Param>;
export type ParamValues<Params extends ParamTable> = {
  [Key in keyof Params]: Params[Key] extends Param<infer Value> ? Value : never;
};

type Spec = Omit<ParamFacts, 'type'>;
/** A parameter with no default may be left out. */
type Declared<Value, Given> = Param<
  Given extends { default: unknown } | { required: true } ? Value : Value | undefined
>;

/** Declares a kind of parameter. Without `resolve`, a step gets the value that was read. */
export const paramType =
  <Read, Value = Read>(
    type: ParamFacts['type'],
    read: (given: unknown, spec: Spec) => Read,
    resolve?: (read: Read, scope: ParamScope) => Value,
  ) =>
  <const Given extends Spec>(spec: Given): Declared<Value, Given> =>
    ({ ...spec, type, read: (given) => read(given, spec), resolve: resolve ?? ((value) => value) }) as Declared<
      Value,
      Given
    >;

/** What may follow a number of each unit, with the factor that it stands for. */
const SUFFIXES: Record<string, Record<string, number>> = {
  Hz: { k: 1000, khz: 1000 },
  ms: { s: 1000 },
  dBFS: { db: 1 },
  dBTP: { db: 1 },
  '': { x: 1, '%': 0.01, ':1': 1 },
};

function readNumber(given: unknown, { unit = '', min = -Infinity, max = Infinity, choices }: Spec): number {
  const text = String(given).trim().replace('−', '-');
  const [, digits, suffix = ''] = /^([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*(.*)$/.exec(text.toLowerCase()) ?? [];
  const value = Number(digits) * (['', unit.toLowerCase()].includes(suffix) ? 1 : SUFFIXES[unit]?.[suffix]);
  demand(Number.isFinite(value), `"${text}" is no number${unit && ` of ${unit}`}`);
  demand(!choices || choices.includes(value), `${text} is none of ${choices?.join(', ')}`);
  demand(value >= min && value <= max, `${text} is not from ${min} to ${max}${unit && ` ${unit}`}`);
  return value;
}

/** With or without its `unit`. `choices` allows only those numbers. */
export const number = paramType('number', readNumber);

function readPosition(given: unknown): Position {
  POSITION.check?.(given as Position, '');
  return given as Position;
}

/** Frames, or a time such as `0.5s`. A step gets frames. */
export const length = paramType('length', readPosition, (given, { timeline }) =>
  parsePosition(given, timeline.sampleRate),
);

/** A step gets the frame where the position is now, or null if its audio is removed. `end` is the present end. */
export const position = paramType(
  'position',
  (given) => (given === 'end' ? given : readPosition(given)),
  (given, { timeline, timeMap }) => {
    if (given === 'end') return timeMap.frames;
    const frame = parsePosition(given, timeline.sampleRate);
    demand(frame <= timeline.frames, `${given} is outside the audio, which has ${timeline.frames} frames`);
    return movePoint(timeMap, frame);
  },
);

/** As `range=`. A step gets the frames where it is now, or null if its audio is removed. */
export const range = paramType('range', readRange, (given, { timeline, timeMap }): FrameRange | null =>
  moveRange(timeMap, namedRanges(timeline, given, 'use')[0]),
);

function bandEnds(read: string): Band {
  const [low, high] = read.split('..').map(Number);
  return { low, high };
}

/** `LOW..HIGH`, each within the limits. */
export const band = paramType(
  'band',
  (given, spec) => {
    const ends = String(given).split('..');
    demand(ends.length === 2, `"${String(given)}" is not LOW..HIGH`);
    const [low, high] = [readNumber(ends[0] || spec.min, spec), readNumber(ends[1] || spec.max, spec)];
    demand(low < high, `${String(given)} does not rise`);
    return `${low}..${high}`;
  },
  bandEnds,
);

/** A band as it is typed for a marker. An end that is left out is 0, or half the rate. */
export function parseBand(text: string, sampleRate: number): Band {
  const param = band({ label: 'Band', unit: 'Hz', min: 0, max: sampleRate / 2 });
  return bandEnds(param.read(text) as string);
}

export function choice<const Given extends Spec & { choices: readonly string[] }>(
  spec: Given,
): Declared<Given['choices'][number], Given> {
  const { parse } = oneOf(spec.label, spec.choices);
  return paramType('choice', (given) => parse?.(String(given), undefined) as Given['choices'][number])(spec);
}

export const toggle = paramType('switch', (given) => {
  demand(/^(yes|no|true|false|on|off|1|0)$/i.test(String(given)), `"${String(given)}" is neither yes nor no`);
  return /^(yes|true|on|1)$/i.test(String(given));
});

/** Numbers from 1, or track names. A step gets indexes from 0. */
export const channelList = paramType<(number | string)[], number[]>(
  'channels',
  (given): (number | string)[] => {
    const channels = Array.isArray(given) ? (given as (number | string)[]) : CHANNEL_LIST.parse?.(String(given), []);
    CHANNEL_LIST.check?.(channels ?? [], 'it');
    return channels ?? [];
  },
  (channels, { timeline }): number[] => channels.map((channel) => channelIndex(timeline, channel)),
);

/** What `StepContext.open` takes. */
export const file = paramType('file', (given) => {
  demand(typeof given === 'string' && given !== '', 'it takes the name of a file');
  return given;
});
