// The coarse search for loops. The audio before each of some possible ends is correlated, by Fourier transform and over
// all channels together, with the audio before every possible start. The starts come a block at a time.
import { Fourier } from '../../dsp/fourier.ts';
import { throwIfCancelled, type JobControl } from '../../job-control.ts';
import type { FrameRange } from '../../model/time-map.ts';
import { decibels, mismatchFrames } from './seam.ts';
import { readFrames, type Sound } from './sound.ts';

/** Past `mostUpToFrames`, a sound has so many starts to offer that it needs ever fewer ends. */
const ENDS = { least: 6, most: 80, mostUpToFrames: 100_000 };
const MAX_SPECTRA_BYTES = 32 << 20;
const MAX_MATCHES = 2048;

export interface Match extends FrameRange {
  mismatch: number;
}

export interface MatchSearch {
  /** Both ends of a loop lie within this, and have the mismatch's frames before them. */
  range: FrameRange;
  minFrames: number;
  /** Ends that are quieter are passed over. */
  leastPower: number;
  /** Lower is better. */
  cost(match: Match): number;
}

/** The spectrum of each pair of channels, one as the real part and one as the imaginary, with the bins in order. */
export function spectraOf(
  { data, places, size, transform }: Fourier,
  samples: Float64Array,
  channels: number,
): Float64Array[] {
  return Array.from({ length: Math.ceil(channels / 2) }, (_, pair) => {
    data.fill(0);
    for (let channel = 2 * pair; channel < Math.min(channels, 2 * pair + 2); channel++) {
      for (let from = channel, to = channel % 2; from < samples.length; from += channels, to += 2) {
        data[to] = samples[from];
      }
    }
    transform();
    const spectrum = new Float64Array(2 * size);
    for (let bin = 0; bin < size; bin++) {
      spectrum[2 * bin] = data[2 * places[bin]];
      spectrum[2 * bin + 1] = data[2 * places[bin] + 1];
    }
    return spectrum;
  });
}

/** Adds to `sums` each complex number of `a`, conjugated, times that of `b`. */
function addProducts(sums: Float64Array, a: Float64Array, b: Float64Array): void {
  for (let index = 0, end = sums.length; index < end; index += 2) {
    const real = a[index];
    const imaginary = a[index + 1];
    const otherReal = b[index];
    const otherImaginary = b[index + 1];
    sums[index] += real * otherReal + imaginary * otherImaginary;
    sums[index + 1] += real * otherImaginary - imaginary * otherReal;
  }
}

/** Leaves the correlation at shift n, times the size, in the real part of bin n. */
export function correlate({ data, transform }: Fourier, block: Float64Array[], template: Float64Array[]): void {
  data.fill(0);
  block.forEach((spectrum, pair) => addProducts(data, spectrum, template[pair]));
  transform();
}

/** The energy of `frames` frames from each frame on, as far as there are that many. */
export function runningEnergies(samples: Float64Array, channels: number, frames: number): Float64Array {
  const sums = new Float64Array(samples.length / channels + 1);
  for (let frame = 1, index = 0, sum = 0; frame < sums.length; frame++) {
    for (let channel = 0; channel < channels; channel++, index++) sum += samples[index] * samples[index];
    sums[frame] = sum;
  }
  for (let frame = 0; frame + frames < sums.length; frame++) sums[frame] = sums[frame + frames] - sums[frame];
  return sums.subarray(0, sums.length - frames);
}

/** Among the first `shifts`, the one at which a block differs least from the template that was just correlated. */
export function bestShift(
  { data, places, size }: Fourier,
  energies: Float64Array,
  energy: number,
  shifts: number,
): number[] {
  let shift = 0;
  let likeness = -Infinity;
  for (let index = 0; index < shifts; index++) {
    const here = data[2 * places[index]] / (energies[index] + energy);
    if (here > likeness) {
      shift = index;
      likeness = here;
    }
  }
  return [shift, 1 - (2 * likeness) / size];
}

/** The best matches, best first. */
export async function findMatches(sound: Sound, search: MatchSearch, control: JobControl): Promise<Match[]> {
  const { channels } = sound;
  const { range, minFrames } = search;
  const window = mismatchFrames(sound.sampleRate);
  const fourier = new Fourier(Math.min(6 * window, range.end - range.start + window + 1));
  const room = range.end - range.start - minFrames;
  const pairs = Math.ceil(channels / 2);
  const wanted = Math.max(ENDS.least, ENDS.most * Math.min(1, ENDS.mostUpToFrames / (room * Math.sqrt(pairs))) ** 1.4);
  const endCount = Math.ceil(
    Math.min(wanted, 1 + (4 * room) / window, MAX_SPECTRA_BYTES / (16 * fourier.size * pairs)),
  );

  const templates: { end: number; energy: number; spectra: Float64Array[] }[] = [];
  for (let index = 0; index < endCount; index++) {
    const end = range.end - Math.floor((room * index) / endCount);
    const samples = await readFrames(sound, end - window, end);
    const [energy] = runningEnergies(samples, channels, window);
    if (energy < search.leastPower * samples.length) continue;
    templates.push({ end, energy, spectra: spectraOf(fourier, samples, channels) });
  }

  let matches: Match[] = [];
  const best = (): Match[] => matches.sort((a, b) => search.cost(a) - search.cost(b)).slice(0, MAX_MATCHES);
  const blockStarts = fourier.size - window + 1;
  for (let first = range.start; first <= range.start + room; first += blockStarts) {
    throwIfCancelled(control);
    const samples = await readFrames(sound, first - window, first - window + fourier.size);
    const spectra = spectraOf(fourier, samples, channels);
    const energies = runningEnergies(samples, channels, window);
    for (const { end, energy, spectra: template } of templates) {
      const shifts = Math.min(blockStarts, end - minFrames - first + 1);
      if (shifts <= 0) continue;
      correlate(fourier, spectra, template);
      const [shift, ratio] = bestShift(fourier, energies, energy, shifts);
      if (Number.isFinite(ratio)) matches.push({ start: first + shift, end, mismatch: decibels(ratio) });
    }
    if (matches.length > 2 * MAX_MATCHES) matches = best();
    // Later starts have fewer ends after them.
    control.onProgress?.(1 - Math.max(0, 1 - (first + blockStarts - range.start) / (room + 1)) ** 2);
  }
  return best();
}
