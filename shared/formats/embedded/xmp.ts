// Adobe's XMP repeats the markers, the length, the format and the text fields.
import { concatBytes, latin1, NO_BYTES } from '../../io/bytes.ts';
import { changesLength, keepsChannels, movedTimeOfDay, speedOf } from '../../model/audio-change.ts';
import { describeMarker } from '../../model/describe.ts';
import { groupBy } from '../../model/group-by.ts';
import type { Marker, Metadata } from '../../model/metadata.ts';
import { movePoint, moveRange } from '../../model/time-map.ts';
import { withFrames } from '../tags/id3/edit.ts';
import { frameContent, parseTag } from '../tags/id3/tag.ts';
import type { Described, EmbeddedKind, PlacedMarker, SliceBody, Update } from './kind.ts';
import { xmlSubsets } from './xml-subset.ts';
import { childOf, descendantsOf, Xml, XmlEdit, type Element } from './xml.ts';
import { updateCopies, updateCopy } from './xmp-copies.ts';
import { holderOf, property, setProperty } from './xmp-properties.ts';
import { updateTimecodes } from './xmp-timecode.ts';

function commentTexts({ comments }: Metadata): (id: number) => string {
  const groups = groupBy(comments, ({ markerId }) => markerId);
  return (id) => (groups.get(id) ?? []).map(({ text }) => text).join('\n');
}

/** Ticks a second, from `f48000` or `f30000s1001`. NaN for other text. */
function tickRate(text: string): number {
  const [, ticks, seconds = 1] = /f(\d+)(?:s(\d+))?$/.exec(text) ?? [];
  return Number(ticks) / Number(seconds);
}

/** `comment` is the old and the new one of the marker that it repeats. */
type FollowedMarker = PlacedMarker & { comment?: [string, string] };

/** Finds what became of a marker that XMP repeats. One that only XMP has follows the audio. Null if it is gone. */
function follower({
  change: { timeMap },
  old,
  metadata,
  lose,
}: Update): (stated: PlacedMarker) => FollowedMarker | null {
  const unclaimed = groupBy(old.metadata.markers, ({ position }) => position);
  const edited = new Map(metadata.markers.map((marker) => [marker.id, marker]));
  const [oldComment, newComment] = [old.metadata, metadata].map(commentTexts);
  return (stated) => {
    const { position, length, name } = stated;
    const here: Marker[] = unclaimed.get(position) ?? [];
    const [twin] = here.splice(
      Math.max(
        0,
        here.findIndex((marker) => marker.name === name),
      ),
      1,
    );
    if (twin && (twin.length > 0 || length === 0)) {
      const now = edited.get(twin.id);
      if (!now) return null;
      return {
        ...now,
        name: now.name === twin.name ? name : now.name,
        comment: [oldComment(now.id), newComment(now.id)],
      };
    }
    const range = length > 0 ? moveRange(timeMap, { start: position, end: position + length }) : null;
    const start = length > 0 ? (range?.start ?? null) : movePoint(timeMap, position);
    if (start !== null) return { position: start, length: range ? range.end - start : 0, name };
    lose('dropped', `in XMP, ${describeMarker({ id: 0, ...stated })} lies outside the audio`);
    return null;
  };
}

const trackRateOf = (xml: Xml, track: Element, sampleRate: number): number =>
  tickRate(property(xml, track, 'xmpDM:frameRate')) || sampleRate;

/** Those of a track's markers whose positions can be read. */
function markersOf(xml: Xml, track: Element, sampleRate: number): (PlacedMarker & { element: Element })[] {
  const trackRate = trackRateOf(xml, track, sampleRate);
  // A count may name a rate of its own behind it.
  const toFrames = (text: string): number => Math.round((parseInt(text) * sampleRate) / (tickRate(text) || trackRate));
  return (childOf(track, 'xmpDM:markers')?.children.at(0)?.children ?? []).flatMap((element) => {
    const [start, duration, name] = ['startTime', 'duration', 'name'].map((key) =>
      property(xml, holderOf(element), `xmpDM:${key}`),
    );
    const [position, length] = [toFrames(start), Math.max(0, toFrames(duration) || 0)];
    return position >= 0 && Number.isSafeInteger(position + length) ? { element, position, length, name } : [];
  });
}

