// What seldom changes stands first, so that an edit in place has only the rest to write:
//
//   fLaC | STREAMINFO | SEEKTABLE | PICTURE... | others' blocks | VORBIS_COMMENT | the inner WAV... | PADDING | audio
import type { PackedFlac } from '../../codecs/flac/packer.ts';
import type { StreamInfo } from '../../codecs/flac/stream.ts';
import { PACKET_FRAMES } from '../../codecs/flac/packet-header.ts';
import { pcmFrameBytes } from '../../codecs/packer.ts';
import { latin1Bytes } from '../../io/bytes.ts';
import { isLoaded, piecesLength, type Piece } from '../../io/pieces.ts';
import { sameValue } from '../../model/same-value.ts';
import { isFurtherTag } from '../../model/tag-table.ts';
import type { CarrierRecord } from '../carrier/records.ts';
import {
  LEADER,
  TRAILER,
  type AudioDocument,
  type FileContent,
  type FilePlan,
  type FlacStructure,
  type VendorChunk,
} from '../document.ts';
import { readId3 } from '../tags/id3/index.ts';
import { samePicture, withPictures } from '../tags/id3/pictures.ts';
import { IN_PLACE_FROM_BYTES } from '../journal.ts';
import { unchangedPlan } from '../unchanged.ts';
import {
  BLOCK,
  BLOCK_HEADER_BYTES,
  blockHeader,
  blockPieces,
  encodeSeekTable,
  encodeStreamInfo,
  MAGIC,
  MAX_BLOCK_BYTES,
  SEEK_POINT_BYTES,
  typeOfChunk,
  type Block,
} from './blocks.ts';
import { cueSheetMarkers } from './cue-sheet.ts';
import { planInPlace } from './in-place.ts';
import { planInnerFile } from './inner-file.ts';
import { decodePicture, encodePicture } from '../tags/picture-block.ts';
import { decodeVorbisComment, encodeVorbisComment } from '../tags/vorbis-comment.ts';
import { ALL_TAGS, fieldOfTag, holdsTag, impliedMask, tagOfField, updatedComment } from '../tags/vorbis-fields.ts';

const SEEK_POINT_SECONDS = 10;
const MAX_SEEK_POINTS = 1024;
/** Room for taggers. A file that is large enough to be saved in place gets more. */
const SMALL_PADDING_BYTES = 1024;
const USUAL_PADDING_BYTES = 8192;

/** A longer tag, such as a picture in Base64, is only a Vorbis comment. In the carrier it could outgrow its block. */
const MAX_REPEATED_LETTERS = 1 << 16;

type FlacDocument = AudioDocument & { structure: FlacStructure };

const blocksOf = (original: FlacDocument | undefined, wanted: number): Block[] =>
  (original?.structure.blocks ?? []).flatMap(({ type, body }) => (type === wanted ? { type, body: [body] } : []));

/** The others go in the inner file. */
function hasOwnPlace({ family, id, offset }: VendorChunk, { audioKept }: FileContent): boolean {
  // Decoders take bytes behind the audio for damage, so those stay only behind the packets that they came with.
  const staysBehind = id === TRAILER && audioKept && offset !== null;
  return family === 'flac' && (id === LEADER || staysBehind || typeOfChunk(id) !== undefined);
}

function isUnedited({ metadata, id3, vendorChunks, audioKept, carry }: FileContent, original: FlacDocument): boolean {
  const keys = (chunks: FileContent['vendorChunks']): string[] => chunks.map(({ key }) => key);
  return (
    audioKept &&
    carry &&
    id3 === original.id3 &&
    sameValue(keys(vendorChunks), keys(original.vendorChunks)) &&
    sameValue(metadata, original.metadata)
  );
}

