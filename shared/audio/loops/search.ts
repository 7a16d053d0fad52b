import { EarmarkError } from '../../errors.ts';
import { throwIfCancelled, type JobControl } from '../../job-control.ts';
import { parsePosition } from '../../model/position.ts';
import {
  DEFAULT_LOOP_SEARCH,
  MAX_CLICK_DB,
  MAX_LOOP_CANDIDATES,
  MAX_MISMATCH_DB,
  type LoopCandidate,
  type LoopSearchOptions,
  type LoopSearchResult,
} from '../../model/seam.ts';
import type { FrameRange } from '../../model/time-map.ts';
import { findMatches, runningEnergies, type Match, type MatchSearch } from './matches.ts';
import {
  CLICK_FRAMES,
  clickOfJoin,
  decibels,
  measureSeam,
  mismatchFrames,
  modelChannels,
  type ChannelModel,
} from './seam.ts';
import { outlineMusic } from './outline.ts';
import { findRepeats } from './repeats.ts';
import { inMemory, readFrames, type Sound } from './sound.ts';
import { findSustain } from './sustain.ts';

/** The click's measure needs this many frames of a loop. */
const MIN_LOOP_FRAMES = 2 * CLICK_FRAMES;
const MAX_SAMPLES_IN_MEMORY = 1 << 21;
/** How many matches are refined at first and while none is clean, how far each may slide, and at how many places its click is tried. */
const REFINED = { matches: 32, mostMatches: 320, seconds: 0.04, places: 48, modelSamples: 1 << 15 };
const STEP_FRAMES = 3;
/** How many more loops than were asked for may be judged in full. */
const SPARE_JUDGED = 10;
/** Seams that are better than this are equally good. */
const GOOD_ENOUGH = { click: -1, mismatch: -30 };
/** In decibels of mismatch: what twice the length is worth, a decibel of click, and being near or past a limit. */
const WORTH = { doubling: 3, click: 2, limit: 10, crossfadeRoom: 3 };
const CROSSFADE_ROOM_SECONDS = 0.1;
/** Two loops differ if an end of one is this far from the other's: a time, or a part of the length if that is more. */
const DISTINCT = { seconds: 0.05, part: 0.1 };
/** In a sound that dies away, a worse match than this is noise, such as a cymbal's. */
const MAX_DYING_MISMATCH_DB = -7;
/** The shortest audio that may be music, and at how many places of a repeat its seam is tried. */
const MUSIC = { minSeconds: 3, seams: 12 };

type Rated = Match & { click?: number };

const isSurelyClean = ({ mismatch, click = GOOD_ENOUGH.click }: Rated): boolean =>
  mismatch <= MAX_MISMATCH_DB - 0.5 && click <= MAX_CLICK_DB - 1;

function costOf(rated: Rated, sampleRate: number): number {
  const { start, end, mismatch, click = GOOD_ENOUGH.click } = rated;
  return (
    Math.max(mismatch, GOOD_ENOUGH.mismatch) +
    WORTH.click * Math.max(click, GOOD_ENOUGH.click) -
    WORTH.doubling * Math.log2(end - start) +
    (isSurelyClean(rated) ? 0 : WORTH.limit) +
    (start < CROSSFADE_ROOM_SECONDS * sampleRate ? WORTH.crossfadeRoom : 0)
  );
}

const distance = (a: FrameRange, b: FrameRange): number =>
  Math.max(Math.abs(a.start - b.start), Math.abs(a.end - b.end));

function areDistinct(a: FrameRange, b: FrameRange, sampleRate: number): boolean {
  const length = Math.min(a.end - a.start, b.end - b.start);
  return distance(a, b) >= Math.max(Math.min(DISTINCT.seconds * sampleRate, length), DISTINCT.part * length);
}

/** The first `count` that are apart from all taken before them. */
function thinned<T>(items: readonly T[], count: number, areApart: (a: T, b: T) => boolean): T[] {
  const taken: T[] = [];
  for (const item of items) if (taken.length < count && taken.every((other) => areApart(item, other))) taken.push(item);
  return taken;
}

function differenceOf(a: Float64Array, b: Float64Array): Float64Array {
  const difference = new Float64Array(a.length);
  for (let index = 0; index < a.length; index++) difference[index] = a[index] - b[index];
  return difference;
}

