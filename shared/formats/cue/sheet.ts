// The text of a cue sheet, as a .cue file or a CUESHEET comment holds it.
import { EarmarkError } from '../../errors.ts';
import { checkLimit } from '../../limits.ts';
import { quoted } from '../../model/describe.ts';
import type { Marker, Tags, TrackPoint } from '../../model/metadata.ts';
import { DISC_FIELDS, GAP_INDEX, pointName, START_INDEX, tracksOf } from '../../model/tracks.ts';
import { lineError, linesOf, onOneLine } from '../../text/lines.ts';

export const SECTORS_PER_SECOND = 75;
export const MAX_TRACKS = 99;
const MAX_INDEX = 99;

/** The tag for each command. Any other tag is a remark: `REM GENRE Folk`. */
const TRACK_COMMANDS = new Map([
  ['PERFORMER', 'artist'],
  ['SONGWRITER', 'composer'],
  ['ISRC', 'isrc'],
  ...DISC_FIELDS.map((name) => [name.toUpperCase(), name] as const),
]);
const ALBUM_COMMANDS = new Map([
  ['CATALOG', 'barcode'],
  ['PERFORMER', 'artist'],
  ['SONGWRITER', 'composer'],
  ['TITLE', 'album'],
]);
/** The remarks that rippers write and players read. Any other above the tracks is free text. */
const ALBUM_REMARKS = /^(?:genre|date|discid|comment|composer|discnumber|totaldiscs|label|replaygain_album_\w+)$/;
const QUOTED_COMMANDS = ['PERFORMER', 'SONGWRITER', 'TITLE'];

export interface SheetPoint {
  sectors: number;
  name: string;
  track: TrackPoint;
}

interface Track {
  line: number;
  number: number;
  name: string;
  tags: Map<string, string>;
  indexes: Map<number, number>;
}

const twoDigits = (value: number): string => String(Math.floor(value)).padStart(2, '0');
/** A cue sheet has no way to escape a quotation mark. */
export const inQuotes = (text: string): string => `"${onOneLine(text).replaceAll('"', "'")}"`;
const unquoted = (text: string): string => text.replace(/^["“](.*)["”]$/s, '$1');

function firstWord(text: string): [word: string, rest: string] {
  const [word] = text.trim().split(/\s/, 1);
  return [word, text.trim().slice(word.length).trim()];
}

function formatIndex(sectors: number): string {
  const seconds = sectors / SECTORS_PER_SECOND;
  return [seconds / 60, seconds % 60, sectors % SECTORS_PER_SECOND].map(twoDigits).join(':');
}

function readIndex(text: string, line: number): number {
  const [minutes, seconds, sectors] = /^(\d{1,6}):(\d\d?):(\d\d?)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (!(seconds < 60 && sectors < SECTORS_PER_SECOND)) {
    throw lineError(line, `the index ${quoted(text)} is no time; write mm:ss:ff, with ss below 60 and ff below 75`);
  }
  return (minutes * 60 + seconds) * SECTORS_PER_SECOND + sectors;
}

function tagLines(tags: Tags, commands: ReadonlyMap<string, string>): string[] {
  const named = [...commands.values()];
  const remarks = Object.entries(tags).filter(([name]) => !named.includes(name) && /^\w+$/.test(name));
  const value = (text: string): string => (/^[\w.+-]+(?: dB)?$/.test(text) ? text : inQuotes(text));
  return [
    ...remarks.map(([name, text]) => `REM ${name.toUpperCase()} ${value(text)}`),
    ...[...commands].flatMap(([command, name]) =>
      tags[name] ? `${command} ${(QUOTED_COMMANDS.includes(command) ? inQuotes : onOneLine)(tags[name])}` : [],
    ),
  ];
}

/** The lines above `FILE`, for the tags that a sheet has a place for. */
export function albumLines(tags: Tags): string[] {
  const named = [...ALBUM_COMMANDS.values()];
  const own = Object.entries(tags).filter(([name]) => named.includes(name) || ALBUM_REMARKS.test(name));
  return tagLines(Object.fromEntries(own), ALBUM_COMMANDS);
}

