import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { written } from './audio.ts';

export const hertzOf = (note) => 440 * 2 ** ((note - 69) / 12);

/** Writes a sine of a fractional MIDI note. */
export async function writeNote(
  path,
  note,
  { level = 0.5, seconds = 0.3, channels = 1, encoding = 'pcm16', ...metadata } = {},
) {
  const samples = Float64Array.from(
    { length: Math.round(seconds * 44100) * channels },
    (_, n) =>
      (level * Math.sin((2 * Math.PI * hertzOf(note) * Math.floor(n / channels)) / 44100)) / (1 + (n % channels)),
  );
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, await written({ container: 'wav', encoding, channels }, samples, metadata));
}
