// An album's tracks, as markers: one for each track's start, and perhaps for the gap before it and for places within it.
import type { Marker, Tags, TrackPoint } from './parts/values.ts';

export const GAP_INDEX = 0;
export const START_INDEX = 1;

export interface AlbumTrack {
  number: number;
  start: Marker;
  gap?: Marker;
  /** The other markers from its start to the next track's. */
  within: Marker[];
}

export const startsTrack = ({ track }: Pick<Marker, 'track'>): boolean => track?.index === START_INDEX;
export const hasTracks = (markers: readonly Marker[]): boolean => markers.some(startsTrack);
export const trackStart = (tags: Tags = {}): TrackPoint => ({ index: START_INDEX, tags });

export const pointName = (title: string, index: number): string =>
  index === START_INDEX ? title : `${title} (${index === GAP_INDEX ? 'pregap' : `index ${index}`})`.trimStart();

/** A gap or an index that has come through a format of plain markers is known only by its name. */
function indexOf({ track, name }: Marker): number {
  const match = /(?:\(|^Track \d+, )(?:(?:pre)?gap|index (\d+))\)?$/.exec(name);
  return track?.index ?? (match ? Number(match[1] ?? GAP_INDEX) : START_INDEX);
}

/** Where no marker says that it starts a track, each does. The numbers run on from the first track's. */
export function tracksOf(markers: readonly Marker[]): AlbumTrack[] {
  const areStated = hasTracks(markers);
  const tracks: AlbumTrack[] = [];
  let gap: Marker | undefined;
  for (const marker of markers) {
    const index = areStated ? marker.track?.index : indexOf(marker);
    const last = tracks.at(-1);
    if (index === GAP_INDEX) gap = marker;
    else if (index !== START_INDEX) last?.within.push(marker);
    else {
      tracks.push({ number: last ? last.number + 1 : (marker.track?.number ?? 1), start: marker, gap, within: [] });
      gap = undefined;
    }
  }
  return tracks;
}

/** The starts of the tracks, without the markers that lie within a region or on the frame of another. */
export function trackStarts(markers: readonly Marker[]): Marker[] {
  const starts = tracksOf(markers).map(({ start }) => start);
  const isRegion = ({ length, place }: Marker): boolean => length > 0 && place !== 'chapter';
  // Regions among more points mark something else than tracks, and so do points within regions.
  const regions = hasTracks(markers) ? [] : starts.filter(isRegion);
  const liesInRegion = ({ position }: Marker): boolean =>
    regions.some((region) => position >= region.position && position <= region.position + region.length);
  const points = regions.length === 0 ? starts : starts.filter((marker) => !isRegion(marker));
  return (regions.length > 0 && points.every(liesInRegion) ? regions : points).filter(
    ({ position }, index, all) => position !== all[index - 1]?.position,
  );
}

/** Whether a long first stretch with no marker is a track, rather than the lead-in of the next. */
export function startsWithUnmarkedTrack(starts: readonly Marker[], frames: number): boolean {
  if (starts.length === 0 || hasTracks(starts) || starts[0].length > 0) return false;
  const lengths = starts.map(({ position }, index) => (starts[index + 1]?.position ?? frames) - position);
  return starts[0].position > 0 && lengths.some((length) => length > 0 && 2 * starts[0].position >= length);
}

/** Tags that are true of one track or of the whole, but not of both. */
const OF_ONE_RECORDING =
  /^(?:title(?:sort)?|subtitle|track(?:total)?|totaltracks|isrc|cuesheet|cue_track.*|(?:unsynced)?lyrics|acoustid.*|musicbrainz_(?:release)?trackid)$/i;
/** What a sheet says of a track for a disc's sake. */
export const DISC_FIELDS = ['flags', 'pregap', 'postgap'];
export const isReplayGain = (name: string): boolean => /^replaygain_/i.test(name);

/** The tags of one track's file. The whole's title becomes its album, and the whole's artist that of the album. */
export function tagsOfTrack(whole: Tags, start: Marker | undefined, number: number, total: number): Tags {
  const own = Object.entries(start?.track?.tags ?? {}).filter(
    ([name]) => !DISC_FIELDS.includes(name) && !isReplayGain(name),
  );
  const tags = {
    title: start?.name,
    ...Object.fromEntries(Object.entries(whole).filter(([name]) => !OF_ONE_RECORDING.test(name))),
    album: whole.album ?? whole.title,
    albumartist: whole.albumartist ?? whole.artist,
    track: `${number}/${total}`,
    ...Object.fromEntries(own),
  };
  return Object.fromEntries(Object.entries(tags).filter((entry): entry is [string, string] => Boolean(entry[1])));
}

export function withoutTrack(marker: Marker): Marker {
  const plain = { ...marker };
  delete plain.track;
  return plain;
}

/** Makes a marker a track's start if it is none yet. Empty text removes the tag. */
export function withTrackTag(marker: Marker, name: string, text: string): Marker {
  const track = marker.track && startsTrack(marker) ? marker.track : trackStart();
  const tags = Object.entries({ ...track.tags, [name]: text }).filter(([, value]) => value !== '');
  return { ...marker, track: { ...track, tags: Object.fromEntries(tags) } };
}
