import type { ChunkHeader } from '../iff/header.ts';
import type { Root } from '../iff/root.ts';
import type { Patch } from '../io/patched-source.ts';
import type { Piece } from '../io/pieces.ts';
import type { ByteSource } from '../io/source.ts';
import type { AudioFormat, Container } from '../model/audio.ts';
import type { DocumentSummary, VendorChunkInfo } from '../model/document.ts';
import type { Metadata } from '../model/metadata.ts';
import type { FileText } from '../text/file-text.ts';
import type { CarrierRecord } from './carrier/records.ts';
import type { InPlacePlan } from './journal.ts';

/** The ids under which bytes outside any chunk are kept: before the container, after it, and in AU's info field. */
export const LEADER = 'leader';
export const TRAILER = 'trailer';
export const BINARY_INFO = 'binary-info';

export interface VendorChunk extends VendorChunkInfo {
  body: Piece;
}

export interface StoredChunk extends ChunkHeader {
  /** What we take it for, such as `MARK` or `format`; null for a vendor's. */
  role: string | null;
  /** The role that it would have, if an earlier chunk did not. */
  repeats?: string;
  body: Piece;
}

export interface ChunkedStructure {
  kind: 'chunked';
  root: Root;
  chunks: StoredChunk[];
  /** Where the last chunk ends. */
  end: number;
}

export interface AuStructure {
  kind: 'au';
  offset: number;
  encodingNumber: number;
  /** The info field's text, without the carrier. */
  plainText: Uint8Array;
  /** The info field's bytes up to the last that is in use. */
  usedInfoBytes: number;
}

/** An opened file: what it holds, and how it is stored. */
export interface AudioDocument extends DocumentSummary {
  source: ByteSource;
  vendorChunks: VendorChunk[];
  /** Chunks that we interpret, but that say more than the model does. They travel to other families in the carrier. */
  residue: VendorChunk[];
  text: FileText;
  structure: ChunkedStructure | AuStructure;
  /** What an interrupted save had still to write. `source` reads as if it had. */
  unfinishedSave: Patch[];
}

/** What a file is to hold. */
export interface FileContent {
  container: Container;
  format: AudioFormat;
  /** `Infinity`, like `audioBytes`, if not known. */
  frames: number;
  audioBytes: number;
  metadata: Metadata;
  id3: Uint8Array | null;
  /** Those that must travel in the carrier have their bodies loaded. */
  vendorChunks: VendorChunk[];
  /** Whether to write the carrier. */
  carry: boolean;
  /** A file of the same family, whose unedited chunks stay as they are. */
  original: AudioDocument | null;
  /** Whether the audio's bytes are the original's. */
  audioKept: boolean;
  /** For a writer that goes back to its head, and so needs it to keep its size: metadata goes last where it can. */
  openEnded?: { mayOutgrowRiff: boolean; leastHeadBytes: number };
}

/** A file as the bytes before its audio and the bytes after. */
export interface FilePlan {
  /** RF64 where a WAV outgrew its sizes. */
  container: Container;
  head: Piece[];
  tail: Piece[];
  /** What the standard fields do not hold. */
  records: CarrierRecord[];
  /** How to turn the original into this file without moving its audio; null if that cannot be done. */
  inPlace(): InPlacePlan | 'unchanged' | null;
}