/** Slides a loop, at its length, to the best seam nearby. */
async function refine(
  sound: Sound,
  match: Match,
  search: Pick<MatchSearch, 'range' | 'cost'>,
  models: ChannelModel[],
): Promise<Rated> {
  const { channels, sampleRate } = sound;
  const window = mismatchFrames(sampleRate);
  const lead = Math.max(window, CLICK_FRAMES);
  const reach = Math.min(2 * window, Math.round(REFINED.seconds * sampleRate));
  const least = Math.max(-reach, search.range.start - match.start);
  const most = Math.min(reach, search.range.end - match.end);
  const around = (frame: number): Promise<Float64Array> =>
    readFrames(sound, frame + least - lead, frame + most + CLICK_FRAMES);
  const [atStart, atEnd] = [await around(match.start), await around(match.end)];
  const difference = differenceOf(atStart, atEnd);
  const [ratios, startEnergies, endEnergies] = [difference, atStart, atEnd].map((samples) =>
    runningEnergies(samples.subarray((lead - window) * channels, -CLICK_FRAMES * channels), channels, window),
  );
  let leastRatio = Infinity;
  for (let place = 0; place < ratios.length; place++) {
    ratios[place] /= startEnergies[place] + endEnergies[place];
    if (ratios[place] < leastRatio) leastRatio = ratios[place];
  }
  const mostRatio = Math.max(2 * leastRatio, 10 ** (GOOD_ENOUGH.mismatch / 10));
  // A click comes mostly from the difference in the last few frames, which is cheap to know everywhere.
  const steps = runningEnergies(difference.subarray((lead - STEP_FRAMES) * channels), channels, STEP_FRAMES);
  const stride = Math.ceil(ratios.length / REFINED.places);

  let best: Rated | undefined;
  for (let first = 0; first < ratios.length; first += stride) {
    let place = -1;
    for (let next = first; next < Math.min(first + stride, ratios.length); next++) {
      if (ratios[next] <= mostRatio && (place < 0 || steps[next] < steps[place])) place = next;
    }
    if (place < 0) continue;
    const [seam, span] = [(lead + place) * channels, CLICK_FRAMES * channels];
    const click = clickOfJoin(models, atEnd.subarray(seam - span, seam), atStart.subarray(seam, seam + span));
    const shift = least + place;
    const rated = { start: match.start + shift, end: match.end + shift, click, mismatch: decibels(ratios[place]) };
    // Among equals the least click wins, which leaves a margin for the loop's own predictor.
    if (!best || search.cost(rated) + click / 4 < search.cost(best) + best.click! / 4) best = rated;
  }
  return best ?? match;
}

async function judge(sound: Sound, { start, end, mismatch }: Match): Promise<LoopCandidate> {
  const quality = await measureSeam(sound, { start, end });
  return { start, end, ...quality, mismatch: quality.mismatch ?? mismatch };
}

async function searchRange(
  sound: Sound,
  search: MatchSearch,
  count: number,
  control: JobControl,
): Promise<LoopCandidate[]> {
  const { sampleRate } = sound;
  const distinct = (a: FrameRange, b: FrameRange): boolean => areDistinct(a, b, sampleRate);
  const slidesElsewhere = (a: Match, b: Match): boolean =>
    a.end - a.start !== b.end - b.start || distance(a, b) > REFINED.seconds * sampleRate;
  const matches = await findMatches(sound, search, control);
  const shortlist = new Set([
    ...thinned(matches, REFINED.matches, slidesElsewhere),
    ...thinned(matches, 2 * count + SPARE_JUDGED, distinct),
  ]);
  const models = await modelChannels(sound, search.range, CLICK_FRAMES, REFINED.modelSamples);
  const refined: Rated[] = [];
  const reserves = thinned(matches, REFINED.mostMatches, slidesElsewhere).filter((match) => !shortlist.has(match));
  for (const match of [...shortlist, ...reserves]) {
    throwIfCancelled(control);
    if (!shortlist.has(match) && (match.mismatch > MAX_MISMATCH_DB + 2 || refined.some(isSurelyClean))) continue;
    refined.push(await refine(sound, match, search, models));
  }

  const judged: LoopCandidate[] = [];
  const settled: LoopCandidate[] = [];
  for (const { start, end, mismatch } of refined.sort((a, b) => search.cost(a) - search.cost(b))) {
    if (settled.length === count || judged.length === count + SPARE_JUDGED) break;
    if (!settled.every((other) => distinct({ start, end }, other))) continue;
    throwIfCancelled(control);
    const candidate = await judge(sound, { start, end, mismatch });
    judged.push(candidate);
    // Only a click can be better in a neighbour.
    if (candidate.click <= MAX_CLICK_DB - 1) settled.push(candidate);
  }
  return judged;
}

/** Loops of music, longest first. There are none in a held note, or where nothing repeats and there is no beat. */
async function searchMusic(
  sound: Sound,
  search: Pick<MatchSearch, 'minFrames' | 'cost'>,
  count: number,
  step: (from: number, to: number) => JobControl,
): Promise<LoopCandidate[]> {
  const { frames, sampleRate } = sound;
  const outline = frames < MUSIC.minSeconds * sampleRate ? null : await outlineMusic(sound, step(0, 0.05));
  if (!outline) return [];
  const repeats = await findRepeats(sound, outline, { ...search, count }, step(0.05, 0.1));
  const range = { start: mismatchFrames(sampleRate), end: frames };
  const models = await modelChannels(sound, range, CLICK_FRAMES, REFINED.modelSamples);
  const candidates: LoopCandidate[] = [];
  for (const { lag, start: from, end: to } of repeats) {
    const last = Math.min(to, frames - lag);
    const seams: Rated[] = [];
    for (let place = 0; place < MUSIC.seams && last > range.start; place++) {
      const start = Math.max(range.start, Math.floor(from + ((last - from) * (place + 0.5)) / MUSIC.seams));
      seams.push(await refine(sound, { start, end: start + lag, mismatch: 0 }, { ...search, range }, models));
    }
    const [seam] = seams.sort((a, b) => search.cost(a) - search.cost(b));
    if (seam) candidates.push(await judge(sound, seam));
  }
  return candidates;
}

