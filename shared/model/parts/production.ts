// What a field recorder knows of a take.
import * as z from 'zod/mini';
import { keepsChannels } from '../audio-change.ts';
import { quoted } from '../describe.ts';
import { timecodeRateName } from '../timecode.ts';
import { once, type MetadataPart } from './part.ts';
import { timecodeAt } from './timecode.ts';
import type { Production } from './values.ts';

export const PRODUCTION_FIELDS = ['project', 'scene', 'take', 'tape', 'note'] as const;
export type ProductionField = (typeof PRODUCTION_FIELDS)[number];

const productionSchema = once(() =>
  z.object({
    project: z.string(),
    scene: z.string(),
    take: z.string(),
    tape: z.string(),
    note: z.string(),
    tracks: z.array(z.string()),
  }),
);

export const emptyProduction = (): Production => ({ project: '', scene: '', take: '', tape: '', note: '', tracks: [] });

/** Null if it says nothing. */
export function normalizeProduction(value: Production): Production | null {
  const tracks = Array.from(value.tracks.slice(0, value.tracks.findLastIndex(Boolean) + 1), (name) => name ?? '');
  return tracks.length > 0 || PRODUCTION_FIELDS.some((field) => value[field] !== '') ? { ...value, tracks } : null;
}

export const production: MetadataPart<Production | null> = {
  schema: () => z.nullable(productionSchema()),
  default: () => null,
  fields: (value) =>
    value
      ? [
          ...PRODUCTION_FIELDS.map((field): [string, string] => [field, value[field].replace(/\s*\n\s*/g, ' / ')]),
          ...value.tracks.map((name, channel): [string, string] => [`track ${channel + 1}`, name]),
        ].filter(([, text]) => text !== '')
      : [],
  json(value, metadata, { sampleRate, channels }) {
    const { timecode } = metadata;
    if (!value && !timecode) return { production: null };
    const { tracks, ...fields } = value ?? emptyProduction();
    const names = Array.from({ length: tracks.length > 0 ? channels : 0 }, (_, channel) => tracks[channel] ?? '');
    const timecodeRate = timecode ? timecodeRateName(timecode) : null;
    return { production: { ...fields, tracks: names, timecode: timecodeAt(metadata, sampleRate), timecodeRate } };
  },
  retime(value, { change, lose }) {
    if (!value || keepsChannels(change)) return value;
    value.tracks.forEach((name, channel) => {
      if (name !== '' && !change.channelOrigins.includes(channel))
        lose('dropped', `the track name ${quoted(name)} goes with its channel`, true);
    });
    const tracks = change.channelOrigins.map((origin) => value.tracks[origin ?? -1] ?? '');
    return normalizeProduction({ ...value, tracks });
  },
};

export const circled: MetadataPart<boolean> = {
  schema: () => z.boolean(),
  default: () => false,
  fields: (value) => (value ? [['circled', 'yes']] : []),
  json: (value) => (value ? { circled: true } : {}),
  retime: (value) => value,
};
