// Edits as pure functions. Each gives new metadata that shares its unchanged items with the old.
import { checkLimit } from '../limits.ts';
import {
  nextMarkerId,
  normalizeMetadata,
  type Band,
  type Comment,
  type Loop,
  type Marker,
  type Metadata,
} from './metadata.ts';
import { withBand } from './parts/bands.ts';
import { tagEntries, taggedWith, tagValues } from './parts/tag-lists.ts';
import { VALUE_SEPARATOR } from './tag-table.ts';

export interface NewMarker {
  position: number;
  length?: number;
  name?: string;
  band?: Band;
  comments?: Omit<Comment, 'markerId'>[];
  track?: Marker['track'];
}

/** The new markers get ids from `nextMarkerId(metadata.markers)` on, in the order given. */
export function addMarkers(metadata: Metadata, added: readonly NewMarker[]): Metadata {
  checkLimit('markers', metadata.markers.length + added.length);
  const firstId = nextMarkerId(metadata.markers);
  const markers = added.map(({ position, length = 0, name = '', band, track }, n): Marker => {
    const marker = { id: firstId + n, position, length, name };
    return band || track ? { ...marker, ...(band && { band }), ...(track && { track }) } : marker;
  });
  const comments: Comment[] = [];
  added.forEach((marker, n) =>
    marker.comments?.forEach(({ text, time }) => comments.push({ text, markerId: firstId + n, time })),
  );
  return normalizeMetadata({
    ...metadata,
    markers: metadata.markers.concat(markers),
    comments: metadata.comments.concat(comments),
  });
}

/** Removes markers, and the comments on them. */
export function removeMarkers(metadata: Metadata, ids: Iterable<number>): Metadata {
  const removed = new Set<number | null>(ids);
  return {
    ...metadata,
    markers: metadata.markers.filter((marker) => !removed.has(marker.id)),
    comments: metadata.comments.filter((comment) => !removed.has(comment.markerId)),
  };
}

/** Changes one marker. If it is among `loopMarkerIds`, the loop ends that stand on it go along. */
export function updateMarker(
  metadata: Metadata,
  id: number,
  change: Partial<Omit<Marker, 'id'>>,
  loopMarkerIds: readonly number[] = [],
): Metadata {
  const from = loopMarkerIds.includes(id) ? metadata.markers.find((marker) => marker.id === id)?.position : undefined;
  const follow = (frame: number): number => (frame === from ? (change.position ?? frame) : frame);
  const loops = metadata.loops.map((loop) => {
    const moved = { ...loop, start: follow(loop.start), end: follow(loop.end) };
    return from !== undefined && moved.start < moved.end ? moved : loop;
  });
  const markers = metadata.markers.map((marker) => {
    if (marker.id !== id) return marker;
    const changed = { ...marker, ...change };
    return withBand(changed, changed.band);
  });
  return normalizeMetadata({ ...metadata, markers, loops });
}

/** Replaces the loop at `index`, or adds one past the last. Those of `loopMarkerIds` that stood on its ends go along. */
export function setLoop(
  metadata: Metadata,
  index: number,
  loop: Loop,
  loopMarkerIds: readonly number[] = [],
): Metadata {
  const old: Loop | undefined = metadata.loops[index];
  const markers = metadata.markers.map((marker) => {
    if (!loopMarkerIds.includes(marker.id)) return marker;
    if (marker.position === old?.start) return { ...marker, position: loop.start };
    return marker.position === old?.end ? { ...marker, position: loop.end } : marker;
  });
  return normalizeMetadata({ ...metadata, markers, loops: metadata.loops.toSpliced(index, 1, loop) });
}

/** Makes `text` the only comment on a marker, or on the file. Empty text removes them all. */
export function setComment(metadata: Metadata, markerId: number | null, text: string, time: string | null): Metadata {
  const others = metadata.comments.filter((comment) => comment.markerId !== markerId);
  return normalizeMetadata({ ...metadata, comments: [...others, { text, markerId, time }] });
}

/** An empty value removes the tag. Where the tag has several values, a text is split at each `; `. */
export function setTag(metadata: Metadata, key: string, value: string | readonly string[]): Metadata {
  const isList = tagValues(metadata, key).length > 1;
  const given = typeof value !== 'string' ? value : isList ? value.split(VALUE_SEPARATOR) : [value];
  const { tags, tagLists } = taggedWith([...tagEntries(metadata), [key, [...new Set(given)].filter(Boolean)]]);
  return normalizeMetadata({ ...metadata, tags, ...((tagLists ?? metadata.tagLists) && { tagLists }) });
}
