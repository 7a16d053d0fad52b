import type { ByteSource } from '../io/source.ts';
import type { AudioTrack } from '../model/audio.ts';
import type { Block, Decoder } from './codec.ts';
import { codecOf, framesInBytes } from './table.ts';

const PAGE_SAMPLES = 1 << 15;

/** Decoded frames from anywhere in a track. A seek gives the same samples as reading through. One read at a time. */
export class TrackDecoder {
  readonly #source: ByteSource;
  readonly #track: AudioTrack;
  readonly #block: Block;
  readonly #pageFrames: number;
  readonly #bytes: Uint8Array;
  readonly #samples: Float64Array;
  /** For a codec whose state runs on, the state at the start of each page reached so far. */
  readonly #checkpoints: Decoder[];
  #page = -1;
  #framesInPage = 0;

  constructor(source: ByteSource, track: AudioTrack) {
    const { format } = track;
    const codec = codecOf(format);
    this.#source = source;
    this.#track = track;
    this.#block = codec.block(format);
    const pageBlocks = Math.ceil(PAGE_SAMPLES / (this.#block.frames * format.channels));
    this.#pageFrames = pageBlocks * this.#block.frames;
    this.#bytes = new Uint8Array(pageBlocks * this.#block.bytes);
    this.#samples = new Float64Array(this.#pageFrames * format.channels);
    this.#checkpoints = [codec.createDecoder(format)];
  }

  /** Fills `target` with interleaved samples from `startFrame` on, and gives the count of frames. */
  async read(startFrame: number, target: Float64Array | Float32Array): Promise<number> {
    const { channels } = this.#track.format;
    const endFrame = Math.min(startFrame + Math.floor(target.length / channels), this.#track.frames);
    let frame = startFrame;
    while (frame < endFrame) {
      const page = Math.floor(frame / this.#pageFrames);
      if (page !== this.#page) await this.#seekToPage(page);
      const first = frame - page * this.#pageFrames;
      const count = Math.min(this.#framesInPage - first, endFrame - frame);
      if (count <= 0) break;
      target.set(this.#samples.subarray(first * channels, (first + count) * channels), (frame - startFrame) * channels);
      frame += count;
    }
    return frame - startFrame;
  }

  async #seekToPage(page: number): Promise<void> {
    const [initial] = this.#checkpoints;
    if (!initial.clone) return this.#decodePage(page, initial);
    for (let next = Math.min(page, this.#checkpoints.length - 1); next <= page; next++) {
      const decoder = this.#checkpoints[next].clone?.() ?? initial;
      await this.#decodePage(next, decoder);
      this.#checkpoints[next + 1] = decoder;
    }
  }

  async #decodePage(page: number, decoder: Decoder): Promise<void> {
    const { format, offset, byteLength } = this.#track;
    const start = page * this.#bytes.length;
    this.#page = -1;
    const count = await this.#source.read(offset + start, this.#bytes.subarray(0, Math.max(0, byteLength - start)));
    const blocks = Math.ceil(count / this.#block.bytes);
    decoder.decode(
      this.#bytes.subarray(0, blocks * this.#block.bytes).fill(0, count),
      this.#samples.subarray(0, blocks * this.#block.frames * format.channels),
    );
    this.#page = page;
    this.#framesInPage = framesInBytes(format, count);
  }
}
