// The compressed codecs work on 16-bit integers.

export const clamp = (value: number, least: number, most: number): number =>
  value < least ? least : value > most ? most : value;

export const saturate = (value: number): number => clamp(value, -32768, 32767);

export const wrap16 = (value: number): number => (value << 16) >> 16;

export const fromInt16 = (value: number): number => value * (1 / 32768);

/** Rounds and clamps. NaN becomes silence. */
export const toInt16 = (sample: number): number =>
  Math.floor(Math.max(-32768, Math.min(32767, sample * 32768 + 0.5))) | 0;

/** The bits that a magnitude needs: 0 for 0. */
export const bitLength = (magnitude: number): number => 32 - Math.clz32(magnitude);

export const readInt16LE = (bytes: Uint8Array, at: number): number => wrap16(bytes[at] | (bytes[at + 1] << 8));

export function writeInt16LE(bytes: Uint8Array, at: number, value: number): void {
  bytes[at] = value;
  bytes[at + 1] = value >> 8;
}