/** Until the audio is packed, and for good in a `Writer`'s stream, its sizes and its MD5 are stated as unknown. */
function audioBlocks({ format, frames, ...content }: FileContent, roomForTable: number): Block[] {
  const packed = content.packed as PackedFlac | undefined;
  const sizes = {
    leastPacketFrames: PACKET_FRAMES,
    mostPacketFrames: PACKET_FRAMES,
    leastPacketBytes: 0,
    mostPacketBytes: 0,
  };
  const info: StreamInfo = packed?.info ?? { ...format, ...sizes, frames, md5: new Uint8Array(16) };
  const wanted = frames === Infinity ? 0 : Math.ceil(frames / format.sampleRate / SEEK_POINT_SECONDS);
  const count = Math.min(wanted, MAX_SEEK_POINTS, Math.floor(roomForTable / SEEK_POINT_BYTES));
  return [
    { type: BLOCK.STREAMINFO, body: [encodeStreamInfo(info)] },
    ...(count > 1 ? [{ type: BLOCK.SEEKTABLE, body: [encodeSeekTable(packed?.seekPoints ?? [], count, info)] }] : []),
  ];
}

function pictureBlocks(id3: Uint8Array | null, original: FlacDocument | undefined): Block[] {
  const stored = (original?.structure.blocks ?? []).flatMap(({ type, body }) => {
    const picture = type === BLOCK.PICTURE ? decodePicture(body) : null;
    return picture ? { picture, body } : [];
  });
  return (id3 ? readId3(id3).pictures : []).map((picture) => ({
    type: BLOCK.PICTURE,
    body: [stored.find((old) => samePicture(old.picture, picture))?.body ?? encodePicture(picture)],
  }));
}

/** The tag as it is stored. Pictures that a FLAC file had only as blocks are not stored a second time. */
function storedId3(id3: Uint8Array | null, original: FlacDocument | undefined): Uint8Array | null {
  if (!original || !id3) return id3;
  const old = original.inner?.id3 ?? original.structure.leadingId3;
  const [before, now] = [old, id3].map((tag) => (tag ? readId3(tag).pictures : []));
  return (
    old &&
    withPictures(
      id3,
      now.filter((picture) => before.some((held) => samePicture(held, picture))),
    )
  );
}

/** The blocks that most edits change. */
function metadataBlocks(
  content: FileContent,
  original: FlacDocument | undefined,
): { blocks: Block[]; records: CarrierRecord[] } {
  const { format, metadata, carry } = content;
  const olds =
    carry && original
      ? original.structure.blocks
          .filter(({ type }) => type === BLOCK.VORBIS_COMMENT)
          .map(({ body }) => decodeVorbisComment(body, original.text))
      : [];
  const old = olds.length > 0 ? { vendor: olds[0].vendor, fields: olds.flatMap(({ fields }) => fields) } : null;
  // `flac -d` writes the implied layout where none is stated, and its later versions want the stored one to agree.
  const channelMask = metadata.channelMask ?? (format.channels > 2 ? impliedMask(format.channels) : null);
  const tags = Object.entries(metadata.tags).filter(
    ([name, text]) =>
      text.length <= MAX_REPEATED_LETTERS || tagOfField(fieldOfTag(name)) !== name || !holdsTag(name, text),
  );
  const inner = planInnerFile({
    ...content,
    metadata: {
      ...metadata,
      tags: Object.fromEntries(tags),
      tagLists: content.id3 ? metadata.tagLists : null,
      channelMask,
    },
  });
  const isSeen = (record: CarrierRecord): boolean =>
    record.key === 'tagLists' || (record.key === 'tag' && holdsTag(record.value.name, record.value.text));
  const comment = updatedComment(old, metadata, content);
  const hasFurtherTags = content.id3 && Object.keys(readId3(content.id3).tags).some(isFurtherTag);
  if (hasFurtherTags && !comment.vendor.endsWith(ALL_TAGS)) comment.vendor += ALL_TAGS;
  return {
    blocks: [
      { type: BLOCK.VORBIS_COMMENT, body: [encodeVorbisComment(comment)] },
      ...(inner.isBare && !carry ? [] : inner.bodies.map((body) => ({ type: BLOCK.APPLICATION, body }))),
    ],
    records: inner.records.filter((record) => !isSeen(record)),
  };
}

