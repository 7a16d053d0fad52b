// ID3's chapters. CHAP: an id ended by 0, start and end in milliseconds, two byte offsets, and frames such as TIT2.
// CTOC: an id ended by 0, flags, a count, that many ids of chapters or further tables, and frames.
import { field } from '../../iff/fields.ts';
import { Layout } from '../../iff/layout.ts';
import { concatBytes, latin1, latin1Bytes, NO_BYTES } from '../../io/bytes.ts';
import { groupBy } from '../../model/group-by.ts';
import type { Marker } from '../../model/metadata.ts';
import { VALUE_SEPARATOR } from '../../model/tag-table.ts';
import { withFrames } from '../tags/id3/edit.ts';
import { frameBytes, frameContent, parseTag, subFrames, tagBytes, type Frame, type Version } from '../tags/id3/tag.ts';
import { readValues, textFrameBody } from '../tags/id3/text.ts';
import { expect, type Described, type EmbeddedKind, type PlacedMarker, type SliceBody, type Update } from './kind.ts';
import { isUntouched, markersIn, pairEntries } from './pairing.ts';

const TIMES = new Layout({ start: field.u32, end: field.u32, startByte: field.u32, endByte: field.u32 });
const TIMES_BYTES = 16;
const UNUSED = 0xffffffff;
const TOP_LEVEL = 0x02;
const ORDERED = 0x01;
const MAX_LISTED = 255;

interface Chapter extends PlacedMarker {
  frame: Frame;
  id: string;
  /** In milliseconds. */
  start: number;
  end: number;
  inner: Uint8Array;
  /** Whether it holds more than a title. */
  hasMore: boolean;
}

type Timing = Pick<Described, 'sampleRate' | 'frames'>;

function chaptersOf(frames: readonly Frame[], version: Version, audio: Timing): Chapter[] {
  const toFrames = (milliseconds: number): number => Math.round((milliseconds * audio.sampleRate) / 1000);
  const chapters = frames
    .filter(({ id }) => id === 'CHAP')
    .map((frame) => {
      const content = frameContent(frame, version);
      const at = content.indexOf(0) + 1;
      expect(at > 0 && at + TIMES_BYTES <= content.length, 'a chapter is cut short');
      const { start, end } = TIMES.decode(content.subarray(at));
      const inner = content.subarray(at + TIMES_BYTES);
      const held = subFrames(inner, version).frames;
      const title = held.find(({ id }) => id === 'TIT2');
      const hasMore = held.some((each) => each !== title);
      const text = title ? frameContent(title, version) : NO_BYTES;
      const name = readValues(text.subarray(1), text[0]).join(VALUE_SEPARATOR);
      return {
        frame,
        id: latin1(content, 0, at - 1),
        start,
        end,
        inner,
        hasMore,
        name,
        position: toFrames(start),
        length: 0,
      };
    })
    .sort((a, b) => a.start - b.start);
  // A chapter that lasts until the next is a point. One that ends elsewhere is a region.
  return chapters.map((chapter, index) => {
    const next = chapters.at(index + 1)?.start;
    const endsElsewhere =
      next === undefined
        ? chapter.end < (1000 * audio.frames) / audio.sampleRate - 1
        : Math.abs(chapter.end - next) > 1;
    const isRegion = endsElsewhere && chapter.end > chapter.start && chapter.end !== UNUSED;
    return isRegion ? { ...chapter, length: toFrames(chapter.end) - chapter.position } : chapter;
  });
}

function innerFrames({ name }: Marker, old: Chapter | undefined, version: Version): Uint8Array {
  if (old?.name === name) return old.inner;
  const { frames, unread } = subFrames(old?.inner ?? NO_BYTES, version);
  const title = name === '' ? [] : [{ id: 'TIT2', flags: 0, body: textFrameBody(name, version) }];
  return concatBytes([...frameBytes([...title, ...frames.filter(({ id }) => id !== 'TIT2')], version), unread]);
}

const ended = (id: string): Uint8Array => latin1Bytes(`${id}\0`);

const tableFrame = (id: string, flags: number, entries: string[], inner = NO_BYTES): Frame => ({
  id: 'CTOC',
  flags: 0,
  body: concatBytes([
    ended(id),
    Uint8Array.of(flags, Math.min(MAX_LISTED, entries.length)),
    ...entries.slice(0, MAX_LISTED).map(ended),
    inner,
  ]),
});

function parseTable(content: Uint8Array): { id: string; flags: number; entries: string[]; inner: Uint8Array } {
  let at = 0;
  const takeId = (): string => {
    const end = content.indexOf(0, at);
    expect(end >= 0, 'a table of chapters is cut short');
    const id = latin1(content, at, end);
    at = end + 1;
    return id;
  };
  const id = takeId();
  const [flags = 0, count = 0] = content.subarray(at, (at += 2));
  const entries = Array.from({ length: count }, takeId);
  return { id, flags, entries, inner: content.subarray(at) };
}

