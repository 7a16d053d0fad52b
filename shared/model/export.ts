import type { ErrorData, Warning } from '../errors.ts';
import type { ByteSource } from '../io/source.ts';
import type { EditList } from './edit-list.ts';
import type { Loss } from './loss.ts';
import type { Metadata } from './metadata.ts';
import type { Position, PositionRange } from './option-values.ts';
import type { Step } from './step.ts';
import type { LimitCheck } from './targets.ts';

export type { ExportOptions, MetadataMode } from './export-options.ts';
export { METADATA_MODES } from './export-options.ts';
export type { Loss } from './loss.ts';

export interface ReadOptions {
  /** The encoding of text that is not UTF-8, such as `shift_jis`. */
  textEncoding?: string;
}

/** A file that edits take audio from: a path, a path with its stamp from `describeFile`, or the file's bytes. */
export type EditSource = string | { path: string; stamp?: string } | Uint8Array | ArrayBuffer | ByteSource;

export interface AudioEdits {
  /** Its source 0 is the document's own audio. */
  list: EditList;
  /** Source n of the list is `sources[n - 1]`. Only those that it reads are opened. */
  sources?: (EditSource | null | undefined)[];
  /** What the edits have cost the metadata, for the report. */
  losses?: Loss[];
  /** Those that the edits themselves call for. A strict export allows them. */
  askedLosses?: Loss[];
  /** Edits that follow `list`, and are made when the file is written, as the first of them must read the audio. */
  pending?: PendingEdit[];
}

/** Without `start`, `end` and `channels` it is all of the audio. Channels are numbers from 1, or track names. */
export interface AudioSelection extends PositionRange {
  channels?: (number | string)[];
}

export type PendingEdit =
  | { step: Step }
  | { metadata: Partial<Metadata> }
  | { paste: { position: Position; selection: AudioSelection; from?: { list: EditList; metadata: Metadata } } };

/** Changes to an open document. Positions count the frames of the edited audio, before any export option applies. */
export interface DocumentEdits {
  /** With `audio` and without this, the document's own metadata follows the edits. */
  metadata?: Metadata;
  audio?: AudioEdits;
  /** The `key`s of vendor chunks to leave out. */
  removedChunks?: string[];
  /** The file's new name, for the recorders' fields that repeat it. */
  fileName?: string;
}

/**
 * What a job of many files does where an output exists. `check` skips it if it is what would be written, and otherwise
 * fails that file; `update` then replaces it. `skip` and `overwrite` do not look at it.
 */
export const EXISTING_MODES = ['check', 'update', 'skip', 'overwrite'] as const;
export type ExistingMode = (typeof EXISTING_MODES)[number];

export const replacesFiles = (mode: ExistingMode): boolean => mode === 'update' || mode === 'overwrite';

/** What became of one file. */
export interface ExportResult {
  input: string;
  output: string;
  status: 'written' | 'planned' | 'skipped' | 'failed';
  losses: Loss[];
  warnings: Warning[];
  /** With `options.for`: each of the target's limits, and whether the result keeps to it. */
  limits?: LimitCheck[];
  /** Why it failed; otherwise null. */
  error: string | null;
  errorCode: ErrorData['code'] | null;
  /** The output's size in bytes, if written or planned. */
  size: number | null;
  /** Set where the output takes a file's place; `source` if that file is one of the inputs. */
  replaces?: 'file' | 'source';
  /** Set where a file is skipped because its output is what would be written. */
  upToDate?: true;
  /** Of a dry run: what matters most among the losses that were not asked for. */
  headline?: string;
}

export interface BatchProgress {
  filesDone: number;
  filesTotal: number;
  /** Of the inputs. */
  bytesDone: number;
  bytesTotal: number;
  bytesPerSecond: number;
  secondsLeft: number | null;
}
