import type { Marker } from '../../shared/model/metadata.ts';

/** An index costs as much as many searches, and after most edits only a marker or two is looked up. */
const MAX_SEARCHES = 16;

const indexes = new WeakMap<Marker[], { found: Map<number, Marker | null>; complete: boolean }>();

export function markerById(markers: Marker[], id: number): Marker | null {
  const index = indexes.get(markers) ?? { found: new Map<number, Marker | null>(), complete: false };
  indexes.set(markers, index);
  const { found, complete } = index;
  if (!complete && !found.has(id)) {
    index.complete = found.size >= MAX_SEARCHES;
    if (index.complete) for (const marker of markers) found.set(marker.id, marker);
    else found.set(id, markers.find((marker) => marker.id === id) ?? null);
  }
  return found.get(id) ?? null;
}