/** A marker that starts neither a track nor a gap is a further index. */
export function trackLines(markers: readonly Marker[], sampleRate: number, frames: number): string[] {
  const tracks = tracksOf(markers);
  if (tracks.length > MAX_TRACKS) {
    const message = `${tracks.length} markers are past a cue sheet's limit of 99 tracks; use another format`;
    throw new EarmarkError('limit', message);
  }
  const exact = (frame: number): number => (frame * SECTORS_PER_SECOND) / sampleRate;
  // Rounding must not push a track out of the audio.
  const sectorOf = ({ position }: Marker): number =>
    Math.min(Math.round(exact(position)), position < frames ? Math.ceil(exact(frames)) - 1 : Infinity);
  return tracks.flatMap(({ number, start, gap, within }, place) => {
    // A sheet must begin where the audio does, so what precedes the first track is its gap.
    const gapSector = place === 0 ? 0 : sectorOf(gap ?? start);
    const sectors = [...new Set([start, ...within].map(sectorOf))].slice(0, MAX_INDEX);
    const { postgap, ...tags } = start.track?.tags ?? {};
    const lines = [
      `TITLE ${inQuotes(start.name)}`,
      ...tagLines(tags, TRACK_COMMANDS),
      ...(gapSector < sectors[0] ? [`INDEX 00 ${formatIndex(gapSector)}`] : []),
      ...sectors.map((sector, index) => `INDEX ${twoDigits(START_INDEX + index)} ${formatIndex(sector)}`),
      ...(postgap ? tagLines({ postgap }, TRACK_COMMANDS) : []),
    ];
    return [`  TRACK ${twoDigits(number)} AUDIO`, ...lines.map((line) => `    ${line}`)];
  });
}

function pointsOf({ line, number, name, tags, indexes }: Track): SheetPoint[] {
  if (!indexes.has(START_INDEX)) throw lineError(line, 'the track has no start; add a line such as INDEX 01 03:25:00');
  return [...indexes].flatMap(([index, sectors]) => {
    // A gap at the very start says only that the audio begins there.
    if (index === GAP_INDEX && (sectors === 0 || sectors === indexes.get(START_INDEX))) return [];
    const track = index === START_INDEX ? { index, number, tags: Object.fromEntries(tags) } : { index, tags: {} };
    return { sectors, name: pointName(name, index), track };
  });
}

/** `warn` is told of each line that is left out. */
export function parseSheet(
  text: string,
  warn: (line: number, problem: string) => void,
): { tags: Tags; points: SheetPoint[] } {
  const tracks: Track[] = [];
  const album = new Map<string, string>();
  let hasFile = false;
  for (const { number: line, text: statement } of linesOf(text)) {
    const [word, value] = firstWord(statement);
    const command = word.toUpperCase();
    const track = tracks.at(-1);
    const tag = (track ? TRACK_COMMANDS : ALBUM_COMMANDS).get(command);
    const keep = (name: string, given: string): unknown =>
      unquoted(given) && (track?.tags ?? album).set(name, unquoted(given));
    if (tag) keep(tag, value);
    else if (command === 'TITLE' && track) track.name = unquoted(value);
    else if (command === 'FILE') {
      if (hasFile) throw lineError(line, `${quoted(value)} is a second audio file; keep the tracks of one file only`);
      hasFile = true;
    } else if (command === 'TRACK') {
      const number = Number(/^\d\d?\b/.exec(value)) || tracks.length + 1;
      checkLimit('markers', tracks.push({ line, number, name: '', tags: new Map(), indexes: new Map() }));
    } else if (command === 'INDEX') {
      const [number, time = ''] = value.split(/\s+/, 2);
      if (!/^\d\d?$/.test(number)) throw lineError(line, `INDEX ${quoted(value)} needs a number from 00 to 99`);
      if (!track || track.indexes.has(Number(number)))
        throw lineError(line, `INDEX ${quoted(value)} has no track; add a TRACK line above it`);
      track.indexes.set(Number(number), readIndex(time, line));
    } else if (command === 'REM') {
      const [key, rest] = firstWord(value);
      const isField = track ? /^[A-Z][A-Z\d_]+$/.test(key) : ALBUM_REMARKS.test(key.toLowerCase());
      if (isField) keep(key.toLowerCase(), rest);
      else if (value) warn(line, `the remark ${quoted(value)} is no field that we know, and is left out`);
    } else if (command === 'CDTEXTFILE') warn(line, `the CD-Text file ${quoted(unquoted(value))} is not read`);
    else if (track && !/^(?:;|\/\/)/.test(word))
      warn(line, `${quoted(word)} is no command of a cue sheet, and its line is left out`);
  }
  return { tags: Object.fromEntries(album), points: tracks.flatMap(pointsOf) };
}
