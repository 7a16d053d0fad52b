// MP3's packets do not state their place, so an exact seek counts them from the start. That reads only their headers.
import { EarmarkError } from '../../errors.ts';
import { ID3_HEADER_BYTES, id3Length } from '../../iff/id3-header.ts';
import { latin1 } from '../../io/bytes.ts';
import { SourceWindow } from '../../io/source-window.ts';
import type { ByteRange, ByteSource } from '../../io/source.ts';
import { HEADER_BYTES, MAX_PACKET_BYTES, readHeader, type Header } from './header.ts';

const GROUP_PACKETS = 32;
/** Any bytes can look like one header, but hardly like this many in a row. */
const CONFIRMING_PACKETS = 4;
const SEARCH_BYTES = 1 << 14;
/** What stands between the parts of files that were joined byte by byte. */
const TAG_START = /^(ID3|TAG|APETAGEX|LYRICS)/;

/** Packets that follow one another with nothing between them. */
export interface Group extends ByteRange {
  /** The number of its first packet. Packets that damage has taken count too. */
  first: number;
  count: number;
  followsDamage: boolean;
}

function isConfirmed(bytes: Uint8Array, start: number, reachesEnd: boolean): boolean {
  const sampleRate = readHeader(bytes, start)?.sampleRate;
  for (let at = start, count = 0; count < CONFIRMING_PACKETS; count++) {
    const header = readHeader(bytes, at);
    if (!header || header.sampleRate !== sampleRate) return false;
    at += header.bytes;
    if (reachesEnd && at === bytes.length) break;
  }
  return true;
}

/** The offset of the first packet from `start` on and before `stop`; null if there is none. */
export async function findPacket(window: SourceWindow, start: number, stop = window.end): Promise<number | null> {
  for (let offset = start; offset < stop; offset += SEARCH_BYTES) {
    const bytes = await window.load(offset, SEARCH_BYTES + CONFIRMING_PACKETS * MAX_PACKET_BYTES);
    const searched = bytes.subarray(0, Math.min(SEARCH_BYTES, stop - offset));
    for (let at = searched.indexOf(0xff); at >= 0; at = searched.indexOf(0xff, at + 1))
      if (isConfirmed(bytes, at, offset + bytes.length === window.end)) return offset + at;
  }
  return null;
}

export class PacketIndex {
  readonly groups: Group[] = [];
  /** The most that any packet so far has. */
  channels = 1;
  /** So far. */
  packets = 0;
  readonly #window: SourceWindow;
  readonly #start: number;
  readonly #sampleRate: number;
  #offset: number;

  constructor(source: ByteSource, { offset, length }: ByteRange, sampleRate: number) {
    this.#window = new SourceWindow(source, offset + length);
    this.#start = this.#offset = offset;
    this.#sampleRate = sampleRate;
  }

  /** Goes on until it has passed this packet, or the audio ends. */
  async extendTo(packet: number): Promise<void> {
    let followsDamage = false;
    // Only the group behind a gap tells of the damage, so it is never left for later.
    while ((this.packets <= packet || followsDamage) && this.#offset < this.#window.end) {
      const bytes = await this.#window.load(this.#offset, GROUP_PACKETS * MAX_PACKET_BYTES + HEADER_BYTES);
      let [length, count] = [0, 0];
      for (let header; count < GROUP_PACKETS && (header = this.#headerAt(bytes, length)); count++) {
        this.channels = Math.max(this.channels, header.channels);
        length += header.bytes;
      }
      if (count === 0) followsDamage = await this.#skipGap(bytes);
      else {
        this.groups.push({ offset: this.#offset, length, first: this.packets, count, followsDamage });
        this.packets += count;
        this.#offset += length;
        followsDamage = false;
      }
    }
  }

  #headerAt(bytes: Uint8Array, at: number): Header | null {
    const header = readHeader(bytes, at);
    return header?.sampleRate === this.#sampleRate && at + header.bytes <= bytes.length ? header : null;
  }

  /** Moves to the next packet, and gives whether what lay before it is damage. */
  async #skipGap(bytes: Uint8Array): Promise<boolean> {
    const start = this.#offset;
    const isTag = TAG_START.test(latin1(bytes, 0, ID3_HEADER_BYTES));
    if (isConfirmed(bytes, 0, false))
      throw new EarmarkError('unsupported', 'its sample rate changes midway', { offset: start });
    const next = await findPacket(this.#window, start + (id3Length(bytes) ?? 1));
    this.#offset = next ?? this.#window.end;
    if (isTag || next === null) return false;
    // At the mean bit rate, which keeps the time of a constant one.
    if (this.packets > 0) this.packets += Math.round(((next - start) * this.packets) / (start - this.#start));
    return true;
  }
}
