import { z } from 'zod';
import type { FadeShape } from '../model/edit-list.ts';
import { loopSchema } from '../model/parts/loops.ts';
import type { LoopSearchResult, SeamQuality } from '../model/seam.ts';
import { count, document, takes, task } from './request.ts';

/** The rate is the one by which the page times the audio, which need not be the one that the file states. */
const timed = { document, sampleRate: z.number().nonnegative() };

/** These read a document's edited audio. */
export const loopRequests = {
  measureSeam: takes(z.strictObject({ ...timed, loop: loopSchema() })).replies<SeamQuality>(),
  searchLoops: takes(z.strictObject({ ...timed, task, minLength: count })).replies<LoopSearchResult>(),
  chooseCrossfade: takes(z.strictObject({ ...timed, loop: loopSchema(), frames: count })).replies<FadeShape>(),
  /** Beats a minute. */
  findTempo: takes(z.strictObject({ ...timed, task, start: count, end: count })).replies<number | null>(),
  /** A fractional MIDI note. */
  findPitch: takes(z.strictObject({ ...timed, task })).replies<number | null>(),
};
