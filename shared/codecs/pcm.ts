import { viewOf } from '../io/bytes.ts';
import type { AudioFormat } from '../model/audio.ts';
import type { Codec, Decoder, Encoder } from './codec.ts';

function integerDecoder(width: number, { littleEndian, unsigned }: AudioFormat): Decoder {
  const [top, step] = littleEndian ? [width - 1, -1] : [0, 1];
  const signFlip = unsigned ? 1 << 31 : 0;
  return {
    decode(bytes, samples) {
      for (let index = 0, at = top; index < samples.length; index++, at += width) {
        let value = bytes[at] << 24;
        if (width > 1) value |= bytes[at + step] << 16;
        if (width > 2) value |= bytes[at + 2 * step] << 8;
        if (width > 3) value |= bytes[at + 3 * step];
        samples[index] = (value ^ signFlip) / 2 ** 31;
      }
    },
  };
}

function integerEncoder(width: number, { littleEndian, unsigned }: AudioFormat): Encoder {
  const [top, step] = littleEndian ? [width - 1, -1] : [0, 1];
  const signFlip = unsigned ? 1 << 31 : 0;
  const fullScale = 2 ** (8 * width - 1);
  return {
    encode(samples, bytes) {
      for (let index = 0, at = top; index < samples.length; index++, at += width) {
        const rounded = Math.max(-fullScale, Math.min(fullScale - 1, Math.round(samples[index] * fullScale)));
        const value = (rounded << (32 - 8 * width)) ^ signFlip;
        bytes[at] = value >> 24;
        if (width > 1) bytes[at + step] = value >> 16;
        if (width > 2) bytes[at + 2 * step] = value >> 8;
        if (width > 3) bytes[at + 3 * step] = value;
      }
    },
  };
}

export function integerPcm(bits: 8 | 16 | 24 | 32): Codec {
  return {
    name: `${bits}-bit PCM`,
    kind: 'integer',
    bits,
    block: ({ channels }) => ({ bytes: (bits / 8) * channels, frames: 1 }),
    createDecoder: (format) => integerDecoder(bits / 8, format),
    createEncoder: (format) => integerEncoder(bits / 8, format),
  };
}

export function floatPcm(bits: 32 | 64): Codec {
  return {
    name: `${bits}-bit float`,
    kind: 'float',
    bits,
    block: ({ channels }) => ({ bytes: (bits / 8) * channels, frames: 1 }),
    createDecoder: ({ littleEndian }) => ({
      decode(bytes, samples) {
        const view = viewOf(bytes);
        for (let index = 0; index < samples.length; index++) {
          samples[index] =
            bits === 32 ? view.getFloat32(index * 4, littleEndian) : view.getFloat64(index * 8, littleEndian);
        }
      },
    }),
    createEncoder: ({ littleEndian }) => ({
      encode(samples, bytes) {
        const view = viewOf(bytes);
        for (let index = 0; index < samples.length; index++) {
          if (bits === 32) view.setFloat32(index * 4, samples[index], littleEndian);
          else view.setFloat64(index * 8, samples[index], littleEndian);
        }
      },
    }),
  };
}
