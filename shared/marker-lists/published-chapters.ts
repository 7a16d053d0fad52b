// Chapters for listeners: as lines for a description, and as the JSON of Podcasting 2.0.
import type { Marker } from '../model/metadata.ts';
import { GAP_INDEX, hasTracks, startsTrack } from '../model/tracks.ts';
import { onOneLine } from '../text/lines.ts';
import type { ListedAudio } from './marker-list.ts';

const PODCAST_VERSION = '1.2.0';

/** An album's chapters are its tracks. */
const chaptersOf = (markers: readonly Marker[]): Marker[] =>
  markers.filter(hasTracks(markers) ? startsTrack : ({ track }) => track?.index !== GAP_INDEX);

export const titleOf = ({ name, track }: Marker): string => [track?.tags.artist, name].filter(Boolean).join(' - ');

/** Times are rounded down, so that a listener misses nothing. */
export function formatChapterLines({ metadata, sampleRate }: ListedAudio): string {
  const twoDigits = (value: number): string => String(value % 60).padStart(2, '0');
  const lines = chaptersOf(metadata.markers).map((marker, index) => {
    const seconds = Math.floor(marker.position / sampleRate);
    const minutes = Math.floor(seconds / 60);
    const clock = `${minutes < 60 ? minutes : `${Math.floor(minutes / 60)}:${twoDigits(minutes)}`}:${twoDigits(seconds)}`;
    return `${clock} ${onOneLine(titleOf(marker)) || `Chapter ${index + 1}`}\n`;
  });
  return lines.join('');
}

export function formatPodcastChapters({ metadata: { markers }, sampleRate }: ListedAudio): string {
  const seconds = (frame: number): number => Math.round((1000 * frame) / sampleRate) / 1000;
  const chapters = chaptersOf(markers).map((marker) => ({
    startTime: seconds(marker.position),
    endTime: marker.length > 0 ? seconds(marker.position + marker.length) : undefined,
    title: titleOf(marker) || undefined,
  }));
  return `${JSON.stringify({ version: PODCAST_VERSION, chapters }, null, 2)}\n`;
}
