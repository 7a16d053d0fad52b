// Whole tracks through the codecs, as 16-bit integers, and signals to try them on.
import { framesInBytes } from '../../../shared/codecs/table.ts';
import { TrackDecoder } from '../../../shared/codecs/track-decoder.ts';
import { TrackEncoder } from '../../../shared/codecs/track-encoder.ts';
import { concatBytes } from '../../../shared/io/bytes.ts';
import { MemorySource } from '../../../shared/io/source.ts';

export const formatOf = (encoding, channels = 1, more = {}) => ({
  encoding,
  channels,
  sampleRate: 16000,
  bitsPerSample: 16,
  littleEndian: false,
  unsigned: false,
  ...more,
});

export function trackDecoder(format, bytes, source = new MemorySource(bytes)) {
  const frames = framesInBytes(format, bytes.length);
  return new TrackDecoder(source, { format, frames, offset: 0, byteLength: bytes.length });
}

export async function readFrames(decoder, channels, start, count) {
  const samples = new Float64Array(count * channels);
  const frames = await decoder.read(start, samples);
  return samples.subarray(0, frames * channels).map((sample) => sample * 32768);
}

export const decode = (format, bytes) =>
  readFrames(trackDecoder(format, bytes), format.channels, 0, framesInBytes(format, bytes.length));

export function encode(format, values, runFrames = values.length) {
  const encoder = new TrackEncoder(format);
  const samples = Float64Array.from(values).map((value) => value / 32768);
  const run = runFrames * format.channels;
  const parts = [];
  for (let at = 0; at < samples.length; at += run) parts.push(encoder.push(samples.subarray(at, at + run)).slice());
  return concatBytes([...parts, encoder.finish()]);
}

/** Null if the two are equal. Far quicker than `toEqual` on long audio, and it says where. */
export function firstDifference(actual, expected) {
  for (let index = 0; index < Math.max(actual.length, expected.length); index++) {
    if (actual[index] !== expected[index]) return { index, actual: actual[index], expected: expected[index] };
  }
  return null;
}

/** Repeatable, from -1 to 1. */
function noise(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) | 0) / 2 ** 31;
}

export function randomBytes(count, seed = 1) {
  const next = noise(seed);
  return new Uint8Array(count).map(() => Math.floor(next() * 128));
}

const sine = (cyclesPerFrame, frame) => Math.sin(2 * Math.PI * cyclesPerFrame * frame);
const pluck = (frame, pitch) =>
  Math.exp(-(frame % 3000) / 700) * (sine(pitch, frame) + sine(2 * pitch, frame) / 2 + sine(5 * pitch, frame) / 4);

const SHAPES = {
  'a low tone': (frame, pitch) => 16000 * sine(pitch, frame),
  'a high tone': (frame, pitch) => 12000 * sine(9 * pitch, frame),
  'a quiet tone': (frame, pitch) => 150 * sine(2 * pitch, frame),
  'a sweep': (frame, pitch) => 14000 * sine((pitch * frame) / 1500, frame),
  'plucked notes': (frame, pitch, hiss) => 13000 * pluck(frame, pitch) + 60 * hiss,
  noise: (frame, pitch, hiss) => 9000 * hiss,
  'a clipped tone': (frame, pitch) => Math.max(-32768, Math.min(32767, 60000 * sine(pitch, frame))),
};
export const SIGNALS = Object.keys(SHAPES);

/** Interleaved, with another pitch in each channel. */
export function signal(name, channels, frames = 16000) {
  const hiss = noise(7);
  return new Int16Array(frames * channels).map((_, index) =>
    Math.round(SHAPES[name](Math.floor(index / channels), 0.0137 * (1 + (index % channels) / 3), hiss())),
  );
}

/** In decibels. `decoded` lags by `delay` samples. */
export function signalToNoise(original, decoded, delay = 0) {
  let power = 0;
  let error = 0;
  for (let index = 0; index < original.length - delay; index++) {
    power += original[index] ** 2;
    error += (original[index] - decoded[index + delay]) ** 2;
  }
  return 10 * Math.log10(power / error);
}
