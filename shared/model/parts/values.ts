// The metadata's types. Each part's own file has its schema, and says how it follows an edit.

/** Embedded data that is shown as markers: ID3 chapters, iXML sync points, Apple Loops' transients and OP-1 slices. */
export const MARKER_PLACES = ['chapter', 'syncPoint', 'transient', 'slice'] as const;
export type MarkerPlace = (typeof MARKER_PLACES)[number];

/** Frequencies in hertz. */
export interface Band {
  low: number;
  high: number;
}

/** A point of an album's cue sheet. The marker's name is the track's title. */
export interface TrackPoint {
  /** 1 starts a track and 0 the gap before it. The others are places within a track. */
  index: number;
  /** As its sheet states it. Only the first track's counts, and the others follow on. */
  number?: number;
  /** Such as `artist` and `isrc`. */
  tags: Tags;
}

export interface Marker {
  /** Unique within a file. */
  id: number;
  position: number;
  /** More than 0 makes it a region. */
  length: number;
  name: string;
  /** Where it is stored, if not among the container's own markers. */
  place?: MarkerPlace;
  track?: TrackPoint;
  /** The frequencies that it is about, which make a region a box on the spectrogram. */
  band?: Band;
}

export const LOOP_MODES = ['forward', 'alternating', 'backward'] as const;
export type LoopMode = (typeof LOOP_MODES)[number];

export interface Loop {
  start: number;
  /** Exclusive: the first frame that is not played. */
  end: number;
  mode: LoopMode;
  /** The first loop sustains and the second is for the release. Only a release loop that stands first says so. */
  role?: 'release';
}

export interface Instrument {
  /** A MIDI note number; 60 is middle C. */
  rootNote: number;
  /** Cents by which a sampler shifts the pitch on playback. */
  detune: number;
  lowNote: number;
  highNote: number;
  lowVelocity: number;
  highVelocity: number;
  /** Decibels. */
  gain: number;
}

export interface Comment {
  text: string;
  /** Null for a comment on the whole file. */
  markerId: number | null;
  /** ISO 8601 in UTC, to the second: `2024-01-01T00:00:00Z`. */
  time: string | null;
}

export type Tags = Record<string, string>;

/** Broadcast Wave's `bext` (EBU Tech 3285). */
export interface Broadcast {
  description: string;
  originator: string;
  originatorReference: string;
  /** `yyyy-mm-dd` */
  originationDate: string;
  /** `hh:mm:ss` */
  originationTime: string;
  /** Frames from midnight to the first frame. */
  timeReference: number;
  version: number;
  /** Hexadecimal, or empty. */
  umid: string;
  /** In hundredths: loudness, its range, and the greatest true peak, momentary and short-term loudness. */
  loudness: number[];
  codingHistory: string;
}

/** What a field recorder knows of a take. */
export interface Production {
  project: string;
  scene: string;
  take: string;
  tape: string;
  note: string;
  /** A name for each channel, up to the last that has one. */
  tracks: string[];
}

/** GUANO's fields by their names, such as `Species Manual ID` or `SB|Quality`. None is empty. */
export type Guano = Record<string, string>;

export interface Timecode {
  /** Pictures a second, as a fraction: `25/1`, `30000/1001`. */
  rate: string;
  dropFrame: boolean;
  /** Frames from midnight to the first frame. Null where the broadcast fields say that. */
  timeReference: number | null;
}

export interface Tempo {
  /** Beats a minute. */
  bpm: number;
  /** How many the audio lasts, without any tail that rings on. */
  beats: number | null;
  metre: { numerator: number; denominator: number } | null;
}

/** The values of each tag that has several. */
export type TagLists = Record<string, string[]>;

/** A new part is optional: callers and stored edits from before it existed leave it out, and it stays as the file has it. */
export interface Metadata {
  loops: Loop[];
  markers: Marker[];
  instrument: Instrument | null;
  comments: Comment[];
  tags: Tags;
  broadcast: Broadcast | null;
  channelMask: number | null;
  speakers?: number[] | null;
  production?: Production | null;
  /** Whether the take is marked as one to use. */
  circled?: boolean;
  guano?: Guano | null;
  timecode?: Timecode | null;
  tempo?: Tempo | null;
  markerPlaces?: MarkerPlace[];
  tagLists?: TagLists | null;
  /** Only in an edit: the image that replaces the front cover, in Base64. Null removes that. */
  cover?: string | null;
}
