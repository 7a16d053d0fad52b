// In an RF64, libsndfile does not skip the pad byte behind a chunk of odd size, and so finds no chunk after it. With a
// space for that byte and two fillers, it reads a chunk of its own there, which ends where the real ones do:
//
//   bytes        | ' ' | J U N K 0 0 0 0 | J U N K 66 0 0 0 | 66 zeros | the next chunk
//   others see   | pad | an empty filler | a filler                    |
//   libsndfile   | " JUN", of "K" = 75 bytes                           |
import { isFillerId } from '../../iff/header.ts';
import type { Piece } from '../../io/pieces.ts';

export const BRIDGE_PAD = 0x20;
export const BRIDGE_SIZES = [0, 66];

export const startsBridge = (chunks: readonly { id: string; body: Piece }[]): boolean =>
  BRIDGE_SIZES.every((size, index) => chunks.at(index)?.body.length === size && isFillerId(chunks[index].id));
