import type { Marker } from '../../../shared/model/metadata.ts';

export type SortKey = 'id' | 'name' | 'position' | 'length' | 'band' | 'artist' | 'comment';
interface Order {
  key: SortKey;
  descending: boolean;
}

const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: 'base' });

/** Takes markers that are in the order of their positions, and puts them in the table's. */
export function sortMarkers(
  markers: Marker[],
  commentOf: (marker: Marker) => string,
  { key, descending }: Order,
): Marker[] {
  const compare = (a: Marker, b: Marker): number => {
    if (key === 'name') return collator.compare(a.name, b.name);
    if (key === 'artist') return collator.compare(a.track?.tags.artist ?? '', b.track?.tags.artist ?? '');
    if (key === 'band') return (a.band?.low ?? -1) - (b.band?.low ?? -1);
    return key === 'comment' ? collator.compare(commentOf(a), commentOf(b)) : a[key] - b[key];
  };
  const sorted = key === 'position' ? markers : markers.toSorted(compare);
  return descending ? sorted.toReversed() : sorted;
}
