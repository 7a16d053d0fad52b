import { checkLimit } from '../limits.ts';
import { HEADER_BYTES, isPlausibleId, paddingAfter, parseHeader } from './header.ts';

export interface SubChunk {
  id: string;
  body: Uint8Array;
}

/** The chunks in a `LIST` that is in memory, given its body with the type in front. A cut one gives what is there. */
export function subChunks(list: Uint8Array, littleEndian: boolean): SubChunk[] {
  const framing = { littleEndian };
  const chunks: SubChunk[] = [];
  for (let at = 4; at < list.length;) {
    // Writers pad too much as well as too little.
    if (list[at] === 0) {
      at++;
      continue;
    }
    const header = parseHeader(list, at, framing);
    if (!header || !isPlausibleId(header.id)) break;
    const end = at + HEADER_BYTES + header.size;
    chunks.push({ id: header.id, body: list.subarray(at + HEADER_BYTES, end) });
    // A marker has up to three entries: its name, note and length.
    checkLimit('chunks', Math.floor(chunks.length / 3));
    at = end + paddingAfter(list, end, header.size % 2, list.length - end, framing);
  }
  return chunks;
}
