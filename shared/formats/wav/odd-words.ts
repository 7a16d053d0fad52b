// Under the PCM tag, a word of 4 bytes may hold an integer at its top, as the standard says; one at its bottom, as ALSA
// writes it; or a float, as Cool Edit does. Mostly the header cannot tell which, and the samples can. A writer that
// gets the tag wrong also leaves doubles under that of PCM, and integers under that of floats.
import type { Warning } from '../../errors.ts';
import { viewOf } from '../../io/bytes.ts';
import { readBytes, type ByteSource } from '../../io/source.ts';
import { MEBIBYTE } from '../../limits.ts';
import type { AudioTrack, Packing } from '../../model/audio.ts';
import { pcmHeaderOf } from './format-chunk.ts';

const WORD_BYTES = 4;
const DOUBLE_BYTES = 8;
/** The first probe mostly lies in what was read with the header. */
const PROBE_BYTES = 2048;
const SPREAD_PROBES = 32;
const SEARCH_BYTES = 1 << 16;
const MAX_SEARCHED_BYTES = 16 * MEBIBYTE;
/** A header that is in order is overruled only by so many samples that are not 0. */
const MIN_EVIDENCE = 64;
/** Of a float's magnitude, at any of the full scales. */
const [MIN_FLOAT, MAX_FLOAT] = [2 ** -40, 2 ** 26];
/** Past any scale that audio is stored at. */
const WILD_FLOAT = 2 ** 40;

/** The words that are not 0, with the channels apart. */
type Words = number[];

const asFloats = (words: Words): number[] => [...new Float32Array(Int32Array.from(words).buffer)];
const wordOf = (float: number): number => new Int32Array(Float32Array.of(float).buffer)[0];
const peakOf = (values: number[]): number => values.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);

function couldBeFloats(words: Words): boolean {
  const floats = asFloats(words);
  const tiny = floats.filter((value) => value !== 0 && Math.abs(value) < MIN_FLOAT);
  return peakOf(floats) <= MAX_FLOAT && tiny.length <= words.length / 10;
}

/** How much a signal jumps, for its level. */
function roughness(values: number[]): number {
  const jumps = values.reduce((sum, value, index) => sum + (value - (values[index - 1] ?? value)) ** 2, 0);
  return jumps / values.reduce((sum, value) => sum + value ** 2, 0);
}

/** As integers, floats are a square wave near half of full scale. A real one has few sizes, and is rougher as floats. */
function areSurelyFloats(words: Words): boolean {
  const exponents = (isNegative: boolean): number =>
    new Set(words.filter((word) => word < 0 === isNegative).map((word) => word >> 23)).size;
  return Math.min(exponents(true), exponents(false)) >= 3 && roughness(asFloats(words)) < 1.2 * roughness(words);
}

/** Whether the spare bits at the top are all 0, and the sample crosses from just under 0 to just over it. */
function wrapsAtZero(words: Words, bits: number): boolean {
  const eighths = new Set(words.map((word) => word >>> (bits - 3)));
  return eighths.has(0) && eighths.has(7) && words.every((word) => word >>> bits === 0);
}

/**
 * As floats, the negative integers near 0 are huge or no numbers. So is damage, which is no smooth signal as integers, and so
 * is the output of a filter that has blown up, which has few values.
 */
function areSurelyIntegers(words: Words): boolean {
  const floats = asFloats(words);
  const wild = words.filter((_, index) => !(Math.abs(floats[index]) <= WILD_FLOAT));
  return wild.length > words.length / 20 && new Set(wild).size >= MIN_EVIDENCE / 4 && roughness(words) < 1;
}

function standLow(words: Words, bits: number): boolean {
  const spare = 32 - bits;
  const fits = (word: number): boolean => word >>> bits === 0 || (word << spare) >> spare === word;
  return wrapsAtZero(words, bits) || (words.every(fits) && words.some((word) => word << bits !== 0));
}

async function readWords(source: ByteSource, track: AudioTrack, start: number, length: number): Promise<Words> {
  const { channels, littleEndian } = track.format;
  const view = viewOf(await readBytes(source, track.offset + start, Math.min(length, track.byteLength - start)));
  const words: Words = [];
  const width = track.format.bitsPerSample === 64 ? DOUBLE_BYTES : WORD_BYTES;
  for (let channel = 0; channel < channels; channel++) {
    for (let at = channel * width; at + width <= view.byteLength; at += channels * width) {
      // What may be a double is judged by the word of the nearest float.
      const word = width === DOUBLE_BYTES ? wordOf(view.getFloat64(at, littleEndian)) : view.getInt32(at, littleEndian);
      if (word !== 0) words.push(word);
    }
  }
  return words;
}

