import { z } from 'zod';
import type { Warning } from '../errors.ts';
import { editListSchema, packedListSchema } from '../model/edit-list-schema.ts';
import { count, document, handle, takes, task } from './request.ts';
import type { Json } from './values.ts';

interface FirstPeaks {
  peaks: Int16Array;
  /** If false, they are a sketch from evenly spaced probes, and may be empty. */
  exact: boolean;
}

const detection = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('onsets'), sensitivity: z.number().min(0).max(100), gapFrames: count }),
  z.strictObject({ kind: z.literal('silences'), thresholdDb: z.number().max(0), gapFrames: count }),
]);

const span = { document, task, start: count, end: count, channels: z.array(count).optional() };

/** Requests that name a document read its edited audio, as `showAudio` last gave it. */
export interface ScannedPeaks {
  peaks: Int16Array;
  /** Damage in the audio, which only reading it shows. */
  warnings: Warning[];
}

export const audioRequests = {
  showAudio: takes(z.strictObject({ document, base: handle, audio: z.nullable(packedListSchema) })),
  /** With `list`, it reads that and not what is shown. */
  readFrames: takes(
    z.strictObject({ document, list: z.optional(editListSchema), startFrame: count, frames: count }),
  ).replies<Float32Array>(),
  readPeaks: takes(
    z.strictObject({
      document,
      startFrame: count,
      bucketFrames: handle,
      buckets: count,
      inBackground: z.boolean().optional(),
    }),
  ).replies<Int16Array>(),
  firstPeaks: takes(z.strictObject({ source: handle })).replies<FirstPeaks>(),
  scanSegment: takes(z.strictObject({ source: handle, segment: count })).replies<ScannedPeaks>(),
  detect: takes(z.strictObject({ document, task, startFrame: count, endFrame: count, detection })).replies<
    Json<{ position: number; length: number }[]>
  >(),
  /** In dBFS, from the recording's noise. */
  findSilenceThreshold: takes(z.strictObject(span)).replies<number>(),
  /** How many samples lie below `lowest` or above `highest`. */
  countOutside: takes(
    z.strictObject({ ...span, list: editListSchema, lowest: z.number(), highest: z.number() }),
  ).replies<number>(),
};
