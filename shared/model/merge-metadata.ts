// Two parties have changed the same metadata. A merge applies what one of them did to the other's version.
import type { AudioChange } from './audio-change.ts';
import { describeLoop, describeMarker, quoted } from './describe.ts';
import { followChange } from './follow-change.ts';
import { groupBy } from './group-by.ts';
import {
  DEFAULT_INSTRUMENT,
  emptyBroadcast,
  nextMarkerId,
  normalizeMetadata,
  PARTS,
  type Comment,
  type Loop,
  type Marker,
  type Metadata,
  type PartName,
} from './metadata.ts';
import { placeLoop } from './parts/loops.ts';
import { emptyProduction } from './parts/production.ts';
import { bandKey, withBand } from './parts/bands.ts';
import { sameValue } from './same-value.ts';
import { withoutTrack } from './tracks.ts';

export interface Merge {
  /** What both started from. */
  before: Metadata;
  /** The version whose changes are applied. Its positions are those of the same audio as `before`. */
  changed: Metadata;
  onto: Metadata;
  /** From the audio of `before` to that of `onto`. Null if it is not known, and no position can be placed. */
  change: AudioChange | null;
  /** Whose value stays where both have changed the same thing. */
  prefer: 'changed' | 'onto';
}

export interface Merged {
  metadata: Metadata;
  /** In words: the markers and loops of `changed` that have no place in the audio of `onto`. */
  unplaced: string[];
  /** In words: what both have changed, each in their own way. */
  contested: string[];
}

type Context = Merge & Omit<Merged, 'metadata'>;

/** What a part that a file lacks starts as when it is first edited. */
const BLANKS: Partial<Record<PartName, () => object>> = {
  instrument: () => DEFAULT_INSTRUMENT,
  broadcast: emptyBroadcast,
  production: emptyProduction,
  guano: () => ({}),
};

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function choose<T>(context: Context, name: string, before: T, changed: T, onto: T): T {
  if (sameValue(before, changed) || sameValue(changed, onto)) return onto;
  if (sameValue(before, onto)) return changed;
  context.contested.push(name);
  return context.prefer === 'changed' ? changed : onto;
}

function mergeFields(context: Context, name: PartName, before: unknown, changed: unknown, onto: unknown): unknown {
  const inWords = (key: string): string =>
    `the ${key.replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)}`;
  const base = before ?? BLANKS[name]?.();
  if (!isRecord(base) || !isRecord(changed) || !isRecord(onto))
    return choose(context, inWords(name), before, changed, onto);
  const [was, mine, theirs] = [base, changed, onto].map((fields) => new Map(Object.entries(fields)));
  const merged = [...new Set([...theirs.keys(), ...mine.keys()])].map((key) => [
    key,
    choose(context, inWords(key), was.get(key), mine.get(key), theirs.get(key)),
  ]);
  return Object.fromEntries(merged.filter(([, value]) => value !== undefined));
}

/** Ids change when a file is saved, so a marker is known again by all that it is, or else by its name or its place. */
const MARKER_KEYS: ((marker: Marker) => string | null)[] = [
  ({ place, position, length, name, band }) => `${place} ${position} ${length} ${bandKey(band)} ${name}`,
  ({ place, position, length, name }) => `${place} ${position} ${length} ${name}`,
  ({ place, name }) => (name ? `${place} ${name}` : null),
  ({ place, position }) => `${place} ${position}`,
];

/** The partner of each earlier marker that has one, by the earlier one's id. */
function pairMarkers(earlier: readonly Marker[], later: readonly Marker[]): Map<number, Marker> {
  const [pairs, free] = [new Map<number, Marker>(), new Set(later.toReversed())];
  for (const keyOf of MARKER_KEYS) {
    const candidates = groupBy(free, keyOf);
    candidates.delete(null);
    for (const marker of earlier) {
      const partner = pairs.has(marker.id) ? undefined : candidates.get(keyOf(marker))?.pop();
      if (partner && free.delete(partner)) pairs.set(marker.id, partner);
    }
  }
  return pairs;
}

