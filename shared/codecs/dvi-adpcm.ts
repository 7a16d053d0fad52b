// Intel/DVI ADPCM as Python's aifc stores it: no headers, the high nibble first, and one state for all channels.
import type { Codec, Decoder } from './codec.ts';
import { ImaState } from './ima-state.ts';
import { fromInt16, toInt16 } from './int16.ts';
import { packedLayout } from './packed-codes.ts';

function decoderFrom(state: ImaState): Decoder {
  return {
    decode(bytes, samples) {
      for (let at = 0; at < bytes.length; at++) {
        samples[2 * at] = fromInt16(state.decode(bytes[at] >> 4));
        samples[2 * at + 1] = fromInt16(state.decode(bytes[at] & 15));
      }
    },
    clone: () => decoderFrom(state.clone()),
  };
}

export const dviAdpcm: Codec = {
  name: 'DVI ADPCM',
  kind: 'compressed',
  bits: 16,
  ...packedLayout(4),
  createDecoder: () => decoderFrom(new ImaState()),
  createEncoder() {
    const state = new ImaState();
    return {
      encode(samples, bytes) {
        for (let at = 0; at < bytes.length; at++) {
          const first = state.encode(toInt16(samples[2 * at]));
          bytes[at] = (first << 4) | state.encode(toInt16(samples[2 * at + 1]));
        }
      },
    };
  },
};
