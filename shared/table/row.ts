import type { Warning } from '../errors.ts';
import type { Container } from '../model/audio.ts';
import type { DocumentSummary } from '../model/document.ts';
import type { Damage } from '../model/measurements.ts';
import type { TargetName } from '../model/targets.ts';
import type { Metadata } from '../model/metadata.ts';
import type { SeamQuality } from '../model/seam.ts';

/** Figures that take reading the audio. Each is absent until it is measured, and null where there is none. */
export interface Measured {
  /** Of the first loop, as it is stored. */
  seam?: SeamQuality | null;
  /** In LUFS. */
  loudness?: number | null;
  damage?: Damage | null;
  /** The services whose limits it keeps to, and for a looped file the engines that would play its loop. */
  readyFor?: TargetName[] | null;
}
export type Measure = keyof Measured;

/** What the columns read. */
export interface RowContent extends Measured {
  container: Container;
  encodingName: string;
  decodable: boolean;
  sampleRate: number;
  channels: number;
  frames: number;
  metadata: Metadata;
  loopMarkerIds: number[];
  markerCount: number;
  warnings: Warning[];
}

/** One file of a folder. `file` is its name below the folder, with slashes. */
export type TableRow = ReadableRow | { file: string; stamp: null; content: null; error: string };
export type ReadableRow = { file: string; stamp: string; content: RowContent; error: null };

/** New text for some of a row's cells, by column id. Empty text removes a value. */
export type Cells = Record<string, string>;

export function contentOf(document: Omit<DocumentSummary, 'id3'>): RowContent {
  const { container, encodingName, decodable, track, metadata, loopMarkerIds, warnings } = document;
  const { sampleRate, channels } = track.format;
  const audio = { container, encodingName, decodable, sampleRate, channels, frames: track.frames };
  return { ...audio, metadata, loopMarkerIds, markerCount: metadata.markers.length, warnings };
}

/** A table holds thousands of rows, and shows only the count of each one's markers. */
export function withoutMarkers(content: RowContent): RowContent {
  const comments = content.metadata.comments.filter(({ markerId }) => markerId === null);
  return { ...content, metadata: { ...content.metadata, markers: [], comments }, loopMarkerIds: [] };
}
