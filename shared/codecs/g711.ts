// ITU-T G.711. A code is a sign, a 3-bit segment and a 4-bit step within it, with some bits inverted for the line.
import type { Codec } from './codec.ts';
import { bitLength, fromInt16, toInt16 } from './int16.ts';

/** With this added to a magnitude, mu-law's segments start at powers of two. */
const MU_BIAS = 132;
const MU_INVERTED_BITS = 0xff;
const A_INVERTED_BITS = 0x55;

function expandMuLaw(byte: number): number {
  const code = byte ^ MU_INVERTED_BITS;
  const biased = (((code & 15) << 3) + MU_BIAS) << ((code >> 4) & 7);
  return code & 0x80 ? MU_BIAS - biased : biased - MU_BIAS;
}

function compressMuLaw(value: number): number {
  const biased = Math.min(32767, Math.abs(value) + MU_BIAS);
  const segment = bitLength(biased) - 8;
  const code = (segment << 4) | ((biased >> (segment + 3)) & 15);
  // Of the two codes for zero, write only the positive one, so that the output survives being coded again.
  return (value < 0 && code > 0 ? code | 0x80 : code) ^ MU_INVERTED_BITS;
}

function expandALaw(byte: number): number {
  const code = byte ^ A_INVERTED_BITS;
  const segment = (code >> 4) & 7;
  const middleOfStep = ((code & 15) << 4) + 8;
  const magnitude = segment === 0 ? middleOfStep : (middleOfStep + 256) << (segment - 1);
  return code & 0x80 ? magnitude : -magnitude;
}

function compressALaw(value: number): number {
  const magnitude = value < 0 ? ~value : value;
  const segment = bitLength(magnitude >> 8);
  const step = (magnitude >> (Math.max(segment, 1) + 3)) & 15;
  return ((value < 0 ? 0 : 0x80) | (segment << 4) | step) ^ A_INVERTED_BITS;
}

function companded(name: string, expand: (byte: number) => number, compress: (value: number) => number): Codec {
  let sampleOfByte: Float64Array | undefined;
  let byteOfValue: Uint8Array | undefined;
  return {
    name,
    kind: 'compressed',
    bits: 16,
    block: ({ channels }) => ({ bytes: channels, frames: 1 }),
    createDecoder() {
      const table = (sampleOfByte ??= new Float64Array(256).map((_, byte) => fromInt16(expand(byte))));
      return {
        decode(bytes, samples) {
          for (let index = 0; index < bytes.length; index++) samples[index] = table[bytes[index]];
        },
      };
    },
    createEncoder() {
      const table = (byteOfValue ??= new Uint8Array(65536).map((_, index) => compress(index - 32768)));
      return {
        encode(samples, bytes) {
          for (let index = 0; index < bytes.length; index++) bytes[index] = table[toInt16(samples[index]) + 32768];
        },
      };
    },
  };
}

export const muLaw = companded('mu-law', expandMuLaw, compressMuLaw);
export const aLaw = companded('A-law', expandALaw, compressALaw);
