// Test signals, ways to measure them, and a short way to render them.
import { codecOf, framesInBytes } from '../../../shared/codecs/table.ts';
import { renderAudio } from '../../../shared/dsp/render.ts';
import { MemorySink } from '../../../shared/io/sink.ts';
import { MemorySource } from '../../../shared/io/source.ts';

export const decibels = (ratio) => 20 * Math.log10(ratio);

/** Repeatable, and even between -1 and 1. */
export function noise(count, seed = 1) {
  let state = seed * 7919;
  return Float64Array.from({ length: count }, () => (state = (state * 48271) % 2147483647) / 2 ** 30 - 1);
}

/** `frequency` is in cycles a frame. Each channel has a phase of its own. */
export const tone = (frames, frequency, channels = 1) =>
  Float64Array.from({ length: frames * channels }, (_, index) =>
    Math.cos(2 * Math.PI * frequency * Math.floor(index / channels) + (index % channels)),
  );

/** The Fourier transform at one frequency, straight from its definition. */
export function spectrum(samples, frequency) {
  let [real, imaginary] = [0, 0];
  for (let index = 0; index < samples.length; index++) {
    real += samples[index] * Math.cos(2 * Math.PI * frequency * index);
    imaginary -= samples[index] * Math.sin(2 * Math.PI * frequency * index);
  }
  return [real, imaginary];
}

/** NaN if the lengths differ, so that no comparison passes. */
export const largestDifference = (a, b) =>
  a.length === b.length ? a.reduce((most, value, index) => Math.max(most, Math.abs(value - b[index])), 0) : NaN;

export const formatOf = (encoding, channels = 1, more = {}) => ({
  encoding,
  channels,
  sampleRate: 48000,
  bitsPerSample: codecOf({ encoding }).bits,
  littleEndian: true,
  unsigned: false,
  ...more,
});

export const bytesOf = (values) => new Uint8Array(values.buffer, values.byteOffset, values.byteLength);

export function renderingOf(byteLength, format, target, more = {}) {
  const track = { format, frames: framesInBytes(format, byteLength), offset: 0, byteLength };
  return { track, target, startFrame: 0, endFrame: track.frames, resample: null, gain: 1, dither: false, ...more };
}

/** Renders a typed array whose bytes are audio in `format`. */
export async function render(values, format, target, more = {}) {
  const sink = new MemorySink();
  const rendering = renderingOf(values.byteLength, format, target, more);
  const result = await renderAudio(new MemorySource(bytesOf(values)), rendering, sink, 0);
  const bytes = sink.bytes.slice();
  return { ...result, bytes, as: (Values) => new Values(bytes.buffer) };
}
