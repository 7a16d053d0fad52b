// Delta With Variable Word Width, from the Typhoon system of Yamaha's TX16W. Each sample is coded as
//
//   change of width, in unary | its sign | the delta's bits below its top one | its sign | one more bit for the largest
//
// The channels are not interleaved: each follows the one before it, from the next 16-bit word.
import type { Warning } from '../errors.ts';
import { roundUp } from '../io/bytes.ts';
import { readBytes, type ByteSource } from '../io/source.ts';
import type { AudioTrack } from '../model/audio.ts';
import type { Unpacker } from './packer.ts';

const PAGE_FRAMES = 1 << 13;
/** Saved states of all channels together. It keeps memory the same for a track of any length. */
const MAX_SAVED_STATES = 4096;

/** Where a channel's decoding stands. */
interface State {
  /** Counted from the start of the audio. */
  bit: number;
  width: number;
  sample: number;
}

/** Decodes as many samples as `bytes` hold whole, at the top of 32-bit words. `bytes` start at the state's byte. */
function decode(bytes: Uint8Array, state: State, bits: number, samples: Int32Array): number {
  const firstBit = state.bit - (state.bit % 8);
  let at = state.bit - firstBit;
  const nextBit = (): number => (bytes[at >> 3] >> (7 - (at++ & 7))) & 1;
  for (let index = 0; index < samples.length; index++) {
    let change = 0;
    while (change < bits >> 1 && nextBit() === 0) change++;
    if (change > 0 && nextBit()) change = bits - change;
    const width = (state.width + change) % bits;
    let delta = Math.min(width, 1);
    for (let rest = width - 1; rest > 0; rest--) delta = 2 * delta + nextBit();
    const sign = width > 0 && nextBit() ? -1 : 1;
    if (width > 0 && delta === 2 ** (bits - 1) - 1) delta += nextBit();
    if (at > 8 * bytes.length) return index;
    samples[index] = state.sample = (state.sample + ((sign * delta) << (32 - bits))) | 0;
    state.width = width;
    state.bit = firstBit + at;
  }
  return samples.length;
}

class DwvwUnpacker implements Unpacker {
  readonly #source: ByteSource;
  readonly #track: AudioTrack;
  readonly #warnings: Warning[];
  readonly #samples = new Int32Array(PAGE_FRAMES);
  readonly #pcm: Uint8Array;
  readonly #pagesPerCheckpoint: number;
  /** The channels' states at evenly spaced pages, as far as they have been. */
  readonly #checkpoints: State[][] = [];
  #states: State[] = [];
  /** The one in `#pcm`. The states stand at its end. */
  #page = -1;

  constructor(source: ByteSource, track: AudioTrack, warnings: Warning[]) {
    const { channels, bitsPerSample } = track.format;
    this.#source = source;
    this.#track = track;
    this.#warnings = warnings;
    this.#pcm = new Uint8Array(Math.min(PAGE_FRAMES, track.frames) * channels * Math.ceil(bitsPerSample / 8));
    this.#pagesPerCheckpoint = Math.ceil((track.frames * channels) / PAGE_FRAMES / MAX_SAVED_STATES);
  }

  async read(offset: number, target: Uint8Array): Promise<number> {
    for (let done = 0; done < target.length;) {
      const page = Math.floor((offset + done) / this.#pcm.length);
      await this.#seekToPage(page);
      const part = this.#pcm.subarray(offset + done - page * this.#pcm.length).subarray(0, target.length - done);
      target.set(part, done);
      done += part.length;
    }
    return target.length;
  }

  async #seekToPage(page: number): Promise<void> {
    if (this.#checkpoints.length === 0) this.#checkpoints.push(await this.#findChannels());
    const nearest = Math.min(Math.floor(page / this.#pagesPerCheckpoint), this.#checkpoints.length - 1);
    if (this.#page < 0 || page < this.#page || nearest * this.#pagesPerCheckpoint > this.#page + 1) {
      this.#states = structuredClone(this.#checkpoints[nearest]);
      this.#page = nearest * this.#pagesPerCheckpoint - 1;
    }
    while (this.#page < page) {
      const next = this.#page + 1;
      if (next === this.#checkpoints.length * this.#pagesPerCheckpoint)
        this.#checkpoints.push(structuredClone(this.#states));
      // Should a read fail, the next one starts again from a checkpoint.
      this.#page = -1;
      for (const [channel, state] of this.#states.entries()) this.#store(channel, await this.#decodePage(state, next));
      this.#page = next;
    }
  }

  /** Only decoding a channel shows where the next one starts. */
  async #findChannels(): Promise<State[]> {
    const starts: State[] = [{ bit: 0, width: 0, sample: 0 }];
    while (starts.length < this.#track.format.channels) {
      const state = { ...starts[starts.length - 1] };
      for (let page = 0; page * PAGE_FRAMES < this.#track.frames; page++) await this.#decodePage(state, page);
      starts.push({ bit: roundUp(state.bit, 16), width: 0, sample: 0 });
    }
    return starts;
  }

  async #decodePage(state: State, page: number): Promise<Int32Array> {
    const { format, frames, offset, byteLength } = this.#track;
    const samples = this.#samples.subarray(0, frames - page * PAGE_FRAMES);
    const start = Math.floor(state.bit / 8);
    const mostBytes = Math.ceil((samples.length * (1.5 * format.bitsPerSample + 2)) / 8) + 1;
    const bytes = await readBytes(this.#source, offset + start, Math.min(mostBytes, byteLength - start));
    const count = decode(bytes, state, format.bitsPerSample, samples);
    if (count < samples.length && !this.#warnings.some(({ code }) => code === 'damaged-audio')) {
      const message = `its audio is cut short at frame ${page * PAGE_FRAMES + count}; the rest is silence`;
      this.#warnings.push({ code: 'damaged-audio', message, offset: offset + start + bytes.length });
    }
    return samples.fill(0, count);
  }

  /** Big-endian, as in the AIFF-C around it. */
  #store(channel: number, samples: Int32Array): void {
    const { channels, bitsPerSample } = this.#track.format;
    const width = Math.ceil(bitsPerSample / 8);
    for (let frame = 0, at = channel * width; frame < samples.length; frame++, at += channels * width) {
      for (let byte = 0; byte < width; byte++) this.#pcm[at + byte] = samples[frame] >> (24 - 8 * byte);
    }
  }
}

export const createUnpacker = (source: ByteSource, track: AudioTrack, warnings: Warning[]): Unpacker =>
  new DwvwUnpacker(source, track, warnings);
