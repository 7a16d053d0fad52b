import type { Warning } from '../errors.ts';
import { quoted } from '../model/describe.ts';
import { addMarkers, removeMarkers, type NewMarker } from '../model/edits.ts';
import { groupBy } from '../model/group-by.ts';
import type { Comment, Loop, Marker, Metadata, Tags } from '../model/metadata.ts';
import { hasTracks, startsTrack } from '../model/tracks.ts';
import { bandKey, roundedBand } from '../model/parts/bands.ts';
import { titleOf } from './published-chapters.ts';
import {
  commentCell,
  commentsByMarker,
  type ListedComment,
  type ListedMarker,
  type MarkerList,
} from './marker-list.ts';
import { withTitle, withTitles } from './track-list.ts';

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

/** Finds the marker that a list with rounded times was made from, or that a track starts on. Each is found once. */
function nearFinder(
  markers: readonly Marker[],
  { slackFrames, format }: MarkerList,
): (listed: ListedMarker) => Marker | undefined {
  const cellOf = ({ position }: NewMarker, step = 0): number => Math.floor(position / slackFrames) + step;
  const hasLengths = format !== 'cue' && format !== 'chapters';
  const cells = groupBy(slackFrames > 0 ? markers : [], (marker) => cellOf(marker));
  return (listed) => {
    if (cells.size === 0) return undefined;
    // A track's title takes the place of none, or of the one that the track had.
    const isNamedSo = (marker: Marker): boolean =>
      [marker.name, titleOf(marker)].includes(listed.name) ||
      (listed.track !== undefined && (!startsTrack(listed) || startsTrack(marker) || marker.name === ''));
    const isNear = (marker: Marker): boolean =>
      Math.abs(marker.position - listed.position) <= slackFrames &&
      (!hasLengths || Math.abs(marker.length - listed.length) <= 2 * slackFrames) &&
      isNamedSo(marker);
    const cell = [0, -1, 1].map((step) => cells.get(cellOf(listed, step)) ?? []).find((near) => near.some(isNear));
    return cell?.splice(cell.findIndex(isNear), 1)[0];
  };
}

/** Whether a track of a cue sheet is only a marker's name and place. */
const isBare = (listed: ListedMarker, twin: Marker | undefined): boolean =>
  startsTrack(listed) && listed.name === twin?.name && Object.keys(listed.track?.tags ?? {}).length === 0;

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
  return {
    ...rest,
    loops: list.loops ? [] : rest.loops,
    comments: list.fileComments && list.format !== 'cue' ? [] : rest.comments,
  };
}

/** The list's tags that the file does not state yet. A sheet's performer is the album's, where the file has another. */
function newTags({ tags }: Metadata, list: MarkerList): [name: string, text: string][] {
  return Object.entries(list.tags ?? {})
    .filter(([name, text]) => tags[name] !== text && !(name === 'album' && tags.title === text))
    .map(([name, text]): [string, string] => [name === 'artist' && tags.artist ? 'albumartist' : name, text])
    .filter(([name, text]) => tags[name] !== text);
}

/** The list's own warnings, and one for each of its tags that the file has another value for. */
export const importWarnings = (metadata: Metadata, list: MarkerList): Warning[] => [
  ...list.warnings,
  ...newTags(metadata, list).flatMap(([name, text]): Warning | [] => {
    if (!metadata.tags[name]) return [];
    const message = `the file keeps its ${name} ${quoted(metadata.tags[name])}, and the list's ${quoted(text)} is left out`;
    return { code: 'marker-list', message, offset: null };
  }),
];

/** Adds what the metadata does not have yet, so that importing a list again changes nothing. */
export function applyMarkerList(
  metadata: Metadata,
  list: MarkerList,
  { replace = false }: { replace?: boolean } = {},
): Metadata {
  if (list.titles && (list.markers.length === 0 || (metadata.markers.length > 0 && !replace)))
    return withTitles(metadata, list.titles);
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
  const listedAs = new Map(twins.map((twin, index) => [twin, list.markers[index]]));
  // A sheet that was listed from plain markers says nothing new of them.
  const statesTracks =
    list.format !== 'cue' ||
    hasTracks(base.markers) ||
    !list.markers.every((listed, index) => isBare(listed, twins[index]));
  const markers = base.markers.map((marker) => {
    const listed = listedAs.get(marker);
    const titled = statesTracks ? withTitle(marker, listed) : marker;
    return !marker.band && listed?.band ? { ...titled, band: listed.band } : titled;
  });
  const tags: Tags = { ...Object.fromEntries(newTags(base, list)), ...base.tags };
  return addMarkers(
    { ...base, markers, loops, comments, tags },
    list.markers.filter((_, index) => !twins[index]),
  );
}
