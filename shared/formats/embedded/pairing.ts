import { groupBy } from '../../model/group-by.ts';
import type { Marker, MarkerPlace } from '../../model/metadata.ts';
import { sameValue } from '../../model/same-value.ts';
import { isIdentity, movePoint, moveRange } from '../../model/time-map.ts';
import type { PlacedMarker, Update } from './kind.ts';

export const markersIn = (markers: readonly Marker[], place: MarkerPlace): Marker[] =>
  markers.filter((marker) => marker.place === place);

/** Whether the markers of a place stand where they stood, at the same rate and in audio of the same length. */
export function isUntouched(place: MarkerPlace, { change, old, metadata }: Update): boolean {
  if (!isIdentity(change.timeMap) || change.after.sampleRate !== old.sampleRate) return false;
  const [before, after] = [old.metadata, metadata].map(({ markers }) =>
    markersIn(markers, place).map(({ position, length, name }) => [position, length, name]),
  );
  return sameValue(before, after);
}

/**
 * For each marker, the stored entry that it was read from, if any, so that the entry keeps what the model lacks of it.
 * Entries have no ids, so this goes by names and positions.
 */
export function pairEntries<Entry extends PlacedMarker>(
  markers: readonly Marker[],
  entries: readonly Entry[],
  { change: { timeMap } }: Update,
): (Entry | undefined)[] {
  const landing = ({ position, length }: Entry): number | null =>
    length > 0
      ? (moveRange(timeMap, { start: position, end: position + length })?.start ?? null)
      : movePoint(timeMap, position);
  const unclaimed = new Set(entries);
  const paired: (Entry | undefined)[] = markers.map(() => undefined);
  const claimBy = (keyOf: (position: number | null, name: string) => string | null): void => {
    const candidates = groupBy([...unclaimed].reverse(), (entry) => keyOf(landing(entry), entry.name));
    candidates.delete(null);
    markers.forEach(({ position, name }, index) => {
      paired[index] ??= candidates.get(keyOf(position, name))?.pop();
      if (paired[index]) unclaimed.delete(paired[index]);
    });
  };
  claimBy((position, name) => `${position} ${name}`);
  claimBy((_, name) => name || null);
  claimBy((position) => `${position}`);
  // As many left on either side are the same ones, moved and renamed.
  const survivors = [...unclaimed].filter((entry) => landing(entry) !== null);
  if (survivors.length === paired.filter((entry) => !entry).length)
    claimBy((position) => (position === null ? null : ''));
  return paired;
}
