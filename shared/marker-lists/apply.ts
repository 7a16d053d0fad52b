import { addMarkers, removeMarkers, type NewMarker } from '../model/edits.ts';
import type { Comment, Loop, Metadata } from '../model/metadata.ts';
import { commentCell, commentsByMarker, type ListedComment, type MarkerList } from './marker-list.ts';

const markerKey = ({ position, length, name }: NewMarker): string => `${position} ${length} ${name}`;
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
  return (item) => unmatched.get(keyOf(item))?.pop();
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
  const findMarker = twinFinder(base.markers, markerKey);
  const findLoop = twinFinder(base.loops, loopKey);

  const twins = list.markers.map(findMarker);
  const comments = [
    ...base.comments,
    ...twins.flatMap((twin, index) =>
      twin ? newComments(list.markers[index].comments, present.get(twin.id), twin.id) : [],
    ),
    ...newComments(list.fileComments ?? [], present.get(null), null),
  ];
  const loops = [...base.loops, ...(list.loops ?? []).filter((loop) => !findLoop(loop))];
  return addMarkers(
    { ...base, loops, comments },
    list.markers.filter((_, index) => !twins[index]),
  );
}
