import { firstIndexWhere } from '../../../shared/model/binary-search.ts';
import type { Marker } from '../../../shared/model/metadata.ts';

/** The index of the first marker at or after `frame`, or the count if there is none. */
export const firstMarkerFrom = (markers: readonly Marker[], frame: number): number =>
  firstIndexWhere(markers, ({ position }) => position >= frame);

export const markersBetween = (markers: readonly Marker[], start: number, end: number): Marker[] =>
  markers.slice(firstMarkerFrom(markers, start), firstMarkerFrom(markers, end));

export const hasMarkerAt = (
  markers: readonly Marker[],
  { position, length }: Pick<Marker, 'position' | 'length'>,
): boolean => markersBetween(markers, position, position + 1).some((marker) => marker.length === length);
