import * as z from 'zod/mini';
import { changesLoudness } from '../audio-change.ts';
import { describeBand, describeMarker } from '../describe.ts';
import { groupBy } from '../group-by.ts';
import { movePoint, moveRange } from '../time-map.ts';
import { followBand, movesBands } from './bands.ts';
import { hasTracks, isReplayGain, START_INDEX } from '../tracks.ts';
import { movedLoopEnds } from './loops.ts';
import { count, once, type Following, type MetadataPart } from './part.ts';
import { bpmInName } from './tempo.ts';
import { MARKER_PLACES, type Marker, type MarkerPlace } from './values.ts';

export const PLACE_NAMES: Record<MarkerPlace, string> = {
  chapter: 'ID3 chapter',
  syncPoint: 'iXML sync point',
  transient: 'Apple Loops transient',
  slice: 'OP-1 slice',
};

export const trackPointSchema = once(() =>
  z.object({ index: count(), number: z.optional(count()), tags: z.record(z.string(), z.string()) }),
);

export const markerSchema = once(() =>
  z.object({
    id: count(),
    position: count(),
    length: count(),
    name: z.string(),
    place: z.optional(z.enum(MARKER_PLACES)),
    track: z.optional(trackPointSchema()),
    band: z.optional(
      z.object({ low: z.number(), high: z.number() }).check(z.refine(({ low, high }) => low >= 0 && low <= high)),
    ),
  }),
);

const PLAIN_KEYS = ['id', 'position', 'length', 'name'];

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;

/** Whether the schema would give this back as it is. It is many times as quick, which counts with 100,000 markers. */
export function isPlainMarker(value: unknown): value is Marker {
  if (typeof value !== 'object' || value === null) return false;
  let keyCount = 0;
  for (const key in value) if (key !== PLAIN_KEYS[keyCount++]) return false;
  const { id, position, length, name } = value as Marker;
  return (
    keyCount === PLAIN_KEYS.length && isCount(id) && isCount(position) && isCount(length) && typeof name === 'string'
  );
}

/** The names that the points of a FLAC's cue sheet are shown under. */
const TRACK_NAME = /^Track \d\d+(, gap|, index \d+)?$/;

type StretchKind = 'chapter' | 'transient' | 'track';

/** What a marker starts, if that lasts until the next marker of its kind. */
function stretchKind({ place, name, length, track }: Marker): StretchKind | null {
  if (track) return track.index <= START_INDEX ? 'track' : null;
  if (place) return place === 'chapter' || place === 'transient' ? place : null;
  return length === 0 && name.startsWith('Track ') && TRACK_NAME.test(name) ? 'track' : null;
}

/** The end of each such stretch, by its marker's id. */
function impliedEnds(markers: readonly Marker[], frames: number): Map<number, number> {
  const ends = new Map<number, number>();
  for (const starts of groupBy(markers.filter(stretchKind), stretchKind).values()) {
    let [next, end] = [frames, frames];
    for (const { id, position } of starts.reverse()) {
      if (position < next) [end, next] = [next, position];
      if (position < end) ends.set(id, end);
    }
  }
  return ends;
}

/** A track's ReplayGain, like the file's, is true only of the old audio. */
function withoutTrackGain(marker: Marker, lose: Following['lose']): Marker {
  const { track } = marker;
  if (!track || !Object.keys(track.tags).some(isReplayGain)) return marker;
  lose('dropped', `the ReplayGain of ${describeMarker(marker)} describes the old audio and is left out`);
  const tags = Object.fromEntries(Object.entries(track.tags).filter(([name]) => !isReplayGain(name)));
  return { ...marker, track: { ...track, tags } };
}

function retime(markers: Marker[], following: Following): Marker[] {
  const { change, before, loopMarkerIds, lose } = following;
  const { timeMap } = change;
  const loopEnds = movedLoopEnds(before.loops, timeMap);
  const ends = impliedEnds(markers, timeMap.oldFrames);
  const gone = (marker: Marker): null => {
    const fate = marker.position > timeMap.oldFrames ? 'lies outside the audio' : 'is in audio that is removed';
    lose('dropped', `${describeMarker(marker)} ${fate}`);
    return null;
  };
  const follow = (marker: Marker): Marker | null => {
    const { id, position, length } = marker;
    if (before.tempo && bpmInName(marker) !== null) return marker;
    const end = length === 0 ? ends.get(id) : undefined;
    if (end !== undefined) {
      const rest = moveRange(timeMap, { start: position, end });
      const keepsStart = moveRange(timeMap, { start: position, end: position + 1 }) !== null;
      const kind = stretchKind(marker);
      if (!rest || (!keepsStart && kind === 'transient')) return gone(marker);
      if (!keepsStart) lose('changed', `${describeMarker(marker)} is a ${kind}, and starts with what is left of it`);
      return { ...marker, position: rest.start };
    }
    if (length === 0) {
      const moved = (loopMarkerIds.includes(id) ? loopEnds.get(position) : undefined) ?? movePoint(timeMap, position);
      return moved === null ? gone(marker) : moved === position ? marker : { ...marker, position: moved };
    }
    const range = moveRange(timeMap, { start: position, end: position + length });
    if (!range) return gone(marker);
    if (range.lostFrames > 0) lose('changed', `${describeMarker(marker)} is cut to the audio`);
    const stays = range.start === position && range.end === position + length;
    return stays ? marker : { ...marker, position: range.start, length: range.end - range.start };
  };
  // An edit moves thousands of markers between two frames of the screen, and `flatMap` takes several times as long.
  let moved = markers.map(follow).filter((marker) => marker !== null);
  if (hasTracks(moved) && changesLoudness(change)) moved = moved.map((marker) => withoutTrackGain(marker, lose));
  return movesBands(change) ? moved.map((marker) => followBand(marker, following)) : moved;
}

/** Sorted by position; on one frame the container's own come first, in file order. */
export const markers: MetadataPart<Marker[]> = {
  schema: () => z.array(markerSchema()),
  default: () => [],
  fields: (all) =>
    all.map(({ id, position, length, name, place, band }) => [
      `marker ${id}`,
      `${position}${length > 0 ? `..${position + length}` : ''}  ${name}${band ? ` (${describeBand(band)})` : ''}${place ? ` (${PLACE_NAMES[place]})` : ''}`,
    ]),
  retime,
};

/** The places whose markers were read into `markers`. A save leaves the others as they are, so that metadata made without them deletes none. */
export const markerPlaces: MetadataPart<MarkerPlace[]> = {
  schema: () => z.array(z.enum(MARKER_PLACES)),
  default: () => [],
  fields: () => [],
  json: () => ({}),
  retime: (places) => places,
};
