import type { Instrument, Loop } from '../model/metadata.ts';

/** A sample's place in an instrument. */
export interface Zone extends Instrument {
  /** Its turn, from 1, among the samples that share its keys and velocities. */
  turn: number;
  turns: number;
}

/** A zone with the file that it plays. */
export interface SampleZone extends Zone {
  /** Relative to the instrument's file, with slashes. */
  sample: string;
  frames: number;
  sampleRate: number;
  channels: number;
  loop: Loop | null;
}

export const HIGHEST_KEY = 127;
export const HIGHEST_VELOCITY = 127;
/** With no release, a sampler cuts a note off with a click. */
export const RELEASE_SECONDS = 0.3;

export const INSTRUMENT_FORMATS = ['sfz', 'sf2', 'dspreset'] as const;
export type InstrumentFormat = (typeof INSTRUMENT_FORMATS)[number];

export const INSTRUMENT_FORMAT_NAMES = { sfz: 'SFZ', sf2: 'SoundFont 2', dspreset: 'Decent Sampler' };

export const instrumentFormatOf = (path: string): InstrumentFormat | undefined =>
  INSTRUMENT_FORMATS.find((format) => path.toLowerCase().endsWith(`.${format}`));

const clamped = (value: number, min: number, max: number): number =>
  Math.min(max, Math.max(min, Math.round(value))) || 0;

/** Fits a sampler's numbers to a file's fields. `cents` is the whole shift on playback; its semitones move the root note. */
export function tunedInstrument(cents: number, zone: Omit<Instrument, 'detune'>): Instrument {
  const semitones = Math.abs(cents) > 50 ? Math.round(cents / 100) : 0;
  return {
    rootNote: clamped(zone.rootNote - semitones, 0, HIGHEST_KEY),
    detune: clamped(cents - 100 * semitones, -50, 50),
    lowNote: clamped(zone.lowNote, 0, HIGHEST_KEY),
    highNote: clamped(zone.highNote, 0, HIGHEST_KEY),
    lowVelocity: clamped(zone.lowVelocity, 1, HIGHEST_VELOCITY),
    highVelocity: clamped(zone.highVelocity, 1, HIGHEST_VELOCITY),
    gain: clamped(zone.gain, -64, 64),
  };
}