/** The tables without the chapters that are gone, and with the new ones in the topmost. `ids` are in the order of time. */
function updatedTables(
  frames: readonly Frame[],
  version: Version,
  oldIds: ReadonlySet<string>,
  ids: string[],
): Frame[] {
  if (ids.length === 0) return [];
  const tables = frames.filter(({ id }) => id === 'CTOC').map((frame) => parseTable(frameContent(frame, version)));
  if (tables.length === 0) return oldIds.size === 0 ? [tableFrame('toc', TOP_LEVEL | ORDERED, ids)] : [];
  const ranks = new Map(ids.map((id, rank) => [id, rank]));
  const top = tables.find(({ flags }) => flags & TOP_LEVEL) ?? tables[0];
  return tables.map((table) => {
    const entries = table.entries.filter((id) => ranks.has(id) || !oldIds.has(id));
    const all = table === top ? entries.concat(ids.filter((id) => !oldIds.has(id))) : entries;
    if (all.every((id) => ranks.has(id))) all.sort((a, b) => ranks.get(a)! - ranks.get(b)!);
    return tableFrame(table.id, table.flags, all, table.inner);
  });
}

const millisecondsAt = (frame: number, { sampleRate }: Timing): number =>
  Math.min(UNUSED - 1, Math.round((1000 * frame) / sampleRate));

/** The tag with a chapter for each marker. `pair` gives the old chapter of each, if it has one. */
function rewritten(
  body: Uint8Array,
  wanted: readonly Marker[],
  { before, after }: { before: Timing; after: Timing },
  pair: (markers: readonly Marker[], old: Chapter[]) => (Chapter | undefined)[],
): Uint8Array | null {
  const { version, frames } = parseTag(body) ?? { version: 3, frames: [] };
  const old = chaptersOf(frames, version, before);
  // Version 2 has no chapters, so there they become plain markers.
  const markers = version === 2 ? [] : wanted;
  if (old.length + markers.length === 0) return body;
  const paired = pair(markers, old);
  const taken = new Set(old.map(({ id }) => id));
  let number = 0;
  const ids = paired.map((chapter) => {
    while (!chapter && taken.has(`chp${number}`)) number++;
    return chapter?.id ?? `chp${number++}`;
  });
  const chapters = markers.map((marker, index): Frame => {
    const { position, length } = marker;
    const end = length > 0 ? position + length : (markers.at(index + 1)?.position ?? Math.max(position, after.frames));
    // Byte offsets would have to follow every change of the container, and players go by the times.
    const times = TIMES.encode({
      start: millisecondsAt(position, after),
      end: millisecondsAt(end, after),
      startByte: UNUSED,
      endByte: UNUSED,
    });
    return {
      id: 'CHAP',
      flags: 0,
      body: concatBytes([ended(ids[index]), times, innerFrames(marker, paired[index], version)]),
    };
  });
  const others = frames.filter(({ id }) => id !== 'CHAP' && id !== 'CTOC');
  return withFrames(body, [...others, ...updatedTables(frames, version, taken, ids), ...chapters]);
}

function update(body: Uint8Array, context: Update): Uint8Array | null {
  const { change, old, metadata } = context;
  if (isUntouched('chapter', context) || !(old.sampleRate > 0)) return body;
  const after = { sampleRate: change.after.sampleRate, frames: change.timeMap.frames };
  return rewritten(body, markersIn(metadata.markers, 'chapter'), { before: old, after }, (markers, entries) =>
    pairEntries(markers, entries, context),
  );
}

export function chaptersIn(body: Uint8Array, audio: Timing): Chapter[] {
  const tag = parseTag(body);
  return tag && audio.sampleRate > 0 ? chaptersOf(tag.frames, tag.version, audio) : [];
}

/** The tag with these markers as its chapters. A chapter that starts where one of them does keeps what else it holds. */
export const withChapters = (body: Uint8Array, markers: readonly Marker[], audio: Timing): Uint8Array | null =>
  rewritten(body, markers, { before: audio, after: audio }, (wanted, old) => {
    const byStart = groupBy(old, ({ start }) => start);
    return wanted.map(({ position, place }) =>
      place === 'chapter' ? byStart.get(millisecondsAt(position, audio))?.shift() : undefined,
    );
  });

function forSlices(body: Uint8Array, audio: Timing): SliceBody {
  const [tag, all] = [parseTag(body), chaptersIn(body, audio)];
  if (!tag || all.length === 0) return () => body;
  const [byPosition, oldIds] = [groupBy(all, ({ position }) => position), new Set(all.map(({ id }) => id))];
  const tables = tag.frames.filter(({ id }) => id === 'CTOC');
  const others = tag.frames.filter(({ id }) => id !== 'CHAP' && id !== 'CTOC');
  return (positions) => {
    const kept = positions.flatMap((position) => byPosition.get(position) ?? []);
    const listed = updatedTables(
      tables,
      tag.version,
      oldIds,
      kept.map(({ id }) => id),
    );
    return tagBytes({ ...tag, length: 0, frames: [...others, ...listed, ...kept.map(({ frame }) => frame)] });
  };
}

export const chapters: EmbeddedKind = {
  ids: [],
  place: 'chapter',
  read: (body, audio) => ({ markers: chaptersIn(body, audio) }),
  update,
  forSlices,
};
