// The CUESHEET block (RFC 9639, section 8.7): a disc's tracks, each with its index points, and then the lead-out.
import { concatBytes, latin1, latin1Bytes, viewOf } from '../../io/bytes.ts';
import { groupBy } from '../../model/group-by.ts';
import type { Marker, Tags } from '../../model/metadata.ts';
import { sameValue } from '../../model/same-value.ts';
import { isIdentity, moveRange } from '../../model/time-map.ts';
import { GAP_INDEX, hasTracks, START_INDEX, tracksOf } from '../../model/tracks.ts';
import { MAX_TRACKS } from '../cue/sheet.ts';
import type { AudioDocument } from '../document.ts';
import { expect, type EmbeddedKind } from '../embedded/kind.ts';

const LEAD_IN_AT = 128;
const IS_CD_AT = 136;
const FIRST_TRACK_AT = 396;
const TRACK_BYTES = 36;
const INDEX_BYTES = 12;
/** In a track and in an index alike, after the offset. */
const NUMBER_AT = 8;
const ISRC_AT = 9;
const FLAGS_AT = 21;
const PRE_EMPHASIS = 0x40;
const CD_SECTOR_FRAMES = 588;
const OTHER_LEAD_OUT = 255;

interface Track {
  fields: Uint8Array;
  /** Their positions count from the start of the audio. The lead-out has none. */
  points: { position: number; number: number }[];
}

function tracksIn(body: Uint8Array): Track[] {
  const view = viewOf(body);
  const tracks: Track[] = [];
  for (let at = FIRST_TRACK_AT; tracks.length < body[FIRST_TRACK_AT - 1] && at + TRACK_BYTES <= body.length;) {
    const start = Number(view.getBigUint64(at));
    const track: Track = { fields: body.subarray(at, (at += TRACK_BYTES)), points: [] };
    for (; track.points.length < track.fields[TRACK_BYTES - 1] && at + INDEX_BYTES <= body.length; at += INDEX_BYTES)
      track.points.push({ position: start + Number(view.getBigUint64(at)), number: body[at + NUMBER_AT] });
    tracks.push(track);
  }
  return tracks;
}

function trackBytes({ fields, points }: Track, start: number): Uint8Array {
  const bytes = concatBytes([fields, new Uint8Array(points.length * INDEX_BYTES)]);
  const view = viewOf(bytes);
  view.setBigUint64(0, BigInt(start));
  bytes[TRACK_BYTES - 1] = points.length;
  points.forEach(({ position }, index) => {
    view.setBigUint64(TRACK_BYTES + index * INDEX_BYTES, BigInt(position - start));
    // The numbers must follow each other, from 0 or 1.
    bytes[TRACK_BYTES + index * INDEX_BYTES + NUMBER_AT] = Number(points[0].number > 0 || points.length === 1) + index;
  });
  return bytes;
}

const textIn = (bytes: Uint8Array): string => latin1(bytes).split('\0')[0].trim();

/** The disc's barcode; empty if it has none. */
export const catalogNumber = (body: Uint8Array): string => textIn(body.subarray(0, LEAD_IN_AT)).replace(/^0+$/, '');

function tagsIn(fields: Uint8Array): Tags {
  const isrc = textIn(fields.subarray(ISRC_AT, FLAGS_AT));
  return { ...(isrc && { isrc }), ...((fields[FLAGS_AT] & PRE_EMPHASIS) > 0 && { flags: 'PRE' }) };
}

/** The tracks that the markers state. */
function tracksFor(markers: readonly Marker[]): Track[] {
  return tracksOf(markers.filter(({ track }) => track)).map(({ number, start, gap, within }, place) => {
    const { isrc = '', flags = '' } = start.track?.tags ?? {};
    const fields = new Uint8Array(TRACK_BYTES);
    fields[NUMBER_AT] = number;
    if (/^[A-Z\d]{12}$/i.test(isrc)) fields.set(latin1Bytes(isrc), ISRC_AT);
    if (/\bPRE\b/i.test(flags)) fields[FLAGS_AT] = PRE_EMPHASIS;
    const gapStart = place === 0 ? 0 : (gap ?? start).position;
    const points = [start, ...within].map(({ position }, index) => ({ position, number: START_INDEX + index }));
    if (gapStart < start.position) points.unshift({ position: gapStart, number: GAP_INDEX });
    return { fields, points };
  });
}