/** Words from all over a file, or from a stream's start, until they are surely ordinary. `searches` passes silence. */
async function probe(
  source: ByteSource,
  track: AudioTrack,
  isOrdinary: (words: Words) => boolean,
  searches: boolean,
): Promise<Words> {
  const spread = source.seekable ? Math.floor(track.byteLength / SPREAD_PROBES / DOUBLE_BYTES) * DOUBLE_BYTES : 0;
  const step = Math.max(PROBE_BYTES, spread);
  let words: Words = [];
  for (let start = 0; start < Math.min(track.byteLength, SPREAD_PROBES * step); start += step) {
    const found = await readWords(source, track, start, PROBE_BYTES);
    words = words.concat(found);
    if (isOrdinary(found) || (!source.seekable && words.length >= MIN_EVIDENCE)) return words;
  }
  const end = searches ? Math.min(track.byteLength, MAX_SEARCHED_BYTES) : 0;
  for (let start = 0; start < end && words.length === 0; start += SEARCH_BYTES)
    words = await readWords(source, track, start, SEARCH_BYTES);
  return words;
}

function scaledFloats(words: Words, statedBits: number): Packing {
  const peak = peakOf(asFloats(words));
  // Floats may pass their full scale by a little.
  const fullScale = peak <= 4 ? 1 : statedBits === 32 && peak <= 2 ** 17 ? 2 ** 15 : 2 ** 23;
  return { codec: 'scaled-floats', fullScale };
}

/** Null where the header is right: for floats, or for integers at the top of the word. */
async function judge(source: ByteSource, track: AudioTrack, isExtensible: boolean): Promise<Packing | null> {
  const bits = track.format.bitsPerSample;
  const low: Packing = { codec: 'low-bits' };
  if (track.format.encoding === 'float32') {
    let hasFloats = false;
    const words = await probe(source, track, (some) => (hasFloats = some.length > 0 && couldBeFloats(some)), false);
    return !hasFloats && areSurelyIntegers(words) ? { codec: 'whole-words' } : null;
  }
  if (bits >= 32) {
    const isOrdinary = (some: Words): boolean => some.some((word) => word >>> 24 !== 0) && !couldBeFloats(some);
    const words = await probe(source, track, isOrdinary, false);
    if (words.length < MIN_EVIDENCE) return null;
    if (couldBeFloats(words) && areSurelyFloats(words)) return scaledFloats(words, bits);
    return bits === 32 && !isExtensible && wrapsAtZero(words, 24) ? low : null;
  }
  const isOrdinary = (some: Words): boolean => isExtensible && some.some((word) => Math.abs(word) >= 2 ** bits);
  const words = await probe(source, track, isOrdinary, !isExtensible);
  if (standLow(words, bits)) return low;
  if (isExtensible || words.length === 0 || !couldBeFloats(words)) return null;
  return words.some((word) => word << bits !== 0) || peakOf(asFloats(words)) >= 256 ? scaledFloats(words, bits) : null;
}

/** The track as its samples show it to be. Only a header that leaves room for doubt costs a read. */
export async function withOddWords(
  source: ByteSource,
  track: AudioTrack,
  formatChunk: Uint8Array,
  warnings: Warning[],
): Promise<AudioTrack> {
  const { format } = track;
  const { isExtensible, statesFloats } = pcmHeaderOf(formatChunk, format.littleEndian);
  const hasSpareBits = format.bitsPerSample > 16 && format.bitsPerSample <= 24;
  if (!hasSpareBits && format.bitsPerSample % 32 !== 0) return track;
  const packing: Packing | null =
    statesFloats && format.encoding === 'pcm32' && !hasSpareBits
      ? { codec: 'scaled-floats', fullScale: 2 ** 15 }
      : await judge(source, track, isExtensible);
  const warn = (finding: string, encoding: string): number =>
    warnings.push({
      code: 'sample-layout',
      message: `${finding}; other programs may misread them until it is converted (--encoding ${encoding})`,
      offset: track.offset,
    });

  if (packing?.codec === 'scaled-floats') {
    const bitsPerSample = Math.max(32, format.bitsPerSample);
    const encoding = `float${bitsPerSample}`;
    warn(`its header says integers, but its samples are floats with a full scale of ${packing.fullScale}`, encoding);
    return { ...track, packing, format: { ...format, encoding, bitsPerSample } };
  }
  if (packing?.codec === 'whole-words') {
    warn('its header says floats, but its samples are integers', 'pcm32');
    return { ...track, packing, format: { ...format, encoding: 'pcm32' } };
  }
  const bitsPerSample = Math.min(24, format.bitsPerSample);
  if (packing || (hasSpareBits && !isExtensible))
    warn(`its samples are taken to be the ${packing ? 'low' : 'high'} ${bitsPerSample} bits of 4 bytes`, 'pcm24');
  return packing ? { ...track, packing, format: { ...format, encoding: 'pcm24', bitsPerSample } } : track;
}
