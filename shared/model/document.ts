import type { Warning } from '../errors.ts';
import type { AudioTrack, Container } from './audio.ts';
import type { Metadata } from './metadata.ts';

/** Containers that share their chunks: AIFF with AIFF-C, WAV with RF64, and Ogg Vorbis with Opus. */
export const FAMILIES = ['aiff', 'au', 'wav', 'flac', 'mp3', 'ogg', 'mp4'] as const;
export type Family = (typeof FAMILIES)[number];

/** A chunk that we keep without interpreting it. */
export interface VendorChunkInfo {
  /** Names it in `DocumentEdits.removedChunks`. */
  key: string;
  id: string;
  /** Where it belongs. In a file of another family it travels in the carrier. */
  family: Family;
  size: number;
  /** Of its header in the file; null in the carrier. */
  offset: number | null;
}

/** What a file holds, as plain data. */
export interface DocumentSummary {
  container: Container;
  track: AudioTrack;
  /** The encoding as people know it. */
  encodingName: string;
  decodable: boolean;
  metadata: Metadata;
  /** The markers that an AIFF's loops point at. Edits move them and their loop together. */
  loopMarkerIds: number[];
  vendorChunks: VendorChunkInfo[];
  /** The ID3v2 tag, whole: it holds cover art and the frames that we do not know. */
  id3: Uint8Array | null;
  warnings: Warning[];
  /** Whether the file's structure is faulty, so that saving it repairs it. */
  damaged: boolean;
}
