// Finds mains hum: lines at the multiples of one frequency, which stand out from their neighbours and never pause.
import { Fourier } from '../../../dsp/fourier.ts';
import type { Hum } from '../../../model/measurements.ts';
import type { FrameRange } from '../../../model/time-map.ts';
import { trustOf, type LowSpectra, type Track } from './harmonics.ts';

const MAINS_FREQUENCIES = [50, 60];
/** How far the mains, or the speed of a recorder, may be off. */
const TOLERANCE = 0.01;
/** Those that are searched. */
export const LOW_HARMONICS = 12;
/** A line is compared with the spectrum this far on each side. */
const NEIGHBOURHOOD_HERTZ = 4;
const MIN_PROMINENCE = 25;
/** The RMS of the faintest hum that counts: -80 dBFS, and -46 dBFS for a lone low tone, which is hard to hear. */
const MIN_HUM = 1e-4;
const MIN_LONE_HUM = 0.005;
/** Hum that is cut, that stops or that wavers makes clear lines only in short pieces. */
const PIECE_SECONDS = 2;
const MIN_LINES_IN_A_PIECE = 3;
const MIN_HIGH_LINES = 5;
const MIN_SECONDS = 0.75;

/** The frequency whose harmonics stand out the most in some of the spectra. */
export interface Comb extends FrameRange {
  hertz: number;
  score: number;
  lines: { multiple: number; power: number }[];
}

/** The power of each frequency near a harmonic, in a circle round it. */
interface Band {
  powers: Float64Array;
  usual: number;
  trust: Float64Array;
}

const transforms = new Map<number, Fourier>();

function fourierFor(count: number): Fourier {
  const size = 2 ** Math.ceil(Math.log2(3 * count));
  if (!transforms.has(size)) transforms.set(size, new Fourier(size));
  return transforms.get(size) as Fourier;
}

function bandOf({ real, imaginary }: Track, spectra: LowSpectra, { start, end }: FrameRange): Band {
  const { data, places, size, transform } = fourierFor(end - start);
  const usable = spectra.usable.subarray(start, end);
  const bandPowers = new Float64Array(end - start);
  for (let index = start; index < end; index++) bandPowers[index - start] = real[index] ** 2 + imaginary[index] ** 2;
  const trust = trustOf(bandPowers, usable, 3);
  let total = Number.MIN_VALUE;
  data.fill(0);
  for (let index = 0; index < trust.length; index++) {
    data[2 * index] = real[start + index] * trust[index];
    data[2 * index + 1] = imaginary[start + index] * trust[index];
    total += trust[index];
  }
  transform();
  const powers = new Float64Array(size);
  for (let bin = 0; bin < size; bin++)
    powers[bin] = (data[2 * places[bin]] / total) ** 2 + (data[2 * places[bin] + 1] / total) ** 2;
  // Neighbouring bins say much the same, and sorting is what takes the time.
  const near = new Float64Array(Math.min(size / 4, Math.ceil((NEIGHBOURHOOD_HERTZ * spectra.hopSeconds * size) / 2)));
  for (let index = 0; index < near.length; index++) near[index] = powers[(4 * index - 2 * near.length) & (size - 1)];
  return { powers, usual: near.sort()[near.length >> 1] + 1e-20, trust };
}

/** The power that a whole band hardly ever falls below. */
function leastPower({ trust }: Band): number {
  const sorted = trust.filter(Boolean).sort();
  return 1 / sorted[Math.floor(0.95 * sorted.length)];
}

function combOf(tracks: readonly Track[], spectra: LowSpectra, nominal: number, range: FrameRange): Comb {
  const bands = tracks.map((track) => bandOf(track, spectra, range));
  const { size } = fourierFor(range.end - range.start);
  const binsPerHertz = size * spectra.hopSeconds;
  const powerAt = (index: number, offset: number): number =>
    bands[index].powers[Math.round((index + 1) * offset * binsPerHertz) & (size - 1)];
  const scales = bands.map(({ usual }) => 1 / (8 * usual));
  let best = { offset: 0, product: 1 };
  for (let offset = -TOLERANCE * nominal; offset <= TOLERANCE * nominal; offset += 1 / (6 * binsPerHertz)) {
    let product = 1;
    for (let index = 0; index < bands.length; index++) product *= 1 + powerAt(index, offset) * scales[index];
    if (product > best.product) best = { offset, product };
  }
  const lines = bands.flatMap((band, index) => {
    const power = powerAt(index, best.offset);
    // A line that explains little of its band, even when that is quietest, belongs to a rhythm.
    return power > MIN_PROMINENCE * band.usual && power > leastPower(band) / 3 ? { multiple: index + 1, power } : [];
  });
  return { ...range, hertz: nominal + best.offset, score: best.product, lines };
}

/** The comb of all the spectra, and then that of each piece of them. */
export function findCombs(spectra: LowSpectra, nominal: number): Comb[] {
  const { count, maxHertz, hopSeconds } = spectra;
  const length = Math.min(LOW_HARMONICS, Math.floor(maxHertz / nominal));
  const tracks = Array.from({ length }, (_, index) => spectra.track((index + 1) * nominal));
  const pieces = Math.floor((count * hopSeconds) / PIECE_SECONDS);
  const edge = (piece: number): number => Math.round((count * piece) / pieces);
  const ranges = Array.from({ length: pieces > 1 ? pieces : 0 }, (_, piece) => ({
    start: edge(piece),
    end: edge(piece + 1),
  }));
  return [{ start: 0, end: count }, ...ranges].map((range) => combOf(tracks, spectra, nominal, range));
}

/** A held note can lie on some harmonics of the mains, but then on a few high ones, or on multiples of a higher one. */
function isLikeMains({ lines }: Comb, rms: number, isPiece: boolean): boolean {
  if (isPiece && lines.length < MIN_LINES_IN_A_PIECE) return false;
  if (lines.length === 1) return lines[0].multiple <= 2 && rms > MIN_LONE_HUM;
  const lowPower = lines.reduce((sum, { multiple, power }) => sum + (multiple <= 3 ? power / 2 : 0), 0);
  if (lines.length < MIN_HIGH_LINES && lowPower < rms ** 2 / 50) return false;
  const factors = isPiece ? [2, 3, 5] : [3, 4, 5];
  return !factors.some((factor) => lines.every(({ multiple }) => multiple % factor === 0));
}

/** The strongest hum in any channel: near `given` if there is one, and otherwise near 50 or 60 Hz. */
export function findMains(channels: readonly LowSpectra[], given?: number): Hum | null {
  let strongest: { hertz: number; rms: number } | null = null;
  for (const spectra of channels) {
    if (spectra.usable.reduce((sum, one) => sum + one, 0) * spectra.hopSeconds < MIN_SECONDS) continue;
    for (const nominal of given ? [given] : MAINS_FREQUENCIES) {
      for (const [index, comb] of findCombs(spectra, nominal).entries()) {
        const rms = Math.sqrt(comb.lines.reduce((sum, { power }) => sum + power / 2, 0));
        if (rms <= (strongest?.rms ?? MIN_HUM) || !(given || isLikeMains(comb, rms, index > 0))) continue;
        strongest = { hertz: comb.hertz, rms };
        if (index === 0) break;
      }
    }
  }
  return strongest && { frequency: strongest.hertz, level: 20 * Math.log10(strongest.rms) };
}
