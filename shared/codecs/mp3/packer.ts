// The audio is coded in parts that overlap, so that several threads can share it. Two parts are joined at a packet
// where both encoders chose the same windows, and where the earlier one has left room for the bytes that the later
// one's packet borrows. The parts are the same for any number of threads, and so are the bytes.
import { concatBytes } from '../../io/bytes.ts';
import { MAX_QUALITY, type AudioFormat } from '../../model/audio.ts';
import { sameValue } from '../../model/same-value.ts';
import { blockPacker, type BlockCoder } from '../lossy/blocks.ts';
import { encodeSamples, MP3_ENCODERS } from '../lossy/encoders.ts';
import type { PackedAudio, Packer, PackerSetup, PackingRequest } from '../packer.ts';
import { borrowedBytes, lastWindows, mainData, packetFrames, splitPackets, type Packet } from './header.ts';
import { crc16, infoPacket } from './info-packet.ts';

/** The sizes of packets at 44.1 kHz repeat after 49, so each part starts in step with the one before. */
const PART_PACKETS = 12 * 49;
const OVERLAP_PACKETS = 28;
/**
 * The packets of the overlap at which parts may be joined, best first. An encoder's first three and its last four are
 * shaped by the silence that it assumes around its input. Its early ones borrow little, and so nearly always fit.
 */
const SEAMS = [...Array.from({ length: 17 }, (_, index) => 8 + index), 7, 6, 5, 4];
const BLOCK_PACKETS = 28;
/** LAME's scale runs the other way, from 0 for the best. */
const WORST_LAME_QUALITY = 9.999;

interface Task {
  request: PackingRequest;
  format: AudioFormat;
  samples: Int32Array;
}

export async function runTask({ request: { bitrate, quality = 0 }, format, samples }: Task): Promise<Uint8Array> {
  const { channels, sampleRate } = format;
  const rate = bitrate ? { bitrate } : { vbrQuality: Math.min(MAX_QUALITY - quality, WORST_LAME_QUALITY) };
  const encoder = await MP3_ENCODERS.take();
  // Unless it is told the rate, LAME resamples as it sees fit.
  const settings = { channels, sampleRate, outputSampleRate: sampleRate, ...rate };
  encoder.configure(settings as Parameters<typeof encoder.configure>[0]);
  const bytes = encodeSamples(encoder, samples, channels, true);
  MP3_ENCODERS.giveBack(encoder);
  return bytes;
}

/** The packet of `later` at which it can take over, where its first stands for packet `start` of `earlier`. */
function findSeam(earlier: readonly Packet[], start: number, later: readonly Packet[]): number | null {
  for (const at of SEAMS) {
    const hasRoom = borrowedBytes(later[at]) <= borrowedBytes(earlier[start + at]);
    if (hasRoom && sameValue(lastWindows(earlier[start + at - 1]), lastWindows(later[at - 1]))) return at;
  }
  return null;
}

/** Writes the last `count` bytes of the main data of `from` over those of `to`. */
function copyReservoir(from: readonly Packet[], to: readonly Packet[], count: number): void {
  const data = concatBytes(from.map(mainData));
  let rest = data.subarray(data.length - count);
  for (let at = to.length - 1; rest.length > 0; at--) {
    const room = mainData(to[at]);
    const length = Math.min(room.length, rest.length);
    room.set(rest.subarray(rest.length - length), room.length - length);
    rest = rest.subarray(0, rest.length - length);
  }
}

/** `room` is a new array by default. */
function joinSamples(parts: readonly Int32Array[], room?: Int32Array): Int32Array {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const joined = room?.subarray(0, length) ?? new Int32Array(length);
  parts.reduce((offset, part) => (joined.set(part, offset), offset + part.length), 0);
  return joined;
}

interface Part {
  samples: Int32Array;
  /** The shared memory that holds them, where threads code the parts. */
  room?: Int32Array;
  coded: Promise<Uint8Array>;
}

