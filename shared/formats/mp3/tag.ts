// An MP3's ID3 tag is the document's, and also holds what other containers have chunks for: the markers as chapters, the
// first loop as user-defined texts, and the carrier as an object. Reading takes those out, and writing puts them in.
import type { Warning } from '../../errors.ts';
import { concatBytes, latin1, latin1Bytes, NO_BYTES, sameBytes } from '../../io/bytes.ts';
import type { AudioTrack } from '../../model/audio.ts';
import { emptyMetadata, normalizeMetadata, type Marker, type Metadata } from '../../model/metadata.ts';
import { LOOP_TAG } from '../../model/parts/tags.ts';
import { sameValue } from '../../model/same-value.ts';
import { decodeText } from '../../text/decode.ts';
import type { FileText } from '../../text/file-text.ts';
import { isReadableCarrier } from '../carrier/lines.ts';
import { chunkRecord, packCarrier } from '../carrier/pack.ts';
import { metadataRecords, type CarrierRecord } from '../carrier/records.ts';
import { unpackCarrier, type Unpacked } from '../carrier/unpack.ts';
import type { FileContent } from '../document.ts';
import { chaptersIn, withChapters } from '../embedded/chapters.ts';
import { forgiving } from '../embedded/read.ts';
import { updateId3, withId3 } from '../id3-metadata.ts';
import { withFrames } from '../tags/id3/edit.ts';
import { isFrame } from '../tags/id3/tag-frames.ts';
import { frameContent, parseTag, type Frame, type Version } from '../tags/id3/tag.ts';
import { takeString, textFrameBody } from '../tags/id3/text.ts';
import { withId3v1 } from '../tags/id3v1.ts';
import type { VorbisField } from '../tags/vorbis-comment.ts';
import { loopFields, withVorbisComment } from '../tags/vorbis-fields.ts';

/** In Latin-1: the object's media type, no file name, and its description. */
const CARRIER_START = latin1Bytes('\0text/plain\0\0Earmark\0');
/** Further markers are only in the carrier. */
const MAX_CHAPTERS = 1000;

type Audio = Pick<AudioTrack, 'format' | 'frames'>;

const timingOf = ({ format, frames }: Audio): { sampleRate: number; frames: number } => ({
  sampleRate: format.sampleRate,
  frames,
});
const framesIn = (tag: Uint8Array | null): { version: Version; frames: Frame[] } =>
  (tag && parseTag(tag)) ?? { version: 3, frames: [] };

function withoutFrames(
  tag: Uint8Array | null,
  isRemoved: (frame: Frame, version: Version) => unknown,
): Uint8Array | null {
  const { version, frames } = framesIn(tag);
  const kept = frames.filter((frame) => !isRemoved(frame, version));
  return tag && kept.length < frames.length ? withFrames(tag, kept) : tag;
}

const withAdded = (tag: Uint8Array | null, added: Frame[]): Uint8Array | null =>
  added.length > 0 ? withFrames(tag ?? NO_BYTES, [...framesIn(tag).frames, ...added]) : tag;

/** The description and the text of a frame that has both, from byte `start` of its fields on. */
function describedText(frame: Frame, version: Version, start: number): VorbisField {
  const content = frameContent(frame, version);
  const [name, rest] = takeString(content.subarray(start), content[0]);
  return { name: name.toUpperCase(), value: takeString(rest, content[0])[0] };
}

function loopFieldIn(frame: Frame, version: Version): VorbisField | null {
  const field = isFrame(frame, ['TXXX', 'TXX']) ? describedText(frame, version, 1) : null;
  return field && LOOP_TAG.test(field.name) ? field : null;
}

function carrierIn(frame: Frame, version: Version): string | null {
  const content = isFrame(frame, ['GEOB', 'GEO']) ? frameContent(frame, version) : NO_BYTES;
  if (!sameBytes(content.subarray(0, CARRIER_START.length), CARRIER_START)) return null;
  const text = content.subarray(CARRIER_START.length);
  return isReadableCarrier(latin1(text, 0, 32)) ? decodeText(text, 'utf-8') : null;
}

/** iTunes states the delay and the padding in a comment, which is true only of the packets that it came with. */
function gaplessTextIn(frame: Frame, version: Version): string | null {
  const field = isFrame(frame, ['COMM', 'COM']) ? describedText(frame, version, 4) : null;
  return field?.name === 'ITUNSMPB' ? field.value : null;
}

function firstIn(tag: Uint8Array | null, textIn: typeof carrierIn): string | null {
  const { version, frames } = framesIn(tag);
  return frames.map((frame) => textIn(frame, version)).find((text) => text !== null) ?? null;
}

export const gaplessText = (tag: Uint8Array | null): string | null => firstIn(tag, gaplessTextIn);

