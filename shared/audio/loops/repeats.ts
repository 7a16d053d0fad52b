// Finds where music repeats. Its outline suggests the lags, and the samples say which are true, to the frame.
import { Fourier } from '../../dsp/fourier.ts';
import { throwIfCancelled, type JobControl } from '../../job-control.ts';
import { bestShift, correlate, runningEnergies, spectraOf } from './matches.ts';
import { findLikenesses, type Likeness, type Outline } from './outline.ts';
import { decibels, mismatchRatio } from './seam.ts';
import { readFrames, type Sound } from './sound.ts';

const MIN_SECONDS = { lag: 1, run: 0.75, phrase: 8 };
/** How many lags are tried on the samples: those that match for longest, and the longest ones. */
const TRIED = { strongest: 12, longest: 24 };
const COMPARED = { seconds: 0.6, maxSamples: 1 << 17, places: 7 };
/** A true repeat has no more mismatch than `max`, and is `exact` or within `margin` of the best one. */
const MISMATCH_DB = { max: -10, exact: -50, margin: 6 };
/** How far a played repeat may lie from whole beats, and how far it may then move to meet the waveform. */
const PLAYED_SECONDS = { offBeat: 0.04, slack: 0.003 };

interface Repeat extends Likeness {
  mismatch: number;
}

const runOf = ({ start, end }: Likeness): number => end - start;
const closeness = (likeness: Likeness): number => likeness.score / runOf(likeness);
const longestFirst = (a: Likeness, b: Likeness): number => b.lag - a.lag;
const strongestFirst = (a: Likeness, b: Likeness): number => b.score - a.score;

class Aligner {
  readonly #sound: Sound;
  readonly #frames: number;
  readonly #fourier: Fourier;

  constructor(sound: Sound, maxReach: number) {
    const wanted = Math.ceil(Math.min(COMPARED.seconds * sound.sampleRate, COMPARED.maxSamples / sound.channels));
    this.#sound = sound;
    this.#fourier = new Fourier(wanted + 2 * maxReach);
    this.#frames = wanted;
  }

