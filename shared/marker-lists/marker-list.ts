import { EarmarkError, type Warning } from '../errors.ts';
import { quoted } from '../model/describe.ts';
import type { NewMarker } from '../model/edits.ts';
import type { Band, Comment, Loop, Metadata, Tags, TrackPoint } from '../model/metadata.ts';
import { roundedBand } from '../model/parts/bands.ts';
import type { ListFormat } from './list-formats.ts';

export type ListedComment = Omit<Comment, 'markerId'>;

export type ListedMarker = NewMarker & Required<Omit<NewMarker, 'band' | 'track'>>;

export interface TrackTitle {
  name: string;
  track: TrackPoint;
}

/** An imported list, in the frames of the audio that it is for. */
export interface MarkerList {
  /** For a list that we only read, such as Pro Tools', the nearest format that we write. */
  format: ListFormat;
  markers: ListedMarker[];
  /** Of a track list with no starts. They go to the markers that the file has; `markers` serve if it has none. */
  titles?: TrackTitle[];
  /** What a cue sheet says of the whole. */
  tags?: Tags;
  /** Null where the list says nothing about loops. */
  loops: Loop[] | null;
  /** Null where the list says nothing about comments on the file. */
  fileComments: ListedComment[] | null;
  warnings: Warning[];
  /** How far a position may be from the one that was listed, in a format that rounds its times. */
  slackFrames: number;
}

/** What a list is written from. */
export interface ListedAudio {
  metadata: Metadata;
  sampleRate: number;
  frames: number;
  fileName: string;
}

export interface FolderEntry {
  /** Relative to the folder, with slashes. */
  file: string;
  metadata: Metadata;
  sampleRate: number;
}

/** A time as a list states it. With no `perSecond` it counts the audio's own frames, whatever their rate. */
export interface Time {
  count: number;
  perSecond?: number;
}

export interface StatedMarker {
  start: Time;
  /** A region has an end or a length. */
  end?: Time;
  length?: Time;
  name: string;
  /** A `high` of Infinity stands for half the rate. */
  band?: Band;
  /** The list has a band for every marker, so one of all the frequencies says nothing. */
  alwaysHasBand?: boolean;
  comments?: ListedComment[];
  track?: TrackPoint;
}

/** What a list says about one audio file, before that file's rate is known. */
export interface StatedList extends Pick<MarkerList, 'titles' | 'tags'> {
  /** Only in a folder's list. */
  file?: string;
  markers: StatedMarker[];
  loops?: { start: Time; length: Time; mode: Loop['mode'] }[];
  fileComments?: ListedComment[];
}

/** Tells the user of a line that was left out, or read by a guess. In JSON, the line is 0. */
export type Warn = (line: number, problem: string) => void;

export function warnOfColumns(warn: Warn, line: number, leftOut: readonly string[]): void {
  if (leftOut.length > 0) warn(line, `markers have no place for ${leftOut.map(quoted).join(', ')}, which is left out`);
}

export const commentsOf = (text: string): ListedComment[] => (text === '' ? [] : [{ text, time: null }]);

export function checkRate(sampleRate: number): void {
  if (sampleRate > 0) return;
  throw new EarmarkError('usage', 'the sample rate is 0, so times and frames do not convert; set a rate first');
}

/** Not yet rounded. */
function inFrames({ count, perSecond }: Time, sampleRate: number): number {
  if (perSecond === undefined || perSecond === sampleRate) return count;
  checkRate(sampleRate);
  // Worked out as resampling does it, so that both round a half the same way.
  const frames = count * (sampleRate / perSecond);
  if (frames < Number.MAX_SAFE_INTEGER / 2) return frames;
  throw new EarmarkError(
    'malformed',
    `${count / perSecond} seconds are more than any audio has; check the list's rate`,
  );
}

function bandAtRate({ band, alwaysHasBand }: StatedMarker, sampleRate: number): Band | undefined {
  if (!band) return undefined;
  const { low } = band;
  const high = band.high === Infinity ? Math.max(low, sampleRate / 2) : band.high;
  return alwaysHasBand && low === 0 && (high === 0 || high === sampleRate / 2) ? undefined : roundedBand({ low, high });
}

export function listAtRate(
  list: StatedList,
  sampleRate: number,
): Omit<MarkerList, 'format' | 'warnings' | 'slackFrames'> {
  const frame = (time: Time): number => Math.round(inFrames(time, sampleRate));
  const sum = (a: Time, b: Time): number =>
    a.perSecond === b.perSecond ? frame({ ...a, count: a.count + b.count }) : frame(a) + frame(b);
  // A region's ends are rounded, so that neighbours still meet. A loop's length is, so that its pitch stays true.
  const markers = list.markers.map((stated): ListedMarker => {
    const { start, end = start, length, name, comments = [], track } = stated;
    const isRegion = length ? length.count > 0 : inFrames(end, sampleRate) > inFrames(start, sampleRate);
    const position = frame(start);
    const last = length ? sum(start, length) : frame(end);
    const marker = { position, length: isRegion ? Math.max(1, last - position) : 0, name, comments };
    const band = bandAtRate(stated, sampleRate);
    return band || track ? { ...marker, ...(band && { band }), ...(track && { track }) } : marker;
  });
  const loops = list.loops?.map(({ start, length, mode }) => ({
    start: frame(start),
    end: frame(start) + Math.max(Math.min(1, length.count), frame(length)),
    mode,
  }));
  return {
    markers,
    loops: loops ?? null,
    fileComments: list.fileComments ?? null,
    titles: list.titles,
    tags: list.tags,
  };
}

export function commentsByMarker(comments: readonly Comment[]): Map<number | null, ListedComment[]> {
  const groups = new Map<number | null, ListedComment[]>();
  for (const { markerId, text, time } of comments) {
    const group = groups.get(markerId) ?? [];
    group.push({ text, time });
    groups.set(markerId, group);
  }
  return groups;
}

/** A table has one cell for all the comments on a marker. */
export const commentCell = (comments: readonly ListedComment[] = []): string =>
  comments.map((comment) => comment.text).join('\n');
