// G.721 and G.723 as AU stores them: codes packed from the lowest bit up. One state runs over all
// channels, as in sox; libsndfile and ffmpeg read only mono.
import type { Codec, Decoder, Encoder } from './codec.ts';
import { type G726Rate, G726State } from './g726-state.ts';
import { fromInt16, toInt16, wrap16 } from './int16.ts';
import { packedLayout } from './packed-codes.ts';

/** The logarithm of zero. */
const SILENT = -2048;

function decoderFrom(state: G726State, codeBits: number): Decoder {
  return {
    decode(bytes, samples) {
      for (let index = 0, at = 0, held = 0, heldBits = 0; index < samples.length; index++) {
        if (heldBits < codeBits) {
          held |= bytes[at++] << heldBits;
          heldBits += 8;
        }
        const code = (held << (32 - codeBits)) >> (32 - codeBits);
        // An overshoot wraps, as in libsndfile and sox.
        samples[index] = fromInt16(wrap16(state.decode(code) << 2));
        held >>= codeBits;
        heldBits -= codeBits;
      }
    },
    clone: () => decoderFrom(state.clone(), codeBits),
  };
}

function encoderFrom(state: G726State, codeBits: number): Encoder {
  return {
    encode(samples, bytes) {
      for (let index = 0, at = 0, held = 0, heldBits = 0; index < samples.length; index++) {
        held |= (state.encode(toInt16(samples[index]) >> 2) & ((1 << codeBits) - 1)) << heldBits;
        heldBits += codeBits;
        if (heldBits >= 8) {
          bytes[at++] = held;
          held >>= 8;
          heldBits -= 8;
        }
      }
    },
  };
}

function g726(name: string, rate: G726Rate): Codec {
  return {
    name,
    kind: 'compressed',
    bits: 16,
    ...packedLayout(rate.codeBits),
    createDecoder: () => decoderFrom(new G726State(rate), rate.codeBits),
    createEncoder: () => encoderFrom(new G726State(rate), rate.codeBits),
  };
}

export const g723At24 = g726('G.723 ADPCM (3-bit)', {
  codeBits: 3,
  thresholds: [8, 218, 331],
  levels: [SILENT, 135, 273, 373],
  scaleWeights: [-4, 30, 137, 582],
  speedWeights: [0, 1, 2, 7],
});

export const g721 = g726('G.721 ADPCM', {
  codeBits: 4,
  thresholds: [-124, 80, 178, 246, 300, 349, 400],
  levels: [SILENT, 4, 135, 213, 273, 323, 373, 425],
  scaleWeights: [-12, 18, 41, 64, 112, 198, 355, 1122],
  speedWeights: [0, 0, 0, 1, 1, 1, 3, 7],
});

export const g723At40 = g726('G.723 ADPCM (5-bit)', {
  codeBits: 5,
  thresholds: [-122, -16, 68, 139, 198, 250, 298, 339, 378, 413, 445, 475, 502, 528, 553],
  levels: [SILENT, -66, 28, 104, 169, 224, 274, 318, 358, 395, 429, 459, 488, 514, 539, 566],
  scaleWeights: [14, 14, 24, 39, 40, 41, 58, 100, 141, 179, 219, 280, 358, 440, 529, 696],
  speedWeights: [0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 2, 3, 4, 5, 6, 6],
});
