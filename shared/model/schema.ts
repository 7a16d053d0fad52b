import * as z from 'zod/mini';
import { EarmarkError } from '../errors.ts';
import { checkLimit } from '../limits.ts';
import { LOOP_MODES, normalizeMetadata, type Metadata } from './metadata.ts';

const count = z.int().check(z.minimum(0));
const between = (lowest: number, highest: number): z.ZodMiniInt => z.int().check(z.minimum(lowest), z.maximum(highest));
// The ranges are those of the stored fields, not MIDI's, so that whatever a file holds can be written back.
const byte = between(0, 255);
const short = between(-32768, 32767);

export const markerSchema = z.object({ id: count, position: count, length: count, name: z.string() });

export const commentSchema = z.object({ text: z.string(), markerId: z.nullable(count), time: z.nullable(z.string()) });

export const loopSchema = z
  .object({ start: count, end: count, mode: z.enum(LOOP_MODES) })
  .check(z.refine((loop) => loop.start < loop.end));

export const instrumentSchema = z.object({
  rootNote: byte,
  detune: between(-128, 127),
  lowNote: byte,
  highNote: byte,
  lowVelocity: byte,
  highVelocity: byte,
  gain: short,
});

export const broadcastSchema = z.object({
  description: z.string(),
  originator: z.string(),
  originatorReference: z.string(),
  originationDate: z.string(),
  originationTime: z.string(),
  timeReference: count,
  version: between(0, 65535),
  umid: z.string().check(z.regex(/^([0-9a-f]{2}){0,64}$/i)),
  loudness: z.array(short).check(z.length(5)),
  codingHistory: z.string(),
});

export const channelMaskSchema = between(0, 0xffffffff);

export const metadataSchema = z.object({
  markers: z.array(markerSchema),
  loops: z.array(loopSchema),
  instrument: z.nullable(instrumentSchema),
  comments: z.array(commentSchema),
  tags: z.record(z.string(), z.string()),
  broadcast: z.nullable(broadcastSchema),
  channelMask: z.nullable(channelMaskSchema),
});

/** A caller's metadata in normal form. Throws `usage`, naming the field, for a value that no file could hold. */
export function checkedMetadata(metadata: Metadata): Metadata {
  const result = metadataSchema.safeParse(metadata);
  if (!result.success) {
    throw new EarmarkError('usage', `metadata.${result.error.issues[0].path.join('.')} is missing or out of range`);
  }
  checkLimit('markers', result.data.markers.length);
  return normalizeMetadata(result.data);
}