class Mp3Coder implements BlockCoder {
  readonly #setup: PackerSetup;
  readonly #packetSamples: number;
  readonly #stream = { frames: 0, offsets: [] as number[], byteCount: 0, crc: 0 };
  /** Of the part that is being filled. */
  #blocks: Int32Array[] = [];
  /** Arrays are used again, as garbage of this size would double the memory. */
  #spareBlocks: Int32Array[] = [];
  readonly #spareRooms: Int32Array[] = [];
  readonly #waiting: Part[] = [];
  /** The part whose packets from `first` on are yet to be emitted. */
  #current?: Omit<Part, 'coded'> & { packets: Packet[]; first: number };

  constructor(setup: PackerSetup) {
    this.#setup = setup;
    this.#packetSamples = packetFrames(setup.format.sampleRate) * setup.format.channels;
  }

  async take(block: Int32Array): Promise<void> {
    this.#add(block);
    if (this.#blocks.length * BLOCK_PACKETS < PART_PACKETS + OVERLAP_PACKETS) return;
    this.#submit();
    this.#spareBlocks = this.#blocks.splice(0, PART_PACKETS / BLOCK_PACKETS);
    while (this.#waiting.length > (this.#setup.threads?.count ?? 0)) await this.#joinNext();
  }

  async finish(block: Int32Array): Promise<PackedAudio> {
    this.#add(block);
    this.#submit();
    while (this.#waiting.length > 0) await this.#joinNext();
    await this.#emit(this.#current!.packets.slice(this.#current!.first));
    const { format, request } = this.#setup;
    return { byteCount: this.#stream.byteCount, headers: [infoPacket(format, request.bitrate, this.#stream)] };
  }

  close(): void {}

  #add(block: Int32Array): void {
    this.#blocks.push(joinSamples([block], this.#spareBlocks.pop()));
    this.#stream.frames += block.length / this.#setup.format.channels;
  }

  #code(samples: Int32Array): Promise<Uint8Array> {
    const { request, format, threads } = this.#setup;
    const input: Task = { request, format, samples };
    return threads ? (threads.run({ codec: 'mp3', input }) as Promise<Uint8Array>) : runTask(input);
  }

  #submit(): void {
    const roomBytes = (PART_PACKETS + OVERLAP_PACKETS) * this.#packetSamples * Int32Array.BYTES_PER_ELEMENT;
    const room = this.#setup.threads && (this.#spareRooms.pop() ?? new Int32Array(new SharedArrayBuffer(roomBytes)));
    const samples = joinSamples(this.#blocks, room);
    const coded = this.#code(samples);
    // A failure is thrown when the part's turn comes.
    coded.catch(() => {});
    this.#waiting.push({ samples, room, coded });
  }

  async #joinNext(): Promise<void> {
    const { samples, room, coded } = this.#waiting.shift()!;
    const [earlier, packets] = [this.#current, splitPackets(await coded)];
    this.#current = { samples, room, packets, first: 0 };
    if (!earlier) return;
    // No part is submitted before this one is joined.
    if (earlier.room) this.#spareRooms.push(earlier.room);
    const start = earlier.samples.length / this.#packetSamples - OVERLAP_PACKETS;
    const seam = findSeam(earlier.packets, start, packets);
    if (seam === null) {
      // The two are coded again as one, which repeats the earlier one's packets up to the overlap.
      const both = joinSamples([earlier.samples.subarray(0, start * this.#packetSamples), samples]);
      this.#current = { samples: both, room, packets: splitPackets(await this.#code(both)), first: earlier.first };
      return;
    }
    const kept = earlier.packets.slice(earlier.first, start + seam);
    copyReservoir(packets.slice(0, seam), kept, borrowedBytes(packets[seam]));
    this.#current.first = seam;
    await this.#emit(kept);
  }

  async #emit(packets: readonly Packet[]): Promise<void> {
    const stream = this.#stream;
    for (const { bytes } of packets) {
      stream.offsets.push(stream.byteCount);
      stream.byteCount += bytes.length;
      stream.crc = crc16(bytes, stream.crc);
    }
    await this.#setup.emit(concatBytes(packets.map(({ bytes }) => bytes)));
  }
}

export const codecHeaders = ({ bitrate }: PackingRequest, format: AudioFormat): Uint8Array[] => [
  infoPacket(format, bitrate),
];

export function createPacker(setup: PackerSetup): Packer {
  const { sampleRate, channels } = setup.format;
  return blockPacker(BLOCK_PACKETS * packetFrames(sampleRate) * channels, new Mp3Coder(setup));
}
