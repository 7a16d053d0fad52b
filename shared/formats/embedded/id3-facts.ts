// The frames of an ID3 tag, other than chapters, that state a length, a tempo, a level or positions.
import { changesLoudness, keepsTiming, type AudioChange } from '../../model/audio-change.ts';
import { roundedBpm } from '../../model/parts/tempo.ts';
import { isIdentity } from '../../model/time-map.ts';
import { withFrames } from '../tags/id3/edit.ts';
import { isFrame } from '../tags/id3/tag-frames.ts';
import { frameContent, parseTag, type Frame, type Version } from '../tags/id3/tag.ts';
import { ENCODINGS, takeString, textFrameBody } from '../tags/id3/text.ts';
import type { EmbeddedKind, Found, Update } from './kind.ts';

const LENGTH = ['TLEN', 'TLE'] as const;
const BPM = ['TBPM', 'TBP'] as const;

/** Frames that we cannot work out again. `name` is matched against a frame's id, a space, and its description. */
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

function descriptionOf(frame: Frame, version: Version): string {
  const content = frameContent(frame, version);
  const [encoding, rest] = [content[0], content.subarray(1)];
  if (isFrame(frame, ['TXXX', 'TXX'])) return takeString(rest, encoding)[0];
  if (isFrame(frame, ['COMM', 'COM'])) return takeString(rest.subarray(3), encoding)[0];
  if (frame.id === 'PRIV') return takeString(content, ENCODINGS.latin1)[0];
  if (!isFrame(frame, ['GEOB', 'GEO'])) return '';
  // An object's media type and file name stand before its description.
  return takeString(takeString(takeString(rest, ENCODINGS.latin1)[1], encoding)[1], encoding)[0];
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
  const dropped = new Set<string>();
  const frames = tag.frames.flatMap((frame) => {
    if (isFrame(frame, LENGTH) && Number.isFinite(milliseconds))
      return { id: frame.id, flags: 0, body: textFrameBody(String(milliseconds), version) };
    const found = outdated.find(({ name }) => name.test(`${frame.id} ${descriptionOf(frame, version)}`));
    if (found) dropped.add(found.what);
    return found ? [] : frame;
  });
  for (const what of dropped) lose('dropped', `left out of the ID3 tag, as it describes the old audio: ${what}`);
  const isSame = dropped.size === 0 && frames.every((frame, index) => frame === tag.frames[index]);
  const followed = isSame ? body : withFrames(body, frames);
  const isNewTempo = metadata.tempo?.bpm !== old.metadata.tempo?.bpm && frames.some((frame) => isFrame(frame, BPM));
  return followed && isNewTempo ? withBpm(followed, metadata.tempo?.bpm) : followed;
}

export const id3Facts: EmbeddedKind = { ids: [], read, update };
