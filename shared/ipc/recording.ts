import { z } from 'zod';
import { count, document, handle, nothing, takes } from './request.ts';
import { MAX_VALUES_PER_READ, type SourceInfo } from './values.ts';

/** It counts the frames of the take. A region that has not ended has the length null. */
export const takeMarkerSchema = z.strictObject({
  position: count,
  length: count.nullable(),
  name: z.string().max(255),
});
export type TakeMarker = z.infer<typeof takeMarkerSchema>;

export const takePlaceSchema = z.strictObject({
  /** The range that the take replaces. If it is empty, the take is inserted there. */
  start: count,
  end: count,
  /** It replaces as much as it is long instead. */
  overwrites: z.boolean(),
  channels: z.array(count).nullable(),
  /** The length of the audio in which this place was chosen. */
  frames: count,
});
export type TakePlace = z.infer<typeof takePlaceSchema>;

const target = z.strictObject({ document, place: takePlaceSchema });
/** A take has the id of the source that it becomes. */
const take = handle;

/** The next audio of a take. It comes from the thread that captures, through a port of its own. */
export const takePartSchema = z.strictObject({
  take,
  time: z.number(),
  samples: z.instanceof(Float32Array).refine(({ length }) => length <= MAX_VALUES_PER_READ),
  /** All of them, if they have changed. */
  markers: z.array(takeMarkerSchema).optional(),
});
export type TakePart = Omit<z.infer<typeof takePartSchema>, 'take'>;

export interface EndedTake {
  source: SourceInfo;
  /** Of its start, in milliseconds since 1970. */
  time: number;
  markers: TakeMarker[];
  /** Null if it is a new recording, or if its file is gone or has changed. */
  target: z.infer<typeof target> | null;
}

export const recordingRequests = {
  /** The page can open the microphone only while this is on. The reply says where a refusal of the system is lifted. */
  allowInput: takes(z.boolean()).replies<string>(),
  startTake: takes(
    z.strictObject({ channels: handle.max(2), sampleRate: z.number().positive(), target: target.nullable() }),
  ).replies<number>(),
  /** Null if it holds no audio. */
  endTake: takes(z.strictObject({ take })).replies<EndedTake | null>(),
  /** The takes that a crash, of the app or of the last page, has cut short. */
  recoverTakes: takes(nothing).replies<EndedTake[]>(),
  /** An edit holds the take now. */
  releaseTake: takes(z.strictObject({ take })),
};
