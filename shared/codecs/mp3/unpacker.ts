import type { MPEGDecoder } from 'mpg123-decoder';
import type { Warning } from '../../errors.ts';
import { concatBytes } from '../../io/bytes.ts';
import { readBytes, type ByteSource } from '../../io/source.ts';
import type { AudioTrack, Mp3Packing } from '../../model/audio.ts';
import { firstIndexWhere } from '../../model/binary-search.ts';
import { DamageLog } from '../damage.ts';
import { interleave, runUnpacker, type Run } from '../lossy/runs.ts';
import type { Unpacker } from '../packer.ts';
import { borrowedBytes, mainData, mute, packetFrames, silentPacket, splitPackets, type Packet } from './header.ts';
import { PacketIndex } from './packet-index.ts';

/** The order in which mpg123 adds up its sums repeats after this many packets. In step with it, a seek is exact to the bit. */
const PHASE_PACKETS = 8;
/** Enough to fill the bit reservoir at any bit rate, and to cover the packets whose sound overlaps the next one's. */
const PREROLL_BYTES = 2048;
const PREROLL_PACKETS = 16;

class Mp3Runs {
  readonly #source: ByteSource;
  readonly #track: AudioTrack;
  readonly #damage: DamageLog;
  readonly #index: PacketIndex;
  readonly #decoder: MPEGDecoder;
  #fedPackets = 0;
  /** The group that the decoder is ready for. */
  #next = -1;
  #reservoirBytes = 0;

  constructor(source: ByteSource, track: AudioTrack, warnings: Warning[], decoder: MPEGDecoder) {
    const { offset, byteLength, format } = track;
    this.#source = source;
    this.#track = track;
    this.#decoder = decoder;
    this.#damage = new DamageLog(track, warnings);
    this.#index = new PacketIndex(source, { offset, length: byteLength }, format.sampleRate);
  }

  async runAt(frame: number): Promise<Run> {
    const { format, frames, packing, offset, byteLength } = this.#track;
    const [{ delay }, size] = [packing as Mp3Packing, packetFrames(format.sampleRate)];
    const packet = Math.floor((frame + delay) / size);
    await this.#index.extendTo(packet);
    const { groups } = this.#index;
    const number = firstIndexWhere(groups, ({ first, count }) => first + count > packet);
    const [group, before] = [groups.at(number), groups[number - 1]];
    const start = group ? group.first * size - delay : frames;
    if (!group || group.followsDamage) {
      const gapStart = before ? (before.first + before.count) * size - delay : 0;
      this.#damage.silence(Math.max(0, gapStart), Math.max(0, start), group?.offset ?? offset + byteLength);
      if (!group || frame < start) return { start: gapStart, end: start, samples: null };
    }
    if (number !== this.#next || group.followsDamage) await this.#seek(number);
    const planes = this.#feed(await this.#packetsOf(number)).slice(0, format.channels);
    this.#next = number + 1;
    return { start, end: start + group.count * size, samples: interleave(planes, group.count * size) };
  }

  async #packetsOf(number: number): Promise<Packet[]> {
    const { offset, length } = this.#index.groups[number];
    return splitPackets(await readBytes(this.#source, offset, length));
  }

  /** Silence clears the decoder's state, and the packets before the group build it up again. */
  async #seek(number: number): Promise<void> {
    const { groups } = this.#index;
    const preroll: Packet[] = [];
    let byteCount = 0;
    this.#next = -1;
    for (let at = number; at > 0 && !groups[at].followsDamage; at--) {
      if (byteCount >= PREROLL_BYTES + 4 * (preroll.at(-1)?.bytes.length ?? 0) && preroll.length >= PREROLL_PACKETS)
        break;
      preroll.unshift(...(await this.#packetsOf(at - 1)));
      byteCount += groups[at - 1].length;
    }
    const { sampleRate, channels } = this.#track.format;
    const [silence] = splitPackets(silentPacket(sampleRate, channels, 32));
    const lag = (groups[number].first - preroll.length - this.#fedPackets) & (PHASE_PACKETS - 1);
    this.#feed(Array.from({ length: PHASE_PACKETS + lag }, () => silence));
    this.#reservoirBytes = 0;
    this.#feed(preroll);
  }

  #feed(packets: readonly Packet[]): Float32Array[] {
    for (const packet of packets) {
      if (borrowedBytes(packet) > this.#reservoirBytes) mute(packet, this.#reservoirBytes);
      this.#reservoirBytes += mainData(packet).length;
    }
    this.#fedPackets += packets.length;
    return this.#decoder.decode(concatBytes(packets.map(({ bytes }) => bytes))).channelData;
  }
}

export async function createUnpacker(source: ByteSource, track: AudioTrack, warnings: Warning[]): Promise<Unpacker> {
  const decoder = new (await import('mpg123-decoder')).MPEGDecoder({ enableGapless: false });
  await decoder.ready;
  const runs = new Mp3Runs(source, track, warnings, decoder);
  return runUnpacker(track, (frame) => runs.runAt(frame));
}
