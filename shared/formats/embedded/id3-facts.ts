// The frames of an ID3 tag, other than chapters, that state a length, a tempo, a level or positions.
import { concatBytes, viewOf } from '../../io/bytes.ts';
import { changesLoudness, keepsTiming, type AudioChange } from '../../model/audio-change.ts';
import { counted } from '../../model/describe.ts';
import { roundedBpm } from '../../model/parts/tempo.ts';
import { isIdentity } from '../../model/time-map.ts';
import { movedDjObject } from '../../model/timed-text/dj-cues.ts';
import { movesTimes, TimeMover } from '../../model/timed-text/times.ts';
import { withFrames } from '../tags/id3/edit.ts';
import { isFrame } from '../tags/id3/tag-frames.ts';
import { frameContent, parseTag, type Frame, type Version } from '../tags/id3/tag.ts';
import { ENCODINGS, takeString, textFrameBody } from '../tags/id3/text.ts';
import type { EmbeddedKind, Found, Update } from './kind.ts';

const LENGTH = ['TLEN', 'TLE'] as const;
const MAX_ENTRIES = 100_000;
const BPM = ['TBPM', 'TBP'] as const;

/** A frame of timed lyrics or events may also count MPEG packets. */
const IN_MILLISECONDS = 2;

/** Frames that go when they are stale, unless `movedFrame` can move them. `name` is matched against a frame's id, a space, and its description. */
const DERIVED: readonly { name: RegExp; what: string; isOutdated(change: AudioChange): boolean }[] = [
  {
    name: /^(TXXX? (replaygain|r128|mp3gain)_|RVA[2D]? |RGAD |(COMM?|TXXX?) iTunNORM)/i,
    what: 'ReplayGain',
    isOutdated: changesLoudness,
  },
  {
    name: /^GEOB? Serato (Markers|BeatGrid|Offsets)/,
    what: "Serato's cues and beat grid",
    isOutdated: (change) => !keepsTiming(change),
  },
  {
    name: /^GEOB? Serato (Overview|Autotags|Analysis|RelVolAd)/,
    what: "Serato's analysis",
    isOutdated: (change) => changesLoudness(change) || !keepsTiming(change),
  },
  {
    name: /^(ETCO?|SYLT|SLT|SYTC|STC|POSS|PRIV TRAKTOR4|GEOB CuePoints|GEOB BeatGrid) ?/,
    what: 'timed events and lyrics',
    isOutdated: (change) => !keepsTiming(change),
  },
  {
    name: /^TXXX? LOOP_?(START|LENGTH|END)$/i,
    what: 'a loop in text',
    isOutdated: ({ timeMap }) => !isIdentity(timeMap),
  },
  {
    name: /^(MLLT?|ASPI|TSIZ?|(COMM?|TXXX?) iTunSMPB) ?/,
    what: 'sizes and seek points',
    isOutdated: ({ samplesChanged }) => samplesChanged,
  },
];

/** An object's description and its bytes. Its media type and file name stand before them. */
const objectIn = (content: Uint8Array): [string, Uint8Array] =>
  takeString(takeString(takeString(content.subarray(1), ENCODINGS.latin1)[1], content[0])[1], content[0]);

function descriptionOf(frame: Frame, version: Version): string {
  const content = frameContent(frame, version);
  const [encoding, rest] = [content[0], content.subarray(1)];
  if (isFrame(frame, ['TXXX', 'TXX'])) return takeString(rest, encoding)[0];
  if (isFrame(frame, ['COMM', 'COM'])) return takeString(rest.subarray(3), encoding)[0];
  if (frame.id === 'PRIV') return takeString(content, ENCODINGS.latin1)[0];
  return isFrame(frame, ['GEOB', 'GEO']) ? objectIn(content)[0] : '';
}

