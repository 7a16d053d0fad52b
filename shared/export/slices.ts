// Divides audio into slices: by its tracks, its markers, its channels, its silences or its onsets.
import { analyseList } from '../audio/analysis/lists.ts';
import { RISE_SECONDS } from '../audio/analysis/finding.ts';
import { removeAll } from '../audio/edits/timing.ts';
import { demand, EarmarkError } from '../errors.ts';
import { withSheetTags } from '../formats/cue/comment.ts';
import type { JobControl } from '../job-control.ts';
import { firstIndexWhere } from '../model/binary-search.ts';
import { counted, describeLoop, describeMarker } from '../model/describe.ts';
import { DEFAULT_SILENCE_DB, type ExportOptions } from '../model/export-options.ts';
import { groupBy } from '../model/group-by.ts';
import { normalizeMetadata, type Loop, type Marker, type Metadata, type Tags } from '../model/metadata.ts';
import { parsePosition } from '../model/position.ts';
import { SPLIT_DEFAULTS, type SplitMode, type SplitOptions } from '../model/split-options.ts';
import { moveRange, type FrameRange } from '../model/time-map.ts';
import {
  GAP_INDEX,
  hasTracks,
  startsWithUnmarkedTrack,
  tagsOfTrack,
  trackStarts,
  withoutTrack,
} from '../model/tracks.ts';
import { channelIndex, rangeWithin, trimmedRange } from '../steps/runner/positions.ts';
import type { ExportInput } from './input.ts';
import type { LossReport } from './loss-report.ts';
import { runOptionSteps } from './option-steps.ts';
import { removesSlice, stepsInSlice } from './slice-steps.ts';

interface Cut extends FrameRange {
  /** Of its region or marker; empty if that has none. */
  name: string;
  /** The one channel that it has, from 0. */
  channel?: number;
  /** Where it is a track of an album. The first may have no marker. */
  track?: { number: number; total: number; marker?: Marker };
}

export interface Slice extends Cut {
  /** Only what belongs to it, still in the frames of the whole file. */
  metadata: Metadata;
}

interface Splitting {
  options: ExportOptions;
  report: LossReport;
  control: JobControl;
  input: ExportInput;
  split: SplitOptions;
  /** What the trim keeps. */
  range: FrameRange;
}

const firstFrom = (markers: readonly Marker[], frame: number): number =>
  firstIndexWhere(markers, ({ position }) => position >= frame);

const stretchesFrom = (starts: readonly Omit<Cut, 'end'>[], end: number): Cut[] =>
  starts.map((stretch, index) => ({ ...stretch, end: starts[index + 1]?.start ?? end }));

/** A slice for each region and each chapter. A chapter with no length lasts until the next. */
function atRegions({ input: { metadata, frames } }: Splitting): Cut[] {
  const chapters = metadata.markers.filter(({ place }) => place === 'chapter');
  const chapterEnds = new Map(chapters.map((chapter, index) => [chapter, chapters[index + 1]?.position ?? frames]));
  return metadata.markers.flatMap((marker) => {
    const { name, position, length } = marker;
    const end = length > 0 ? position + length : chapterEnds.get(marker);
    return end === undefined ? [] : { name, start: position, end };
  });
}

/** A slice from each marker to the next. A region that is no chapter lies within them, unless there are only regions. */
function atStretches({ input: { metadata, frames } }: Splitting): Cut[] {
  const points = metadata.markers.filter(({ length, place }) => length === 0 || place === 'chapter');
  const byPosition = groupBy(points.length > 0 ? points : metadata.markers, (marker) => marker.position);
  const starts = [...byPosition].map(([start, here]) => ({ start, name: here.find(({ name }) => name)?.name ?? '' }));
  if (starts.length > 0 && starts[0].start > 0) starts.unshift({ start: 0, name: '' });
  return stretchesFrom(starts, frames);
}

/** A gap stays at the end of the track before it, as on a disc, and a lead-in at the start of the first. */
function atTracks({ input: { metadata, frames } }: Splitting): Cut[] {
  const marked = trackStarts(metadata.markers).filter(({ position }) => position < frames);
  const starts = startsWithUnmarkedTrack(marked, frames) ? [undefined, ...marked] : marked;
  const first = starts[0]?.track?.number ?? 1;
  return starts.map((marker, index) => {
    const { name = '', position = 0, length = 0 } = marker ?? {};
    return {
      name,
      start: index === 0 && length === 0 ? 0 : position,
      end: length > 0 ? position + length : (starts[index + 1]?.position ?? frames),
      track: { number: first + index, total: first + starts.length - 1, marker },
    };
  });
}