const byId = (markers: readonly Marker[]): Map<number, Marker> => new Map(markers.map((marker) => [marker.id, marker]));
const spanOf = ({ position, length }: Marker): Pick<Marker, 'position' | 'length'> => ({ position, length });
const isAlike = (a: Marker, b: Marker): boolean =>
  a.name === b.name && sameValue(spanOf(a), spanOf(b)) && sameValue(a.band, b.band) && sameValue(a.track, b.track);

/** Gives the markers, and the id among them of each marker of `before` and of `changed` that is still there. */
function mergeMarkers(
  context: Context,
  moved: Pick<Merge, 'before' | 'changed'>,
): { markers: Marker[]; ids: Record<'before' | 'changed', Map<number, number>> } {
  const { before, changed, onto, unplaced } = context;
  const [movedBefore, movedChanged] = [byId(moved.before.markers), byId(moved.changed.markers)];
  const inChanged = pairMarkers(before.markers, changed.markers);
  // One that has no place may still be known by its name.
  const placedBefore = before.markers.map((marker) => movedBefore.get(marker.id) ?? { ...marker, position: -1 });
  const inOnto = pairMarkers(placedBefore, onto.markers);
  const result = byId(onto.markers);
  const ids = { before: new Map<number, number>(), changed: new Map<number, number>() };
  const added = new Set(changed.markers);

  before.markers.forEach((old, index) => {
    const [mine, theirs, placed] = [inChanged.get(old.id), inOnto.get(old.id), placedBefore[index]];
    if (theirs) ids.before.set(old.id, theirs.id);
    if (!mine) {
      const isUntouched = theirs?.name === old.name && (placed.position < 0 || isAlike(placed, theirs));
      if (theirs && isUntouched) result.delete(theirs.id);
      return;
    }
    // One that was edited here and deleted there comes back.
    if (theirs || isAlike(old, mine)) added.delete(mine);
    if (!theirs) return;
    ids.changed.set(mine.id, theirs.id);
    if (isAlike(old, mine)) return;
    const isMoved = !sameValue(spanOf(old), spanOf(mine));
    const target = isMoved ? movedChanged.get(mine.id) : theirs;
    if (!target) unplaced.push(describeMarker(mine));
    const was = spanOf(placed.position < 0 ? theirs : placed);
    const span = choose(context, `the place of ${quoted(old.name)}`, was, spanOf(target ?? theirs), spanOf(theirs));
    const name = choose(context, `the name of ${describeMarker(theirs)}`, old.name, mine.name, theirs.name);
    const band = sameValue(old.band, mine.band)
      ? theirs.band
      : choose(
          context,
          `the band of ${describeMarker(theirs)}`,
          placed.band,
          (movedChanged.get(mine.id) ?? mine).band,
          theirs.band,
        );
    const track = choose(context, `the track of ${describeMarker(theirs)}`, old.track, mine.track, theirs.track);
    result.set(theirs.id, withBand({ ...withoutTrack(theirs), ...span, name, ...(track && { track }) }, band));
  });

  const [keyOf] = MARKER_KEYS;
  const paired = new Set(inOnto.values());
  const theirOwn = groupBy(
    onto.markers.filter((marker) => !paired.has(marker)),
    keyOf,
  );
  let freshId = nextMarkerId(onto.markers);
  for (const mine of added) {
    const placed = movedChanged.get(mine.id);
    if (!placed) unplaced.push(describeMarker(mine));
    const marker = placed && (theirOwn.get(keyOf(placed))?.pop() ?? { ...placed, id: freshId++ });
    if (marker) ids.changed.set(mine.id, marker.id);
    if (marker) result.set(marker.id, marker);
  }
  return { markers: [...result.values()], ids };
}

