// Broadcast Wave's `bext` (EBU Tech 3285).
import * as z from 'zod/mini';
import { changesLoudness, keepsChannels, movedTimeOfDay } from '../audio-change.ts';
import { LOUDNESS_FIELDS, type BroadcastLoudness } from '../measurements.ts';
import { withPickedTracks } from '../recorder-lines.ts';
import { between, count, once, signed16, type Following, type MetadataPart } from './part.ts';
import type { Broadcast } from './values.ts';

export const broadcastSchema = once(() =>
  z.object({
    description: z.string(),
    originator: z.string(),
    originatorReference: z.string(),
    originationDate: z.string(),
    originationTime: z.string(),
    timeReference: count(),
    version: between(0, 65535),
    umid: z.string().check(z.regex(/^([0-9a-f]{2}){0,64}$/i)),
    loudness: z.array(signed16()).check(z.length(5)),
    codingHistory: z.string(),
  }),
);

export const emptyBroadcast = (): Broadcast => ({
  description: '',
  originator: '',
  originatorReference: '',
  originationDate: '',
  originationTime: '',
  timeReference: 0,
  version: 1,
  umid: '',
  loudness: [0, 0, 0, 0, 0],
  codingHistory: '',
});

/** The bytes that `bext` gives each of its fixed text fields. */
export const BROADCAST_FIELD_BYTES = {
  description: 256,
  originator: 32,
  originatorReference: 32,
  originationDate: 10,
  originationTime: 8,
} as const;

/** `bext`'s value for a loudness that is not known. */
export const UNKNOWN_LOUDNESS = 0x7fff;

const FIRST_VERSION_WITH_LOUDNESS = 2;
const MAX_HUNDREDTHS = 9999;

/** Whether any loudness field is set. Many programs write version 2 and leave all five at zero. */
export const statesLoudness = (value: Broadcast | null): boolean =>
  value !== null &&
  value.version >= FIRST_VERSION_WITH_LOUDNESS &&
  value.loudness.some((figure) => figure !== 0 && figure !== UNKNOWN_LOUDNESS);

/** A figure that is null, or past what its field may hold, leaves that field unknown. */
export function withLoudness(value: Broadcast, figures: BroadcastLoudness | null): Broadcast {
  const loudness = LOUDNESS_FIELDS.map((field) => {
    const hundredths = Math.round(100 * (figures?.[field] ?? NaN));
    return Math.abs(hundredths) <= MAX_HUNDREDTHS ? hundredths || 0 : UNKNOWN_LOUDNESS;
  });
  return { ...value, version: Math.max(value.version, FIRST_VERSION_WITH_LOUDNESS), loudness };
}

export function withHistoryLine(history: string, line: string): string {
  return `${history}${/(^|\n)$/.test(history) ? '' : '\r\n'}${line}\r\n`;
}

function retime(value: Broadcast | null, following: Following): Broadcast | null {
  if (!value) return null;
  const { change, lose } = following;
  if (change.slice && value.umid !== '')
    lose('dropped', 'the UMID names the whole recording, and no slice of it', true);
  return {
    ...value,
    description: keepsChannels(change) ? value.description : withPickedTracks(value.description, change.channelOrigins),
    timeReference: movedTimeOfDay(value.timeReference, change),
    umid: change.slice ? '' : value.umid,
    codingHistory: change.history?.length
      ? withHistoryLine(value.codingHistory, `T=Earmark: ${change.history.join('; ')}`)
      : value.codingHistory,
    // No loss: saving or exporting measures them anew.
    loudness: statesLoudness(value) && changesLoudness(change) ? withLoudness(value, null).loudness : value.loudness,
  };
}

export const broadcast: MetadataPart<Broadcast | null> = {
  schema: () => z.nullable(broadcastSchema()),
  default: () => null,
  fields(value) {
    if (!value) return [];
    const { originator, originationDate, originationTime, timeReference } = value;
    const texts = [originator, originationDate, originationTime, `time reference ${timeReference}`];
    return [['broadcast', texts.filter(Boolean).join(', ')]];
  },
  retime,
  carried: (_, standard) => [{ what: 'the broadcast (bext) fields', altered: standard !== null }],
};
