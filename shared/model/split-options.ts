// How a file is split, the same in the library, the command line and the window.
import * as z from 'zod/mini';
import { checkChoice, demand } from '../errors.ts';
import { POSITION, type Position } from './option-values.ts';

export const SPLIT_MODES = ['markers', 'tracks', 'regions', 'stretches', 'channels', 'silences', 'onsets'] as const;
export type SplitMode = (typeof SPLIT_MODES)[number];

/** The fields of a pattern for the slices' names, with what each stands for. */
export const NAME_FIELDS = {
  source: "the source's name, without its extension",
  number: 'the number of the slice, padded with zeros; {number:3} gives three digits at least',
  marker: 'the name of the region or marker at its start',
  title: 'its title, which for a track is the name of its marker',
  artist: 'its artist',
  album: 'its album',
  track: "the name of its channel's track",
  note: 'the note that it plays, such as C#4, or else the root note',
  midi: 'the same note as a MIDI number',
} as const;
export type NameField = keyof typeof NAME_FIELDS;

export const SPLIT_DEFAULTS = { sensitivity: 50, minGap: { silences: '0.3s', onsets: '0.06s' } } as const;

export interface SplitOptions {
  /** By default `markers`: `tracks` or `regions` if there are any, or else `stretches`. It refuses markers outside the regions. */
  by?: SplitMode;
  /** A pattern such as `{source}-{number}-{note}`. */
  name?: string;
  /** The shortest silence that divides two sounds, or the least distance between onsets. */
  minGap?: Position;
  /** For onsets, from 0 to 100. */
  sensitivity?: number;
}

export const splitOptionsSchema = (): z.ZodMiniType<SplitOptions, SplitOptions> =>
  z.partial(
    z.strictObject({ by: z.enum(SPLIT_MODES), name: z.string(), minGap: POSITION.schema(), sensitivity: z.number() }),
  ) as z.ZodMiniType<SplitOptions, SplitOptions>;

const FIELD = /\{(\w*)(?::(\d{1,2}))?\}/g;

/** Puts a text in each field's place. `digits` is 0 unless the field states it. */
export const fillPattern = (pattern: string, textOf: (field: NameField, digits: number) => string): string =>
  pattern.replace(FIELD, (whole, name: string, digits?: string) => {
    const field = name.toLowerCase();
    const known = Object.keys(NAME_FIELDS).map((each) => `{${each}}`);
    demand(Object.hasOwn(NAME_FIELDS, field), `${whole} is no field of a name; choose from ${known.join(', ')}`);
    return textOf(field as NameField, Number(digits ?? 0));
  });

/** Refuses options that are wrong whatever file they are used on. */
export function checkSplitOptions({ by, name, minGap, sensitivity = 0 }: SplitOptions): void {
  checkChoice('way to split', by, SPLIT_MODES);
  demand(sensitivity >= 0 && sensitivity <= 100, `${sensitivity} is no sensitivity; give 0 to 100`);
  if (minGap !== undefined) POSITION.check?.(minGap, '--min-gap');
  if (name === undefined) return;
  demand(typeof name === 'string' && name.trim() !== '', 'the pattern for the names is empty');
  demand(!/[{}]/.test(fillPattern(name, () => '')), `the pattern "${name}" has a brace that belongs to no field`);
}
