import { describeLoop, describeMarker, quoted } from './describe.ts';
import type { Loss } from './export.ts';
import { normalizeMetadata, type Loop, type Marker, type Metadata } from './metadata.ts';

/** The part of the audio that stays, and by how much its frames multiply. */
export interface Retiming {
  startFrame: number;
  /** Exclusive, though a marker may stand on it. `Infinity` keeps markers that lie past the audio. */
  endFrame: number;
  ratio: number;
  /** The frames of the new audio. */
  frames: number;
}

/** Moves markers, loops and the time reference with the audio, and says what fell outside it. */
export function retime(
  metadata: Metadata,
  { startFrame, endFrame, ratio, frames }: Retiming,
  loopMarkerIds: readonly number[] = [],
): { metadata: Metadata; losses: Loss[] } {
  const losses: Loss[] = [];
  const lose = (kind: Loss['kind'], message: string): [] => (losses.push({ kind, message }), []);
  const moved = (frame: number): number => Math.round((frame - startFrame) * ratio);
  const loopEnds = new Map<number, number>();

  const loops = metadata.loops.flatMap((loop): Loop[] => {
    if (loop.start < startFrame || loop.end > endFrame)
      return lose('dropped', `${describeLoop(loop)} reaches outside the audio`);
    // The length sets a loop's pitch and its seam, so it is rounded by itself.
    const length = Math.max(1, Math.round((loop.end - loop.start) * ratio));
    const overshoots = moved(loop.start) + length === frames + 1 && moved(loop.start) > 0;
    const start = moved(loop.start) - Number(overshoots);
    loopEnds.set(loop.start, start).set(loop.end, start + length);
    return [{ ...loop, start, end: start + length }];
  });

  const markers = metadata.markers.flatMap((marker): Marker[] => {
    const end = marker.position + marker.length;
    const [from, to] = [Math.max(marker.position, startFrame), Math.min(end, endFrame)];
    if (marker.length > 0 ? from >= to : from > to)
      return lose('dropped', `${describeMarker(marker)} lies outside the audio`);
    if (to - from < marker.length) lose('changed', `${describeMarker(marker)} is cut to the audio`);
    const position = (loopMarkerIds.includes(marker.id) ? loopEnds.get(from) : undefined) ?? moved(from);
    return [{ ...marker, position, length: marker.length > 0 ? Math.max(1, moved(to) - position) : 0 }];
  });

  const kept = new Set(markers.map((marker) => marker.id));
  const comments = metadata.comments.flatMap((comment) =>
    comment.markerId === null || kept.has(comment.markerId)
      ? comment
      : lose('dropped', `the comment ${quoted(comment.text)} goes with its marker`),
  );
  const broadcast = metadata.broadcast && {
    ...metadata.broadcast,
    timeReference: Math.min(
      Number.MAX_SAFE_INTEGER,
      Math.round((metadata.broadcast.timeReference + startFrame) * ratio),
    ),
  };
  return { metadata: normalizeMetadata({ ...metadata, markers, loops, comments, broadcast }), losses };
}
