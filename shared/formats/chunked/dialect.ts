import type { Warning } from '../../errors.ts';
import type { ByteSource } from '../../io/source.ts';
import type { AudioChange } from '../../model/audio-change.ts';
import type { AudioFormat, AudioTrack, Container } from '../../model/audio.ts';
import type { Family } from '../../model/document.ts';
import type { Marker, Metadata } from '../../model/metadata.ts';
import type { FileText, TextOptions } from '../../text/file-text.ts';
import type { ContainerFormat, FileContent, StoredChunk } from '../document.ts';

/** The roles that every dialect has. Its others are named after their chunks. */
export const ROLE = { format: 'format', audio: 'audio', id3: 'id3', carrier: 'carrier', filler: 'filler' } as const;

/** Chunk bodies by role. A role has several where a file repeats it. */
export type Bodies = ReadonlyMap<string, readonly Uint8Array[]>;

export interface ChunkContext {
  container: Container;
  littleEndian: boolean;
  format: AudioFormat;
  frames: number;
  text: FileText;
  /** In writing, what has happened to the audio that the previous chunks describe. */
  change?: AudioChange | null;
  /** In writing, what the file with the previous chunks was read as. Absent where they only come from the carrier. */
  before?: Metadata;
  /** Reports a fault in the chunk that has this role. */
  warn(role: string, code: Warning['code'], message: string): void;
}

export interface FormatChunk {
  format: AudioFormat;
  /** For an encoding that we cannot decode. */
  encodingName?: string;
  /** Null where the file states none. */
  declaredFrames: number | null;
}

export interface StandardFields {
  metadata: Metadata;
  loopMarkerIds: number[];
}

/** What sets AIFF and WAV apart. Finding, keeping and placing their chunks is common to both. */
export interface Dialect {
  family: Family;
  traits: ContainerFormat['traits'];
  /** The ids that its outermost group may have. */
  rootIds: readonly string[];
  /** The id that each role is written under, in the order of a new file. */
  ids: ReadonlyMap<string, string>;
  /** What stands in the carrier's chunk before its text. */
  carrierPrefix: Uint8Array;
  /** The roles that describe the audio's bytes, and so come before them. */
  formatRoles: readonly string[];
  /** Chunks that end in text, and that some programs find only before the audio. */
  leadingIds: readonly string[];
  /** Roles that other programs read only in this order, so that they move together. */
  sequence: readonly string[];
  /** Roles that name things in another role's chunk, and must be checked when that one changes. */
  dependents: ReadonlyMap<string, string>;
  /** The tags that have a field outside ID3. */
  holdsTag(name: string): boolean;
  /** `start` is the first bytes of the body. Null for a chunk that we do not interpret. */
  roleOf(id: string, start: Uint8Array): string | null;
  createText(bodies: Bodies, littleEndian: boolean, options: TextOptions): FileText;
  decodeFormat(bodies: Bodies, container: Container, littleEndian: boolean): FormatChunk;
  /** Corrects the track where the format's chunk does not tell all. */
  examine(
    track: AudioTrack,
    file: { source: ByteSource; chunks: readonly StoredChunk[]; formatChunk: Uint8Array },
    warnings: Warning[],
  ): Promise<AudioTrack>;
  /** `previous` describes the same audio if `content.audioKept`. */
  encodeFormat(content: FileContent, previous: Bodies, littleEndian: boolean): Bodies;
  decode(bodies: Bodies, context: ChunkContext): StandardFields;
  /** Writes as much of `metadata` as the standard chunks hold, taking from `previous` what the model does not say. */
  encode(metadata: Metadata, previous: Bodies, context: ChunkContext): Bodies;
  /** Whether a chunk says more than the model does. */
  hasResidue(
    role: string,
    body: Uint8Array,
    file: { littleEndian: boolean; bodies: Bodies; markers: readonly Marker[] },
  ): boolean;
}

export const first = (bodies: Bodies, role: string): Uint8Array | undefined => bodies.get(role)?.[0];
