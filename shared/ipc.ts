// The contract between the main process and the page. The shapes of requests are in ipc-schemas.ts.
import type { z } from 'zod';
import type { ActionId } from './actions.ts';
import type { ErrorData, Warning } from './errors.ts';
import type { ChunkField } from './formats/chunk-fields.ts';
import type { ChunkNode } from './iff/chunk-tree.ts';
import type { preferencesSchema, requestSchemas } from './ipc-schemas.ts';
import type { Container } from './model/audio.ts';
import type { DocumentSummary } from './model/document.ts';
import type { BatchProgress, ExportOptions, ExportResult } from './model/export.ts';
import type { Metadata } from './model/metadata.ts';

export const CHANNELS = { request: 'earmark:request', drop: 'earmark:drop', event: 'earmark:event' } as const;

/** The most samples that one `readFrames` gives, and the most values that one `readPeaks` gives. */
export const MOST_VALUES_PER_READ = 1 << 22;
/** The bytes that one `readChunk` gives. */
export const CHUNK_PAGE_BYTES = 1024;

/** A value as JSON. Long lists cross threads and processes far sooner as one string than as many objects. */
export type Json<Value> = string & { readonly holds?: Value };
export const toJson = <Value>(value: Value): Json<Value> => JSON.stringify(value);
export const fromJson = <Value>(text: Json<Value>): Value => JSON.parse(text) as Value;

/** All that the user can change in an open file. */
export interface Draft {
  metadata: Metadata;
  removedChunks: string[];
  /** Changes to the audio and the container, which are applied on saving. */
  options: ExportOptions;
}

/** Whether the options leave every sample where and as it is. */
export const keepsAudio = ({ encoding, rate, channels, trim, normalize }: ExportOptions): boolean =>
  [encoding, rate, channels, trim, normalize].every((option) => option === undefined);

/** A file or folder that the user chose. The path is for display: requests take the handle. */
export interface Place {
  handle: number;
  path: string;
  name: string;
}

export interface FileFacts extends Omit<DocumentSummary, 'metadata' | 'id3'> {
  size: number;
  metadata: Json<Metadata>;
  cover: { mimeType: string; bytes: Uint8Array } | null;
}

export interface OpenFile extends Place {
  facts: FileFacts;
  textEncoding?: string;
  /** Unsaved edits from before a crash. `stale` if the file has changed since they were made. */
  recovered: { draft: Json<Draft>; stale: boolean } | null;
}

interface FirstPeaks {
  peaks: Int16Array;
  /** If false, they are a sketch from evenly spaced probes, and may be empty. */
  exact: boolean;
}

export type Preferences = z.infer<typeof preferencesSchema>;
export type RequestName = keyof typeof requestSchemas;
export type Input<Name extends RequestName> = z.infer<(typeof requestSchemas)[Name]>;
export type Detection = Input<'detect'>['detection'];

/** Requests that are not listed give nothing back. Null means that the user cancelled a dialog. */
interface Replies {
  connect: Preferences;
  reload: OpenFile;
  listChunks: Json<ChunkNode[]>;
  inspectFile: { place: Place; tree: Json<ChunkNode[]> } | null;
  readChunk: { bytes: Uint8Array; bodyOffset: number; fields: ChunkField[] };
  readFrames: Float32Array;
  firstPeaks: FirstPeaks;
  readPeaks: Int16Array;
  scanSegment: Int16Array;
  detect: Json<{ position: number; length: number }[]>;
  save: { result: ExportResult; file: OpenFile };
  planExport: Json<ExportResult[]>;
  chooseOutput: { place: Place; container: Container } | null;
  exportFile: { result: ExportResult; file: OpenFile | null };
  exportSlices: Json<ExportResult[]>;
  chooseFolder: { place: Place; suggestedTarget: Place | null } | null;
  batch: { files: Json<ExportResult[]>; cancelled: boolean };
  saveBatchReport: string | null;
  chooseList: Place | null;
  importList: { metadata: Json<Metadata>; warnings: Warning[] };
  previewList: string;
  exportList: string | null;
  importFolderList: Json<ExportResult[]>;
  exportFolderList: { path: string; failures: Json<ExportResult[]> } | null;
}
export type Reply<Name extends RequestName> = Name extends keyof Replies ? Replies[Name] : void;

export interface Events {
  opened: OpenFile;
  folderOffered: { place: Place; suggestedTarget: Place | null };
  listOffered: Place;
  recent: Place[];
  diskChanged: { document: number; state: DiskState };
  progress: { task: number; progress: number | BatchProgress };
  problem: string;
  action: ActionId;
  closeRequested: null;
}
export type DiskState = 'same' | 'changed' | 'gone';
export type EventMessage = { [Name in keyof Events]: { name: Name; data: Events[Name] } }[keyof Events];

/** Errors lose their fields on the way between processes, so they travel as data. */
export type Outcome<Value> = { value: Value } | { error: ErrorData };

/** What the preload script gives the page as `window.earmark`. */
export interface Bridge<DroppedFile> {
  request<Name extends RequestName>(name: Name, input: Input<Name>): Promise<Outcome<Reply<Name>>>;
  drop(files: DroppedFile[]): Promise<Outcome<void>>;
  listen(listener: (message: EventMessage) => void): void;
}