/** What other programs see. */
function standardMetadata(
  tag: Uint8Array | null,
  trailer: Uint8Array,
  audio: Audio,
  text: FileText,
  warnings: Warning[],
): Metadata {
  const { version, frames } = framesIn(tag);
  const chapters = tag && forgiving('part of the ID3 tag', null, warnings, () => chaptersIn(tag, timingOf(audio)));
  const markers = (chapters ?? []).map(({ position, length, name }, index): Marker => ({
    id: index + 1,
    position,
    length,
    name,
    place: 'chapter',
  }));
  const tagged = withId3(emptyMetadata(), tag, text);
  const isBare = Object.keys(tagged.tags).length + tagged.comments.length === 0;
  const fields = frames.flatMap((frame) => loopFieldIn(frame, version) ?? []);
  const { loops } = withVorbisComment(emptyMetadata(), { vendor: '', fields }, audio, warnings);
  return normalizeMetadata({ ...(isBare ? withId3v1(tagged, trailer, text) : tagged), markers, loops });
}

/** `trailer` is the end of the file, where an ID3v1 tag may stand. */
export function readTag(
  tag: Uint8Array | null,
  trailer: Uint8Array,
  track: AudioTrack,
  text: FileText,
  warnings: Warning[],
): Unpacked {
  const standard = standardMetadata(tag, trailer, track, text, warnings);
  const carrier = firstIn(tag, carrierIn);
  const { metadata, vendorChunks } = unpackCarrier(
    carrier === null ? null : { text: carrier, offset: 0 },
    standard,
    track,
    warnings,
    text,
  );
  const id3 = withoutFrames(
    tag,
    (frame, version) =>
      carrierIn(frame, version) ??
      gaplessTextIn(frame, version) ??
      (standard.loops.length > 0 && loopFieldIn(frame, version)),
  );
  if (!id3 || carrier === null || standard.markers.length === 0) return { metadata, vendorChunks, id3 };
  // A chapter that another program has given a link or a picture is now more than a copy of its marker.
  const enriched = new Set(chaptersIn(id3, timingOf(track)).flatMap(({ hasMore, start }) => (hasMore ? start : [])));
  const markers = metadata.markers.map((marker): Marker => {
    const start = Math.round((1000 * marker.position) / track.format.sampleRate);
    return enriched.delete(start) ? { ...marker, place: 'chapter' } : marker;
  });
  const chapters = markers.filter(({ place }) => place === 'chapter');
  return { metadata: { ...metadata, markers }, vendorChunks, id3: withChapters(id3, chapters, timingOf(track)) };
}

function ownFrames(content: FileContent, version: Version, gapless: string | null): Frame[] {
  const loop = loopFields(content.metadata).map(({ name, value }) => ({
    id: version === 2 ? 'TXX' : 'TXXX',
    flags: 0,
    body: textFrameBody(`${name}\0${value}`, version),
  }));
  const body = latin1Bytes(`\0engiTunSMPB\0${gapless}`);
  return gapless === null ? loop : [...loop, { id: version === 2 ? 'COM' : 'COMM', flags: 0, body }];
}

/** The tag of a new file, and what of its content other programs will not see. */
export function planTag(
  content: FileContent,
  { trailer, gapless, text }: { trailer: Uint8Array; gapless: string | null; text: FileText },
): { tag: Uint8Array | null; records: CarrierRecord[] } {
  const { metadata, id3 } = content;
  const update = { needsId3: () => true, isAdded: false, textEncoding: text.id3CodePage };
  let tag = updateId3(id3 ?? NO_BYTES, withId3(emptyMetadata(), id3, text), metadata, update);
  const shown = metadata.markers.filter(({ place }, index) => index < MAX_CHAPTERS || place === 'chapter');
  if (shown.length > 0)
    tag =
      forgiving('part of the ID3 tag', null, [], () => withChapters(tag ?? NO_BYTES, shown, timingOf(content))) ?? tag;
  const { version } = framesIn(tag);
  tag = withoutFrames(
    tag,
    (frame) => gaplessTextIn(frame, version) ?? (metadata.loops.length > 0 && loopFieldIn(frame, version)),
  );
  tag = withAdded(tag, ownFrames(content, version, gapless));

  // Chapters count milliseconds. The carrier gives each marker back its frame, which no other program misses.
  const standard = standardMetadata(tag, trailer, content, text, []);
  const paired = standard.markers.length === shown.length ? shown : [];
  const exact = paired.flatMap((value, index): CarrierRecord[] =>
    sameValue(value, standard.markers[index]) ? [] : [{ key: 'marker', value, standard: [standard.markers[index]] }],
  );
  const records = [
    ...metadataRecords(metadata, { ...standard, markers: paired }),
    ...content.vendorChunks.map(chunkRecord),
  ];
  const carrier = packCarrier([...exact, ...records], content);
  const object = carrier && {
    id: version === 2 ? 'GEO' : 'GEOB',
    flags: 0,
    body: concatBytes([CARRIER_START, carrier]),
  };
  return { tag: withAdded(tag, object ? [object] : []), records };
}
