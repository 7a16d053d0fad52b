// Turns the positions and channels that users give into frames and numbers, or says why they name nothing.
import { demand } from '../../errors.ts';
import { counted, quoted } from '../../model/describe.ts';
import type { Metadata } from '../../model/metadata.ts';
import { isRange, LOOP_POSITION, printRange, RANGE_OR_LOOP, type PositionRange } from '../../model/option-values.ts';
import { parsePosition } from '../../model/position.ts';
import type { StepRange } from '../../model/step.ts';
import type { FrameRange } from '../../model/time-map.ts';

/** The audio that positions count in. */
export interface Timeline {
  frames: number;
  sampleRate: number;
  channels: number;
  metadata: Metadata;
}

/** A range that must lie within the audio. `action` says what it is for, as in "delete". */
export function rangeWithin({ frames, sampleRate }: Timeline, range: PositionRange, action: string): FrameRange {
  demand(isRange(range), `give the part to ${action} as a range: { start, end }`);
  const [start, end] = [range.start ?? 0, range.end ?? frames].map((position) => parsePosition(position, sampleRate));
  const refusal = `cannot ${action} ${printRange(range)}`;
  demand(start < frames && end <= frames, `${refusal}: it reaches outside the audio's ${counted(frames, 'frame')}`);
  demand(start < end, `${refusal}: its end is not after its start`);
  return { start, end };
}

/** What a trim keeps. Its end may lie past the audio's, so that one trim suits files of different lengths. */
export function trimmedRange({ frames, sampleRate, metadata }: Timeline, trim: PositionRange | undefined): FrameRange {
  const frameOf = (side: keyof FrameRange, otherwise: number): number => {
    if (trim?.[side] !== LOOP_POSITION) return parsePosition(trim?.[side] ?? otherwise, sampleRate);
    demand(metadata.loops.length > 0, 'it has no loop to trim to');
    return metadata.loops[0][side];
  };
  const [start, end] = [frameOf('start', 0), Math.min(frames, frameOf('end', frames))];
  demand(
    !trim || start < end || start + frames === 0,
    `the trim ${printRange(trim ?? {})} leaves none of its ${frames} frames`,
  );
  return { start, end };
}

/** A range as an object, or else the name of a region. */
export function readRange(given: unknown): StepRange {
  if (typeof given === 'string') {
    demand(given !== '', 'give START..END, loop, or the name of a region');
    // A name may hold dots too, but it is no range unless it starts as one.
    if (!/^(loop$|([\d.:]*\d\w*|loop)?\.\.)/i.test(given)) return given;
  }
  const range = typeof given === 'string' ? RANGE_OR_LOOP.parse!(given, undefined) : (given as PositionRange);
  RANGE_OR_LOOP.check?.(range, 'it');
  return range;
}

/** The frames of what `readRange` gave: one range, or every region of that name. With no `action`, it is a trim. */
export function namedRanges(timeline: Timeline, range: StepRange, action: string | null): FrameRange[] {
  const { frames, metadata } = timeline;
  if (typeof range !== 'string') {
    if (action === null) return [trimmedRange(timeline, range)];
    const [start, end] = (['start', 'end'] as const).map((side) => {
      demand(range[side] !== LOOP_POSITION || metadata.loops.length > 0, `cannot ${action} its loop: it has none`);
      return range[side] === LOOP_POSITION ? metadata.loops[0][side] : range[side];
    });
    return [rangeWithin(timeline, { start, end }, action)];
  }
  const regions = metadata.markers.filter(({ position, length }) => length > 0 && position < frames);
  const found = namedBy(
    regions.map(({ name }) => name),
    range,
  ).map((index) => regions[index]);
  demand(found.length > 0, `it has no region named ${quoted(range)}; a range is written START..END`);
  return found.map(({ position, length }) => ({ start: position, end: Math.min(frames, position + length) }));
}

/** The indexes of the names that are `wanted`, or else of those that are so but for letter case and spaces. */
function namedBy(names: readonly string[], wanted: string): number[] {
  const folded = (name: string): string => name.trim().normalize('NFC').toLowerCase();
  const matching = (same: (name: string) => boolean): number[] =>
    names.flatMap((name, index) => (wanted !== '' && same(name) ? index : []));
  const exact = matching((name) => name === wanted);
  return exact.length > 0 ? exact : matching((name) => folded(name) === folded(wanted));
}

/** The name of each channel that has one. */
export const trackNames = (metadata: Metadata): readonly string[] => metadata.production?.tracks ?? [];

/** The index, from 0, of a channel that is given by its number from 1 or by its track's name. */
export function channelIndex({ channels, metadata }: Timeline, channel: number | string): number {
  const names = trackNames(metadata).slice(0, channels);
  const text = String(channel).trim();
  const isNumber = /^\d+$/.test(text);
  const found = isNumber ? [Number(text) - 1] : namedBy(names, text);
  const named = names.some(Boolean) ? `, named ${names.map(quoted).join(', ')}` : isNumber ? '' : ', with no names';
  demand(
    found.length > 0 && found[0] >= 0 && found[0] < channels,
    `there is no channel ${isNumber ? text : quoted(text)}: it has ${counted(channels, 'channel')}${named}`,
  );
  demand(found.length === 1, `${found.length} of its channels are named ${quoted(text)}; give a number`);
  return found[0];
}