/** Tracks, regions or stretches, where the file leaves no doubt which is meant. */
function atMarkers(splitting: Splitting): Cut[] {
  const { input, range } = splitting;
  const { markers } = input.metadata;
  if (hasTracks(markers)) return atTracks(splitting);
  if (markers.every(({ length }) => length === 0)) return atStretches(splitting);
  const regions = atRegions(splitting);
  let [next, coveredUntil] = [0, 0];
  const outside = markers.filter(({ position }) => {
    for (; regions[next]?.start <= position; next++) coveredUntil = Math.max(coveredUntil, regions[next].end);
    return position >= Math.max(coveredUntil, range.start) && position < range.end;
  });
  if (outside.length === 0) return regions;
  throw new EarmarkError(
    'conflict',
    `it has ${counted(outside.length, 'marker')} outside its regions; choose to split by regions only (--by regions) ` +
      'or by the stretches between markers (--by stretches)',
  );
}

function atChannels({ input, options, range }: Splitting): Cut[] {
  const picked = options.pickChannels?.map((channel) => channelIndex(input, channel));
  return (picked ?? [...Array(input.channels).keys()]).map((channel) => ({ ...range, name: '', channel }));
}

/** Looks at the audio as the slices will have it, with positions that count from the start of the trim. */
async function findSounds(
  splitting: Splitting,
  mode: 'silences' | 'onsets',
): Promise<Record<'sounds' | 'onsets', FrameRange[]>> {
  const { input, options, split, range } = splitting;
  const { pickChannels, silence, silenceThreshold } = options;
  const { list } = await runOptionSteps(input, { pickChannels, silence }, splitting.control);
  const gapFrames = parsePosition(split.minGap ?? SPLIT_DEFAULTS.minGap[mode], input.sampleRate);
  const sensitivity = split.sensitivity ?? SPLIT_DEFAULTS.sensitivity;
  const audio = { ...range, sampleRate: input.sampleRate };
  const fromNoise = async (): Promise<number> =>
    (await analyseList(input.sources, list, audio, { silenceThreshold: {} }, splitting.control)).silenceThreshold;
  const thresholdDb = silenceThreshold ?? (mode === 'silences' ? await fromNoise() : DEFAULT_SILENCE_DB);
  const found = await analyseList(
    input.sources,
    list,
    audio,
    {
      sounds: { thresholdDb, gapFrames },
      onsets: mode === 'onsets' ? { sensitivity, gapFrames } : undefined,
    },
    splitting.control,
  );
  const placed = (findings: { position: number; length: number }[] = []): FrameRange[] =>
    findings.map(({ position, length }) => ({ start: range.start + position, end: range.start + position + length }));
  return { sounds: placed(found.sounds), onsets: placed(found.onsets) };
}

/** A slice for each sound. Neighbours share the silence between them where their margins would overlap. */
async function atSilences(splitting: Splitting): Promise<Cut[]> {
  const { input, options } = splitting;
  const { sounds } = await findSounds(splitting, 'silences');
  const margin = parsePosition(options.silenceMargin ?? 0, input.sampleRate);
  const between = (index: number): number => Math.floor((sounds[index].end + sounds[index + 1].start) / 2);
  return sounds.map(({ start, end }, index) => ({
    name: '',
    start: Math.max(start - margin, index > 0 ? between(index - 1) : 0),
    end: Math.min(end + margin, index + 1 < sounds.length ? between(index) : Infinity),
  }));
}

/** A slice from each onset to the next. What comes before the first is a slice too, unless it is silent. */
async function atOnsets(splitting: Splitting): Promise<Cut[]> {
  const { input, range, report } = splitting;
  const { sounds, onsets } = await findSounds(splitting, 'onsets');
  const starts = onsets.map(({ start }) => ({ start, name: '' }));
  if (starts.length === 0) return [];
  const soundStart = Math.min(sounds[0]?.start ?? Infinity, starts[0].start);
  // A hit rises for a moment before it counts as an onset. That moment is part of it.
  if (starts[0].start - soundStart < RISE_SECONDS * input.sampleRate) starts[0].start = soundStart;
  else starts.unshift({ start: range.start, name: '' });
  const silent = starts[0].start - range.start;
  if (silent > 0) report.add('dropped', `the ${counted(silent, 'frame')} of silence before the first onset`, true);
  return stretchesFrom(starts, range.end);
}

const MODES: Record<SplitMode, { cuts(splitting: Splitting): Cut[] | Promise<Cut[]>; refusal: string }> = {
  markers: { cuts: atMarkers, refusal: 'it has no markers or regions in its audio to split at; add some first' },
  tracks: { cuts: atTracks, refusal: 'it has no tracks; import a cue sheet, or add a marker at the start of each' },
  regions: { cuts: atRegions, refusal: 'it has no regions in its audio to split at; add some first' },
  stretches: { cuts: atStretches, refusal: 'it has no markers in its audio to split at; add some first' },
  channels: { cuts: atChannels, refusal: 'it has no audio to split' },
  silences: { cuts: atSilences, refusal: 'it is all silence; lower the threshold (--silence-threshold)' },
  onsets: { cuts: atOnsets, refusal: 'it has no onsets to split at; raise the sensitivity (--sensitivity)' },
};

