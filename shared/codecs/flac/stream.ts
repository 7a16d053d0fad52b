// What a FLAC stream's packets say of it as a whole. They are trusted over STREAMINFO, since each has a checksum.
import { EarmarkError, type Warning } from '../../errors.ts';
import type { ByteSource } from '../../io/source.ts';
import type { AudioFormat, AudioTrack, FlacPacking } from '../../model/audio.ts';
import { MAX_HEADER_BYTES } from './packet-header.ts';
import { PacketReader, type Packet } from './packet-reader.ts';

/** RFC 9639, section 8.2. A size, a length or an MD5 of zeros is unknown. */
export interface StreamInfo {
  leastPacketFrames: number;
  mostPacketFrames: number;
  leastPacketBytes: number;
  mostPacketBytes: number;
  sampleRate: number;
  channels: number;
  bitsPerSample: number;
  frames: number;
  md5: Uint8Array;
}

type PacketPlace = Omit<Packet, 'pcm'>;
type Shape = Pick<AudioFormat, 'sampleRate' | 'channels' | 'bitsPerSample'>;

const FIRST_TAIL_BYTES = 1 << 14;
/** Bounds the time that opening a file takes. Behind more, foreign packets count as damage. */
const MAX_FOREIGN_BYTES = 1 << 20;

/** The MD5 is of samples whose valid bits stand at the bottom. This moves them there, in place. */
export function lowerSamples(pcm: Uint8Array, bits: number): Uint8Array {
  const width = Math.ceil(bits / 8);
  const shift = 8 * width - bits;
  for (let at = 0; at < pcm.length; at += width) {
    const top = at + width - 1;
    for (let byte = at; byte < top; byte++) pcm[byte] = (pcm[byte] | (pcm[byte + 1] << 8)) >> shift;
    pcm[top] = (pcm[top] << 24) >> (24 + shift);
  }
  return pcm;
}

export const startOf = ({ header }: PacketPlace, { framesPerNumber, firstFrame }: FlacPacking): number =>
  header.number * framesPerNumber - firstFrame;

const shapeOf = ({ header }: PacketPlace, stated: Shape): Shape => ({
  sampleRate: header.sampleRate || stated.sampleRate,
  channels: header.channels,
  bitsPerSample: header.bitsPerSample || stated.bitsPerSample,
});

const describe = ({ channels, bitsPerSample, sampleRate }: Shape): string =>
  `${channels} ${channels === 1 ? 'channel' : 'channels'} of ${bitsPerSample} bits at ${sampleRate} Hz`;

/** `rate` is the one that the stream's packets state, if it is known. The format's may have been set since. */
function hasShape(
  { header: { channels, bitsPerSample, sampleRate } }: PacketPlace,
  format: Shape,
  rate: number,
): boolean {
  const isSameRate = !rate || !sampleRate || sampleRate === rate;
  return isSameRate && channels === format.channels && (!bitsPerSample || bitsPerSample === format.bitsPerSample);
}

export function checkShape(packet: PacketPlace, format: Shape, rate: number): void {
  if (hasShape(packet, format, rate)) return;
  const change = `from ${describe(format)} to ${describe(shapeOf(packet, format))}`;
  throw new EarmarkError('unsupported', `its audio changes midway, ${change}; Earmark reads only files of one format`, {
    offset: packet.offset,
  });
}

/** Early encoders numbered packets by their frames without saying so, which only the second packet shows. */
function framesPerNumber(first: PacketPlace, second: PacketPlace | null, info: StreamInfo): number {
  const { isVariable, number, frames } = first.header;
  if (isVariable) return 1;
  if (second?.offset === first.end) return second.header.number - number === frames ? 1 : frames;
  return info.leastPacketFrames === info.mostPacketFrames ? Math.max(frames, info.mostPacketFrames) : 1;
}

async function findLast(packets: PacketReader, first: PacketPlace, end: number): Promise<PacketPlace> {
  let last = first;
  for (let before = end, span = FIRST_TAIL_BYTES; last === first && before > first.end; span *= 2) {
    const from = Math.max(first.end, before - span);
    for (let next = await packets.find(from, before); next; next = await packets.find(next.end, before)) last = next;
    before = from;
  }
  return last;
}

/**
 * The packet that completes the stated length, if it lies near the file's end and no packet of its stream comes next. Those
 * behind it are of other audio. `endOf` gives the frame at which one of the stream's own ends.
 */
