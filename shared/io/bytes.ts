export const NO_BYTES: Uint8Array = new Uint8Array(0);

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}

export const isZeros = (bytes: Uint8Array): boolean => bytes.every((byte) => byte === 0);

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** Far cheaper than making a view for one number. */
export function uint32At(bytes: Uint8Array, at: number, littleEndian: boolean): number {
  let value = 0;
  for (let rank = 0; rank < 4; rank++) value = value * 256 + bytes[at + (littleEndian ? 3 - rank : rank)];
  return value;
}

/** One character a byte, as in chunk ids. `end` is exclusive. */
export function latin1(bytes: Uint8Array, start = 0, end = bytes.length): string {
  let text = '';
  for (let index = start; index < Math.min(end, bytes.length); index++) text += String.fromCharCode(bytes[index]);
  return text;
}

export function latin1Bytes(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

/** The bytes before the first zero byte. */
export function beforeNul(bytes: Uint8Array): Uint8Array {
  const end = bytes.indexOf(0);
  return end < 0 ? bytes : bytes.subarray(0, end);
}

export const roundUp = (value: number, multiple: number): number => Math.ceil(value / multiple) * multiple;

/** At least `length` bytes, so that a body that is shorter than its layout reads as if it went on with zeros. */
export function filledUp(body: Uint8Array, length: number): Uint8Array {
  if (body.length >= length) return body;
  const filled = new Uint8Array(length);
  filled.set(body);
  return filled;
}
