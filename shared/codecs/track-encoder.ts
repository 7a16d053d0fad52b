import { EarmarkError } from '../errors.ts';
import type { AudioFormat } from '../model/audio.ts';
import type { Encoder } from './codec.ts';
import { codecOf } from './table.ts';

/** Encodes runs of any length, holding back what does not yet fill a block. Results are valid until the next call. */
export class TrackEncoder {
  readonly #encoder: Encoder;
  readonly #blockBytes: number;
  readonly #pending: Float64Array;
  #pendingCount = 0;
  #output = new Uint8Array(0);

  constructor(format: AudioFormat) {
    const codec = codecOf(format);
    if (!codec.createEncoder) throw new EarmarkError('unsupported', `Earmark reads ${codec.name} but cannot write it`);
    const block = codec.block(format);
    this.#encoder = codec.createEncoder(format);
    this.#blockBytes = block.bytes;
    this.#pending = new Float64Array(block.frames * format.channels);
  }

  push(samples: Float64Array): Uint8Array {
    const blockSamples = this.#pending.length;
    const byteCount = Math.floor((this.#pendingCount + samples.length) / blockSamples) * this.#blockBytes;
    if (this.#output.length < byteCount) this.#output = new Uint8Array(byteCount);
    let output = this.#output.subarray(0, byteCount);
    let rest = samples;
    if (this.#pendingCount > 0 && byteCount > 0) {
      const missing = blockSamples - this.#pendingCount;
      this.#pending.set(rest.subarray(0, missing), this.#pendingCount);
      this.#encoder.encode(this.#pending, output.subarray(0, this.#blockBytes));
      this.#pendingCount = 0;
      rest = rest.subarray(missing);
      output = output.subarray(this.#blockBytes);
    }
    const whole = (output.length / this.#blockBytes) * blockSamples;
    this.#encoder.encode(rest.subarray(0, whole), output);
    this.#pending.set(rest.subarray(whole), this.#pendingCount);
    this.#pendingCount += rest.length - whole;
    return this.#output.subarray(0, byteCount);
  }

  /** The last block, filled up with silence. */
  finish(): Uint8Array {
    return this.push(new Float64Array(this.#pendingCount && this.#pending.length - this.#pendingCount));
  }
}
