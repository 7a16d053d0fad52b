import type { ClippedRun } from './measurements.ts';
import type { Marker } from './metadata.ts';
import { mergeRanges, type FrameRange } from './time-map.ts';

/** A loud note clips at every crest. Runs this close together, the period of 20 Hz, are heard as one event. */
export const CLIPPING_JOIN_SECONDS = 0.05;

/** A numbered region for each place that `markers` does not have yet. */
export function damageRegions(
  name: string,
  places: readonly FrameRange[],
  markers: readonly Pick<Marker, 'position' | 'length'>[],
): Omit<Marker, 'id'>[] {
  const taken = new Set(markers.map(({ position, length }) => `${position} ${length}`));
  return places
    .map(({ start, end }, index) => ({ position: start, length: end - start, name: `${name} ${index + 1}` }))
    .filter(({ position, length }) => !taken.has(`${position} ${length}`));
}

/** A region for each event of clipping, in whatever channels. */
export function clippingRegions(
  runs: readonly ClippedRun[],
  sampleRate: number,
  markers: readonly Marker[],
): Omit<Marker, 'id'>[] {
  const places = runs.map(({ position, length }) => ({ start: position, end: position + length }));
  return damageRegions('Clipping', mergeRanges(places, sampleRate * CLIPPING_JOIN_SECONDS), markers);
}
