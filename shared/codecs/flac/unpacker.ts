import type { Warning } from '../../errors.ts';
import { NO_BYTES } from '../../io/bytes.ts';
import type { ByteSource } from '../../io/source.ts';
import type { AudioTrack, FlacPacking } from '../../model/audio.ts';
import { DamageLog } from '../damage.ts';
import { pcmFrameBytes, type Unpacker } from '../packer.ts';
import { PacketReader } from './packet-reader.ts';
import { checkShape, startOf } from './stream.ts';

/** Decoding up to a frame this near costs no more than searching for it. */
const NEAR_FRAMES = 3 * 4096;
/** Of a search's guesses, these many go by the mean bit rate alone. After them, every second one halves the range. */
const TRUSTING_GUESSES = 4;
const MAX_PACKET_FRAMES = 65_536;

/** A byte, and the frame at which the next packet should start. */
interface Place {
  offset: number;
  frame: number;
}

/** Packets state their place, so a seek is a search among them. It needs no table, and no memory of earlier seeks. */
class FlacUnpacker implements Unpacker {
  readonly #track: AudioTrack;
  readonly #packing: FlacPacking;
  readonly #damage: DamageLog;
  readonly #packets: PacketReader;
  readonly #seekable: boolean;
  readonly #frameBytes: number;
  #next: Place;
  /** The PCM before `#next`, from this byte on. Null is silence. */
  #held: { start: number; pcm: Uint8Array | null } = { start: 0, pcm: null };
  #buffer = NO_BYTES;
  #packetRate = 0;

  constructor(source: ByteSource, track: AudioTrack, warnings: Warning[]) {
    this.#track = track;
    this.#packing = track.packing as FlacPacking;
    this.#damage = new DamageLog(track, warnings);
    this.#packets = new PacketReader(source, track.offset + track.byteLength, track.format.bitsPerSample);
    this.#seekable = source.seekable;
    this.#frameBytes = pcmFrameBytes(track.format);
    this.#next = { offset: track.offset, frame: 0 };
  }

  async read(offset: number, target: Uint8Array): Promise<number> {
    const frame = Math.floor(offset / this.#frameBytes);
    if (offset < this.#held.start || (this.#seekable && frame > this.#next.frame + NEAR_FRAMES))
      await this.#seek(frame);
    const end = offset + target.length;
    let from = this.#next.offset;
    for (;;) {
      const { start, pcm } = this.#held;
      const heldEnd = this.#next.frame * this.#frameBytes;
      const [first, last] = [Math.max(start, offset), Math.min(heldEnd, end)];
      if (first < last && pcm) target.set(pcm.subarray(first - start, last - start), first - offset);
      else if (first < last) target.fill(0, first - offset, last - offset);
      if (heldEnd >= end) break;

      this.#held = { start: heldEnd, pcm: null };
      let packet = this.#packets.findHeld(from);
      for (; typeof packet === 'number'; packet = this.#packets.findHeld(packet)) await this.#packets.read(packet);
      if (!packet) {
        const isLastDamaged = this.#seekable && this.#track.frames - this.#next.frame <= MAX_PACKET_FRAMES;
        if (!isLastDamaged) return Math.max(0, heldEnd - offset);
        this.#skipTo({ offset: this.#track.offset + this.#track.byteLength, frame: this.#track.frames });
        continue;
      }
      checkShape(packet, this.#track.format, (this.#packetRate ||= packet.header.sampleRate));
      const packetStart = startOf(packet, this.#packing);
      if (packetStart > this.#next.frame) this.#skipTo({ offset: packet.offset, frame: packetStart });
      else if (packetStart === this.#next.frame) {
        this.#held.pcm = packet.pcm;
        this.#next = { offset: packet.end, frame: packetStart + packet.header.frames };
      } else
        this.#damage.add(`audio that is out of order after frame ${this.#next.frame} is left out`, this.#next.offset);
      from = packetStart < this.#next.frame ? packet.end : packet.offset;
    }
    this.#keepHeld();
    return target.length;
  }

  /** The decoder's own memory does not last until the next read. */
  #keepHeld(): void {
    const { pcm } = this.#held;
    if (!pcm || pcm.buffer === this.#buffer.buffer) return;
    if (pcm.length > this.#buffer.length) this.#buffer = new Uint8Array(pcm.length);
    this.#buffer.set(pcm);
    this.#held.pcm = this.#buffer;
  }

  #skipTo(place: Place): void {
    this.#damage.silence(this.#next.frame, place.frame, this.#next.offset);
    this.#next = place;
  }

  async #seek(frame: number): Promise<void> {
    const { offset, byteLength, frames } = this.#track;
    const isAhead = frame >= this.#next.frame;
    let low = isAhead ? this.#next : { offset, frame: 0 };
    let high = isAhead ? { offset: offset + byteLength, frame: frames } : this.#next;
    for (let guesses = 0; frame - low.frame > NEAR_FRAMES && high.offset - low.offset > 1; guesses++) {
      const halves = guesses >= TRUSTING_GUESSES && guesses % 2 === 0;
      const share = halves ? 0.5 : (frame - (2 / 3) * NEAR_FRAMES - low.frame) / (high.frame - low.frame);
      const guess =
        low.offset + 1 + Math.floor(Math.min(Math.max(share, 0), 0.999999) * (high.offset - low.offset - 1));
      const packet = await this.#packets.find(guess, high.offset);
      const start = packet ? startOf(packet, this.#packing) : high.frame;
      if (!packet || start > frame) high = { offset: guess, frame: start };
      else {
        low = { offset: packet.offset, frame: Math.max(start, low.frame) };
        if (start + 2 * packet.header.frames > frame) break;
      }
    }
    this.#next = low;
    this.#held = { start: low.frame * this.#frameBytes, pcm: null };
  }
}

export const createUnpacker = (source: ByteSource, track: AudioTrack, warnings: Warning[]): Unpacker =>
  new FlacUnpacker(source, track, warnings);
