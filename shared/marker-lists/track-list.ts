// Track lists as sleeves and web pages print them: a title a line, perhaps with a number, an artist and a length.
import { EarmarkError } from '../errors.ts';
import { counted } from '../model/describe.ts';
import { addMarkers } from '../model/edits.ts';
import type { Marker, Metadata } from '../model/metadata.ts';
import { START_INDEX, startsTrack, trackStart, trackStarts } from '../model/tracks.ts';
import { linesOf } from '../text/lines.ts';
import type { StatedList, StatedMarker, TrackTitle } from './marker-list.ts';
import { parseSeconds } from './times.ts';

const MAX_LINES = 1000;
const MAX_LINE_CHARACTERS = 500;
/** A first track hardly starts this late, so such a time is its length. */
const MAX_FIRST_START_SECONDS = 30;

/** `1.`, `1)`, `01`, `1 -`, or a side and a number, such as `B2`. */
const NUMBER = /^(?:\d{1,3}[.)](?!\d)|\d{1,3} +[-–—](?= )|\d\d?(?=\s)|[A-H]\d\d?[.)]?(?=\s))\s*(?:[-–—]\s+)?/;
const LAST_TIME = /(?:\s[-–—|])?\s[[(]?(\d{1,3}(?::\d\d){1,2})[\])]?$/;
/** What the other lists have: a time at the start, or a cell that is a number. */
const TIMED = /^(?:[-*•] +)?[[(]?\d+[:.,]\d|^\d+\s+\d+(?:\s|$)|(?:^|[\t,;|])\s*\d+(?:[:.,]\d+)*\s*(?:$|[\t,;|])/;
const FIRST_TIME = /^(?:[-*•] +)?[[(]?\d+:\d\d/;
const HEADING =
  /^\s*(?:(?:side|disc|cd) ?(?:[a-h]|\d\d?|one|two)|track ?list(?:ing)?|total (?:length|time)\b.*):?\s*$/i;
/** JSON with other lines around it is broken JSON, and no list of titles. */
const JSON_FIELD = /"\w{1,20}": ?[[{"\d]/;
const DASH = / [-–—] /;

/** `Artist - Title` is taken apart only if every name has that form. Cells of a spreadsheet are a title and an artist. */
export function titlesOf(names: readonly string[]): TrackTitle[] {
  const haveArtists = names.length > 1 && names.every((name) => DASH.test(name));
  return names.map((text) => {
    const cells = text.split(/\s*\t\s*/);
    const dash = haveArtists && cells.length === 1 ? text.search(DASH) : -1;
    const [name, artist] =
      dash < 0 ? [cells[0], cells.slice(1).join(', ')] : [text.slice(dash + 3), text.slice(0, dash)];
    return { name: name.trim(), track: trackStart(artist ? { artist: artist.trim() } : {}) };
  });
}

/** Null for any other list. Unless the text `isExpected` to be a track list, its lines must be numbered. */
export function parseTrackList(text: string, isExpected: boolean): StatedList | null {
  if (JSON_FIELD.test(text)) return null;
  const all: string[] = [];
  for (const line of linesOf(text.replaceAll('\u00a0', ' ')))
    if (line.text.length > MAX_LINE_CHARACTERS || (!HEADING.test(line.text) && all.push(line.text.trim()) > MAX_LINES))
      return null;
  const numbered = all.filter((line) => NUMBER.test(line));
  const isNumbered = 2 * numbered.length > all.length && /^(?:0*1|[A-H]1)(?!\d)/.test(numbered[0]);
  if (!isNumbered && !isExpected) return null;
  // What stands above the first number is the album's title.
  const lines = isNumbered ? all.slice(all.indexOf(numbered[0])).map((line) => line.replace(NUMBER, '')) : all;
  const names = lines.map((line) => line.replace(LAST_TIME, ''));
  // A song may be named 1999, so a few such lines prove nothing.
  const timed = names.filter((name) => TIMED.test(name)).length;
  if (2 * timed >= names.length + Number(isNumbered) || names.some((name) => FIRST_TIME.test(name))) return null;
  if (!isExpected && numbered.some((line) => /^\d+\s+\d/.test(line) || /^[1-9]\t/.test(line))) return null;

  const titles = titlesOf(names);
  const times = lines.flatMap((line) => parseSeconds(LAST_TIME.exec(line)?.[1] ?? '') ?? []);
  if (times.length < lines.length) return times.length > 0 && !isNumbered ? null : { markers: [], titles };
  const areLengths =
    times[0] > MAX_FIRST_START_SECONDS || (times[0] > 0 && times.some((time, index) => time <= times[index - 1]));
  if (!areLengths && !isExpected) return null;
  let end = 0;
  const markers = titles.map((title, index): StatedMarker => {
    const count = areLengths ? (end += times[index]) - times[index] : times[index];
    return { ...title, start: { count, perSecond: 1 } };
  });
  return { markers, titles: areLengths ? titles : undefined };
}

/** Gives the titles to the markers in their order. With one title more, the first is for the start of the audio. */
export function withTitles(metadata: Metadata, titles: readonly TrackTitle[]): Metadata {
  const starts = trackStarts(metadata.markers);
  const lacksFirst = titles.length === starts.length + 1 && starts[0]?.position > 0 && starts[0].length === 0;
  if (titles.length !== starts.length && !lacksFirst) {
    throw new EarmarkError(
      'conflict',
      `the list has ${counted(titles.length, 'title')} for ${counted(starts.length, 'marker')}; ` +
        'put a marker at the start of each track, or a time such as 3:25 before each title',
    );
  }
  const given = new Map(starts.map((marker, index) => [marker, titles[index + Number(lacksFirst)]]));
  const markers = metadata.markers.map((marker) => withTitle(marker, given.get(marker)));
  return addMarkers({ ...metadata, markers }, lacksFirst ? [{ ...titles[0], position: 0 }] : []);
}

/** What the marker knows of its track beyond the list stays. */
export function withTitle(marker: Marker, title: Partial<TrackTitle> | undefined): Marker {
  // A plain marker is listed as an index, and stays what it is.
  if (!title?.track || (title.track.index > START_INDEX && !marker.track && marker.name !== title.name)) return marker;
  const known = startsTrack(title) && startsTrack(marker) ? marker.track : undefined;
  const track = { ...known, ...title.track, tags: { ...known?.tags, ...title.track.tags } };
  return { ...marker, name: title.name || marker.name, track };
}
