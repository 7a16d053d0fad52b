/** Peaks and RMS are in decibels, and null in silence. */
export interface ChannelMeasurements {
  /** dBFS */
  samplePeak: number | null;
  /** dBTP, by ITU-R BS.1770. */
  truePeak: number | null;
  /** dBFS, where a square wave at full scale has 0 and a sine -3.01. */
  rms: number | null;
  /** The mean sample, where full scale is 1. */
  dcOffset: number;
}

/** In LUFS, and the range in LU. Each is null for silence, and for audio shorter than its window. */
export interface Loudness {
  loudness: number | null;
  loudnessRange: number | null;
  maxMomentary: number | null;
  maxShortTerm: number | null;
}

/** Samples of one channel that stay at full scale. */
export interface ClippedRun {
  /** From 0. */
  channel: number;
  position: number;
  length: number;
}

/** Mains hum: its fundamental in Hz, and the RMS of its clear harmonics in dBFS. */
export interface Hum {
  frequency: number;
  level: number;
}

/** What the steps `declip`, `repair` and `dehum` would mend. */
export interface Damage {
  /** The highest level at which the tops are flat, in dBFS. Audio that was turned down clips below full scale. */
  clipLevel: number | null;
  /** Of the channel that has the most. */
  dropoutCount: number;
  hum: Hum | null;
}

/** The steps that mend the damage of some files, in the order in which to apply them. */
export const repairsFor = (files: readonly Damage[]): string[] => [
  ...(files.some(({ clipLevel }) => clipLevel !== null) ? ['declip'] : []),
  ...(files.some(({ dropoutCount }) => dropoutCount > 0) ? ['repair'] : []),
  ...(files.some(({ hum }) => hum) ? ['dehum'] : []),
];

/** What one pass over some audio finds. Its peaks and its DC offset are those of the channel that has the greatest. */
export interface Measurements extends Loudness, ChannelMeasurements, Damage {
  frames: number;
  /** A fractional MIDI note, or null if the audio is not one note. */
  pitch: number | null;
  /** In frames. In audio that is all silence, each is its whole length. */
  silenceAtStart: number;
  silenceAtEnd: number;
  /** Of all runs, also where there are more than the list holds. */
  clippedRunCount: number;
  clippedRuns: ClippedRun[];
  /** `weight` is how much the channel counts toward the loudness. */
  perChannel: (ChannelMeasurements & { weight: number })[];
}

export const decibelsOf = (amplitude: number): number | null => (amplitude > 0 ? 20 * Math.log10(amplitude) : null);

export const factorOf = (decibels: number): number => 10 ** (decibels / 20);

/** The figures that `bext` holds, in its order. */
export const LOUDNESS_FIELDS = ['loudness', 'loudnessRange', 'truePeak', 'maxMomentary', 'maxShortTerm'] as const;
export type BroadcastLoudness = Pick<Measurements, (typeof LOUDNESS_FIELDS)[number]>;
