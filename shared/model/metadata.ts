// The format-neutral model. Positions are whole frames and ranges are half-open. All of it is plain data.
import { broadcast } from './parts/broadcast.ts';
import { channelMask, speakers } from './parts/channel-layout.ts';
import { comments } from './parts/comments.ts';
import { guano } from './parts/guano.ts';
import { DEFAULT_INSTRUMENT, instrument } from './parts/instrument.ts';
import { loops, withoutRole } from './parts/loops.ts';
import { markerPlaces, markers } from './parts/markers.ts';
import type { MetadataPart } from './parts/part.ts';
import { currentLists, tagLists } from './parts/tag-lists.ts';
import { circled, production } from './parts/production.ts';
import { tags } from './parts/tags.ts';
import { tempo } from './parts/tempo.ts';
import { timecode } from './parts/timecode.ts';
import { MARKER_PLACES, type Comment, type Marker, type Metadata } from './parts/values.ts';

export { BROADCAST_FIELD_BYTES, emptyBroadcast } from './parts/broadcast.ts';
export { commentTime } from './parts/comments.ts';
export { DEFAULT_INSTRUMENT } from './parts/instrument.ts';
export { PLACE_NAMES } from './parts/markers.ts';
export { PRODUCTION_FIELDS } from './parts/production.ts';
export { TAG_NAMES } from './tag-table.ts';
export {
  LOOP_MODES,
  type Band,
  type Broadcast,
  type Comment,
  type Guano,
  type Instrument,
  type Loop,
  type LoopMode,
  type Marker,
  type MarkerPlace,
  type Metadata,
  type Production,
  type TagLists,
  type Tags,
  type Tempo,
  type Timecode,
  type TrackPoint,
} from './parts/values.ts';

/** The parts that every `Metadata` has. */
export const REQUIRED_PARTS = { loops, markers, instrument, comments, tags, broadcast, channelMask };

const ALL_PARTS = {
  ...REQUIRED_PARTS,
  speakers,
  production,
  circled,
  timecode,
  guano,
  tempo,
  markerPlaces,
  tagLists,
} satisfies {
  [Name in PartName]-?: MetadataPart<Exclude<Metadata[Name], undefined>>;
};

export type PartName = Exclude<keyof Metadata, 'cover'>;

export const PARTS = Object.entries(ALL_PARTS) as [PartName, MetadataPart<unknown>][];

export function emptyMetadata(): Metadata {
  const metadata: Partial<Record<PartName, unknown>> = {};
  PARTS.forEach((row) => (metadata[row[0]] = row[1].default()));
  return metadata as Metadata;
}

export const nextMarkerId = (markers: readonly Marker[]): number =>
  markers.reduce((highest, marker) => Math.max(highest, marker.id), 0) + 1;

/** The file's markers in the places that `edited` knows nothing of. */
export function unstatedMarkers(edited: Metadata, inFile: Metadata): Marker[] {
  const unstated = (inFile.markerPlaces ?? []).filter(
    (place) => !edited.markerPlaces?.includes(place) && !edited.markers.some((marker) => marker.place === place),
  );
  return unstated.length > 0 ? inFile.markers.filter(({ place }) => place && unstated.includes(place)) : [];
}

/** Completes metadata that was made without the optional parts, from the file's. */
export function withUnstatedParts(edited: Metadata, inFile: Metadata): Metadata {
  const missing = PARTS.filter(([name]) => edited[name] === undefined);
  const added = unstatedMarkers(edited, inFile);
  if (missing.length + added.length === 0) return edited;
  return normalizeMetadata({
    ...edited,
    ...Object.fromEntries(missing.map(([name, part]) => [name, inFile[name] ?? part.default()])),
    markers: [...edited.markers, ...added],
    markerPlaces: [...new Set([...(edited.markerPlaces ?? []), ...(inFile.markerPlaces ?? [])])],
  });
}

const placeRank = ({ place }: Marker): number => (place ? MARKER_PLACES.indexOf(place) : -1);

/** A table of ids is many times as quick as a set, while it is no more than so many times as long as the list. */
const MAX_IDS_A_MARKER = 64;

function withDistinctIds(markers: readonly Marker[]): Marker[] {
  if (markers.every(({ id }, index) => index === 0 || id > markers[index - 1].id)) return markers.slice();
  let freshId = nextMarkerId(markers);
  if (freshId <= MAX_IDS_A_MARKER * markers.length) {
    const counts = new Uint8Array(freshId);
    if (markers.every(({ id }) => counts[id]++ === 0)) return markers.slice();
  }
  const seen = new Set<number>();
  return markers.map((marker) => (seen.size < seen.add(marker.id).size ? marker : { ...marker, id: freshId++ }));
}

/** `markers` are those of `metadata` in their order. A comment on a marker that is not there moves to the file. */
function orderedComments(metadata: Metadata, markers: readonly Marker[]): Comment[] {
  const comments = metadata.comments.filter(({ text }) => text !== '');
  if (comments.every(({ markerId }) => markerId === null)) return comments;
  const ids = new Set(metadata.markers.map(({ id }) => id));
  const ranks = new Map<number | null, number>();
  markers.forEach((marker, index) => ranks.set(marker.id, index));
  const rank = (comment: Comment): number => ranks.get(comment.markerId) ?? markers.length;
  return comments
    .map((comment) =>
      comment.markerId === null || ids.has(comment.markerId) ? comment : { ...comment, markerId: null },
    )
    .sort((a, b) => rank(a) - rank(b));
}

/** Brings metadata to the order and the rules that its parts state. Unchanged items keep their identity. */
export function normalizeMetadata(metadata: Metadata): Metadata {
  const markers = withDistinctIds(metadata.markers).sort(
    (a, b) => a.position - b.position || placeRank(a) - placeRank(b),
  );
  return {
    ...metadata,
    markers,
    comments: orderedComments(metadata, markers),
    loops: metadata.loops.map((loop, index) => (index > 0 && loop.role ? withoutRole(loop) : loop)),
    tags: Object.fromEntries(Object.entries(metadata.tags).filter(([, value]) => value !== '')),
    ...(metadata.tagLists && { tagLists: currentLists(metadata) }),
    instrument: metadata.instrument ?? (metadata.loops.length > 0 ? { ...DEFAULT_INSTRUMENT } : null),
  };
}
