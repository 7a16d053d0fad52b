import type { Warning } from '../errors.ts';
import type { ByteSource } from '../io/source.ts';
import type { AudioTrack } from '../model/audio.ts';
import type { Block, Decoder } from './codec.ts';
import { unpacked } from './packing.ts';
import { codecOf, framesInBytes } from './table.ts';

const PAGE_SAMPLES = 1 << 15;
/** Matters only where blocks are mostly padding. */
const MAX_PAGE_BYTES = 1 << 20;
/** Checkpoints times channels. It keeps memory the same for a track of any length. */
const MAX_SAVED_STATES = 4096;

const copyOf = (decoder: Decoder): Decoder => decoder.clone?.() ?? decoder;

/** Decoded frames from anywhere in a track. A seek gives the same samples as reading through. One read at a time. */
export class TrackDecoder {
  /** What it reads: a packed track's PCM, or else what it was given. */
  readonly unpacked: [ByteSource, AudioTrack];
  /** Damage that it has read past. */
  readonly warnings: Warning[];
  readonly #source: ByteSource;
  readonly #track: AudioTrack;
  readonly #block: Block;
  readonly #pageFrames: number;
  readonly #bytes: Uint8Array;
  readonly #samples: Float64Array;
  #decoder: Decoder;
  /** The page that `#decoder` is ready for, where its state runs on. */
  #nextPage = 0;
  /** Such a decoder's state at evenly spaced pages, as far as it has been. */
  #checkpoints: Decoder[] = [];
  #pagesPerCheckpoint = 1;
  #page = -1;
  #framesInPage = 0;

  constructor(source: ByteSource, track: AudioTrack, warnings: Warning[] = []) {
    this.warnings = warnings;
    const { format } = track;
    const codec = codecOf(format);
    [this.#source, this.#track] = this.unpacked = unpacked(source, track, warnings);
    this.#block = codec.block(format);
    const pageBlocks = Math.ceil(
      Math.min(PAGE_SAMPLES / (this.#block.frames * format.channels), MAX_PAGE_BYTES / this.#block.bytes),
    );
    this.#pageFrames = pageBlocks * this.#block.frames;
    this.#bytes = new Uint8Array(pageBlocks * this.#block.bytes);
    this.#samples = new Float64Array(this.#pageFrames * format.channels);
    this.#decoder = codec.createDecoder(format);
  }

  /** Fills `target` with interleaved samples from `startFrame` on, and gives the count of frames. */
  async read(startFrame: number, target: Float64Array | Float32Array): Promise<number> {
    const { channels } = this.#track.format;
    const endFrame = Math.min(startFrame + Math.floor(target.length / channels), this.#track.frames);
    let frame = startFrame;
    while (frame < endFrame) {
      const page = Math.floor(frame / this.#pageFrames);
      if (page !== this.#page) await this.#seekToPage(page);
      if (page !== this.#page) break;
      const first = frame - page * this.#pageFrames;
      const count = Math.min(this.#framesInPage - first, endFrame - frame);
      if (count <= 0) break;
      target.set(this.#samples.subarray(first * channels, (first + count) * channels), (frame - startFrame) * channels);
      frame += count;
    }
    return frame - startFrame;
  }

  /** Stops early if the audio does. */
  async #seekToPage(page: number): Promise<void> {
    if (!this.#decoder.clone) return this.#decodePage(page);
    const nearest = Math.min(Math.floor(page / this.#pagesPerCheckpoint), this.#checkpoints.length - 1);
    if (page < this.#nextPage || nearest * this.#pagesPerCheckpoint > this.#nextPage) {
      this.#decoder = copyOf(this.#checkpoints[nearest]);
      this.#nextPage = nearest * this.#pagesPerCheckpoint;
    }
    do {
      if (this.#nextPage === this.#checkpoints.length * this.#pagesPerCheckpoint) this.#addCheckpoint();
      await this.#decodePage(this.#nextPage);
      this.#nextPage++;
    } while (this.#nextPage <= page && this.#framesInPage === this.#pageFrames);
  }

  #addCheckpoint(): void {
    this.#checkpoints.push(copyOf(this.#decoder));
    if (this.#checkpoints.length * this.#track.format.channels <= MAX_SAVED_STATES) return;
    this.#checkpoints = this.#checkpoints.filter((_, index) => index % 2 === 0);
    this.#pagesPerCheckpoint *= 2;
  }

  async #decodePage(page: number): Promise<void> {
    const { format, offset, byteLength } = this.#track;
    const start = page * this.#bytes.length;
    this.#page = -1;
    const count = await this.#source.read(offset + start, this.#bytes.subarray(0, Math.max(0, byteLength - start)));
    const blocks = Math.ceil(count / this.#block.bytes);
    this.#decoder.decode(
      this.#bytes.subarray(0, blocks * this.#block.bytes).fill(0, count),
      this.#samples.subarray(0, blocks * this.#block.frames * format.channels),
    );
    this.#page = page;
    this.#framesInPage = framesInBytes(format, count);
  }
}