function updateTrack(
  edit: XmlEdit,
  track: Element,
  { change: { before, after } }: Update,
  follow: ReturnType<typeof follower>,
): void {
  const trackRate = trackRateOf(edit.xml, track, before.sampleRate);
  const newTrackRate = trackRate === before.sampleRate ? Math.round(after.sampleRate) : trackRate;
  if (after.sampleRate !== before.sampleRate && newTrackRate !== trackRate)
    setProperty(edit, track, 'xmpDM:frameRate', `f${newTrackRate}`);
  for (const { element: item, ...stated } of markersOf(edit.xml, track, before.sampleRate)) {
    const holder = holderOf(item);
    const now = follow(stated);
    if (!now) {
      edit.remove(item);
      continue;
    }
    const ticks = (frames: number): number => Math.round((frames * newTrackRate) / after.sampleRate);
    const isSameRate = after.sampleRate === before.sampleRate;
    if (now.position !== stated.position || !isSameRate)
      setProperty(edit, holder, 'xmpDM:startTime', ticks(now.position));
    if (now.length !== stated.length || !isSameRate) setProperty(edit, holder, 'xmpDM:duration', ticks(now.length));
    if (now.name !== stated.name) setProperty(edit, holder, 'xmpDM:name', now.name);
    if (now.comment) updateCopy(edit, holder, 'xmpDM:comment', ...now.comment);
  }
}

function updateFormat(edit: XmlEdit, holder: Element, { change, old, metadata: { broadcast } }: Update): void {
  const { before, after, timeMap } = change;
  const isNewRate = after.sampleRate !== before.sampleRate;
  if (isNewRate) setProperty(edit, holder, 'xmpDM:audioSampleRate', Math.round(after.sampleRate));
  if (after.encoding !== before.encoding) setProperty(edit, holder, 'xmpDM:audioSampleType', null);
  if (!keepsChannels(change)) setProperty(edit, holder, 'xmpDM:audioChannelType', null);
  const duration = childOf(holder, 'xmpDM:duration');
  if (duration && (changesLength(change) || speedOf(change) !== 1 || isNewRate)) {
    setProperty(edit, holderOf(duration), 'xmpDM:value', timeMap.frames);
    setProperty(edit, holderOf(duration), 'xmpDM:scale', `1/${Math.round(after.sampleRate)}`);
  }
  const stated = parseInt(property(edit.xml, holder, 'bext:timeReference'));
  const isKnown = broadcast && broadcast.timeReference !== old.metadata.broadcast?.timeReference;
  if (stated >= 0)
    setProperty(edit, holder, 'bext:timeReference', isKnown ? broadcast.timeReference : movedTimeOfDay(stated, change));
}

function updatePacket(body: Uint8Array, update: Update): Uint8Array {
  const edit = new XmlEdit(Xml.of(body));
  if (!(update.old.sampleRate > 0)) return body;
  const follow = follower(update);
  for (const element of descendantsOf(edit.xml.root)) {
    for (const holder of element.name === 'rdf:RDF' ? element.children : []) {
      updateFormat(edit, holder, update);
      updateTimecodes(edit, holder, update);
      updateCopies(edit, holder, update.old.metadata, update.metadata);
    }
    if (childOf(element, 'xmpDM:markers')) updateTrack(edit, element, update, follow);
  }
  return edit.bytes();
}

/** Markers that only XMP has stay in, to follow the audio. */
function forSlices(body: Uint8Array, { sampleRate, metadata }: Described): SliceBody {
  const xml = Xml.of(body);
  const known = new Set(metadata.markers.map(({ position }) => position));
  let end = 0;
  const repeats = descendantsOf(xml.root)
    .flatMap((element) => markersOf(xml, element, sampleRate))
    .filter(({ element, position }) => known.has(position) && element.start >= end && (end = element.end));
  return xmlSubsets(xml, repeats);
}

export const xmp: EmbeddedKind = { ids: ['_PMX', 'XMP '], update: updatePacket, forSlices };

/** In AIFF. The signature passes for text before the markup, which an edit leaves alone. */
export const applicationXmp: EmbeddedKind = { ids: ['APPL'], signature: 'XMP ', update: updatePacket, forSlices };

const ID3_OWNER = 'XMP\0';

export const id3Xmp: EmbeddedKind = {
  ids: [],
  update(body, update) {
    const tag = parseTag(body);
    if (!tag) return body;
    const frames = tag.frames.map((frame) => {
      const content = frame.id === 'PRIV' ? frameContent(frame, tag.version) : NO_BYTES;
      const [owner, packet] = [content.subarray(0, ID3_OWNER.length), content.subarray(ID3_OWNER.length)];
      const updated = latin1(owner) === ID3_OWNER ? updatePacket(packet, update) : packet;
      return updated === packet ? frame : { id: frame.id, flags: 0, body: concatBytes([owner, updated]) };
    });
    return frames.every((frame, index) => frame === tag.frames[index]) ? body : withFrames(body, frames);
  },
};
