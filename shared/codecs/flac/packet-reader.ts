import { NO_BYTES } from '../../io/bytes.ts';
import type { ByteSource } from '../../io/source.ts';
import { MEBIBYTE } from '../../limits.ts';
import { createWorkspace, RAN_OUT } from './kernels.ts';
import { MAX_HEADER_BYTES, readPacketHeader, type PacketHeader } from './packet-header.ts';

/** Reads start small, for seeks, and grow while they follow each other. */
const FIRST_READ_BYTES = 1 << 15;
const LONG_READ_BYTES = 1 << 18;
/** `STREAMINFO` cannot state a larger one. */
const MAX_PACKET_BYTES = 16 * MEBIBYTE;
const CRC_BYTES = 2;

export interface Packet {
  header: PacketHeader;
  offset: number;
  end: number;
  /** Valid only until this thread decodes another packet, of any file. */
  pcm: Uint8Array;
}

/** Decodes for all readers of a thread, since a WebAssembly memory for each would cost more than a short file does. */
class PacketDecoder {
  readonly #workspace = createWorkspace();
  #loaded = NO_BYTES;
  #room = { bytes: 0, frames: 0, samples: 0 };
  #at = { forward: 0, reversed: 0, scratch: 0, pcm: 0 };

  /** Gives the length in bytes and the PCM, or `RAN_OUT`, or null for a damaged packet. */
  decode(
    bytes: Uint8Array,
    start: number,
    header: PacketHeader,
    bits: number,
  ): [number, Uint8Array] | typeof RAN_OUT | null {
    const { frames, channels, assignment } = header;
    this.#load(bytes, frames, frames * channels);
    const { kernels } = this.#workspace;
    const { forward, reversed, scratch, pcm } = this.#at;
    const rest = bytes.length - start - header.byteLength;
    const taken = kernels.decodeSubframes(reversed + rest, rest, frames, assignment, bits, scratch, pcm);
    if (taken === RAN_OUT || taken + CRC_BYTES > rest) return RAN_OUT;
    const length = header.byteLength + taken + CRC_BYTES;
    if (taken < 0 || kernels.crc16(forward + start, length) !== 0) return null;
    return [length, this.#workspace.bytes(pcm, frames * channels * Math.ceil(bits / 8))];
  }

  #load(bytes: Uint8Array, frames: number, samples: number): void {
    const workspace = this.#workspace;
    const room = this.#room;
    if (bytes.length > room.bytes || frames > room.frames || samples > room.samples) {
      room.bytes = Math.max(room.bytes, bytes.length);
      room.frames = Math.max(room.frames, frames);
      room.samples = Math.max(room.samples, samples);
      workspace.freeAll();
      const sizes = [room.bytes, room.bytes, 512 + 24 * room.frames, 4 * room.samples];
      const [forward, reversed, scratch, pcm] = sizes.map((size) => workspace.allocate(size));
      this.#at = { forward, reversed, scratch, pcm };
    } else if (bytes === this.#loaded) return;
    workspace.view.set(bytes, this.#at.forward);
    workspace.kernels.reverseBytes(this.#at.forward, this.#at.reversed, bytes.length);
    this.#loaded = bytes;
  }
}

let decoder: PacketDecoder | undefined;

/** Finds and decodes the packets in a range of a source. It reads a stream only forward, if it is asked in order. */
export class PacketReader {
  /** The offsets of packets that were found to go on past the end. */
  readonly cutPackets = new Set<number>();
  readonly #source: ByteSource;
  readonly #end: number;
  readonly #bitsPerSample: number;
  #buffer = NO_BYTES;
  /** The bytes from `#start` on. It is a new view after each read, which tells the decoder to load it again. */
  #held = NO_BYTES;
  #start = 0;
  #holdsEnd = false;

  /** `bitsPerSample` is for packets that do not state theirs. */
  constructor(source: ByteSource, end: number, bitsPerSample: number) {
    this.#source = source;
    this.#end = end;
    this.#bitsPerSample = bitsPerSample;
  }

  /**
   * The first sound packet that starts in `from` to `before`, or null. If that is known without reading, it is given
   * at once; otherwise the result is the offset to `read` before asking again from there.
   */
  findHeld(from: number, before = Infinity): Packet | number | null {
    const bytes = this.#held;
    const last = Math.min(before, this.#end) - this.#start;
    if (from >= Math.min(before, this.#end)) return null;
    if (from < this.#start) return from;
    for (let at = from - this.#start; at < last; at++) {
      const mayHaveMore = !this.#holdsEnd && bytes.length - at < MAX_PACKET_BYTES;
      if (at + MAX_HEADER_BYTES > bytes.length && mayHaveMore) return this.#start + at;
      if (at >= bytes.length) break;
      const header = bytes[at] === 0xff ? readPacketHeader(bytes, at) : null;
      const bits = header?.bitsPerSample || this.#bitsPerSample;
      if (!header || !bits) continue;
      const decoded = (decoder ??= new PacketDecoder()).decode(bytes, at, header, bits);
      const offset = this.#start + at;
      if (decoded === RAN_OUT && mayHaveMore) return offset;
      if (decoded === RAN_OUT) this.cutPackets.add(offset);
      else if (decoded) return { header, offset, end: offset + decoded[0], pcm: decoded[1] };
    }
    return null;
  }

  /** As `findHeld`, reading as needed. Another decoding may come between, so it gives no PCM. */
  async find(from: number, before = Infinity): Promise<Omit<Packet, 'pcm'> | null> {
    let found = this.findHeld(from, before);
    for (; typeof found === 'number'; found = this.findHeld(found, before)) await this.read(found);
    return found;
  }

  /** Holds the bytes from `offset` on, and more of them than it did. */
  async read(offset: number): Promise<void> {
    const follows = offset >= this.#start && offset <= this.#start + this.#held.length;
    const kept = follows ? this.#held.subarray(offset - this.#start) : NO_BYTES;
    const usual = follows ? Math.min(2 * this.#held.length, LONG_READ_BYTES) : 0;
    const length = Math.min(Math.max(FIRST_READ_BYTES, usual, 2 * kept.length), this.#end - offset);
    if (length > this.#buffer.length) this.#buffer = new Uint8Array(length);
    this.#buffer.set(kept);
    this.#held = NO_BYTES;
    this.#holdsEnd = false;
    const count = await this.#source.read(offset + kept.length, this.#buffer.subarray(kept.length, length));
    this.#start = offset;
    this.#held = this.#buffer.subarray(0, kept.length + count);
    this.#holdsEnd = this.#held.length < length || offset + length === this.#end;
  }
}
