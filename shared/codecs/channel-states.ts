import type { Codec, Decoder } from './codec.ts';

export const perChannel = <State>(channels: number, create: () => State): State[] =>
  Array.from({ length: channels }, create);

/** A decoder whose states, one a channel, run on from block to block. */
export function runningDecoder<State extends { clone(): State }>(
  states: State[],
  decode: (states: State[], bytes: Uint8Array, samples: Float64Array) => void,
): Decoder {
  return {
    decode: (bytes, samples) => decode(states, bytes, samples),
    clone: () =>
      runningDecoder(
        states.map((state) => state.clone()),
        decode,
      ),
  };
}

/** Both directions of a codec that has one running state a channel. */
export function runningCoders<State extends { clone(): State }>(
  create: () => State,
  decode: (states: State[], bytes: Uint8Array, samples: Float64Array) => void,
  encode: (states: State[], samples: Float64Array, bytes: Uint8Array) => void,
): Pick<Codec, 'createDecoder' | 'createEncoder'> {
  return {
    createDecoder: ({ channels }) => runningDecoder(perChannel(channels, create), decode),
    createEncoder({ channels }) {
      const states = perChannel(channels, create);
      return { encode: (samples, bytes) => encode(states, samples, bytes) };
    },
  };
}
