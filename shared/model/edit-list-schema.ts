import * as z from 'zod/mini';
import { FADE_SHAPES, type EditList } from './edit-list.ts';

const count = z.int().check(z.minimum(0));
const positive = z.number().check(z.positive());

const fadeSchema = z.object({
  shape: z.enum(FADE_SHAPES),
  start: z.number(),
  step: z.literal([1, -1]),
  length: positive,
});

const layerSchema = z.object({
  source: z.nullable(count),
  sampleRate: positive,
  start: count,
  reversed: z.boolean(),
  routes: z.array(z.object({ from: count, to: count, gain: z.number() })),
  fades: z.array(fadeSchema),
  rendered: z.optional(z.boolean()),
});

const clipSchema = z.object({
  frames: z.int().check(z.minimum(1)),
  layers: z.array(layerSchema),
  origin: z.nullable(z.object({ start: count, reversed: z.boolean(), frames: z.optional(count) })),
});

const hasItsChannels = ({ channels, channelOrigins, clips }: EditList): boolean =>
  channelOrigins.length === channels &&
  clips.every(({ layers }) => layers.every(({ routes }) => routes.every(({ to }) => to < channels)));

export const editListSchema: z.ZodMiniType<EditList> = z
  .object({
    sampleRate: positive,
    channels: z.int().check(z.minimum(1)),
    clips: z.array(clipSchema),
    originFrames: count,
    channelOrigins: z.array(z.nullable(count)),
  })
  .check(z.refine(hasItsChannels, 'the edit list names a channel that it does not have'));
