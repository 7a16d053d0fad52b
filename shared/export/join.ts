// Joins files into the edits of the first: one after another, or side by side as channels.
import { addChannels, pickChannels, remix } from '../audio/edits/channels.ts';
import { withCopiedMarkers } from '../audio/edits/copies.ts';
import { routesBySpeaker, type ChannelSet } from '../audio/edits/speaker-mix.ts';
import { append } from '../audio/edits/timing.ts';
import { holdsAllValues } from '../audio/treatment.ts';
import { codecOf } from '../codecs/table.ts';
import { EarmarkError } from '../errors.ts';
import { isMd5Chunk } from '../formats/md5.ts';
import { checkLimit } from '../limits.ts';
import type { AudioTrack, Encoding } from '../model/audio.ts';
import { counted, describeChunk, quoted } from '../model/describe.ts';
import type { DocumentSummary } from '../model/document.ts';
import { listChange, listFrames, wholeSource, type EditList } from '../model/edit-list.ts';
import type { ExportOptions, Loss } from '../model/export.ts';
import { followChange } from '../model/follow-change.ts';
import { normalizeMetadata, PARTS, type Marker, type Metadata, type PartName } from '../model/metadata.ts';
import { layoutOf, speakersOf } from '../model/parts/channel-layout.ts';
import { sameValue } from '../model/same-value.ts';
import { identityMap, withRate } from '../model/time-map.ts';
import { withJoinedTracks } from './join-tracks.ts';

export interface JoinedFile {
  /** What messages call it. */
  name: string;
  document: DocumentSummary;
}

export interface Joined {
  /** File n is its source n. */
  list: EditList;
  metadata: Metadata;
  losses: Loss[];
  /** One that holds every file's samples, where the first file's does not. */
  encoding: Encoding | undefined;
}

const WIDER_ENCODINGS = ['pcm16', 'pcm24', 'pcm32', 'float32', 'float64'] as const;

function encodingForAll(files: readonly JoinedFile[]): Encoding | undefined {
  const formats = files.map(({ document }) => document.track.format);
  const [first] = formats;
  const isCompressed = codecOf(first).kind === 'compressed';
  if (formats.every((format) => (isCompressed ? format.encoding === first.encoding : holdsAllValues(format, first))))
    return undefined;
  const holding = WIDER_ENCODINGS.find((encoding) =>
    formats.every((format) =>
      holdsAllValues(format, { ...first, encoding, bitsPerSample: codecOf({ encoding }).bits }),
    ),
  );
  return holding ?? 'float64';
}

const refusal = ({ name }: JoinedFile, message: string): EarmarkError =>
  EarmarkError.from(new EarmarkError('conflict', message), name);

/** The files' own rate. Where they differ, only `rate` says which is wanted, or `setRate` that they do not. */
function commonRate(files: readonly JoinedFile[], { rate, setRate }: ExportOptions): number {
  const rateOf = ({ document }: JoinedFile): number => document.track.format.sampleRate;
  const [first] = files;
  const odd = files.find((file) => rateOf(file) !== rateOf(first));
  if (!odd || setRate !== undefined) return rateOf(first);
  const unstated = files.find((file) => rateOf(file) === 0);
  if (unstated) throw refusal(unstated, 'its sample rate is 0; state the right one (--set-rate) to join it');
  if (rate !== undefined) return rate;
  const rates = `its sample rate is ${rateOf(odd)} Hz and that of ${first.name} is ${rateOf(first)} Hz`;
  throw refusal(odd, `it cannot be joined, as ${rates}; give a rate to resample to (--rate)`);
}

function channelsOf({ document: { track, metadata } }: JoinedFile): ChannelSet {
  const { channels } = track.format;
  return { channels, speakers: speakersOf(metadata, channels) };
}

/** Those of the widest file, unless all are mixed down. Other counts than its own and mono must have known speakers. */
function commonChannels(files: readonly JoinedFile[], options: ExportOptions): ChannelSet {
  const countOf = (file: JoinedFile): number => channelsOf(file).channels;
  const widest = files.reduce((most, file) => (countOf(file) > countOf(most) ? file : most));
  const narrower = files.filter((file) => countOf(file) > 1 && countOf(file) < countOf(widest));
  if (narrower.length > 0 && (options.channels === 1 || options.channels === 2)) return { channels: options.channels };
  const odd = narrower.find((file) => !routesBySpeaker(channelsOf(file), channelsOf(widest)));
  if (!odd) return channelsOf(widest);
  const counts = `it has ${countOf(odd)} channels and ${widest.name} has ${countOf(widest)}, whose speakers are not known`;
  throw refusal(odd, `it cannot be joined, as ${counts}; mix all down (--channels 2)`);
}

