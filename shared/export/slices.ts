import { describeLoop, describeMarker } from '../model/describe.ts';
import type { Loss } from '../model/export.ts';
import { groupBy } from '../model/group-by.ts';
import type { Loop, Marker, Metadata } from '../model/metadata.ts';

export interface Slice {
  /** Of its region or marker; empty if that has none. */
  name: string;
  start: number;
  end: number;
  /** Only what belongs to it, still in the frames of the whole file. */
  metadata: Metadata;
}

function firstFrom(markers: readonly Marker[], frame: number): number {
  let [low, high] = [0, markers.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (markers[middle].position < frame) low = middle + 1;
    else high = middle;
  }
  return low;
}

function stretchesBetween(markers: readonly Marker[], frames: number): Omit<Slice, 'metadata'>[] {
  const starts = [...groupBy(markers, (marker) => marker.position)].map(([start, here]) => ({
    start,
    name: here.find(({ name }) => name)?.name ?? '',
  }));
  if (starts.length > 0 && starts[0].start > 0) starts.unshift({ start: 0, name: '' });
  return starts.map((stretch, index) => ({ ...stretch, end: starts[index + 1]?.start ?? frames }));
}

/** A slice for each region; with no regions, for each stretch between markers. They are cut to `from..to`. */
export function slicesOf(metadata: Metadata, frames: number, [from, to]: [number, number]): Slice[] {
  const regions = metadata.markers
    .filter(({ length }) => length > 0)
    .map(({ name, position, length }) => ({ name, start: position, end: position + length }));
  const comments = groupBy(metadata.comments, (comment) => comment.markerId);
  return (regions.length > 0 ? regions : stretchesBetween(metadata.markers, frames))
    .map(({ name, start, end }) => ({ name, start: Math.max(from, start), end: Math.min(to, end) }))
    .filter(({ start, end }) => start < end)
    .map((slice) => {
      // A marker on a slice's end belongs to the next slice, if the audio goes on.
      const markers = metadata.markers.slice(
        firstFrom(metadata.markers, slice.start),
        firstFrom(metadata.markers, slice.end + Number(slice.end === frames)),
      );
      const loops = metadata.loops.filter(({ start, end }) => start < slice.end && end > slice.start);
      const own = [...markers.map(({ id }) => id), null].flatMap((id) => comments.get(id) ?? []);
      return { ...slice, metadata: { ...metadata, markers, loops, comments: own } };
    });
}

/** The markers and loops that no slice has. */
export function leftOutOf(slices: readonly Slice[], { markers, loops }: Metadata): Loss[] {
  const inSlices = new Set<Marker | Loop>(slices.flatMap(({ metadata }) => [...metadata.markers, ...metadata.loops]));
  const names = [
    ...markers.filter((marker) => !inSlices.has(marker)).map(describeMarker),
    ...loops.filter((loop) => !inSlices.has(loop)).map(describeLoop),
  ];
  return names.map((name) => ({ kind: 'dropped', message: `${name} is in no slice` }));
}
