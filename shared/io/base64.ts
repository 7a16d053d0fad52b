import { latin1Bytes } from './bytes.ts';

export function toBase64(bytes: Uint8Array): string {
  const parts: string[] = [];
  const step = 3 * 4096;
  for (let at = 0; at < bytes.length; at += step)
    parts.push(btoa(String.fromCharCode(...bytes.subarray(at, at + step))));
  return parts.join('');
}

/** Throws for text that is not Base64. */
export const fromBase64 = (text: string): Uint8Array => latin1Bytes(atob(text));
