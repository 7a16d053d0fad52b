import * as z from 'zod/mini';
import { FADE_SHAPES, type EditList, type Fade } from './edit-list.ts';
import type { FadeRun, PackedList } from './packed-list.ts';

const count = z.int().check(z.minimum(0));
const positive = z.number().check(z.positive());

const fadeSchema = z.object({
  shape: z.enum(FADE_SHAPES),
  start: z.number(),
  step: z.literal([1, -1]),
  length: positive,
});

const hasItsChannels = ({ channels, channelOrigins, clips }: PackedList): boolean =>
  channelOrigins.length === channels &&
  clips.every(({ layers }) => layers.every(({ routes }) => routes.every(({ to }) => to < channels)));

function listSchema(fade: z.ZodMiniType<Fade | FadeRun>): z.ZodMiniType<PackedList> {
  const layer = z.object({
    source: z.nullable(count),
    sampleRate: positive,
    start: count,
    reversed: z.boolean(),
    routes: z.array(z.object({ from: count, to: count, gain: z.number() })),
    fades: z.array(fade),
    rendered: z.optional(z.boolean()),
  });
  const clip = z.object({
    frames: z.int().check(z.minimum(1)),
    layers: z.array(layer),
    origin: z.nullable(z.object({ start: count, reversed: z.boolean(), frames: z.optional(count) })),
  });
  return z
    .object({
      sampleRate: positive,
      channels: z.int().check(z.minimum(1)),
      clips: z.array(clip),
      originFrames: count,
      semitones: z.optional(z.number()),
      channelOrigins: z.array(z.nullable(count)),
    })
    .check(z.refine(hasItsChannels, 'the edit list names a channel that it does not have'));
}

export const editListSchema = listSchema(fadeSchema) as z.ZodMiniType<EditList>;
export const packedListSchema = listSchema(z.union([z.tuple([count, count, count]), fadeSchema]));
