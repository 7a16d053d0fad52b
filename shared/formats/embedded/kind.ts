import { EarmarkError } from '../../errors.ts';
import type { AudioChange } from '../../model/audio-change.ts';
import type { Loss } from '../../model/export.ts';
import type { Marker, MarkerPlace, Metadata } from '../../model/metadata.ts';

/** The audio that a body describes. */
export interface Described {
  sampleRate: number;
  frames: number;
  channels: number;
  /** Of the numbers in a WAV's chunk: false only in RIFX. */
  littleEndian: boolean;
  /** What the container itself says. */
  metadata: Metadata;
}

export type PlacedMarker = Pick<Marker, 'position' | 'length' | 'name'>;

/** What a body adds to the model. */
export interface Found extends Pick<Metadata, 'production' | 'circled' | 'guano' | 'timecode' | 'tempo'> {
  markers?: PlacedMarker[];
}

/** What a body is brought up to date with. */
export interface Update {
  change: AudioChange;
  /** The source's audio and its whole metadata. */
  old: Described;
  /** The source's parts as the change alone would leave them. Where `metadata` differs, the user has edited. */
  unedited: Omit<Metadata, 'markers' | 'loops' | 'comments'>;
  metadata: Metadata;
  /** Set where the file is renamed. */
  fileName?: string;
  /** Whether the body goes in the carrier, and not in a chunk of its own. */
  travels: boolean;
  /** The body of another chunk of the source, if it is of a kind with an `update`. */
  sibling(id: string): Uint8Array | undefined;
  lose(kind: Loss['kind'], message: string, asked?: boolean): void;
}

/** Gives a body without the entries of markers that do not lie at these positions. */
export type SliceBody = (positions: readonly number[]) => Uint8Array;

/**
 * One kind of data that other programs embed in a file: what it says, and how it stays true. `read` and `update` throw
 * `malformed` for a body that they cannot make sense of, which then keeps its bytes.
 */
export interface EmbeddedKind {
  /** The ids of its chunks. */
  ids: readonly string[];
  /** What its bodies start with, where other kinds share the id. */
  signature?: string;
  /** That of the markers which `read` finds. */
  place?: MarkerPlace;
  /** Whether the change makes it wrong for good, so that it is dropped. */
  isOutdated?(change: AudioChange): boolean;
  read?(body: Uint8Array, audio: Described): Found;
  /** For a split. Each call of the result costs only what it keeps, so that no slice costs as much as all markers do. */
  forSlices?(body: Uint8Array, audio: Described): SliceBody;
  /** The same bytes if nothing in it changes. Null drops it, after `lose` has said why. */
  update?(body: Uint8Array, update: Update): Uint8Array | null;
}

export function expect(condition: boolean, fault: string): asserts condition {
  if (!condition) throw new EarmarkError('malformed', fault);
}
