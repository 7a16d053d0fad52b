import { utf8Bytes } from './decode.ts';

/**
 * A 64-bit hash that notices changes, and is no defence against someone who wants to hide one. Loading `node:crypto`
 * would take longer than most commands spend here.
 */
export class Digest {
  #low = 0x811c9dc5 | 0;
  #high = 0x9e3779b9 | 0;

  add(bytes: Uint8Array): this {
    const { length } = bytes;
    const wordCount = length >>> 2;
    const view = new DataView(bytes.buffer, bytes.byteOffset, length);
    let low = this.#low;
    let high = this.#high ^ length;
    // Whole words, and then the bytes that are left.
    for (let step = 0, steps = wordCount + (length & 3); step < steps; step++) {
      low = Math.imul(
        low ^ (step < wordCount ? view.getInt32(4 * step, true) : bytes[3 * wordCount + step]),
        0x85ebca6b,
      );
      low ^= low >>> 15;
      high = Math.imul((high + low) | 0, 0xc2b2ae35);
      high ^= high >>> 13;
    }
    this.#low = low;
    this.#high = high;
    return this;
  }

  toString(): string {
    return [this.#high, this.#low].map((half) => (half >>> 0).toString(16).padStart(8, '0')).join('');
  }
}

export const digestOfText = (text: string): string => new Digest().add(utf8Bytes(text)).toString();