/** Each entry is a text or one byte, and then its time. */
function movedEntries(content: Uint8Array, isLyrics: boolean, mover: TimeMover): Uint8Array | null {
  if (content[isLyrics ? 4 : 0] !== IN_MILLISECONDS) return null;
  const afterItem = (bytes: Uint8Array): Uint8Array =>
    isLyrics ? takeString(bytes, content[0])[1] : bytes.subarray(1);
  let rest = afterItem(content.subarray(isLyrics ? 6 : 0));
  const head = content.subarray(0, content.length - rest.length);
  const entries: { time: number; bytes: Uint8Array }[] = [];
  while (rest.length > 0) {
    const end = rest.length - afterItem(rest).length + 4;
    if (end > rest.length || entries.length > MAX_ENTRIES) return null;
    const bytes = Uint8Array.from(rest.subarray(0, end));
    const time = mover.move(viewOf(bytes).getUint32(end - 4) / 1000);
    viewOf(bytes).setUint32(end - 4, Math.round(1000 * (time ?? 0)));
    if (time !== null) entries.push({ time, bytes });
    rest = rest.subarray(end);
  }
  return concatBytes([head, ...entries.sort((a, b) => a.time - b.time).map(({ bytes }) => bytes)]);
}

/** The body of a frame of timed lyrics, events or a DJ program's cues, with its new times. Null for any other. */
function movedFrame(frame: Frame, version: Version, mover: TimeMover): Uint8Array | null {
  const content = frameContent(frame, version);
  const isLyrics = isFrame(frame, ['SYLT', 'SLT']);
  if (isLyrics || isFrame(frame, ['ETCO', 'ETC'])) return movedEntries(content, isLyrics, mover);
  if (!isFrame(frame, ['GEOB', 'GEO'])) return null;
  const [description, object] = objectIn(content);
  const moved = movedDjObject(description, object, mover);
  return moved && concatBytes([content.subarray(0, content.length - object.length), moved]);
}

function read(body: Uint8Array): Found {
  const tag = parseTag(body);
  const frame = tag?.frames.find((candidate) => isFrame(candidate, BPM));
  if (!tag || !frame) return {};
  const content = frameContent(frame, tag.version);
  const bpm = roundedBpm(Number(takeString(content.subarray(1), content[0])[0].replace(',', '.')));
  return { tempo: bpm === null ? null : { bpm, beats: null, metre: null } };
}

/** Sets or removes the tag's tempo. The standard has it as a whole number. */
export function withBpm(body: Uint8Array, bpm: number | undefined): Uint8Array | null {
  const { version, frames } = parseTag(body) ?? { version: 3, frames: [] };
  const stated =
    bpm === undefined
      ? []
      : [{ id: BPM[Number(version === 2)], flags: 0, body: textFrameBody(String(Math.round(bpm)), version) }];
  return withFrames(body, [...frames.filter((frame) => !isFrame(frame, BPM)), ...stated]);
}

function update(body: Uint8Array, { change, old, metadata, lose }: Update): Uint8Array | null {
  const tag = parseTag(body);
  if (!tag) return body;
  const { version } = tag;
  const outdated = DERIVED.filter(({ isOutdated }) => isOutdated(change));
  const milliseconds = keepsTiming(change) ? NaN : Math.round((1000 * change.timeMap.frames) / change.after.sampleRate);
  const mover = new TimeMover(change);
  const dropped = new Set<string>();
  const frames = tag.frames.flatMap((frame) => {
    if (isFrame(frame, LENGTH) && Number.isFinite(milliseconds))
      return { id: frame.id, flags: 0, body: textFrameBody(String(milliseconds), version) };
    const found = outdated.find(({ name }) => name.test(`${frame.id} ${descriptionOf(frame, version)}`));
    if (!found) return frame;
    const moved = movesTimes(change) && movedFrame(frame, version, mover);
    if (!moved) dropped.add(found.what);
    return moved ? { id: frame.id, flags: 0, body: moved } : [];
  });
  if (mover.lostCount > 0)
    lose('dropped', `left out with the audio: ${counted(mover.lostCount, 'time')} in the ID3 tag's cues or lyrics`);
  for (const what of dropped) lose('dropped', `left out of the ID3 tag, as it describes the old audio: ${what}`);
  const isSame = dropped.size === 0 && frames.every((frame, index) => frame === tag.frames[index]);
  const followed = isSame ? body : withFrames(body, frames);
  const isNewTempo = metadata.tempo?.bpm !== old.metadata.tempo?.bpm && frames.some((frame) => isFrame(frame, BPM));
  return followed && isNewTempo ? withBpm(followed, metadata.tempo?.bpm) : followed;
}

export const id3Facts: EmbeddedKind = { ids: [], read, update };