/** Refuses options that are wrong whatever audio they are used on. */
export function checkLoopSearch({ minLength, count }: LoopSearchOptions): void {
  if (minLength !== undefined) parsePosition(minLength, 1);
  if (count !== undefined && !(Number.isInteger(count) && count >= 1 && count <= MAX_LOOP_CANDIDATES)) {
    throw new EarmarkError('usage', `${count} is no count of loops; give 1 to ${MAX_LOOP_CANDIDATES}`);
  }
}

const none = (code: NonNullable<LoopSearchResult['reason']>['code'], message: string): LoopSearchResult => ({
  candidates: [],
  reason: { code, message },
});

/** Finds distinct forward loops: the repeats of music, or else loops in the sustained part of a sound. Its memory is the same at any length. */
export async function searchLoops(
  input: Sound,
  options: LoopSearchOptions = {},
  control: JobControl = {},
): Promise<LoopSearchResult> {
  checkLoopSearch(options);
  const { channels, frames, sampleRate } = input;
  if (!(sampleRate > 0)) throw new EarmarkError('usage', 'its sample rate is 0; state the right one first');
  const { minLength = DEFAULT_LOOP_SEARCH.minLength, count = DEFAULT_LOOP_SEARCH.count } = options;
  const minFrames = Math.max(MIN_LOOP_FRAMES, parsePosition(minLength, sampleRate));
  const window = mismatchFrames(sampleRate);
  const seconds = (length: number): string => `${Number((length / sampleRate).toPrecision(3))} s`;
  const step = (from: number, to: number): JobControl => ({
    signal: control.signal,
    onProgress: (part) => control.onProgress?.(from + part * (to - from)),
  });
  if (frames < minFrames + window) {
    const needed = `a loop of ${seconds(minFrames)} needs ${seconds(minFrames + window)}`;
    return none('too-short', `it is too short: it lasts ${seconds(frames)}, and ${needed}`);
  }

  const sound = frames * channels > MAX_SAMPLES_IN_MEMORY ? input : await inMemory(input);
  const cost = (rated: Rated): number => costOf(rated, sampleRate);
  const repeats = await searchMusic(sound, { minFrames, cost }, count, step);
  if (repeats.length > 0) {
    control.onProgress?.(1);
    return { candidates: repeats, reason: null };
  }
  const sustain = await findSustain(sound, step(0.1, 0.15));
  if (!sustain) return none('silent', 'it is silent');
  const { kind, leastPower, allSounds } = sustain;
  const ranges = [...(kind === 'hit' ? [] : sustain.ranges), ...(allSounds ? [allSounds] : [])]
    .map((range) => ({ start: Math.max(window, range.start), end: range.end, isOneSound: range !== allSounds }))
    .filter(({ start, end }) => end - start >= minFrames);

  const found: LoopCandidate[] = [];
  for (const [index, range] of ranges.entries()) {
    // Most searches end in the first range, so each later one has a fifth of the progress that is left.
    const progress = step(1 - 0.85 * 0.2 ** index, 1 - 0.85 * 0.2 ** (index + 1));
    const judged = await searchRange(sound, { range, minFrames, leastPower, cost }, count, progress);
    // A loop that only a crossfade can mend is worth offering where the sound is surely sustained.
    const isMendable = ({ mismatch }: LoopCandidate): boolean =>
      index === 0 && range.isOneSound && (kind === 'held' || mismatch <= MAX_DYING_MISMATCH_DB);
    found.push(...judged.filter((candidate) => candidate.clean || isMendable(candidate)));
    if (found.some(({ clean }) => clean)) break;
  }
  control.onProgress?.(1);

  found.sort((a, b) => Number(b.clean) - Number(a.clean) || cost(a) - cost(b));
  const candidates = thinned(found, count, (a, b) => areDistinct(a, b, sampleRate));
  if (candidates.length > 0) return { candidates, reason: null };
  if (kind !== 'held') return none('not-sustained', 'it has no sustained part: it dies away like a drum hit');
  const { start, end } = sustain.ranges.at(-1)!;
  const loop = `a loop of ${seconds(minFrames)}`;
  return none('too-short', `its sustained part is too short for ${loop}: it sounds for ${seconds(end - start)}`);
}
