import * as z from 'zod/mini';
import { movedTimeOfDay } from '../audio-change.ts';
import { formatTimecode, timecodeRateName } from '../timecode.ts';
import { count, once, type MetadataPart } from './part.ts';
import type { Metadata, Timecode } from './values.ts';

const timecodeSchema = once(() =>
  z.object({
    rate: z.string().check(z.regex(/^[1-9]\d{0,6}\/(1|1001)$/)),
    dropFrame: z.boolean(),
    timeReference: z.nullable(count()),
  }),
);

/** Frames from midnight to the first frame, wherever the file states them. */
export const timeReferenceOf = ({ broadcast, timecode }: Metadata): number =>
  timecode?.timeReference ?? broadcast?.timeReference ?? 0;

/** The timecode of a position; null if the file states no rate for it. */
export function timecodeAt(metadata: Metadata, sampleRate: number, position = 0): string | null {
  const { timecode } = metadata;
  return timecode && sampleRate > 0 ? formatTimecode(timeReferenceOf(metadata) + position, sampleRate, timecode) : null;
}

export const timecode: MetadataPart<Timecode | null> = {
  schema: () => z.nullable(timecodeSchema()),
  default: () => null,
  fields(value, metadata, { sampleRate }) {
    const start = timecodeAt(metadata, sampleRate);
    return value && start ? [['timecode', `${start} at ${timecodeRateName(value)} fps`]] : [];
  },
  // It stands among the production fields.
  json: () => ({}),
  retime: (value, { change }) =>
    value && value.timeReference !== null
      ? { ...value, timeReference: movedTimeOfDay(value.timeReference, change) }
      : value,
};
