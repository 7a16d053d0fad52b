// The format-neutral model. Positions are whole frames and ranges are half-open. All of it is plain data.

export interface Marker {
  /** Unique within a file. */
  id: number;
  position: number;
  /** More than 0 makes it a region. */
  length: number;
  name: string;
}

export const LOOP_MODES = ['forward', 'alternating', 'backward'] as const;
export type LoopMode = (typeof LOOP_MODES)[number];

export interface Loop {
  start: number;
  /** Exclusive: the first frame that is not played. */
  end: number;
  mode: LoopMode;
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

/** The tags that have a standard place somewhere. Any other key is kept too. */
export const TAG_NAMES = [
  'title',
  'artist',
  'album',
  'track',
  'genre',
  'date',
  'copyright',
  'composer',
  'engineer',
  'keywords',
  'subject',
  'source',
  'software',
] as const;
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

export interface Metadata {
  /** Sorted by position; ties stay in file order. */
  markers: Marker[];
  loops: Loop[];
  /** Never null where there are loops, as no container stores one without the other. */
  instrument: Instrument | null;
  /** Those on markers first, in the markers' order; then those on the file. */
  comments: Comment[];
  tags: Tags;
  broadcast: Broadcast | null;
  /** WAV's speaker bits. Null where none is stated, and for plain mono and stereo. */
  channelMask: number | null;
}

export const DEFAULT_INSTRUMENT: Readonly<Instrument> = {
  rootNote: 60,
  detune: 0,
  lowNote: 0,
  highNote: 127,
  lowVelocity: 1,
  highVelocity: 127,
  gain: 0,
};

export const emptyMetadata = (): Metadata => ({
  markers: [],
  loops: [],
  instrument: null,
  comments: [],
  tags: {},
  broadcast: null,
  channelMask: null,
});

export const emptyBroadcast = (): Broadcast => ({
  description: '',
  originator: '',
  originatorReference: '',
  originationDate: '',
  originationTime: '',
  timeReference: 0,
  version: 1,
  umid: '',
  loudness: [0, 0, 0, 0, 0],
  codingHistory: '',
});

/** The bytes that `bext` gives each of its fixed text fields. */
export const BROADCAST_FIELD_BYTES = {
  description: 256,
  originator: 32,
  originatorReference: 32,
  originationDate: 10,
  originationTime: 8,
} as const;

export const commentTime = (date: Date): string => date.toISOString().replace(/\.\d+Z$/, 'Z');

export const nextMarkerId = (markers: readonly Marker[]): number =>
  markers.reduce((highest, marker) => Math.max(highest, marker.id), 0) + 1;

/** Brings metadata to the order and the rules that `Metadata` states. Unchanged items keep their identity. */
export function normalizeMetadata(metadata: Metadata): Metadata {
  let freshId = nextMarkerId(metadata.markers);
  const seen = new Set<number>();
  const markers = metadata.markers
    .map((marker) => {
      if (seen.has(marker.id)) return { ...marker, id: freshId++ };
      seen.add(marker.id);
      return marker;
    })
    .sort((a, b) => a.position - b.position);
  const ranks = new Map<number | null, number>();
  if (metadata.comments.length > 0) markers.forEach((marker, index) => ranks.set(marker.id, index));
  const rank = (comment: Comment): number => ranks.get(comment.markerId) ?? markers.length;
  const comments = metadata.comments
    .filter((comment) => comment.text !== '')
    .map((comment) =>
      comment.markerId === null || seen.has(comment.markerId) ? comment : { ...comment, markerId: null },
    )
    .sort((a, b) => rank(a) - rank(b));
  return {
    ...metadata,
    markers,
    comments,
    tags: Object.fromEntries(Object.entries(metadata.tags).filter(([, value]) => value !== '')),
    instrument: metadata.instrument ?? (metadata.loops.length > 0 ? { ...DEFAULT_INSTRUMENT } : null),
  };
}
