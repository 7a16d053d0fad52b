import { PacketReader } from '../../codecs/flac/packet-reader.ts';
import { measureStream } from '../../codecs/flac/stream.ts';
import { packedEncodingName } from '../../codecs/packing.ts';
import { EarmarkError, type Warning } from '../../errors.ts';
import type { ChunkNode } from '../../iff/chunk-tree.ts';
import { skipLeadingTags, startOfTrailingTags } from '../../iff/root.ts';
import { latin1 } from '../../io/bytes.ts';
import { readBytes, type ByteRange, type ByteSource } from '../../io/source.ts';
import { checkLimit } from '../../limits.ts';
import type { AudioTrack } from '../../model/audio.ts';
import { emptyMetadata, normalizeMetadata } from '../../model/metadata.ts';
import { FileText, type TextOptions } from '../../text/file-text.ts';
import { LEADER, TRAILER, type AudioDocument, type StoredBlock, type VendorChunk } from '../document.ts';
import { showsDamage } from '../encodings.ts';
import { withFurtherTags, withId3 } from '../id3-metadata.ts';
import { readId3 } from '../tags/id3/index.ts';
import { withPictures } from '../tags/id3/pictures.ts';
import { ID3V1_BYTES, withId3v1 } from '../tags/id3v1.ts';
import { id3At } from '../surroundings.ts';
import {
  BLOCK,
  BLOCK_HEADER_BYTES,
  blockName,
  chunkIdOf,
  decodeStreamInfo,
  endOfBlock,
  MAGIC,
  readBlocks,
} from './blocks.ts';
import { catalogNumber, cueSheetMarkers } from './cue-sheet.ts';
import { chunkIn, innerKind, readInnerFile, TO_CHUNK_BODY } from './inner-file.ts';
import { decodePicture } from '../tags/picture-block.ts';
import { decodeVorbisComment } from '../tags/vorbis-comment.ts';
import { ALL_TAGS, wasWrittenByUs, withVorbisComment } from '../tags/vorbis-fields.ts';

/** In a file without `fLaC`, a sound packet must start this early, or the header that was sniffed was chance. */
const MAX_BYTES_BEFORE_PACKET = 1 << 16;
/** For a block of an inner file that we could not read. It names no type, since as a block it would spoil ours. */
const STRAY_BLOCK_ID = 'FRGN';
const MAX_WARNINGS = 100;

const infoIn = (blocks: readonly StoredBlock[]): Uint8Array | undefined =>
  blocks.find(({ type }) => type === BLOCK.STREAMINFO)?.body;

/** The blocks, and where the audio starts. Where their chain is broken, the first sound packet shows that. */
async function readHead(source: ByteSource, start: number, warnings: Warning[]): Promise<[StoredBlock[], number]> {
  const hasMagic = latin1(await readBytes(source, start, MAGIC.length)) === MAGIC;
  const { blocks, isWhole } = hasMagic
    ? await readBlocks(source, start + MAGIC.length)
    : { blocks: [], isWhole: false };
  for (const { isMisstated, offset } of blocks)
    if (isMisstated)
      warnings.push({
        code: 'size-mismatch',
        message: 'its Vorbis comments are longer than their block states',
        offset,
      });
  if (isWhole) return [blocks, endOfBlock(blocks[blocks.length - 1])];
  const packets = new PacketReader(source, source.size, decodeStreamInfo(infoIn(blocks)).bitsPerSample);
  const first = await packets.find(start, hasMagic ? Infinity : start + MAX_BYTES_BEFORE_PACKET);
  if (!first && !hasMagic)
    throw new EarmarkError('unsupported', 'it is not an audio file that Earmark decodes', { offset: start });
  const audioOffset = first?.offset ?? source.size;
  const sound = blocks.filter((block) => endOfBlock(block) <= audioOffset);
  const offset = sound.length > 0 ? endOfBlock(sound[sound.length - 1]) : start;
  if (hasMagic)
    warnings.push({ code: 'size-mismatch', message: 'its metadata blocks break off before the last one', offset });
  return [sound, audioOffset];
}

const asVendorChunk = (id: string, offset: number, body: Uint8Array | ByteRange): VendorChunk => ({
  key: `block-at-${offset}`,
  id,
  family: 'flac',
  size: body.length,
  offset,
  body,
});

