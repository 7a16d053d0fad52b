import * as z from 'zod/mini';
import { between, once, signed16, type Following, type MetadataPart } from './part.ts';
import type { Instrument } from './values.ts';

// The ranges are those of the stored fields, not MIDI's, so that whatever a file holds can be written back.
const byte = (): z.ZodMiniInt => between(0, 255);

export const instrumentSchema = once(() =>
  z.object({
    rootNote: byte(),
    detune: between(-128, 127),
    lowNote: byte(),
    highNote: byte(),
    lowVelocity: byte(),
    highVelocity: byte(),
    gain: signed16(),
  }),
);

export const DEFAULT_INSTRUMENT: Readonly<Instrument> = {
  rootNote: 60,
  detune: 0,
  lowNote: 0,
  highNote: 127,
  lowVelocity: 1,
  highVelocity: 127,
  gain: 0,
};

const MAX_DETUNE = 50;

/** The tuning of the same sound when it is so many cents sharper. Undefined if its root note is then past MIDI's. */
export function retuned(instrument: Instrument, centsSharp: number): Instrument | undefined {
  const detune = instrument.detune - centsSharp;
  const semitones = Math.abs(detune) > MAX_DETUNE ? Math.round(detune / 100) : 0;
  const rootNote = instrument.rootNote - semitones;
  return rootNote >= 0 && rootNote <= 127 ? { ...instrument, rootNote, detune: detune - 100 * semitones } : undefined;
}

function retime(value: Instrument | null, { change: { semitones }, lose }: Following): Instrument | null {
  if (!value || !semitones) return value;
  const transposed = retuned(value, Math.round(100 * semitones));
  if (!transposed) lose('changed', `the root note stays ${value.rootNote}, as the new pitch is no MIDI note`);
  return transposed ?? value;
}

/** Never null where there are loops, as no container stores one without the other. */
export const instrument: MetadataPart<Instrument | null> = {
  schema: () => z.nullable(instrumentSchema()),
  default: () => null,
  fields(value) {
    if (!value) return [];
    const { rootNote, detune, lowNote, highNote, lowVelocity, highVelocity, gain } = value;
    const ranges = `keys ${lowNote}-${highNote}, velocities ${lowVelocity}-${highVelocity}`;
    return [['instrument', `root note ${rootNote}, ${detune} cents, ${ranges}, ${gain} dB`]];
  },
  retime,
  carried: () => [{ what: 'the instrument data (root note, tuning and ranges)', altered: false }],
};
