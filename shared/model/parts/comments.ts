import * as z from 'zod/mini';
import { quoted } from '../describe.ts';
import { startShift } from '../time-map.ts';
import { laterComment } from '../timed-text/recorder-comment.ts';
import { count, once, type MetadataPart } from './part.ts';
import type { Comment } from './values.ts';

export const commentSchema = once(() =>
  z.object({
    text: z.string(),
    markerId: z.nullable(count()),
    time: z.nullable(z.string()),
  }),
);

export const commentTime = (date: Date): string => date.toISOString().replace(/\.\d+Z$/, 'Z');

/** Those on markers first, in the markers' order; then those on the file. */
export const comments: MetadataPart<Comment[]> = {
  schema: () => z.array(commentSchema()),
  default: () => [],
  fields: (all) =>
    all.map(({ text, markerId }) => [
      markerId === null ? 'comment' : `comment on ${markerId}`,
      text.replace(/\s*\n\s*/g, ' / '),
    ]),
  retime(all, { change, after, lose }) {
    if (all.length === 0) return all;
    const kept = new Set(after.markers.map(({ id }) => id));
    const seconds = (startShift(change.timeMap) * change.timeMap.ratio) / change.after.sampleRate;
    return all.flatMap((comment) => {
      if (comment.markerId !== null)
        return kept.has(comment.markerId)
          ? comment
          : lose('dropped', `the comment ${quoted(comment.text)} goes with its marker`);
      const { text, shortfall } = laterComment(comment.text, seconds);
      if (shortfall > 0)
        lose('changed', `the recorder's comment counts whole seconds, so its time is ${shortfall} s early`, true);
      return text === comment.text ? comment : { ...comment, text };
    });
  },
};