export async function readFlac(source: ByteSource, start: number, options: TextOptions): Promise<AudioDocument> {
  const warnings: Warning[] = [];
  const [blocks, audioOffset] = await readHead(source, start, warnings);
  if (!infoIn(blocks)) warnings.push({ code: 'wrong-field', message: 'it has no STREAMINFO block', offset: start });
  const tagsStart = Math.max(audioOffset, await startOfTrailingTags(source));
  const { track, end, missingAudio } = await measureStream(
    source,
    { offset: audioOffset, tagsStart },
    decodeStreamInfo(infoIn(blocks)),
    warnings,
  );
  if (track.format.channels === 0)
    throw new EarmarkError('malformed', 'it ends within its header', { offset: source.size });
  if (track.format.sampleRate === 0)
    warnings.push({
      code: 'no-sample-rate',
      message: 'the sample rate is 0; set the right one (--set-rate)',
      offset: start,
    });
  const damaged = showsDamage(warnings);

  const kind = blocks.map(innerKind).find(Boolean);
  const innerBlocks = blocks.filter((block) => kind && innerKind(block) === kind);
  const inner = kind ? await readInnerFile(innerBlocks, track, options, warnings) : null;
  if (kind && !inner) {
    const message = `its "${kind}" blocks hold no whole file; they are kept but not read`;
    warnings.push({ code: 'bad-chunk', message, offset: innerBlocks[0].offset });
  }

  const text = new FileText('windows-1252', options);
  const commentBlocks = blocks.filter(({ type }) => type === BLOCK.VORBIS_COMMENT);
  const comments = commentBlocks.map(({ body }) => decodeVorbisComment(body, text));
  const broken = commentBlocks.find((_, index) => !comments[index].isWhole);
  if (broken) warnings.push({ code: 'bad-chunk', message: 'its Vorbis comments are cut short', offset: broken.offset });
  // What is missing from a broken block was not removed on purpose.
  const comment = {
    vendor: broken ? '' : (comments.at(0)?.vendor ?? ''),
    fields: comments
      .flatMap(({ fields }) => fields)
      .map((field) => ({ ...field, value: inner?.text.corrected(field.value) ?? field.value })),
  };

  const leader = { offset: 0, length: start };
  const leadingId3 = start > 0 && !inner?.id3 ? await id3At(source, leader) : null;
  const storedId3 = inner?.id3 ?? leadingId3;
  const pictures = new Map(
    blocks.map((block) => [block, block.type === BLOCK.PICTURE ? decodePicture(block.body) : null]),
  );
  const onlyInId3 = storedId3 && !wasWrittenByUs(comment) ? readId3(storedId3).pictures : [];
  const id3 = withPictures(storedId3, [...[...pictures.values()].flatMap((picture) => picture ?? []), ...onlyInId3]);

  const isVendors = (block: StoredBlock): boolean =>
    block.type === BLOCK.APPLICATION
      ? !inner || innerKind(block) !== kind
      : block.type >= BLOCK.CUESHEET && !pictures.get(block);
  const vendorChunks = [
    ...(start > 0 && !leadingId3 ? [asVendorChunk(LEADER, 0, leader)] : []),
    ...blocks
      .filter(isVendors)
      .map((block) =>
        asVendorChunk(
          innerKind(block) ? STRAY_BLOCK_ID : chunkIdOf(block.type),
          block.offset + BLOCK_HEADER_BYTES,
          block.body,
        ),
      ),
    ...(inner?.vendorChunks ?? []),
    ...(end < source.size ? [asVendorChunk(TRAILER, end, { offset: end, length: source.size - end })] : []),
  ];

  let metadata = withVorbisComment(inner?.metadata ?? emptyMetadata(), comment, track, warnings);
  if (wasWrittenByUs(comment) && !comment.vendor.endsWith(ALL_TAGS))
    metadata = withFurtherTags(metadata, storedId3, inner?.text ?? text);
  if (
    !wasWrittenByUs(comment) &&
    !leadingId3 &&
    source.size - end >= ID3V1_BYTES &&
    Object.keys(metadata.tags).length + metadata.comments.length === 0
  )
    metadata = normalizeMetadata(
      withId3v1(metadata, await readBytes(source, source.size - ID3V1_BYTES, ID3V1_BYTES), text),
    );
  const cueSheet = metadata.markers.length === 0 && blocks.find(({ type }) => type === BLOCK.CUESHEET);
  if (cueSheet) metadata = { ...metadata, markers: cueSheetMarkers(cueSheet.body, track.frames) };
  const barcode = cueSheet && !wasWrittenByUs(comment) && catalogNumber(cueSheet.body);
  if (barcode) metadata = { ...metadata, tags: { barcode, ...metadata.tags } };
  checkLimit('markers', metadata.markers.length);
  const markerIds = new Set(metadata.markers.map(({ id }) => id));
  return {
    container: 'flac',
    track,
    encodingName: packedEncodingName(track),
    decodable: true,
    metadata: wasWrittenByUs(comment) ? metadata : normalizeMetadata(withId3(metadata, leadingId3, text)),
    loopMarkerIds: inner?.loopMarkerIds.filter((id) => markerIds.has(id)) ?? [],
    vendorChunks,
    residue: inner?.residue ?? [],
    id3,
    warnings: warnings.slice(0, MAX_WARNINGS),
    damaged,
    missingAudio,
    source,
    text,
    structure: { kind: 'flac', offset: start, blocks, leadingId3, showsCueSheet: Boolean(cueSheet) },
    inner: inner ?? undefined,
    unfinishedSave: [],
  };
}

/** The blocks and the audio. A block of the inner file shows as its chunk. */
export async function listParts(source: ByteSource, track: AudioTrack): Promise<ChunkNode[]> {
  const start = await skipLeadingTags(source);
  const [blocks] = await readHead(source, start, []);
  const end = track.offset + track.byteLength;
  return [
    ...(start > 0 ? [{ id: 'ID3 ', offset: 0, size: start }] : []),
    ...blocks.map((block) => {
      if (!innerKind(block))
        return { id: blockName(block.type), offset: block.offset + BLOCK_HEADER_BYTES, size: block.size };
      const { id, body } = chunkIn(block);
      return { id, offset: block.offset + TO_CHUNK_BODY, size: body.length };
    }),
    { id: 'audio', offset: track.offset, size: track.byteLength },
    ...(end < source.size ? [{ id: TRAILER, offset: end, size: source.size - end }] : []),
  ].map((part) => ({ ...part, type: null, children: [] }));
}
