import { DECODER_DELAY, MAX_PACKET_BYTES, readHeader, splitPackets, type Header } from '../../codecs/mp3/header.ts';
import { readInfoPacket, type StreamInfo } from '../../codecs/mp3/info-packet.ts';
import { findPacket, PacketIndex } from '../../codecs/mp3/packet-index.ts';
import { EarmarkError, type Warning } from '../../errors.ts';
import type { ChunkNode } from '../../iff/chunk-tree.ts';
import { startOfTrailingTags } from '../../iff/root.ts';
import { isZeros, NO_BYTES } from '../../io/bytes.ts';
import { SourceWindow } from '../../io/source-window.ts';
import { readBytes, type ByteRange, type ByteSource } from '../../io/source.ts';
import { checkLimit } from '../../limits.ts';
import type { AudioTrack } from '../../model/audio.ts';
import { FileText, type TextOptions } from '../../text/file-text.ts';
import { LEADER, TRAILER, type AudioDocument } from '../document.ts';
import { sniffForeign } from '../foreign.ts';
import { cutShort, decodedFormat, meanBitrate, surrounding } from '../lossy-document.ts';
import { id3At } from '../surroundings.ts';
import { ID3V1_BYTES } from '../tags/id3v1.ts';
import { gaplessText, readTag } from './tag.ts';

/** A recording of a broadcast starts within a packet, and some taggers leave debris behind their tag. */
const MAX_BYTES_BEFORE_PACKET = 1 << 16;
const MIN_PACKET_BYTES = 24;

/** Null if no packets start near enough. */
async function findFirstPacket(source: ByteSource, start: number): Promise<number | null> {
  const window = new SourceWindow(source, await startOfTrailingTags(source));
  return findPacket(window, start, Math.min(window.end, start + MAX_BYTES_BEFORE_PACKET));
}

/** Whether a file that starts as no format does is an MP3 all the same. Other containers may hold such packets too. */
export async function hidesPackets(source: ByteSource, start: number): Promise<boolean> {
  const isForeign = ((await sniffForeign(source))?.demuxer ?? 'mp3') !== 'mp3';
  return !isForeign && (await findFirstPacket(source, start)) !== null;
}

/** The comment's numbers are hexadecimal: 0, the delay, the padding and the length. */
function iTunesGaps(text: string | null): StreamInfo {
  const [, delay, padding] = (text ?? '')
    .trim()
    .split(/\s+/)
    .map((word) => parseInt(word, 16));
  return delay < 4096 && padding < 4096 && delay >= 0 && padding >= 0 ? { delay, padding } : {};
}

async function measure(
  source: ByteSource,
  audio: ByteRange,
  header: Header,
  info: StreamInfo,
  warnings: Warning[],
): Promise<{ track: AudioTrack; bitrate: number }> {
  const { sampleRate } = header;
  let { channels } = header;
  let packets = info.packets ?? 0;
  // Where the first packet is true to the file's size, its count spares reading the rest.
  if (!packets || info.bytes !== header.bytes + audio.length || packets > audio.length / MIN_PACKET_BYTES) {
    const index = new PacketIndex(source, audio, sampleRate);
    await index.extendTo(Infinity);
    ({ packets, channels } = index);
  }
  const delay = info.delay === undefined ? 0 : info.delay + DECODER_DELAY;
  // Some programs count the first packet too.
  const isCut = packets < (info.packets ?? 0) - Number(audio.length >= (info.bytes ?? 0) - header.bytes);
  const padding = !isCut && packets <= (info.packets ?? packets) ? Math.max(0, (info.padding ?? 0) - DECODER_DELAY) : 0;
  if (isCut)
    warnings.push(cutShort(`it states ${info.packets} packets, and has ${packets}`, audio.offset + audio.length));
  const track: AudioTrack = {
    format: decodedFormat(sampleRate, channels),
    frames: Math.max(0, packets * header.frames - delay - padding),
    offset: audio.offset,
    byteLength: audio.length,
    packing: { codec: 'mp3', delay },
  };
  return { track, bitrate: meanBitrate({ ...track, frames: packets * header.frames }) };
}

export async function readMp3(source: ByteSource, start: number, options: TextOptions): Promise<AudioDocument> {
  const warnings: Warning[] = [];
  const end = await startOfTrailingTags(source);
  const [atStart] = splitPackets(await readBytes(source, start, Math.min(MAX_PACKET_BYTES, end - start)));
  const first = atStart && readInfoPacket(atStart) ? start : await findFirstPacket(source, start);
  if (first === null) {
    const hasHeader = readHeader(await readBytes(source, start, 4), 0) !== null && end - start < 4 * MAX_PACKET_BYTES;
    throw hasHeader
      ? new EarmarkError('malformed', 'it ends within the first packets of an MP3', { offset: end })
      : new EarmarkError('unsupported', 'it is not an audio file that Earmark decodes', { offset: start });
  }
  const [packet] = splitPackets(await readBytes(source, first, MAX_PACKET_BYTES));
  const info = readInfoPacket(packet);
  const tag = await id3At(source, { offset: 0, length: first });
  const gapless = gaplessText(tag);
  const offset = first + (info ? packet.bytes.length : 0);
  const { track, bitrate } = await measure(
    source,
    { offset, length: end - offset },
    packet.header,
    { ...iTunesGaps(gapless), ...info },
    warnings,
  );

  const text = new FileText('windows-1252', options);
  const leader = { offset: tag?.length ?? 0, length: first - (tag?.length ?? 0) };
  checkLimit('metadataBytes', leader.length + source.size - end);
  const trailer =
    source.size - end >= ID3V1_BYTES ? await readBytes(source, source.size - ID3V1_BYTES, ID3V1_BYTES) : NO_BYTES;
  const missingAudio = warnings.at(0)?.message;
  const { metadata, vendorChunks, id3 } = readTag(tag, trailer, track, text, warnings);
  return {
    container: 'mp3',
    track,
    encodingName: `${Math.round(bitrate)} kbps MP3`,
    decodable: true,
    metadata,
    loopMarkerIds: [],
    vendorChunks: [
      ...(isZeros(await readBytes(source, leader.offset, leader.length)) ? [] : surrounding(LEADER, 'mp3', leader)),
      ...vendorChunks,
      ...surrounding(TRAILER, 'mp3', { offset: end, length: source.size - end }),
    ],
    residue: [],
    id3,
    warnings,
    damaged: missingAudio !== undefined,
    missingAudio,
    source,
    text,
    structure: { kind: 'mp3', headers: info ? [packet.bytes] : [], gapless },
    unfinishedSave: [],
  };
}

export async function listParts(source: ByteSource, { offset, byteLength }: AudioTrack): Promise<ChunkNode[]> {
  const tagBytes = (await id3At(source, { offset: 0, length: offset }))?.length ?? 0;
  const end = offset + byteLength;
  return [
    { id: 'ID3 ', offset: 0, size: tagBytes },
    { id: 'info', offset: tagBytes, size: offset - tagBytes },
    { id: 'audio', offset, size: byteLength },
    { id: TRAILER, offset: end, size: source.size - end },
  ].flatMap((part) => (part.size > 0 ? { ...part, type: null, children: [] } : []));
}
