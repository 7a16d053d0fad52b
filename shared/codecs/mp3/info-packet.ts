// The first packet of most MP3 files holds no audio, but Xing's counts and seek table, and then LAME's extension with
// the encoder's delay and padding.
import { latin1, latin1Bytes, uint32At, viewOf } from '../../io/bytes.ts';
import type { AudioFormat } from '../../model/audio.ts';
import { bitratesAt, HEADER_BYTES, packetFrames, readHeader, silentPacket, type Packet } from './header.ts';

const FLAGS = { packets: 1, bytes: 2, table: 4, quality: 8 };
const TABLE_ENTRIES = 100;
const XING_BYTES = 20 + TABLE_ENTRIES;
/** Offsets in the extension. */
const LAME = { method: 9, bitrate: 20, gaps: 21, musicBytes: 28, musicCrc: 32, crc: 34, end: 36 };
const [CONSTANT_METHOD, VARIABLE_METHOD] = [1, 4];
/** Decoders heed the delay only behind a name that they know. */
const ENCODER_NAME = 'LAME3.100';
const ENCODER_DELAY = 576;
const VBRI_OFFSET = 36;

export interface StreamInfo {
  /** Without this one. */
  packets?: number;
  /** With this one. */
  bytes?: number;
  /** The frames that the encoder added before and after the audio. */
  delay?: number;
  padding?: number;
}

/** Null for a packet of audio. */
export function readInfoPacket({ header, bytes }: Packet): StreamInfo | null {
  if (latin1(bytes, VBRI_OFFSET, VBRI_OFFSET + 4) === 'VBRI') return {};
  // It stands in the same place whether or not the packet has a CRC.
  let at = HEADER_BYTES + header.sideEnd - header.sideStart;
  if (!/^(Xing|Info)$/.test(latin1(bytes, at, at + 4))) return null;
  const flags = bytes[at + 7];
  at += 8;
  const take = (flag: number, size = 4): number | undefined =>
    flags & flag ? uint32At(bytes, (at += size) - size, false) || undefined : undefined;
  const counts = { packets: take(FLAGS.packets), bytes: take(FLAGS.bytes) };
  take(FLAGS.table, TABLE_ENTRIES);
  take(FLAGS.quality);
  if (!bytes[at] || at + LAME.gaps + 3 > bytes.length) return counts;
  const gaps = uint32At(bytes, at + LAME.gaps - 1, false);
  return { ...counts, delay: (gaps >> 12) & 0xfff, padding: gaps & 0xfff };
}

const CRC_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = byte & 1 ? (byte >> 1) ^ 0xa001 : byte >> 1;
  return byte;
});

export function crc16(bytes: Uint8Array, crc = 0): number {
  for (let at = 0; at < bytes.length; at++) crc = (crc >> 8) ^ CRC_TABLE[(crc ^ bytes[at]) & 0xff];
  return crc;
}

export interface WrittenStream {
  frames: number;
  /** Of each packet, from the first. */
  offsets: readonly number[];
  byteCount: number;
  crc: number;
}

/** `bitrate` is absent where it varies. Without `stream`, it has the same size and states no length. */
export function infoPacket(
  { sampleRate, channels }: AudioFormat,
  bitrate: number | undefined,
  stream?: WrittenStream,
): Uint8Array {
  const packet = bitratesAt(sampleRate)
    .filter((each) => each >= (bitrate ?? 1))
    .map((each) => silentPacket(sampleRate, channels, each))
    .find((each) => each.length >= readHeader(each, 0)!.sideEnd + XING_BYTES + LAME.end)!;
  const view = viewOf(packet);
  const xing = readHeader(packet, 0)!.sideEnd;
  const lame = xing + (stream ? XING_BYTES : 8);
  packet.set(latin1Bytes(bitrate ? 'Info' : 'Xing'), xing);
  packet.set(latin1Bytes(ENCODER_NAME), lame);
  packet[lame + LAME.method] = bitrate ? CONSTANT_METHOD : VARIABLE_METHOD;
  let padding = 0;
  if (stream) {
    const { offsets, frames } = stream;
    const bytes = packet.length + stream.byteCount;
    view.setUint32(xing + 4, FLAGS.packets | FLAGS.bytes | FLAGS.table | FLAGS.quality);
    view.setUint32(xing + 8, offsets.length);
    view.setUint32(xing + 12, bytes);
    for (let entry = 1; entry < TABLE_ENTRIES; entry++) {
      const offset = packet.length + offsets[Math.floor((entry * offsets.length) / TABLE_ENTRIES)];
      packet[xing + 16 + entry] = (256 * offset) / bytes;
    }
    view.setUint32(lame + LAME.musicBytes, bytes);
    view.setUint16(lame + LAME.musicCrc, stream.crc);
    padding = offsets.length * packetFrames(sampleRate) - ENCODER_DELAY - frames;
  }
  view.setUint32(lame + LAME.bitrate, (Math.min(bitrate ?? 0, 255) << 24) | (ENCODER_DELAY << 12) | padding);
  view.setUint16(lame + LAME.crc, crc16(packet.subarray(0, lame + LAME.crc)));
  return packet;
}
