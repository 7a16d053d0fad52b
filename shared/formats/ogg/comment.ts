// An Ogg's metadata is all in its comment packet: the fields that FLAC has too, pictures, and the carrier, both in Base64.
// The carrier holds whole each part that the fields do not state exactly. As in FLAC, a field that differs from it was
// changed by another program, and wins.
import { SIGNATURES, type Stream } from '../../codecs/ogg/stream.ts';
import type { Warning } from '../../errors.ts';
import { fromBase64, toBase64 } from '../../io/base64.ts';
import { concatBytes, latin1, latin1Bytes, NO_BYTES } from '../../io/bytes.ts';
import type { AudioTrack } from '../../model/audio.ts';
import { emptyMetadata, type Metadata } from '../../model/metadata.ts';
import { LOOP_TAG } from '../../model/parts/tags.ts';
import { sameValue } from '../../model/same-value.ts';
import { decodeText, utf8Bytes } from '../../text/decode.ts';
import type { FileText } from '../../text/file-text.ts';
import { isReadableCarrier } from '../carrier/lines.ts';
import { chunkRecord, packCarrier } from '../carrier/pack.ts';
import { metadataRecords, type CarrierRecord } from '../carrier/records.ts';
import { unpackCarrier, type Unpacked } from '../carrier/unpack.ts';
import type { FileContent, OggComment } from '../document.ts';
import { picturesOf, restOfId3 } from '../tags/id3/parts.ts';
import { samePicture, withPictures, type Picture } from '../tags/id3/pictures.ts';
import { decodePicture, encodePicture } from '../tags/picture-block.ts';
import {
  decodeVorbisComment,
  encodeVorbisComment,
  type VorbisComment,
  type VorbisField,
} from '../tags/vorbis-comment.ts';
import { OUR_NAME, updatedComment, withVorbisComment } from '../tags/vorbis-fields.ts';

const PICTURE = 'METADATA_BLOCK_PICTURE';
const CARRIER = 'EARMARK_DATA';
/** RPG Maker looks for the loop only in the first 245 bytes. */
const MAX_VENDOR_BYTES = 160;

export function decodeComment({ codec, headers }: Stream, text: FileText): OggComment {
  const { comment: signature } = SIGNATURES[codec];
  const body = latin1(headers[1], 0, signature.length) === signature ? headers[1].subarray(signature.length) : NO_BYTES;
  const { length, ...comment } = decodeVorbisComment(body, text);
  const isKept = codec === 'opus' && comment.isWhole && (body[length] & 1) === 1;
  return { ...comment, binary: isKept ? body.subarray(length) : NO_BYTES };
}

function bytesIn({ value }: VorbisField): Uint8Array {
  try {
    return fromBase64(value);
  } catch {
    return NO_BYTES;
  }
}

const pictureIn = (field: VorbisField): Picture | null =>
  field.name === PICTURE ? decodePicture(bytesIn(field)) : null;

function carrierIn(field: VorbisField): string | null {
  const text = field.name === CARRIER ? decodeText(bytesIn(field), 'utf-8') : '';
  return isReadableCarrier(text) ? text : null;
}

const isText = ({ name }: VorbisField): boolean => name !== PICTURE && name !== CARRIER;

export function readComment(
  { vendor, fields, isWhole }: OggComment,
  track: AudioTrack,
  text: FileText,
  warnings: Warning[],
): Unpacked {
  if (!isWhole) warnings.push({ code: 'bad-chunk', message: 'its Vorbis comments are cut short', offset: 0 });
  const carrier = fields.map(carrierIn).find((each) => each !== null);
  const carried = unpackCarrier(carrier ? { text: carrier, offset: 0 } : null, emptyMetadata(), track, warnings, text);
  // What is missing from a broken packet was not removed on purpose.
  const comment = {
    vendor: isWhole ? vendor : '',
    fields: fields.filter(isText).map((field) => ({ ...field, value: text.corrected(field.value) })),
  };
  return {
    metadata: withVorbisComment(carried.metadata, comment, track, warnings),
    vendorChunks: carried.vendorChunks,
    id3: withPictures(
      carried.id3,
      fields.flatMap((field) => pictureIn(field) ?? []),
    ),
  };
}

