// The data that the page and the main process both handle.
import type { DocumentSummary, VendorChunkInfo } from '../model/document.ts';
import { listSources, type EditList } from '../model/edit-list.ts';
import type { ExportOptions } from '../model/export.ts';
import type { Metadata } from '../model/metadata.ts';
import type { PackedList } from '../model/packed-list.ts';
import type { TimeMap } from '../model/time-map.ts';

/** The most samples that one `readFrames` gives, and the most values that one `readPeaks` gives. */
export const MAX_VALUES_PER_READ = 1 << 22;
/** The bytes that one `readChunk` gives. */
export const CHUNK_PAGE_BYTES = 1024;

/** A value as JSON. Long lists cross threads and processes far sooner as one string than as many objects. */
export type Json<Value> = string & { readonly holds?: Value };
export const toJson = <Value>(value: Value): Json<Value> => JSON.stringify(value);
export const fromJson = <Value>(text: Json<Value>): Value => JSON.parse(text) as Value;

/** All that the user can change in an open file. */
export interface Draft {
  /** The source whose chunks and format the draft keeps. After an undo past a save, it is the file as it was before. */
  base: number;
  /** Null while the base's audio is as it was. Its layers name sources by their ids. */
  audio: EditList | null;
  /** Its positions count the frames of the edited audio. */
  metadata: Metadata;
  removedChunks: string[];
  /** Changes to the audio and the container, which are applied on saving. */
  options: ExportOptions;
}

/** A draft as it is stored and sent. */
export type PackedDraft = Omit<Draft, 'audio'> & { audio: PackedList | null };

/** The ids of the sources that a draft needs. */
export const draftSources = ({ base, audio }: Pick<Draft, 'base' | 'audio'>): number[] => [
  ...new Set([base, ...(audio ? listSources(audio) : [])]),
];

/** A file or folder that the user chose. The path is for display: requests take the handle. */
export interface Place {
  handle: number;
  path: string;
  name: string;
}

/** A folder to read, with one beside it that a batch export can write to. */
export interface SourceFolder {
  place: Place;
  suggestedTarget: Place | null;
}

export interface FileFacts extends Omit<DocumentSummary, 'metadata' | 'id3'> {
  hasLegacyText: boolean;
  size: number;
  metadata: Json<Metadata>;
  /** The front cover's image. */
  cover: Uint8Array | null;
}

export interface Timing {
  frames: number;
  sampleRate: number;
}

/** A file as it was when it was read. It stays readable for as long as an edit, an undo or the clipboard needs it. */
export interface SourceInfo {
  /** The same from run to run, so that recovered edits find it. */
  id: number;
  name: string;
  facts: FileFacts;
}

/** The file of a tab. */
export interface TabFile extends Place {
  /** The id of the source that the file now is. */
  source: number;
  facts: FileFacts;
  textEncoding?: string;
  /** It was made in the window, and has no place of the user's choosing yet. */
  untitled: boolean;
  recovered: RecoveredEdits | null;
  /** Sources that can no longer be read, as their files changed and no copy could be kept. */
  lostSources: number[];
}

/** How a file differs from the one that edits were made on. */
export interface DiskChange {
  before: {
    source: number;
    timing: Timing;
    /** Null for edits that an early release stored. */
    metadata: Json<Metadata> | null;
    chunks: Pick<VendorChunkInfo, 'key' | 'id' | 'size'>[];
  };
  /** Only the metadata, the other chunks or the file's time differ. */
  sameAudio: boolean;
  /** Where the old frames are now. Null if they were not found, as in another recording. */
  timeMap: TimeMap | null;
}

/** Unsaved edits from before a crash. */
export interface RecoveredEdits {
  draft: Json<PackedDraft>;
  /** Null if the file is as it was when they were made. */
  change: DiskChange | null;
  /** Those of the draft's sources that can still be read. */
  sources: SourceInfo[];
  /** The name of their file, if they have an untitled tab because that no longer holds their audio. */
  madeOn?: string;
}

/** Stored edits that no tab shows, as their file or folder is missing, or holds another recording. */
export interface WaitingEdits extends Place {
  /** Of the last edit, in milliseconds since 1970. With the handle, it names them. */
  time: number;
  isFolder: boolean;
}
