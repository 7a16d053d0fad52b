import type { Codec } from './codec.ts';

/** The blocks of a codec that packs one code a sample end to end, with no headers. */
export function packedLayout(codeBits: number): Pick<Codec, 'block' | 'framesInCutBlock'> {
  return {
    block({ channels }) {
      let frames = 1;
      while ((frames * channels * codeBits) % 8 !== 0) frames *= 2;
      return { bytes: (frames * channels * codeBits) / 8, frames };
    },
    framesInCutBlock: ({ channels }, byteCount) => Math.floor((8 * byteCount) / (channels * codeBits)),
  };
}
