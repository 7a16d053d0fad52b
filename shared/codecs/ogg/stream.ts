// What the header packets of a Vorbis stream (Vorbis I, section 4.2) or an Opus stream (RFC 7845, section 5) say.
import { EarmarkError } from '../../errors.ts';
import { latin1, uint32At } from '../../io/bytes.ts';
import type { SourceWindow } from '../../io/source-window.ts';
import { checkLimit } from '../../limits.ts';
import { OPUS_RATE, type OggLink } from '../../model/audio.ts';
import { isSound, PacketJoiner, pageAt } from './page.ts';

/** A page of 255 long packets is decoded at once, which this keeps within the limit on memory. */
const MAX_CHANNELS = 16;
const MAX_SAMPLE_RATE = 1 << 20;
/** How the first two header packets start. */
export const SIGNATURES = {
  vorbis: { first: '\x01vorbis', comment: '\x03vorbis' },
  opus: { first: 'OpusHead', comment: 'OpusTags' },
};
/** Offsets in Opus' first header. */
export const OPUS_HEAD = {
  version: 8,
  channels: 9,
  preSkip: 10,
  rate: 12,
  gain: 16,
  family: 18,
  streams: 19,
  table: 21,
};

export interface Stream extends Pick<OggLink, 'codec' | 'sampleRate' | 'channels'> {
  serial: number;
  headers: Uint8Array[];
  /** The pages that they take, and where the last ends. */
  headerPages: number;
  audioOffset: number;
  /** The frames at its start that are the encoder's delay. */
  delay: number;
  /** Gives a function that takes each packet in turn, and says how many frames it adds. */
  createCounter(): (packet: Uint8Array) => number;
}

/** Whether its channels are those of a speaker layout. */
export const hasLayout = ({ codec, channels, headers }: Stream): boolean =>
  channels <= 8 && (codec === 'vorbis' || headers[0][OPUS_HEAD.family] <= 1);

type Description = Pick<Stream, 'sampleRate' | 'channels' | 'delay' | 'createCounter'>;

const malformed = (what: string): EarmarkError => new EarmarkError('malformed', `its ${what}`);

/** Whether each mode uses the long block. The modes end the setup header, so reading backwards spares parsing the rest. */
function vorbisModes(setup: Uint8Array): boolean[] {
  const bitAt = (at: number): number => (setup[at >> 3] >> (at & 7)) & 1;
  const bitsAt = (at: number, count: number): number =>
    Array.from({ length: count }, (_, bit) => bitAt(at + bit) * 2 ** bit).reduce((sum, value) => sum + value);
  const lastByte = setup.findLastIndex((byte) => byte !== 0);
  // A mode is a flag, 32 zeros and a mapping's number. Their count, less one, stands before them in 6 bits.
  const modes: boolean[] = [];
  let count = 0;
  for (let at = 8 * lastByte + 31 - Math.clz32(setup[lastByte]) - 41; at >= 6 && modes.length < 64; at -= 41) {
    if (bitsAt(at + 1, 32) !== 0 || bitsAt(at + 33, 8) > 63) break;
    modes.unshift(bitAt(at) === 1);
    if (bitsAt(at - 6, 6) + 1 === modes.length) count = modes.length;
  }
  if (count === 0) throw malformed('Vorbis setup header is broken');
  return modes.slice(-count);
}

export function describeVorbis([first, , setup]: Uint8Array[]): Description {
  const [short, long] = [first[28] & 15, first[28] >> 4].map((exponent) => 2 ** exponent);
  if (!(short >= 64 && short <= long && long <= 8192)) throw malformed('Vorbis header is broken');
  const sizes = vorbisModes(setup).map((isLong) => (isLong ? long : short));
  const modeMask = 2 ** Math.ceil(Math.log2(sizes.length)) - 1;
  function createCounter(): ReturnType<Stream['createCounter']> {
    let previous = 0;
    return (packet) => {
      const size = packet.length > 0 && !(packet[0] & 1) ? sizes[(packet[0] >> 1) & modeMask] : undefined;
      if (!size) return 0;
      const frames = previous && (previous + size) / 4;
      previous = size;
      return frames;
    };
  }
  return { channels: first[11], sampleRate: uint32At(first, 12, true), delay: 0, createCounter };
}

/** From its first two bytes (RFC 6716, section 3.1). */
function opusPacketFrames(packet: Uint8Array): number {
  if (packet.length === 0) return 0;
  const config = packet[0] >> 3;
  const frames =
    config < 12 ? [480, 960, 1920, 2880][config & 3] : config < 16 ? 480 << (config & 1) : 120 << (config & 3);
  return Math.min(frames * [1, 2, 2, packet[1] & 63][packet[0] & 3], 5760);
}

function describeOpus([first]: Uint8Array[]): Description {
  const { version, channels, family, preSkip, table } = OPUS_HEAD;
  if (first[version] > 15 || first[family] === 3)
    throw new EarmarkError('unsupported', 'it is a kind of Opus that Earmark does not decode');
  const isWhole = first[family] === 0 ? first[channels] <= 2 : first.length >= table + first[channels];
  if (!isWhole) throw malformed('Opus header is broken');
  const delay = first[preSkip] + 256 * first[preSkip + 1];
  return { channels: first[channels], sampleRate: OPUS_RATE, delay, createCounter: () => opusPacketFrames };
}

/** Reads the headers of the stream whose first page is at `offset`. */
export async function readStream(window: SourceWindow, offset: number): Promise<Stream> {
  const joiner = new PacketJoiner();
  const headers: Uint8Array[] = [];
  let [audioOffset, headerPages] = [offset, 0];
  let [codec, serial]: [Stream['codec']?, number?] = [];
  while (headers.length < (codec === 'opus' ? 2 : 3)) {
    const page = await pageAt(window, audioOffset);
    if (!page || !isSound(page))
      throw new EarmarkError('malformed', 'its Ogg headers are damaged or cut short', { offset: audioOffset });
    headers.push(...joiner.add(page).map((packet) => packet.slice()));
    serial ??= page.serial;
    codec ??= (['vorbis', 'opus'] as const).find(
      (each) => headers[0] && latin1(headers[0], 0, 8).startsWith(SIGNATURES[each].first),
    );
    if (!codec || page.serial !== serial)
      throw new EarmarkError('unsupported', 'it is an Ogg that holds more than Vorbis or Opus', { offset });
    audioOffset = page.end;
    headerPages++;
    checkLimit('metadataBytes', audioOffset - offset, offset);
  }
  if (joiner.isWithinPacket || headers.length > (codec === 'opus' ? 2 : 3))
    throw new EarmarkError('unsupported', 'its audio starts on a page of its headers', { offset });
  const description = codec === 'opus' ? describeOpus(headers) : describeVorbis(headers);
  if (!(description.channels > 0 && description.sampleRate > 0 && description.sampleRate <= MAX_SAMPLE_RATE))
    throw malformed(`header states ${description.channels} channels at ${description.sampleRate} Hz`);
  if (description.channels > MAX_CHANNELS)
    throw new EarmarkError('unsupported', `it is an Ogg of more than ${MAX_CHANNELS} channels`, { offset });
  return { ...description, codec: codec!, serial: serial!, headers, headerPages, audioOffset };
}
