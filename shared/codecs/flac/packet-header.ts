// RFC 9639 calls a packet a frame; here a frame is one sample of each channel. Section 9.1 has this header:
//
//   sync, variable | length code, rate code | assignment, depth code, 0 | number | length | rate | CRC-8
//      15      1         4           4            4           3       1   1-7 B    0-2 B   0-2 B    1 B

export const MAX_HEADER_BYTES = 16;
/** The length of every packet that we write, but the last. */
export const PACKET_FRAMES = 4096;

const RATES = [0, 88200, 176400, 192000, 8000, 16000, 22050, 24000, 32000, 44100, 48000, 96000];
/** Rate codes 12 to 14 say that the rate follows, in this unit and so many bytes. */
const RATE_FIELDS = [
  { unit: 1000, bytes: 1 },
  { unit: 1, bytes: 2 },
  { unit: 10, bytes: 2 },
];
const DEPTHS = [0, 8, 12, -1, 16, 20, 24, 32];
/** Length codes 6 and 7 say that the length follows, less one, in one or two bytes. */
const LENGTHS = [0, 192, 576, 1152, 2304, 4608, 0, 0, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768];
const MAX_INDEPENDENT_CHANNELS = 8;
const LAST_ASSIGNMENT = 10;

export interface PacketHeader {
  byteLength: number;
  /** If so, `number` counts frames and not packets. */
  isVariable: boolean;
  number: number;
  frames: number;
  /** How the channels are coded. */
  assignment: number;
  channels: number;
  /** 0, like `bitsPerSample`, where it is left to `STREAMINFO`. */
  sampleRate: number;
  bitsPerSample: number;
}

const CRC8 = Uint8Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x80 ? 7 : 0);
  return crc;
});

function crc8(bytes: Uint8Array, start: number, end: number): number {
  let crc = 0;
  for (let at = start; at < end; at++) crc = CRC8[crc ^ bytes[at]];
  return crc;
}

/** Null unless a whole, valid header starts there. */
export function readPacketHeader(bytes: Uint8Array, start: number): PacketHeader | null {
  if (start + 6 > bytes.length || bytes[start] !== 0xff || bytes[start + 1] >> 1 !== 0x7c) return null;
  const lengthCode = bytes[start + 2] >> 4;
  const rateCode = bytes[start + 2] & 15;
  const assignment = bytes[start + 3] >> 4;
  const bitsPerSample = DEPTHS[(bytes[start + 3] >> 1) & 7];
  if (lengthCode === 0 || rateCode === 15 || assignment > LAST_ASSIGNMENT || bitsPerSample < 0 || bytes[start + 3] & 1)
    return null;

  // The number is coded as UTF-8 would code it, with up to seven bytes.
  let at = start + 4;
  const ones = Math.clz32(~(bytes[at] << 24));
  if (ones === 1 || ones > 7) return null;
  let number = bytes[at++] & (0x7f >> ones);
  for (let rest = ones - 1; rest > 0; rest--) {
    if (bytes[at] >> 6 !== 2) return null;
    number = number * 64 + (bytes[at++] & 63);
  }
  let frames = LENGTHS[lengthCode];
  if (frames === 0) frames = 1 + (lengthCode === 6 ? bytes[at++] : (bytes[at++] << 8) | bytes[at++]);
  let sampleRate = RATES[rateCode];
  if (rateCode >= RATES.length) {
    const field = RATE_FIELDS[rateCode - RATES.length];
    sampleRate = field.unit * (field.bytes === 1 ? bytes[at++] : (bytes[at++] << 8) | bytes[at++]);
  }
  if (crc8(bytes, start, at) !== bytes[at]) return null;
  const channels = assignment < MAX_INDEPENDENT_CHANNELS ? assignment + 1 : 2;
  const isVariable = (bytes[start + 1] & 1) === 1;
  return { byteLength: at + 1 - start, isVariable, number, frames, assignment, channels, sampleRate, bitsPerSample };
}

type NewHeader = Pick<PacketHeader, 'number' | 'frames' | 'assignment' | 'sampleRate' | 'bitsPerSample'>;

/** For a stream whose packets have one length. Gives the address of its end, which the assignment does not change. */
export function writePacketHeader(bytes: Uint8Array, start: number, header: NewHeader): number {
  const { number, frames, sampleRate } = header;
  let at = start + 4;
  const moreBytes = number < 0x80 ? 0 : Math.ceil((32 - Math.clz32(number) - 6) / 5);
  bytes[at++] = (moreBytes && 0xff80 >> moreBytes) | (number >>> (6 * moreBytes));
  for (let rest = moreBytes - 1; rest >= 0; rest--) bytes[at++] = 0x80 | ((number >>> (6 * rest)) & 63);

  let lengthCode = LENGTHS.indexOf(frames);
  if (lengthCode < 0) {
    lengthCode = frames > 256 ? 7 : 6;
    if (frames > 256) bytes[at++] = (frames - 1) >> 8;
    bytes[at++] = frames - 1;
  }
  let rateCode = RATES.indexOf(sampleRate);
  if (rateCode < 0) {
    const index = RATE_FIELDS.findIndex(
      (field) => sampleRate % field.unit === 0 && sampleRate / field.unit < 256 ** field.bytes,
    );
    rateCode = index < 0 ? 0 : RATES.length + index;
    if (index > 0) bytes[at++] = (sampleRate / RATE_FIELDS[index].unit) >> 8;
    if (index >= 0) bytes[at++] = sampleRate / RATE_FIELDS[index].unit;
  }
  bytes[start] = 0xff;
  bytes[start + 1] = 0xf8;
  bytes[start + 2] = (lengthCode << 4) | rateCode;
  bytes[start + 3] = (header.assignment << 4) | (Math.max(0, DEPTHS.indexOf(header.bitsPerSample)) << 1);
  bytes[at] = crc8(bytes, start, at);
  return at + 1;
}