/** A whole file at `sampleRate`, as if that were its own. With `resamples` false, its frames stay as they are. */
function listAtRate(track: AudioTrack, source: number, sampleRate: number, resamples: boolean): EditList {
  const ownRate = resamples ? track.format.sampleRate : sampleRate;
  const frames = ownRate === sampleRate ? track.frames : Math.round((track.frames * sampleRate) / ownRate);
  const list = wholeSource({ format: { ...track.format, sampleRate }, frames }, source);
  const clips = list.clips.map((clip) => ({
    ...clip,
    layers: clip.layers.map((layer) => ({ ...layer, sampleRate: ownRate })),
  }));
  return { ...list, clips };
}

function metadataAtRate({ track, metadata, loopMarkerIds }: DocumentSummary, list: EditList): Metadata {
  const frames = listFrames(list);
  if (frames === track.frames) return metadata;
  const timeMap = withRate(identityMap(track.frames), list.sampleRate / track.format.sampleRate, frames);
  const after = { ...track.format, sampleRate: list.sampleRate };
  return followChange(metadata, { ...listChange(list, track.format), timeMap, after }, loopMarkerIds).metadata;
}

/** Takes out the markers and loops that `joined` has already. The comments on such a marker go to its twin. */
function withoutTwins(joined: Metadata, added: Metadata): [Metadata, Metadata] {
  const keyOf = ({ position, length, name, band }: Marker): string => JSON.stringify([position, length, name, band]);
  const known = new Map(joined.markers.map((marker) => [keyOf(marker), marker.id]));
  const twins = new Map(
    added.markers.map((marker): [number | null, number | undefined] => [marker.id, known.get(keyOf(marker))]),
  );
  const said = new Set(joined.comments.map(({ markerId, text }) => `${markerId} ${text}`));
  const moved = added.comments.flatMap((comment) => {
    const markerId = twins.get(comment.markerId);
    return markerId === undefined || said.has(`${markerId} ${comment.text}`) ? [] : { ...comment, markerId };
  });
  return [
    { ...joined, comments: [...joined.comments, ...moved] },
    {
      ...added,
      markers: added.markers.filter(({ id }) => twins.get(id) === undefined),
      comments: added.comments.filter(({ markerId }) => twins.get(markerId) === undefined),
      loops: added.loops.filter((loop) => !joined.loops.some((other) => sameValue(loop, other))),
    },
  ];
}

/** The parts that are merged. Of the others, the joined file has the first file's. */
const MERGED_PARTS: readonly PartName[] = ['markers', 'loops', 'comments', 'tags'];

const LAYOUT_PARTS: readonly PartName[] = ['channelMask', 'speakers'];

/**
 * What a file other than the first says of itself, and the joined file does not. What the first says too is reported
 * once, for that one. Its MD5 is no loss, as it is of no audio that the joined file has.
 */
function unjoinedItems(
  { document }: JoinedFile,
  own: Metadata,
  [first, joined]: readonly [Metadata, Metadata],
  keepsSpeakers: boolean,
  sampleRate: number,
): string[] {
  // Metadata that was resampled counts its frames at the joined file's rate.
  const format = own === document.metadata ? document.track.format : { ...document.track.format, sampleRate };
  const tags = Object.entries(own.tags).filter(([name, text]) => joined.tags[name] !== text);
  const labels = PARTS.flatMap(([name, part]) => {
    if (MERGED_PARTS.includes(name) || own[name] === undefined) return [];
    if (keepsSpeakers && LAYOUT_PARTS.includes(name)) return [];
    const rows = (metadata: Metadata): [string, string][] =>
      part.fields(metadata[name] ?? part.default(), metadata, format);
    const kept = new Set(
      [...rows(joined), ...(LAYOUT_PARTS.includes(name) ? [] : rows(first))].map(([, text]) => text),
    );
    return rows(own).flatMap(([label, text]) => (kept.has(text) ? [] : `the ${label} field ${quoted(text)}`));
  });
  return [
    ...tags.map(([name, text]) => `the ${name} tag ${quoted(text)}`),
    ...labels,
    ...document.vendorChunks.filter((chunk) => !isMd5Chunk(chunk)).map(describeChunk),
    ...(document.id3 ? ['the ID3 tag'] : []),
  ];
}