async function findStatedLast(
  packets: PacketReader,
  from: number,
  frames: number,
  endOf: (packet: PacketPlace) => number | null,
): Promise<PacketPlace | null> {
  let packet = await packets.find(from);
  while (packet && endOf(packet) !== frames) packet = await packets.find(packet.end);
  const next = packet && (await packets.find(packet.end, packet.end + 1));
  return next && endOf(next) === frames + next.header.frames ? null : packet;
}

function pcmFormat(shape: Shape): AudioFormat {
  const { sampleRate, channels, bitsPerSample } = shape;
  const encoding = `pcm${8 * Math.ceil(bitsPerSample / 8)}`;
  return { encoding, sampleRate, channels, bitsPerSample, littleEndian: true, unsigned: false };
}

export interface MeasuredStream {
  /** Its bytes take in a packet that is cut, so that a copy is cut as well. Its frames do not. */
  track: AudioTrack;
  /** Where other data starts, such as a tag. */
  end: number;
  missingAudio?: string;
}

/**
 * Reads the first two packets from `offset` on and, unless the source is a stream, the last one. `tagsStart` is where
 * tags of other formats seem to end the file.
 */
export async function measureStream(
  source: ByteSource,
  { offset: statedOffset, tagsStart }: { offset: number; tagsStart: number },
  info: StreamInfo,
  warnings: Warning[],
): Promise<MeasuredStream> {
  const warn = (code: string, message: string, at: number): void => void warnings.push({ code, message, offset: at });
  const end = source.seekable ? source.size : Infinity;
  const packets = new PacketReader(source, end, info.bitsPerSample);
  const first = await packets.find(statedOffset);
  const packing: FlacPacking = { codec: 'flac', framesPerNumber: info.mostPacketFrames, firstFrame: 0 };
  const format = pcmFormat(first ? shapeOf(first, info) : info);
  if (info.channels > 0 && describe(format) !== describe(info))
    warn('wrong-field', `the header declares ${describe(info)} but the audio has ${describe(format)}`, statedOffset);

  // Bytes before packet 0 are no audio. Before a later one, they are packets that were damaged.
  const offset = first?.header.number === 0 ? first.offset : statedOffset;
  if (offset > statedOffset)
    warn('stray-bytes', `${offset - statedOffset} bytes before the audio are no part of it`, statedOffset);
  let audioEnd = offset;
  let frames = 0;
  if (first) {
    packing.framesPerNumber = framesPerNumber(first, await packets.find(first.end, first.end + 1), info);
    // A stream may have been joined midway.
    if (first.offset === offset) packing.firstFrame = startOf(first, packing);
    if (!source.seekable)
      return { track: { format, frames: info.frames || Infinity, offset, byteLength: Infinity, packing }, end };
    const endOf = (packet: PacketPlace): number | null =>
      hasShape(packet, format, first.header.sampleRate) ? startOf(packet, packing) + packet.header.frames : null;
    let last = await findLast(packets, first, end);
    if (info.frames > 0 && endOf(last) !== info.frames)
      last =
        (await findStatedLast(packets, Math.max(first.offset, end - MAX_FOREIGN_BYTES), info.frames, endOf)) ?? last;
    checkShape(last, format, first.header.sampleRate);
    audioEnd = last.end;
    frames = Math.max(first.header.frames, startOf(last, packing) + last.header.frames);
  }

  const missing = info.frames - frames;
  const isCut = packets.cutPackets.has(audioEnd) || (missing > 0 && tagsStart - audioEnd < MAX_HEADER_BYTES);
  const track = { format, frames, offset, byteLength: audioEnd - offset, packing };
  if (missing > 0 && missing <= info.mostPacketFrames && audioEnd < tagsStart && !isCut) {
    // Only the last packet is damaged. Reading it gives silence and a warning, as with any other.
    return { track: { ...track, frames: info.frames, byteLength: tagsStart - offset }, end: tagsStart };
  }
  if (info.frames > 0 && missing !== 0) {
    const cause = missing > 0 ? 'it is cut short: ' : '';
    warn(
      'frame-count-mismatch',
      `${cause}the header declares ${info.frames} frames but the audio has ${frames}`,
      audioEnd,
    );
  } else if (isCut) warn('frame-count-mismatch', `it is cut short after ${frames} frames`, audioEnd);
  if (!isCut && missing <= 0) return { track, end: audioEnd };
  const cutEnd = Math.max(audioEnd, tagsStart);
  const missingAudio = `it is cut short after ${frames}${missing > 0 ? ` of its ${info.frames}` : ''} frames`;
  return { track: { ...track, byteLength: cutEnd - offset }, end: cutEnd, missingAudio };
}