  /** Moves a lag by up to `reach`, to where the waveforms agree best, and measures how well they then do. */
  async align(likeness: Likeness, reach: number): Promise<Repeat> {
    const sound = this.#sound;
    const { channels } = sound;
    const frames = Math.min(this.#frames, runOf(likeness));
    const places = Array.from({ length: COMPARED.places }, (_, place) =>
      Math.floor(likeness.start + ((runOf(likeness) - frames) * (place + 0.5)) / COMPARED.places),
    );
    const excerpts: Float64Array[] = [];
    for (const place of places) excerpts.push(await readFrames(sound, place, place + frames));

    // A held note matches at each of its periods, so several places have a say.
    const lags = new Set<number>();
    for (const index of [1, 3, 5]) {
      const first = places[index] + likeness.lag - reach;
      const later = await readFrames(sound, first, first + frames + 2 * reach);
      const fourier = this.#fourier;
      correlate(fourier, spectraOf(fourier, later, channels), spectraOf(fourier, excerpts[index], channels));
      const [energy] = runningEnergies(excerpts[index], channels, frames);
      const [shift, ratio] = bestShift(fourier, runningEnergies(later, channels, frames), energy, 2 * reach + 1);
      if (Number.isFinite(ratio)) lags.add(likeness.lag - reach + shift);
    }
    let best = { ...likeness, mismatch: 0 };
    for (const lag of lags) {
      const ratios: number[] = [];
      for (const [index, place] of places.entries()) {
        ratios.push(mismatchRatio(excerpts[index], await readFrames(sound, place + lag, place + lag + frames)));
      }
      // The run's ends may lie in an intro or a fade, so the two worst places do not count.
      const mismatch = decibels(ratios.sort((a, b) => b - a)[2]);
      if (mismatch < best.mismatch) best = { ...likeness, lag, mismatch };
    }
    return best;
  }
}

/** A bar may come again by chance. Before such repeats go those of a whole phrase, or of the piece's own period. */
function ranked<T extends Likeness>(repeats: readonly T[], period: number, tolerance: number, phrase: number): T[] {
  const isSure = (repeat: T): boolean =>
    runOf(repeat) >= phrase || Math.abs(repeat.lag - period * Math.round(repeat.lag / period)) <= tolerance;
  return repeats.toSorted((a, b) => Number(isSure(b)) - Number(isSure(a)) || longestFirst(a, b));
}

/** For music in which nothing comes again: four beats at a time, the most first, and then two and one. */
function wholeBars(frames: number, beatFrames: number | null, sampleRate: number): Likeness[] {
  if (beatFrames === null) return [];
  const room = Math.floor((frames - MIN_SECONDS.run * sampleRate) / beatFrames);
  const bars = Math.floor(room / 4);
  return [...Array.from({ length: bars }, (_, bar) => 4 * (bars - bar)), 2, 1]
    .filter((beats) => beats <= room)
    .map((beats) => Math.round(beats * beatFrames))
    .map((lag) => ({ lag, start: 0, end: frames - lag, score: 0 }));
}

/** Up to `count` repeats, best first. Where none is true, they are whole beats that sound alike. */
export async function findRepeats(
  sound: Sound,
  outline: Outline,
  { minFrames, count }: { minFrames: number; count: number },
  control: JobControl,
): Promise<Likeness[]> {
  const { sampleRate } = sound;
  const { momentFrames, beatFrames } = outline;
  const phrase = MIN_SECONDS.phrase * sampleRate;
  const likenesses = findLikenesses(outline)
    .filter((each) => each.lag >= MIN_SECONDS.lag * sampleRate && runOf(each) >= MIN_SECONDS.run * sampleRate)
    .sort(strongestFirst);
  const reach = 2 * momentFrames;
  const aligner = new Aligner(sound, reach);
  const tried = new Map<Likeness, Repeat>();
  const tryAll = async (some: readonly Likeness[]): Promise<Repeat[]> => {
    for (const likeness of some) {
      throwIfCancelled(control);
      if (!tried.has(likeness)) tried.set(likeness, await aligner.align(likeness, reach));
      control.onProgress?.(Math.min(1, tried.size / (TRIED.strongest + TRIED.longest)));
    }
    const least = Math.min(...[...tried.values()].map(({ mismatch }) => mismatch));
    const limit = Math.min(MISMATCH_DB.max, Math.max(MISMATCH_DB.exact, least + MISMATCH_DB.margin));
    return [...tried.values()].filter(({ mismatch }) => mismatch <= limit).sort(strongestFirst);
  };

  const [strongest = likenesses[0]] = await tryAll(likenesses.slice(0, TRIED.strongest));
  const promising = likenesses.filter(
    (each) => each.lag + reach >= minFrames && closeness(each) >= 0.6 * closeness(strongest),
  );
  const repeats = await tryAll(ranked(promising, strongest?.lag, momentFrames, phrase).slice(0, TRIED.longest));
  const long = repeats.filter(({ lag }) => lag >= minFrames);
  if (long.length > 0) return ranked(long, repeats[0].lag, momentFrames, phrase).slice(0, count);

  const slack = Math.ceil(PLAYED_SECONDS.slack * sampleRate);
  const fitting = likenesses.flatMap((likeness) => {
    const lag = beatFrames === null ? likeness.lag : Math.round(beatFrames * Math.round(likeness.lag / beatFrames));
    const isOnBeat = Math.abs(lag - likeness.lag) <= Math.max(PLAYED_SECONDS.offBeat * sampleRate, momentFrames);
    // Without a beat, only a long likeness shows that it is music.
    const isMusic = beatFrames !== null || runOf(likeness) >= phrase;
    return isOnBeat && isMusic && lag - slack >= minFrames ? { ...likeness, lag } : [];
  });
  const [best] = fitting;
  const alike = best
    ? ranked(
        fitting.filter(({ score }) => score >= 0.6 * closeness(best) * Math.min(phrase / 2, runOf(best))),
        best.lag,
        slack,
        phrase,
      )
    : wholeBars(sound.frames, beatFrames, sampleRate).filter(({ lag }) => lag - slack >= minFrames);
  const played: Likeness[] = [];
  for (const likeness of alike.slice(0, count)) {
    played.push(await aligner.align(likeness, slack));
  }
  return played;
}
