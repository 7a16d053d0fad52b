// A whole cue sheet in a tag named CUESHEET. Its points are shown as markers, and it is written again from those.
import { changesLoudness, keepsTiming } from '../../model/audio-change.ts';
import { addMarkers, removeMarkers } from '../../model/edits.ts';
import { nextMarkerId, normalizeMetadata, type Marker, type Metadata, type Tags } from '../../model/metadata.ts';
import { sameValue } from '../../model/same-value.ts';
import { hasTracks, tracksOf } from '../../model/tracks.ts';
import { EarmarkError } from '../../errors.ts';
import type { AudioDocument, ContentRequest, LossSink } from '../document.ts';
import { MAX_TRACKS, parseSheet, SECTORS_PER_SECOND, trackLines } from './sheet.ts';

/** A disc has no more. */
const MAX_POINTS = 100 * MAX_TRACKS;

const sheetName = (tags: Tags): string | undefined => Object.keys(tags).find((name) => /^cuesheet$/i.test(name));

/** Null where there is none, or it is no sheet of this one file. */
function sheetIn(tags: Tags): ReturnType<typeof parseSheet> | null {
  const name = sheetName(tags);
  try {
    const sheet = name === undefined ? null : parseSheet(tags[name], () => {});
    return sheet && sheet.points.length > 0 && sheet.points.length <= MAX_POINTS ? sheet : null;
  } catch (error) {
    if (error instanceof EarmarkError) return null;
    throw error;
  }
}

function markersIn(tags: Tags, sampleRate: number): Marker[] {
  const points = sampleRate > 0 ? (sheetIn(tags)?.points ?? []) : [];
  return points.map(({ sectors, name, track }, index) => {
    const position = Math.round((sectors * sampleRate) / SECTORS_PER_SECOND);
    return { id: index + 1, position, length: 0, name, track };
  });
}

/** The file's tags, and those that only its sheet states. */
export function withSheetTags(tags: Tags): Tags {
  const stated = Object.entries(sheetIn(tags)?.tags ?? {}).filter(([name]) => name !== 'comment');
  return { ...Object.fromEntries(stated), ...tags };
}

/** A marker that the file has on a point becomes that point. Tracks that we have stored say more than the sheet can. */
export function withCueComment(document: AudioDocument): AudioDocument {
  const { metadata, structure, track } = document;
  const points = markersIn(metadata.tags, track.format.sampleRate);
  const areOfBlock = structure.kind === 'flac' && structure.showsCueSheet;
  if (points.length === 0 || (hasTracks(metadata.markers) && !areOfBlock)) return document;
  const slack = track.format.sampleRate / SECTORS_PER_SECOND;
  const others = new Set(metadata.markers);
  let id = nextMarkerId(metadata.markers);
  const shown = points.map((point) => {
    const twin = metadata.markers.find((each) => Math.abs(each.position - point.position) < slack && others.has(each));
    if (!twin) return { ...point, id: id++ };
    others.delete(twin);
    const tags = { ...twin.track?.tags, ...point.track?.tags };
    const name = areOfBlock ? point.name || twin.name : twin.name || point.name;
    return { ...twin, name, track: point.track && { ...point.track, tags } };
  });
  return {
    ...document,
    containerMetadata: document.containerMetadata ?? metadata,
    metadata: normalizeMetadata({ ...metadata, markers: [...others, ...shown] }),
  };
}

const pointsAmong = (markers: readonly Marker[]): Marker[] => markers.filter(({ track }) => track);

/** Brings the sheet up to date with the tracks. Its lines above the first track stay, unless they are stale. */
export function withUpdatedCueComment(
  metadata: Metadata,
  document: AudioDocument,
  { change, format, frames }: ContentRequest,
  report: LossSink,
): Metadata {
  const name = sheetName(metadata.tags);
  if (name === undefined) return metadata;
  const { [name]: text, ...otherTags } = metadata.tags;
  const points = pointsAmong(metadata.markers);
  const isRetimed = change !== null && !keepsTiming(change);
  const isLouder = change !== null && changesLoudness(change);
  const arePointsEdited = !sameValue(points, pointsAmong(document.metadata.markers));
  const isReadable = sheetIn(metadata.tags) !== null;
  if (!isRetimed && !isLouder && !arePointsEdited) {
    if (!isReadable || text === document.metadata.tags[name]) return metadata;
    // The user has given another sheet, whose points take the place of the old.
    const rest = removeMarkers(
      metadata,
      points.map(({ id }) => id),
    );
    return addMarkers(rest, markersIn(metadata.tags, format.sampleRate));
  }
  if (!isReadable && !isRetimed) return metadata;
  if (!isReadable || !hasTracks(points) || tracksOf(points).length > MAX_TRACKS || format.sampleRate === 0) {
    report.add(
      'dropped',
      `the ${name} tag describes the old ${isRetimed ? 'audio' : 'tracks'} and is left out`,
      !isRetimed,
    );
    return { ...metadata, tags: otherTags };
  }
  const isStale = (line: string): boolean =>
    (isRetimed && /^\s*REM\s+DISCID\b/i.test(line)) || (isLouder && /^\s*REM\s+REPLAYGAIN_/i.test(line));
  const lines = text.split(/\r\n?|\n/);
  const head = lines.slice(
    0,
    lines.findIndex((line) => /^\s*TRACK\b/i.test(line)),
  );
  for (const line of head.filter(isStale))
    report.add('dropped', `the cue sheet's ${line.trim().split(/\s+/)[1]} describes the old audio and is left out`);
  const updated = [...head.filter((line) => !isStale(line)), ...trackLines(points, format.sampleRate, frames), ''];
  return { ...metadata, tags: { ...metadata.tags, [name]: updated.join(text.includes('\r\n') ? '\r\n' : '\n') } };
}

/** Markers that the sheet shows as they are need no other place in the kind of file that they came from. */
export function withoutSheetMarkers(metadata: Metadata, document: AudioDocument, request: ContentRequest): Metadata {
  const areOnlyInSheet =
    request.container === document.container &&
    request.mode === 'all' &&
    document.containerMetadata?.markers.length === 0 &&
    hasTracks(metadata.markers) &&
    metadata.comments.every(({ markerId }) => markerId === null) &&
    sameValue(metadata.markers, markersIn(metadata.tags, request.format.sampleRate));
  return areOnlyInSheet ? { ...metadata, markers: [] } : metadata;
}
