import type { Decoder } from './codec.ts';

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