/** The loop comes first. RPG Maker reads its last number on into the next field's length, if that byte is a digit. */
function withLoopFirst(fields: readonly VorbisField[]): VorbisField[] {
  const loop = fields.filter(({ name }) => LOOP_TAG.test(name));
  const others = fields.filter(({ name }) => !LOOP_TAG.test(name));
  const [next] = loop.length > 0 ? others : [];
  const startsWithDigit =
    next && /\d/.test(String.fromCharCode((next.line ?? utf8Bytes(`${next.name}=${next.value}`)).length & 0xff));
  return [...loop, ...(startsWithDigit ? [{ name: CARRIER, value: '' }] : []), ...others];
}

/** The carrier's records, and of those the ones that other programs will miss. */
function recordsFor(
  content: FileContent,
  comment: VorbisComment,
): { stored: CarrierRecord[]; unseen: CarrierRecord[] } {
  const { metadata } = content;
  const standard = withVorbisComment(emptyMetadata(), comment, content, []);
  const id3 = restOfId3(content.id3);
  const others: CarrierRecord[] = [
    ...(id3 ? [{ key: 'id3' as const, value: id3 }] : []),
    ...content.vendorChunks.map(chunkRecord),
  ];
  const hasMarkerComments = metadata.comments.some(({ markerId }) => markerId !== null);
  const inner: Metadata = {
    ...metadata,
    tags: Object.fromEntries(Object.entries(metadata.tags).filter(([name, text]) => standard.tags[name] !== text)),
    tagLists: null,
    markers: sameValue(metadata.markers, standard.markers) && !hasMarkerComments ? [] : metadata.markers,
    comments: sameValue(metadata.comments, standard.comments) ? [] : metadata.comments,
    loops: sameValue(metadata.loops, standard.loops) ? [] : metadata.loops,
    instrument: sameValue(metadata.instrument, standard.instrument) ? null : metadata.instrument,
  };
  // Chapters count milliseconds. That the carrier gives each marker back its frame is nothing that a player misses.
  const markers = metadata.markers.slice(0, standard.markers.length).map((marker) => ({ ...marker, length: 0 }));
  const ids = new Map<number | null, number>(markers.map(({ id }, index) => [standard.markers[index].id, id]));
  const comments = standard.comments.map((each) => ({ ...each, markerId: ids.get(each.markerId) ?? null }));
  return {
    stored: [...metadataRecords(inner, emptyMetadata()), ...others],
    unseen: [...metadataRecords(metadata, { ...standard, markers, comments }), ...others],
  };
}

/** The comment packet of a new file. The fields of `old` stay as they are where they still hold. */
export function planComment(
  content: FileContent,
  codec: Stream['codec'],
  old: OggComment | null,
): { packet: Uint8Array; records: CarrierRecord[] } {
  const oldFields = old?.fields ?? [];
  const comment = updatedComment(old && { ...old, fields: oldFields.filter(isText) }, content.metadata, content);
  const { stored, unseen } = recordsFor(content, comment);
  const carrier = packCarrier(stored, content);
  const oldPictures = oldFields.flatMap((field) =>
    field.name === PICTURE ? { field, picture: pictureIn(field) } : [],
  );
  const pictures = picturesOf(content.id3).map(
    (picture) =>
      oldPictures.find(
        (each) =>
          each.picture && samePicture(each.picture, picture) && each.picture.description === picture.description,
      )?.field ?? { name: PICTURE, value: toBase64(encodePicture(picture)) },
  );
  const unread = [
    ...oldPictures.flatMap(({ field, picture }) => (picture ? [] : field)),
    ...oldFields.filter((field) => field.name === CARRIER && field.value !== '' && carrierIn(field) === null),
  ];
  const fields = [
    ...comment.fields,
    ...(carrier ? [{ name: CARRIER, value: toBase64(carrier) }] : []),
    ...pictures,
    ...unread,
  ];
  const keepsVendor = content.audioKept && utf8Bytes(comment.vendor).length <= MAX_VENDOR_BYTES;
  const body = encodeVorbisComment({ vendor: keepsVendor ? comment.vendor : OUR_NAME, fields: withLoopFirst(fields) });
  // Vorbis ends each header with a set bit.
  const ending = codec === 'vorbis' ? Uint8Array.of(1) : (old?.binary ?? NO_BYTES);
  return { packet: concatBytes([latin1Bytes(SIGNATURES[codec].comment), body, ending]), records: unseen };
}
