import { addMarkers, removeMarkers, type NewMarker } from '../model/edits.ts';
import { groupBy } from '../model/group-by.ts';
import type { Comment, Loop, Marker, Metadata } from '../model/metadata.ts';
import { bandKey, roundedBand } from '../model/parts/bands.ts';
import {
  commentCell,
  commentsByMarker,
  type ListedComment,
  type ListedMarker,
  type MarkerList,
} from './marker-list.ts';

const markerKey = ({ position, length, name }: NewMarker): string => `${position} ${length} ${name}`;
const boxKey = (marker: NewMarker): string =>
  `${bandKey(marker.band && roundedBand(marker.band))} ${markerKey(marker)}`;
const loopKey = ({ start, end, mode }: Loop): string => `${start} ${end} ${mode}`;

/** Gives a function that finds an item's equal among `items`. Each is found once, so a list may hold twins. */
function twinFinder<Key, Item extends Key>(
  items: readonly Item[],
  keyOf: (item: Key) => string,
): (item: Key) => Item | undefined {
  const unmatched = new Map<string, Item[]>();
  for (const item of items.toReversed()) {
    const key = keyOf(item);
    if (!unmatched.get(key)?.push(item)) unmatched.set(key, [item]);
  }
  return (item) => (unmatched.size > 0 ? unmatched.get(keyOf(item))?.pop() : undefined);
}

/** The equal of each listed marker. Where only one of two states a band, they are still the same marker. */
function sameMarkers(markers: readonly Marker[], listed: readonly ListedMarker[]): (Marker | undefined)[] {
  const twins = listed.map(twinFinder<NewMarker, Marker>(markers, boxKey));
  const matched = new Set(twins);
  const free = markers.filter((marker) => !matched.has(marker));
  const findPlain = twinFinder(
    free.filter(({ band }) => !band),
    markerKey,
  );
  const findBox = twinFinder(
    free.filter(({ band }) => band),
    markerKey,
  );
  return listed.map((marker, index) => twins[index] ?? (marker.band ? findPlain : findBox)(marker));
}

/** Finds the marker that a list with rounded times was made from. Each is found once. */
function nearFinder(
  markers: readonly Marker[],
  { slackFrames, format }: MarkerList,
): (listed: ListedMarker) => Marker | undefined {
  const cellOf = ({ position, name }: NewMarker, step = 0): string =>
    `${Math.floor(position / slackFrames) + step} ${name}`;
  const cells = groupBy(slackFrames > 0 ? markers : [], (marker) => cellOf(marker));
  return (listed) => {
    if (cells.size === 0) return undefined;
    // A cue sheet has no lengths.
    const isNear = ({ position, length }: Marker): boolean =>
      Math.abs(position - listed.position) <= slackFrames &&
      (format === 'cue' || Math.abs(length - listed.length) <= 2 * slackFrames);
    const cell = [0, -1, 1].map((step) => cells.get(cellOf(listed, step)) ?? []).find((near) => near.some(isNear));
    return cell?.splice(cell.findIndex(isNear), 1)[0];
  };
}

function newComments(
  listed: readonly ListedComment[],
  present: readonly ListedComment[] = [],
  markerId: number | null,
): Comment[] {
  const known = new Set([commentCell(present), ...present.map((comment) => comment.text)]);
  return listed.filter(({ text }) => !known.has(text)).map(({ text, time }) => ({ text, markerId, time }));
}

/** Without the markers, and without the loops and the file's comments if the list states its own. */
function cleared(metadata: Metadata, list: MarkerList): Metadata {
  const rest = removeMarkers(
    metadata,
    metadata.markers.map((marker) => marker.id),
  );
  return { ...rest, loops: list.loops ? [] : rest.loops, comments: list.fileComments ? [] : rest.comments };
}

/** Adds what the metadata does not have yet, so that importing a list again changes nothing. */
export function applyMarkerList(
  metadata: Metadata,
  list: MarkerList,
  { replace = false }: { replace?: boolean } = {},
): Metadata {
  const base = replace ? cleared(metadata, list) : metadata;
  const present = commentsByMarker(base.comments);
  const findLoop = twinFinder(base.loops, loopKey);

  const exactTwins = sameMarkers(base.markers, list.markers);
  const matched = new Set(exactTwins);
  const findNear = nearFinder(
    base.markers.filter((marker) => !matched.has(marker)),
    list,
  );
  const twins = exactTwins.map((twin, index) => twin ?? findNear(list.markers[index]));
  const comments = [
    ...base.comments,
    ...twins.flatMap((twin, index) =>
      twin ? newComments(list.markers[index].comments, present.get(twin.id), twin.id) : [],
    ),
    ...newComments(list.fileComments ?? [], present.get(null), null),
  ];
  const loops = [...base.loops, ...(list.loops ?? []).filter((loop) => !findLoop(loop))];
  const bands = new Map(twins.map((twin, index) => [twin, list.markers[index].band]));
  const markers = base.markers.map((marker) =>
    !marker.band && bands.get(marker) ? { ...marker, band: bands.get(marker) } : marker,
  );
  return addMarkers(
    { ...base, markers, loops, comments },
    list.markers.filter((_, index) => !twins[index]),
  );
}
