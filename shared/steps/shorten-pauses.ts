import type { Edited } from '../audio/edits/clips.ts';
import { removeAll } from '../audio/edits/timing.ts';
import { firstIndexWhere } from '../model/binary-search.ts';
import { counted } from '../model/describe.ts';
import { movePoint, pieceMap, type FrameRange, type Piece } from '../model/time-map.ts';
import { defineStep, type StepContext } from './kind.ts';
import { length, number } from './params.ts';

const CROSSFADE_SECONDS = 0.02;
/** With less, the dips within a word or a low note would count as pauses. */
const MIN_PAUSE_SECONDS = 0.05;

/** Removes the cuts, but a marker within one moves to its place instead of being lost. */
function cutOut({ list, sampleRate, metadata, timeMap }: StepContext, cuts: FrameRange[], left: number): Edited {
  const edited = removeAll(list, cuts, Math.min(left, Math.round(CROSSFADE_SECONDS * sampleRate)));
  const { oldFrames, pieces, frames } = edited.timeMap;
  const positions = new Set(metadata.markers.flatMap(({ position }) => movePoint(timeMap, position) ?? []));
  const kept = [...positions].flatMap((from): Piece | [] => {
    const cut = cuts.at(firstIndexWhere(cuts, ({ end }) => end > from));
    return cut && cut.start <= from
      ? { from, to: movePoint(edited.timeMap, cut.start) ?? 0, oldFrames: 1, frames: 0, reversed: false }
      : [];
  });
  return { list: edited.list, timeMap: pieceMap(oldFrames, [...pieces, ...kept], frames) };
}

export const shortenPausesStep = defineStep({
  label: 'Shorten pauses',
  help: 'take the middle out of each longer pause',
  group: 'Edit',
  params: {
    value: length({ label: 'Longest pause', default: '0.5s' }),
    threshold: number({ label: 'Threshold', unit: 'dBFS', min: -140, max: 0, otherwise: 'from the noise' }),
  },
  channels: 'no',
  measures: true,
  reshapes: true,
  async apply(context, { value, threshold }) {
    const { span, sampleRate, loops, analyse, say } = context;
    const thresholdDb = threshold ?? (await analyse({ silenceThreshold: {} })).silenceThreshold;
    const gapFrames = Math.max(value + 1, Math.round(MIN_PAUSE_SECONDS * sampleRate));
    const { sounds } = await analyse({ sounds: { thresholdDb, gapFrames } });
    if (sounds.length === 0)
      return (say(`none of its audio passes ${thresholdDb} dBFS, so no pause is shortened`), null);

    const starts = [span.start, ...sounds.map((sound) => span.start + sound.position + sound.length)];
    const ends = [...sounds.map(({ position }) => span.start + position), span.end];
    const seams = loops.flatMap(({ start, end }) => [start, end]);
    const cuts = starts
      .map((start, index) => ({ start, end: ends[index] }))
      .filter(({ start, end }) => end - start >= gapFrames)
      .map(({ start, end }) => ({ start: start + Math.ceil(value / 2), end: end - Math.floor(value / 2) }))
      .filter(({ start, end }) => !seams.some((seam) => seam > start && seam < end));
    if (cuts.length === 0) return (say(`no pause under ${thresholdDb} dBFS needs shortening`), null);
    const seconds = cuts.reduce((sum, { start, end }) => sum + end - start, 0) / sampleRate;
    const verb = cuts.length === 1 ? 'is' : 'are';
    say(
      `${counted(cuts.length, 'pause')} under ${thresholdDb} dBFS ${verb} shortened, by ${seconds.toFixed(2)} s in all`,
    );
    return cutOut(context, cuts, value);
  },
});
