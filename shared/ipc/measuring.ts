import { z } from 'zod';
import { LIMITS } from '../limits.ts';
import { editListSchema } from '../model/edit-list-schema.ts';
import type { Measurements } from '../model/measurements.ts';
import { MAX_PROBES, MAX_ROWS, WINDOW_SIZES } from '../model/spectrum.ts';
import { count, document, handle, takes, task } from './request.ts';
import type { Json } from './values.ts';

const frequency = z.number().min(0).max(0.5);
const perChannel = z.array(count).max(LIMITS.channels.most);

export const measuringRequests = {
  readSpectrum: takes(
    z.strictObject({
      document,
      /** By default, the audio that is shown. */
      list: z.optional(editListSchema),
      startFrame: count,
      columnFrames: handle,
      channels: handle.max(LIMITS.channels.most),
      rows: handle.max(MAX_ROWS),
      axis: z.strictObject({ low: frequency, high: frequency, logarithmic: z.boolean() }),
      windowSize: z.literal(WINDOW_SIZES),
      probes: handle.max(MAX_PROBES),
    }),
  ).replies<Int16Array>(),
  /** `speakers` are those of the measured channels, and the format is the one whose full scale counts as clipping. */
  measure: takes(
    z.strictObject({
      document,
      task,
      start: count,
      end: count,
      channels: perChannel.optional(),
      speakers: perChannel.nullable(),
      format: z.strictObject({ encoding: z.string().max(64), bitsPerSample: count, sampleRate: z.number().min(0) }),
    }),
  ).replies<Json<Measurements>>(),
  /** Of the file as it is on disk. */
  readMd5: takes(z.strictObject({ document, task })).replies<{ md5: string; storedMd5: string | null }>(),
};
