// The header and the side information of an MPEG audio layer III packet (ISO/IEC 11172-3 and 13818-3). The standard
// calls a packet a frame.

/** By the header's version bits: MPEG-2.5, none, MPEG-2 and MPEG-1. */
const SAMPLE_RATES = [[11025, 12000, 8000], [], [22050, 24000, 16000], [44100, 48000, 32000]];
/** In kbps, by the header's index. Index 0 is the free format, which we leave to ffmpeg. */
const MPEG1_BITRATES = [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MPEG2_BITRATES = [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const MPEG1 = 3;
const LAYER_3 = 1;
const [JOINT_STEREO, MONO] = [1, 3];

export const HEADER_BYTES = 4;
export const MAX_PACKET_BYTES = 1441;
/** Every decoder gives its audio this many frames late. */
export const DECODER_DELAY = 529;

export interface Header {
  sampleRate: number;
  channels: number;
  /** In kbps. */
  bitrate: number;
  /** 1,152 in MPEG-1, and 576 in the later versions. */
  frames: number;
  bytes: number;
  /** Where the side information starts and ends in the packet. The rest is main data. */
  sideStart: number;
  sideEnd: number;
}

const isMpeg1 = ({ frames }: Header): boolean => frames === 1152;
export const packetFrames = (sampleRate: number): number => (sampleRate >= 32000 ? 1152 : 576);
export const bitratesAt = (sampleRate: number): number[] => (sampleRate >= 32000 ? MPEG1_BITRATES : MPEG2_BITRATES);

/** Null where no packet starts. */
export function readHeader(bytes: Uint8Array, at: number): Header | null {
  const [second, third] = [bytes[at + 1], bytes[at + 2]];
  if (bytes[at] !== 0xff || second >> 5 !== 7 || ((second >> 1) & 3) !== LAYER_3) return null;
  const version = (second >> 3) & 3;
  const sampleRate = SAMPLE_RATES[version][(third >> 2) & 3];
  const bitrate = bitratesAt(sampleRate)[third >> 4];
  if (!sampleRate || !bitrate || at + HEADER_BYTES > bytes.length) return null;
  const channels = bytes[at + 3] >> 6 === MONO ? 1 : 2;
  const frames = packetFrames(sampleRate);
  const sideStart = HEADER_BYTES + (second & 1 ? 0 : 2);
  const sideEnd = sideStart + (version === MPEG1 ? (channels === 1 ? 17 : 32) : channels === 1 ? 9 : 17);
  const size = Math.floor((125 * frames * bitrate) / sampleRate) + ((third >> 1) & 1);
  return { sampleRate, channels, bitrate, frames, bytes: size, sideStart, sideEnd };
}

/** A packet that decodes to silence. */
export function silentPacket(sampleRate: number, channels: number, bitrate: number): Uint8Array {
  const version = SAMPLE_RATES.findIndex((rates) => rates.includes(sampleRate));
  const header = Uint8Array.of(
    0xff,
    0xe1 | (version << 3) | (LAYER_3 << 1),
    (bitratesAt(sampleRate).indexOf(bitrate) << 4) | (SAMPLE_RATES[version].indexOf(sampleRate) << 2),
    (channels === 1 ? MONO : JOINT_STEREO) << 6,
  );
  const packet = new Uint8Array(readHeader(header, 0)!.bytes);
  packet.set(header);
  return packet;
}

export interface Packet {
  header: Header;
  bytes: Uint8Array;
}

/** Views of the whole packets at the start of `bytes`. */
export function splitPackets(bytes: Uint8Array): Packet[] {
  const packets: Packet[] = [];
  for (let at = 0, header; (header = readHeader(bytes, at)) && at + header.bytes <= bytes.length; at += header.bytes)
    packets.push({ header, bytes: bytes.subarray(at, at + header.bytes) });
  return packets;
}

function sideBits({ header, bytes }: Packet, start: number, count: number): number {
  const at = header.sideStart + (start >> 3);
  return (((bytes[at] << 8) | bytes[at + 1]) >> (16 - (start & 7) - count)) & ((1 << count) - 1);
}

export const mainData = ({ header, bytes }: Packet): Uint8Array => bytes.subarray(header.sideEnd);

/** How many bytes of its audio lie in the main data of the packets before it: the bit reservoir. */
export const borrowedBytes = (packet: Packet): number => sideBits(packet, 0, isMpeg1(packet.header) ? 9 : 8);

/** Makes a packet decode to silence, and still pass on `reservoirBytes` and its own main data to those behind it. */
export function mute({ header, bytes }: Packet, reservoirBytes: number): void {
  bytes.fill(0, header.sideStart, header.sideEnd);
  const field = isMpeg1(header) ? reservoirBytes << 7 : reservoirBytes << 8;
  bytes.set([field >> 8, field], header.sideStart);
}

/** The window of each channel's last granule, which decides the windows that may follow. */
export function lastWindows(packet: Packet): number[] {
  const { channels } = packet.header;
  const [first, size, toSwitch] = isMpeg1(packet.header)
    ? [(channels === 1 ? 18 : 20) + 59 * channels, 59, 33]
    : [8 + channels, 63, 38];
  return Array.from({ length: channels }, (_, channel) => {
    const field = sideBits(packet, first + size * channel + toSwitch, 3);
    return field & 4 ? field & 3 : 0;
  });
}
