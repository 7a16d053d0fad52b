// What the readers and planners of the lossy containers share.
import type { Warning } from '../errors.ts';
import type { Piece } from '../io/pieces.ts';
import type { ByteRange } from '../io/source.ts';
import type { AudioFormat, AudioTrack } from '../model/audio.ts';
import type { Family } from '../model/document.ts';
import { sameValue } from '../model/same-value.ts';
import type { AudioDocument, FileContent, VendorChunk } from './document.ts';

/** Lossy codecs decode to floats, which may pass full scale. */
export const decodedFormat = (sampleRate: number, channels: number): AudioFormat => ({
  encoding: 'float32',
  sampleRate,
  channels,
  bitsPerSample: 32,
  littleEndian: true,
  unsigned: false,
});

/** In kbps. */
export const meanBitrate = ({ byteLength, frames, format }: AudioTrack): number =>
  frames > 0 ? (byteLength * format.sampleRate) / frames / 125 : 0;

export const cutShort = (how: string, offset: number): Warning => ({
  code: 'missing-audio',
  message: `it is cut short: ${how}`,
  offset,
});

/** Bytes around the audio that are kept, if there are any. */
export const surrounding = (id: string, family: Family, { offset, length }: ByteRange, body?: Piece): VendorChunk[] =>
  length > 0 ? [{ key: id, id, family, size: length, offset, body: body ?? { offset, length } }] : [];

/** Whether the audio, the metadata and the chunks are the original's. */
export function keepsContent(
  { metadata, vendorChunks, audioKept, carry }: FileContent,
  original: AudioDocument,
): boolean {
  const keys = (chunks: readonly VendorChunk[]): string[] => chunks.map(({ key }) => key);
  return (
    audioKept &&
    carry &&
    sameValue(keys(vendorChunks), keys(original.vendorChunks)) &&
    sameValue(metadata, original.metadata)
  );
}