/** `onto` without the items that were removed, and with those that were added. */
function mergeItems<T>(
  before: readonly T[],
  changed: readonly T[],
  onto: readonly T[],
  keyOf: (item: T) => string,
): T[] {
  const [was, mine, theirs] = [before, changed, onto].map((items) => new Set(items.map(keyOf)));
  return [
    ...onto.filter((item) => mine.has(keyOf(item)) || !was.has(keyOf(item))),
    ...changed.filter((item) => !was.has(keyOf(item)) && !theirs.has(keyOf(item))),
  ];
}

function mergeLoops(context: Context): Loop[] {
  const { before, changed, onto, change } = context;
  if (sameValue(before.loops, changed.loops)) return onto.loops;
  const place = (loop: Loop): Loop[] => {
    const moved = change && placeLoop(loop, change.timeMap);
    return moved ? [{ ...loop, start: moved.start, end: moved.end }] : [];
  };
  const isNew = (loop: Loop): boolean => !before.loops.some((old) => sameValue(old, loop));
  const lost = changed.loops.filter((loop) => isNew(loop) && place(loop).length === 0);
  context.unplaced.push(...lost.map(describeLoop));
  // A loop that was moved to where it has no place stays where it was.
  const kept = changed.loops.flatMap((loop, index) => (lost.includes(loop) ? (before.loops[index] ?? []) : loop));
  const [was, mine] = [before.loops.flatMap(place), kept.flatMap(place)];
  // A loop's rank says what it is for, so two first loops cannot both stay.
  if (was.length > Math.min(mine.length, onto.loops.length)) return mergeItems(was, mine, onto.loops, describeLoop);
  return Array.from({ length: Math.max(mine.length, onto.loops.length) }).flatMap(
    (_, index) => choose(context, 'the loop', was.at(index), mine.at(index), onto.loops.at(index)) ?? [],
  );
}

function mergeComments(context: Context, ids: ReturnType<typeof mergeMarkers>['ids']): Comment[] {
  const { before, changed, onto } = context;
  const known = new Set(before.comments.map(({ text }) => text));
  // A new comment whose marker is gone stays, on the file.
  const renumbered = (comments: Comment[], newIds: Map<number, number>): Comment[] =>
    comments.flatMap((comment) => {
      const markerId = comment.markerId === null ? null : newIds.get(comment.markerId);
      return markerId === undefined && known.has(comment.text) ? [] : { ...comment, markerId: markerId ?? null };
    });
  const [was, mine] = [renumbered(before.comments, ids.before), renumbered(changed.comments, ids.changed)];
  return mergeItems(was, mine, onto.comments, ({ markerId, text }) => `${markerId} ${text}`);
}

export function mergeMetadata(merge: Merge): Merged {
  const context: Context = { ...merge, unplaced: [], contested: [] };
  const { onto, change } = merge;
  const [before, changed] = [merge.before, merge.changed].map((metadata) =>
    change ? followChange(metadata, change).metadata : { ...metadata, markers: [] },
  );
  const { markers, ids } = mergeMarkers(context, { before, changed });
  const merged: Partial<Record<PartName, unknown>> = {
    markers,
    loops: mergeLoops(context),
    comments: mergeComments(context, ids),
    // Only the lists of the tags that stay will count.
    tagLists: sameValue(before.tagLists, changed.tagLists) ? onto.tagLists : { ...onto.tagLists, ...changed.tagLists },
    markerPlaces: [...new Set([...(onto.markerPlaces ?? []), ...(changed.markerPlaces ?? [])])],
  };
  for (const [name] of PARTS) {
    if (name in merged) continue;
    // Edits that an early release stored say nothing of the later parts.
    const isSilent = changed[name] === undefined;
    merged[name] = isSilent ? onto[name] : mergeFields(context, name, before[name], changed[name], onto[name]);
  }
  const cover = choose(context, 'the cover', before.cover, changed.cover, onto.cover);
  return {
    metadata: normalizeMetadata({ ...(merged as Metadata), ...(cover !== undefined && { cover }) }),
    unplaced: context.unplaced,
    contested: context.contested,
  };
}