/** Whether a marker has become another point of the sheet than it was, or has ceased to be one. */
function areTracksEdited(before: readonly Marker[], markers: readonly Marker[]): boolean {
  const stated = ({ track }: Marker): unknown[] => [track?.index, track?.tags.isrc, track?.tags.flags];
  const old = new Map(before.map((marker) => [marker.id, stated(marker)]));
  const isEdited = (marker: Marker): boolean =>
    old.has(marker.id) ? !sameValue(old.get(marker.id), stated(marker)) : marker.track !== undefined;
  return hasTracks(markers) && markers.some(isEdited) && tracksOf(markers).length <= MAX_TRACKS;
}

/** A marker for each index point within the audio. Index 1 starts a track, and index 0 the gap before it. */
export function cueSheetMarkers(body: Uint8Array, frames: number): Marker[] {
  return tracksIn(body)
    .flatMap(({ fields, points }) => {
      const track = `Track ${String(fields[NUMBER_AT]).padStart(2, '0')}`;
      const nameOf = (index: number): string =>
        index === 1 ? track : index === 0 ? `${track}, gap` : `${track}, index ${index}`;
      return points.map(({ position, number: index }) => ({
        position,
        length: 0,
        name: nameOf(index),
        track: index === START_INDEX ? { index, number: fields[NUMBER_AT], tags: tagsIn(fields) } : { index, tags: {} },
      }));
    })
    .filter(({ position }) => position <= Math.min(frames, Number.MAX_SAFE_INTEGER))
    .sort((a, b) => a.position - b.position)
    .map((marker, index) => ({ id: index + 1, ...marker }));
}

/** A point follows the marker that stood on it, or else what is left of the audio up to the next point. */
export const cueSheet: EmbeddedKind = {
  ids: ['CUES'],
  update(body, { change: { timeMap, after }, old, metadata, lose }) {
    const tracks = tracksIn(body);
    const leadOut = tracks.pop();
    expect(leadOut?.points.length === 0, 'it has no lead-out');
    const markersAt = groupBy(old.metadata.markers, ({ position }) => position);
    const positions = new Map(metadata.markers.map(({ id, position }) => [id, position]));
    const starts = tracks.flatMap(({ points }) => points.map(({ position }) => position));
    const ends = new Map(starts.map((position, index) => [position, starts[index + 1] ?? timeMap.oldFrames]));
    const follow = (start: number): number | null => {
      const marker = markersAt.get(start)?.[0];
      const keepsStart = moveRange(timeMap, { start, end: start + 1 }) !== null;
      if (marker && (keepsStart || positions.has(marker.id))) return positions.get(marker.id) ?? null;
      if (isIdentity(timeMap)) return start;
      return moveRange(timeMap, { start, end: Math.max(start + 1, ends.get(start) ?? 0) })?.start ?? null;
    };
    const isRestated = areTracksEdited(old.metadata.markers, metadata.markers);
    if (
      !isRestated &&
      isIdentity(timeMap) &&
      tracks.every(({ points }) => points.every(({ position }) => follow(position) === position))
    )
      return body;

    const kept = (isRestated ? tracksFor(metadata.markers) : tracks)
      .map(({ fields, points }) => ({
        fields,
        points: points
          .map((point) => (isRestated ? point : { ...point, position: follow(point.position) ?? Infinity }))
          .filter(({ position }) => position < timeMap.frames)
          .filter(({ position }, index, all) => position !== all[index - 1]?.position),
      }))
      .filter(({ points }) => points.length > 0);
    const all = [...kept.flatMap(({ points }) => points.map(({ position }) => position)), timeMap.frames];
    if (kept.length === 0 || all.some((position, index) => position <= all[index - 1])) {
      lose('dropped', 'the cue sheet no longer has its tracks in their order, and is left out');
      return null;
    }
    const head = Uint8Array.from(body.subarray(0, FIRST_TRACK_AT));
    const end = trackBytes(leadOut, timeMap.frames);
    head[FIRST_TRACK_AT - 1] = kept.length + 1;
    if (head[IS_CD_AT] & 0x80 && (after.sampleRate !== 44_100 || all.some((position) => position % CD_SECTOR_FRAMES))) {
      lose('changed', "the cue sheet's tracks no longer lie on a CD's sectors");
      head.fill(0, LEAD_IN_AT, IS_CD_AT + 1);
      end[NUMBER_AT] = OTHER_LEAD_OUT;
    }
    return concatBytes([head, ...kept.map((track) => trackBytes(track, track.points[0].position)), end]);
  },
};

export const withoutCueSheet = (document: AudioDocument): AudioDocument => ({
  ...document,
  vendorChunks: document.vendorChunks.filter(({ id }) => !cueSheet.ids.includes(id)),
});
