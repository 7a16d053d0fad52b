import type { ErrorData, Warning } from '../errors.ts';
import type { Container, Encoding } from './audio.ts';
import type { Metadata } from './metadata.ts';

export const METADATA_MODES = ['all', 'standard', 'none'] as const;
export type MetadataMode = (typeof METADATA_MODES)[number];

export interface ReadOptions {
  /** The encoding of text that is not UTF-8, such as `shift_jis`. */
  textEncoding?: string;
}

/** The export options, the same in the library, the command line and the window. What is absent stays as it is. */
export interface ExportOptions extends ReadOptions {
  to?: Container;
  encoding?: Encoding;
  /** AIFF-C `sowt`. */
  littleEndian?: boolean;
  /** Resamples to this rate. */
  rate?: number;
  /** States this rate and leaves the samples alone. With `rate`, it is the rate to resample from. */
  setRate?: number;
  /** Mixes down to, or copies up from, mono. */
  channels?: number;
  /** Frames, or positions such as `1.5s`. The end is exclusive. */
  trim?: { start?: number | string; end?: number | string };
  /** The peak to reach, in dBFS. */
  normalize?: number;
  /** False turns off the dither that is added when bits are lost at 16 or fewer. */
  dither?: boolean;
  metadata?: MetadataMode;
  /** Fail, writing nothing, on any change or drop that the options did not ask for. */
  strict?: boolean;
}

/** Changes to an open document. Positions count the frames of the source, before any trim or resampling. */
export interface DocumentEdits {
  metadata?: Metadata;
  /** The `key`s of vendor chunks to leave out. */
  removedChunks?: string[];
}

export interface Loss {
  /** `carried` is kept where only Earmark will see it. */
  kind: 'carried' | 'changed' | 'dropped';
  message: string;
}

/** What became of one file. */
export interface ExportResult {
  input: string;
  output: string;
  status: 'written' | 'planned' | 'skipped' | 'failed';
  losses: Loss[];
  warnings: Warning[];
  /** Why it failed; otherwise null. */
  error: string | null;
  errorCode: ErrorData['code'] | null;
  /** The output's size in bytes, if written or planned. */
  size: number | null;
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
