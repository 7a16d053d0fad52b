// GSM 06.10's two packings. Channels take turns by packet, as in sox.
import { EarmarkError } from '../errors.ts';
import type { AudioFormat } from '../model/audio.ts';
import { perChannel, runningDecoder } from './channel-states.ts';
import type { Codec } from './codec.ts';
import { type FieldReader, GsmState, SUBFRAME_SAMPLES, SUBFRAMES } from './gsm-state.ts';
import { clamp } from './int16.ts';

interface Packing {
  bytes: number;
  gsmFrames: number;
  signatureBits: number;
  lowBitFirst: boolean;
}

const PLAIN: Packing = { bytes: 33, gsmFrames: 1, signatureBits: 4, lowBitFirst: false };
const WAV_PAIR: Packing = { bytes: 65, gsmFrames: 2, signatureBits: 0, lowBitFirst: true };
const FILTER_BITS = 36;
const SUBFRAME_BITS = 56;
const FRAME_BITS = FILTER_BITS + SUBFRAMES * SUBFRAME_BITS;
const FRAME_SAMPLES = SUBFRAMES * SUBFRAME_SAMPLES;

function packingOf({ channels, blockBytes = PLAIN.bytes }: AudioFormat): Packing {
  const packing = [PLAIN, WAV_PAIR].find(({ bytes }) => blockBytes === bytes || blockBytes === bytes * channels);
  if (packing) return packing;
  throw new EarmarkError(
    'unsupported',
    `its GSM blocks are said to have ${blockBytes} bytes, where 33 or 65 are usual`,
  );
}

class PacketReader implements FieldReader {
  readonly #bytes: Uint8Array;
  readonly #lowBitFirst: boolean;
  #at = 0;
  #held = 0;
  #heldBits = 0;

  constructor(bytes: Uint8Array, { lowBitFirst }: Packing) {
    this.#bytes = bytes;
    this.#lowBitFirst = lowBitFirst;
  }

  /** Up to 8 bits. */
  read(bits: number): number {
    if (this.#heldBits < bits) {
      const byte = this.#bytes[this.#at++];
      this.#held = this.#lowBitFirst ? (this.#held >> 8) | (byte << 8) : ((this.#held & 255) << 8) | byte;
      this.#heldBits += 8;
    }
    const shift = this.#lowBitFirst ? 16 - this.#heldBits : this.#heldBits - bits;
    this.#heldBits -= bits;
    return (this.#held >> shift) & ((1 << bits) - 1);
  }
}

function decode(packing: Packing, states: GsmState[], bytes: Uint8Array, samples: Float64Array): void {
  const channels = states.length;
  const frameSamples = FRAME_SAMPLES * channels;
  const fields = new PacketReader(bytes, packing);
  for (let start = 0; start < samples.length; start += packing.gsmFrames * frameSamples) {
    for (let channel = 0; channel < channels; channel++) {
      fields.read(packing.signatureBits);
      for (let frame = 0; frame < packing.gsmFrames; frame++) {
        states[channel].decode(fields, samples, start + frame * frameSamples + channel, channels);
      }
    }
  }
}

export const gsm610: Codec = {
  name: 'GSM 06.10',
  kind: 'compressed',
  bits: 16,
  block(format) {
    const { bytes, gsmFrames } = packingOf(format);
    return { bytes: bytes * format.channels, frames: gsmFrames * FRAME_SAMPLES };
  },
  // A subframe needs nothing that follows it.
  framesInCutBlock(format, byteCount) {
    const { bytes, signatureBits } = packingOf(format);
    const bits = Math.max(0, 8 * (byteCount - bytes * (format.channels - 1)) - signatureBits);
    const subframes = clamp(Math.floor(((bits % FRAME_BITS) - FILTER_BITS) / SUBFRAME_BITS), 0, SUBFRAMES);
    return Math.floor(bits / FRAME_BITS) * FRAME_SAMPLES + subframes * SUBFRAME_SAMPLES;
  },
  createDecoder(format) {
    const packing = packingOf(format);
    const initial = perChannel(format.channels, () => new GsmState());
    return runningDecoder(initial, (states, bytes, samples) => decode(packing, states, bytes, samples));
  },
};