function addMetadata(
  joined: Metadata,
  added: Metadata,
  list: EditList,
  position: number,
): { metadata: Metadata; losses: Loss[] } {
  const isOnFile = ({ markerId }: Metadata['comments'][number]): boolean => markerId === null;
  const said = new Set(joined.comments.filter(isOnFile).map(({ text }) => text));
  const comments = added.comments.filter((comment) => !isOnFile(comment) || !said.has(comment.text));
  // Loops that come along bring the root note that they were made for.
  const instrument = joined.instrument ?? (added.loops.length > 0 ? added.instrument : null);
  // Chapters add up to one list. Other embedded markers become plain, as the chunk that held them does not come along.
  const markers = added.markers.map(({ place, ...marker }) => (place === 'chapter' ? { ...marker, place } : marker));
  // Their positions are at the joined file's rate already, which may be 0.
  const copy = { markers, comments, loops: added.loops, list: { ...list, sampleRate: 1 } };
  return withCopiedMarkers({ ...joined, instrument }, copy, position, 1);
}

export function joinEdits(files: readonly JoinedFile[], asChannels: boolean, options: ExportOptions): Joined {
  const sampleRate = commonRate(files, options);
  const lists = files.map(({ document }, source) =>
    listAtRate(document.track, source, sampleRate, options.setRate === undefined),
  );
  const metadatas = files.map(({ document }, index) => metadataAtRate(document, lists[index]));
  const target = asChannels ? channelsOf(files[0]) : commonChannels(files, options);
  if (asChannels)
    checkLimit(
      'channels',
      lists.reduce((sum, each) => sum + each.channels, 0),
    );

  const mixed = (index: number): EditList => remix(lists[index], channelsOf(files[index]).speakers, target);
  const copiesUp = lists[0].channels === 1 && (target.channels === 2 || !routesBySpeaker({ channels: 1 }, target));
  let list = copiesUp ? pickChannels(lists[0], Array<number>(target.channels).fill(0)).list : mixed(0);
  const positions = [0];
  for (const [index, added] of lists.entries()) {
    if (index === 0) continue;
    positions.push(asChannels ? 0 : listFrames(list));
    if (asChannels) list = addChannels(list, added).list;
    else if (added.clips.length > 0) list = append(list, mixed(index)).list;
  }

  const [{ document }] = files;
  const change = listChange(list, { ...document.track.format, sampleRate });
  // The first file's markers stay where they are, even those that lie past its end.
  const timeMap = { ...identityMap(list.originFrames), frames: listFrames(list) };
  const followed = followChange(metadatas[0], { ...change, timeMap }, document.loopMarkerIds);
  let metadata = asChannels
    ? withJoinedTracks(followed.metadata, metadatas, lists)
    : { ...followed.metadata, ...layoutOf(target.speakers ?? []) };
  const losses = followed.losses;
  for (const [index, file] of files.entries()) {
    const missing = listFrames(list) - listFrames(lists[index]);
    if (asChannels && missing > 0)
      losses.push({
        kind: 'changed',
        message: `${file.name} is filled up with ${counted(missing, 'frame')} of silence`,
      });
    if (index === 0) continue;
    const [base, added] = asChannels ? withoutTwins(metadata, metadatas[index]) : [metadata, metadatas[index]];
    const merged = addMetadata(base, added, lists[index], positions[index]);
    metadata = merged.metadata;
    losses.push(
      ...merged.losses.map((loss) => ({ ...loss, message: loss.message.replace('the added audio', () => file.name) })),
    );
    const keepsSpeakers = asChannels
      ? speakersOf(metadata, list.channels) !== null
      : routesBySpeaker(channelsOf(file), target) !== null;
    for (const what of unjoinedItems(file, metadatas[index], [metadatas[0], metadata], keepsSpeakers, sampleRate))
      losses.push({ kind: 'dropped', message: `left out: ${what} of ${file.name}` });
  }
  checkLimit('markers', metadata.markers.length);
  return { list, metadata: normalizeMetadata(metadata), losses, encoding: encodingForAll(files) };
}
