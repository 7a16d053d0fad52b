// The kinds of value that an option can have: how each is typed on a command line, printed, and checked.
import * as z from 'zod/mini';
import { checkChoice, demand } from '../errors.ts';
import { checkLimit } from '../limits.ts';
import { parsePosition } from './position.ts';

/** Frames, or text such as `1.5s` or `1:02.500`. */
export type Position = number | string;

/** The end is exclusive. Without a start or an end, it reaches that end of the audio. */
export interface PositionRange {
  start?: Position;
  end?: Position;
}

export interface OptionValue<Value> {
  /** A function, so that a command starts without building any schema. */
  schema(): z.ZodMiniType<Value>;
  /** Reads a flag's argument. `earlier` is the value so far, for a flag that may be repeated. Absent for a switch. */
  parse?(text: string, earlier: Value | undefined): Value;
  /** An argument for each time that the flag is given. Absent for a switch. */
  print?(value: Value): string[];
  /** Throws `usage` for a value that is wrong whatever file it is used on. */
  check?(value: Value, flag: string): void;
  choices?: readonly string[];
}

const MAX_TEXT_LETTERS = 64;
const MAX_NAME_LETTERS = 256;
const shortText = (): z.ZodMiniString<string> => z.string().check(z.maxLength(MAX_TEXT_LETTERS));
const printOne = (value: string | number): string[] => [String(value)];

export const SWITCH: OptionValue<boolean> = { schema: () => z.boolean() };

export const TEXT: OptionValue<string> = { schema: shortText, parse: (text) => text, print: printOne };

export function parseDecimal(text: string): number {
  demand(/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text), 'It is not a number.');
  return Number(text);
}

export const NUMBER: OptionValue<number> = { schema: () => z.number(), parse: parseDecimal, print: printOne };

export const POSITIVE: OptionValue<number> = { ...NUMBER, schema: () => z.number().check(z.positive()) };

export const COUNT: OptionValue<number> = { ...NUMBER, schema: () => z.int().check(z.positive()) };

/** A level, with or without its unit, such as `-3` or `-3dB`. */
export const decibels = (lowest: number, highest: number): OptionValue<number> => ({
  ...NUMBER,
  parse: (text) => parseDecimal(text.replace(/\s*(db(fs|tp)?|lufs)$/i, '')),
  check: (value, flag) =>
    demand(
      value >= lowest && value <= highest,
      `${flag} cannot be ${value}; give a level from ${lowest} to ${highest}`,
    ),
});

/** One of `choices`, in any letter case. Messages call it `what`. */
export const oneOf = <const Choice extends string>(what: string, choices: readonly Choice[]): OptionValue<Choice> => ({
  schema: () => z.enum(choices),
  parse(text) {
    const choice = choices.find((each) => each.toLowerCase() === text.toLowerCase());
    demand(choice !== undefined, `Choose from ${choices.join(', ')}.`);
    return choice;
  },
  print: printOne,
  check: (value) => checkChoice(what, value, choices),
  choices,
});

/** A position or a length. */
export const POSITION: OptionValue<Position> = {
  schema: () => z.union([z.int().check(z.minimum(0)), shortText()]),
  parse: (text) => text,
  print: printOne,
  check: (position) => void parsePosition(position, 1),
};

export const printRange = ({ start, end }: PositionRange): string => `${start ?? ''}..${end ?? ''}`;

/** Anything else has no `start` and no `end`, and would pass for all of the audio. */
export const isRange = (range: unknown): boolean =>
  typeof range === 'object' && range !== null && !Array.isArray(range);

export const RANGE = {
  schema: () => z.partial(z.strictObject({ start: POSITION.schema(), end: POSITION.schema() })),
  parse(text: string): PositionRange {
    const parts = text.split('..');
    demand(parts.length === 2, 'Give START..END, such as 48000..96000 or 1.5s..1:02.');
    return { start: parts[0] || undefined, end: parts[1] || undefined };
  },
  print: (range) => [printRange(range)],
  check(range, flag) {
    demand(isRange(range), `${flag} takes a range: { start, end }`);
    for (const position of [range.start, range.end]) if (position !== undefined) parsePosition(position, 1);
  },
} satisfies OptionValue<PositionRange>;

/** In a trim, this stands for the first loop's start or its end. */
export const LOOP_POSITION = 'loop';

/** A range whose ends may be the first loop's. `loop` alone is the whole of it. */
export const RANGE_OR_LOOP: OptionValue<PositionRange> = {
  ...RANGE,
  parse: (text) => RANGE.parse(text.replace(/^loop$/i, 'loop..loop').replace(/loop/gi, LOOP_POSITION)),
  check(range, flag) {
    demand(isRange(range), `${flag} takes a range: { start, end }`);
    const [start, end] = [range.start, range.end].map((position) => (position === LOOP_POSITION ? 0 : position));
    RANGE.check({ start, end }, flag);
  },
};

/** The values of a flag that may be repeated. */
export const repeated = <Value>(each: Required<Omit<OptionValue<Value>, 'choices'>>): OptionValue<Value[]> => ({
  schema: () => z.array(each.schema()),
  parse: (text, earlier = []) => [...earlier, each.parse(text, undefined)],
  print: (values) => values.flatMap((value) => each.print(value)),
  check(values, flag) {
    demand(Array.isArray(values), `${flag} takes a list`);
    for (const value of values) each.check(value, flag);
  },
});

/** Channels by their numbers from 1 or by their tracks' names, with commas between. */
export const CHANNEL_LIST: OptionValue<(number | string)[]> = {
  schema: () => z.array(z.union([z.int(), z.string().check(z.maxLength(MAX_NAME_LETTERS))])),
  parse: (text) => text.split(',').map((name) => (/^\s*\d+\s*$/.test(name) ? Number(name) : name.trim())),
  print: (channels) => [channels.join(',')],
  check(channels, flag) {
    const isChannel = (channel: number | string): boolean =>
      typeof channel === 'string' ? channel.trim() !== '' : Number.isInteger(channel) && channel >= 1;
    demand(
      Array.isArray(channels) && channels.length > 0 && channels.every(isChannel),
      `${flag} takes channels by their numbers from 1 or by their names, such as 2,1`,
    );
    checkLimit('channels', channels.length);
  },
};
