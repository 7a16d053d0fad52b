// Audio files for the window tests.
import { mkdirSync, truncateSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { written } from '../support/audio.ts';

export const RATE = 44100;

export async function makeFile(path, params, samples, metadata?) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, await written({ container: 'aiff', ...params }, samples, metadata));
  return path;
}

export const tone = (frames, period = 100) =>
  Float64Array.from({ length: frames }, (_, n) => 0.6 * Math.sin((2 * Math.PI * (n + 0.5)) / period));

export const marker = (id, position, name, length = 0) => ({ id, position, length, name });

/** Bursts of noise that die away. */
export function hits(starts, frames) {
  const samples = new Float64Array(frames);
  for (const start of starts) {
    for (let n = 0; n < 6000; n++) samples[start + n] += 0.8 * Math.exp(-n / 900) * Math.cos(n * n);
  }
  return samples;
}

/** A 16-bit WAV's 44 bytes of header, with the sizes as they are given. */
export function wavHeader({ channels, rate, riffSize, dataSize }) {
  const header = Buffer.from('RIFF....WAVEfmt ....................data....', 'latin1');
  const words = {
    4: riffSize,
    16: 16,
    20: 1 + (channels << 16),
    24: rate,
    28: rate * channels * 2,
    32: channels * 2 + (16 << 16),
    40: dataSize,
  };
  for (const [offset, value] of Object.entries(words)) header.writeUInt32LE(value, Number(offset));
  return header;
}

/** A mono WAV of silence that takes no room on disk. */
export function makeSparseWav(path, seconds, rate) {
  const dataSize = seconds * rate * 2;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, wavHeader({ channels: 1, rate, riffSize: 36 + dataSize, dataSize }));
  truncateSync(path, 44 + dataSize);
  return path;
}

export const TUNE_FRAMES = 2 * RATE;

/** Eight plucked notes, played five times over. */
export function repeatingTune() {
  const notes = [262, 330, 392, 523, 440, 349, 294, 247];
  const noteFrames = TUNE_FRAMES / notes.length;
  return Float64Array.from({ length: 5 * TUNE_FRAMES }, (_, frame) => {
    const seconds = (frame % noteFrames) / RATE;
    return (
      0.5 *
      Math.exp(-12 * seconds) *
      Math.sin(2 * Math.PI * notes[Math.floor(frame / noteFrames) % notes.length] * seconds)
    );
  });
}