/** The other tracks' names go to their own slices, so they are no loss to report. */
function withOnlyTrack(metadata: Metadata, channel: number): Metadata {
  const { production } = metadata;
  if (!production) return metadata;
  const tracks = production.tracks.map((name, index) => (index === channel ? name : ''));
  return { ...metadata, production: { ...production, tracks } };
}

function withOwnMetadata(cuts: readonly Cut[], { metadata, frames }: ExportInput): Slice[] {
  const comments = groupBy(metadata.comments, (comment) => comment.markerId);
  return cuts.map((cut) => {
    if (cut.channel !== undefined) return { ...cut, metadata: withOnlyTrack(metadata, cut.channel) };
    // A marker on a slice's end belongs to the next slice, if the audio goes on.
    const markers = metadata.markers.slice(
      firstFrom(metadata.markers, cut.start),
      firstFrom(metadata.markers, cut.end + Number(cut.end === frames)),
    );
    const loops = metadata.loops.filter(({ start, end }) => start < cut.end && end > cut.start);
    const own = [...markers.map(({ id }) => id), null].flatMap((id) => comments.get(id) ?? []);
    return { ...cut, metadata: { ...metadata, markers, loops, comments: own } };
  });
}

/** A track's marker has become its file's tags and comments. It stays only where it ends a lead-in. */
function asFinishedTrack(slice: Slice, albumTags: Tags): Slice {
  const { track, metadata, start } = slice;
  if (!track) return slice;
  const isSpent = (marker: Marker): boolean =>
    marker === track.marker ? marker.position === start : marker.track?.index === GAP_INDEX;
  const markers = metadata.markers.filter((marker) => !isSpent(marker)).map(withoutTrack);
  const tags = tagsOfTrack(albumTags, track.marker, track.number, track.total);
  // Several artists of the whole are several of the album.
  const lists = metadata.tagLists;
  const tagLists = lists?.artist ? { albumartist: lists.artist, ...lists } : lists;
  return { ...slice, metadata: normalizeMetadata({ ...metadata, markers, tags, tagLists }) };
}

function reportLeftOut(slices: readonly Slice[], { markers, loops }: Metadata, report: LossReport): void {
  const inSlices = new Set<Marker | Loop>(slices.flatMap(({ metadata }) => [...metadata.markers, ...metadata.loops]));
  const names = [
    ...markers.filter((marker) => !inSlices.has(marker)).map(describeMarker),
    ...loops.filter((loop) => !inSlices.has(loop)).map(describeLoop),
  ];
  report.addAll(names.map((name) => ({ kind: 'dropped', message: `${name} is in no slice` })));
}

/** The slices, cut to the trim, without those that are deleted whole. Options that no slice could follow are refused. */
export async function findSlices(
  input: ExportInput,
  split: SplitOptions,
  options: ExportOptions,
  report: LossReport,
  control: JobControl,
): Promise<Slice[]> {
  const range = trimmedRange(input, options.trim);
  for (const channel of options.pickChannels ?? []) channelIndex(input, channel);
  for (const silenced of options.silence ?? []) rangeWithin(input, silenced, 'silence');
  const { timeMap } = removeAll(input.list, options.delete?.map((each) => rangeWithin(input, each, 'delete')) ?? []);
  const { cuts, refusal } = MODES[split.by ?? 'markers'];
  const splitting = { input, split, options, range, report, control };
  const inRange = (await cuts(splitting))
    .map((cut) => ({ ...cut, start: Math.max(range.start, cut.start), end: Math.min(range.end, cut.end) }))
    .filter(({ start, end }) => start < end);
  if (inRange.length === 0) throw new EarmarkError('conflict', refusal);
  const slices = withOwnMetadata(
    inRange.filter((cut) => moveRange(timeMap, cut)),
    input,
  ).filter((slice) => !removesSlice(input, slice, options.steps));
  demand(slices.length > 0, 'all of its slices are deleted');
  reportLeftOut(slices, input.metadata, report);
  if (slices.some(({ track }) => /\bPRE\b/i.test(track?.marker?.track?.tags.flags ?? '')))
    report.add('dropped', "the cue sheet says that the audio has pre-emphasis, which a track's file cannot say");
  const albumTags = withSheetTags(input.metadata.tags);
  return slices.map((slice) => asFinishedTrack(slice, albumTags));
}

/** The options that write one slice. */
export function sliceOptions(input: ExportInput, slice: Slice, options: ExportOptions): ExportOptions {
  const { start, end, channel } = slice;
  return {
    ...options,
    trim: { start, end },
    ...(channel !== undefined && { pickChannels: [channel + 1] }),
    ...(options.steps && { steps: stepsInSlice(input, slice, options.steps) }),
  };
}