/** An edit in place needs room for a second copy of what it changes. That is granted up to a small share of the file. */
function paddingFor({ frames, format, openEnded }: FileContent, changingBytes: number): number {
  if (openEnded || frames === Infinity) return USUAL_PADDING_BYTES;
  const pcmBytes = frames * pcmFrameBytes(format);
  if (pcmBytes < IN_PLACE_FROM_BYTES) return SMALL_PADDING_BYTES;
  const wanted = 2 * changingBytes + Math.min(pcmBytes / 4000, 7 * USUAL_PADDING_BYTES);
  return Math.floor(Math.min(USUAL_PADDING_BYTES + Math.min(wanted, pcmBytes / 500), MAX_BLOCK_BYTES));
}

/** Markers that a cue sheet shows as they are need no other place. */
function holdsAllMarkers(chunks: readonly VendorChunk[], { metadata, frames }: FileContent): boolean {
  const sheet = chunks.find(({ id }) => typeOfChunk(id) === BLOCK.CUESHEET)?.body;
  if (!sheet || !isLoaded(sheet) || metadata.comments.some(({ markerId }) => markerId !== null)) return false;
  return sameValue(metadata.markers, cueSheetMarkers(sheet, frames));
}

export function planFlac(content: FileContent): FilePlan {
  const { audioKept, openEnded } = content;
  const original = content.wrapper?.structure.kind === 'flac' ? (content.wrapper as FlacDocument) : undefined;
  const isMisstated = original?.structure.blocks.some((block) => block.isMisstated);
  if (original && !isMisstated && isUnedited(content, original)) return unchangedPlan(original, []);

  const own = content.vendorChunks.filter((chunk) => hasOwnPlace(chunk, content));
  const areInSheet = original?.structure.showsCueSheet === true && holdsAllMarkers(own, content);
  const id3 = storedId3(content.id3, original);
  const leadingId3 = original?.structure.leadingId3 ? id3 : null;
  const changing = metadataBlocks(
    {
      ...content,
      metadata: areInSheet ? { ...content.metadata, markers: [] } : content.metadata,
      id3: leadingId3 ? null : id3,
      vendorChunks: content.vendorChunks.filter((chunk) => !hasOwnPlace(chunk, content)),
    },
    original,
  );
  const others = [
    ...pictureBlocks(content.id3, original),
    ...own.flatMap(({ id, body }): Block[] => {
      const type = typeOfChunk(id);
      return type === undefined ? [] : [{ type, body: [body] }];
    }),
    ...changing.blocks,
  ];
  const outside = (id: string): Piece[] => own.filter((chunk) => chunk.id === id).map(({ body }) => body);
  const leader = [...(leadingId3 ? [leadingId3] : []), ...outside(LEADER)];
  const headOf = (blocks: Block[]): Piece[] => [...leader, latin1Bytes(MAGIC), ...blocks.flatMap(blockPieces)];

  // A writer's head keeps its length if it can, with a seek table that is as long as the padding allows.
  const roomBehind = (blocks: Block[]): number =>
    (openEnded?.leastHeadBytes ?? 0) - piecesLength(headOf(blocks)) - BLOCK_HEADER_BYTES;
  const room = roomBehind([...audioBlocks(content, 0), ...others]);
  const blocks = [
    ...(audioKept
      ? [BLOCK.STREAMINFO, BLOCK.SEEKTABLE].flatMap((type) => blocksOf(original, type).slice(0, 1))
      : audioBlocks(content, room >= 0 ? room / 2 : Infinity)),
    ...others,
  ];
  const padding =
    room >= 0 ? roomBehind(blocks) : paddingFor(content, piecesLength(changing.blocks.flatMap(blockPieces)));
  const tail = outside(TRAILER);
  const keepsSurroundings = (document: FlacDocument): boolean =>
    leadingId3 === document.structure.leadingId3 &&
    piecesLength(leader) === document.structure.offset &&
    piecesLength(tail) === document.source.size - document.track.offset - document.track.byteLength;
  return {
    container: 'flac',
    head: [...headOf(blocks), blockHeader(BLOCK.PADDING, padding, true), new Uint8Array(padding)],
    tail,
    records: changing.records,
    inPlace: () =>
      original && audioKept && !isMisstated && keepsSurroundings(original)
        ? planInPlace(original.structure.blocks, original.track, blocks)
        : null,
  };
}
