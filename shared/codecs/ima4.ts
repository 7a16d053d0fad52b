// Apple's IMA 4:1. Channels take turns by packet: a big-endian word with the top 9 bits of the last sample and the
// step index, then 64 codes, the low nibble first.
import { runningCoders } from './channel-states.ts';
import type { Codec } from './codec.ts';
import { ImaState } from './ima-state.ts';
import { fromInt16, toInt16, wrap16 } from './int16.ts';

const HEADER_BYTES = 2;
const PACKET_BYTES = 34;
const PACKET_FRAMES = 64;
const INDEX_BITS = 0x7f;

function decode(states: ImaState[], bytes: Uint8Array, samples: Float64Array): void {
  const channels = states.length;
  for (let start = 0, at = 0; start < samples.length; start += PACKET_FRAMES * channels) {
    for (let channel = 0; channel < channels; channel++) {
      const state = states[channel];
      const header = wrap16((bytes[at] << 8) | bytes[at + 1]);
      const value = header & ~INDEX_BITS;
      const stepIndex = header & INDEX_BITS;
      // Where the header agrees with the running state, Apple's decoder keeps the 7 bits that the header lacks.
      if (stepIndex !== state.stepIndex || Math.abs(value - state.value) > INDEX_BITS) state.restart(value, stepIndex);
      const end = at + PACKET_BYTES;
      at += HEADER_BYTES;
      for (let index = start + channel; at < end; at++, index += 2 * channels) {
        samples[index] = fromInt16(state.decode(bytes[at] & 15));
        samples[index + channels] = fromInt16(state.decode(bytes[at] >> 4));
      }
    }
  }
}

function encode(states: ImaState[], samples: Float64Array, bytes: Uint8Array): void {
  const channels = states.length;
  for (let start = 0, at = 0; start < samples.length; start += PACKET_FRAMES * channels) {
    for (let channel = 0; channel < channels; channel++) {
      const state = states[channel];
      const end = at + PACKET_BYTES;
      bytes[at++] = state.value >> 8;
      bytes[at++] = (state.value & ~INDEX_BITS) | state.stepIndex;
      for (let index = start + channel; at < end; at++, index += 2 * channels) {
        const first = state.encode(toInt16(samples[index]));
        bytes[at] = first | (state.encode(toInt16(samples[index + channels])) << 4);
      }
    }
  }
}

export const ima4: Codec = {
  name: 'IMA 4:1',
  kind: 'compressed',
  bits: 16,
  hasBlockHeaders: true,
  block: ({ channels }) => ({ bytes: PACKET_BYTES * channels, frames: PACKET_FRAMES }),
  framesInCutBlock: ({ channels }, byteCount) =>
    2 * Math.max(0, byteCount - PACKET_BYTES * (channels - 1) - HEADER_BYTES),
  ...runningCoders(() => new ImaState(), decode, encode),
};
