import { isLoaded } from '../../io/pieces.ts';
import { checkLimit } from '../../limits.ts';
import type { FileContent, VendorChunk } from '../document.ts';
import { formatCarrier } from './lines.ts';
import type { CarrierRecord } from './records.ts';

export function chunkRecord({ id, family, body }: VendorChunk): CarrierRecord {
  if (!isLoaded(body)) throw new TypeError(`The body of "${id}" must be loaded before it is carried`);
  return { key: 'chunk', value: { id, family, data: body } };
}

/** The carrier's bytes; null if it is not wanted or has nothing to hold. */
export function packCarrier(items: readonly CarrierRecord[], content: FileContent): Uint8Array | null {
  const { carriedGuess, placedIds } = content;
  const records = [...items];
  if (carriedGuess) records.push({ key: 'guess', value: carriedGuess });
  if (placedIds) records.push({ key: 'ids', value: placedIds });
  if (!content.carry || records.length === 0) return null;
  const frames = content.frames === Infinity ? null : content.frames;
  const bytes = formatCarrier(records, { sampleRate: content.format.sampleRate, frames });
  checkLimit('metadataBytes', bytes.length);
  return bytes;
}
