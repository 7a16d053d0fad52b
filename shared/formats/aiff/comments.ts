import { field } from '../../iff/fields.ts';
import { Layout } from '../../iff/layout.ts';
import { filledUp } from '../../io/bytes.ts';
import { commentTime, type Comment } from '../../model/metadata.ts';
import { findUtf16 } from '../../text/utf-16.ts';
import { type Bodies, type ChunkContext } from '../chunked/dialect.ts';
import type { MarkerIds } from '../marker-ids.ts';

export const COMT = new Layout({
  count: field.u16,
  comments: field.repeat(
    'count',
    field.record({ timeStamp: field.u32, marker: field.u16, text: field.counted(field.u16) }),
  ),
});

const SECONDS_FROM_1904_TO_1970 = 2_082_844_800;
/** libsndfile refuses a whole file over one text of 8 KiB. */
export const MAX_TEXT_BYTES = 8000;

function timeStampOf(time: string | null): number {
  const seconds = Math.floor(Date.parse(time ?? '') / 1000) + SECONDS_FROM_1904_TO_1970;
  return seconds > 0 && seconds <= 0xffffffff ? seconds : 0;
}

function timedComments(bodies: Bodies, { text }: ChunkContext): Comment[] {
  return (bodies.get('COMT') ?? [])
    .flatMap((body) => COMT.decode(filledUp(body, 2), { forgiving: true }).comments)
    .map((comment) => ({
      text: text.decode(comment.text),
      markerId: comment.marker || null,
      time: comment.timeStamp ? commentTime(new Date((comment.timeStamp - SECONDS_FROM_1904_TO_1970) * 1000)) : null,
    }));
}

/** AFsp and others put several strings in one annotation, with a zero byte after each. */
function withLineBreaks(body: Uint8Array): Uint8Array {
  const used = body.subarray(0, body.findLastIndex((byte) => byte !== 0) + 1);
  return used.includes(0) ? used.map((byte) => byte || 0x0a) : used;
}

export function decodeComments(bodies: Bodies, context: ChunkContext): Comment[] {
  const annotations = (bodies.get('ANNO') ?? []).map((body) => ({
    text: findUtf16(body) ? context.text.decode(body) : context.text.decodeNarrow(withLineBreaks(body)),
    markerId: null,
    time: null,
  }));
  return timedComments(bodies, context).concat(annotations);
}

/** More programs show `ANNO` than `COMT`, so it takes the last comments that need neither a marker nor a time. */
export function encodeComments(
  all: readonly Comment[],
  ids: MarkerIds,
  previous: Bodies,
  context: ChunkContext,
): { comt: Uint8Array[]; anno: Uint8Array[] } {
  const wereInComt = new Set(timedComments(previous, context).map(({ text }) => text));
  const split =
    all.findLastIndex(
      ({ markerId, time, text }) =>
        markerId !== null || time !== null || wereInComt.has(text) || /[^\t-\uffff]/.test(text),
    ) + 1;
  const bytesOf = ({ text }: Comment): Uint8Array => context.text.encode(text, MAX_TEXT_BYTES);
  const comments = all
    .slice(0, split)
    .filter(({ markerId }) => markerId === null || ids.of(markerId))
    .slice(0, 0xffff)
    .map((comment) => ({
      timeStamp: timeStampOf(comment.time),
      marker: ids.of(comment.markerId) ?? 0,
      text: bytesOf(comment),
    }));
  return {
    comt: comments.length > 0 ? [COMT.encode({ count: comments.length, comments })] : [],
    anno: all.slice(split).map(bytesOf),
  };
}
