// Mends seams. The audio before a loop's end is blended into the audio before its start, so that the wrap continues it
// exactly. A player that leaves the loop goes on past its end, so there it is blended back.
import { describeLoop } from '../../model/describe.ts';
import { listFrames, type EditList, type FadeShape } from '../../model/edit-list.ts';
import type { Loop } from '../../model/metadata.ts';
import type { FrameRange } from '../../model/time-map.ts';
import { changeSpan, fadeClips, overlayClips, sliceClips, type Edited } from '../edits/clips.ts';
import { blend } from '../edits/levels.ts';
import { inTurn } from '../edits/timing.ts';
import { readFrames, type Sound } from './sound.ts';

/** Halfway through a blend, equal gain sags and equal power swells. At this correlation they err alike. */
const EVEN_CORRELATION = Math.SQRT2 - 1;
const MAX_CORRELATED_SAMPLES = 1 << 18;

/** Plain data. */
export interface Crossfade {
  loop: Loop;
  /** The blend before the loop's end. With 0 there is none. */
  frames: number;
  /** The blend after it, which the end of the audio may cut off. */
  framesBack: number;
  /** Why `frames` is less than was asked for; otherwise null. */
  limit: string | null;
}

/**
 * Fits a crossfade of `wanted` frames to a loop. `others` are loops whose ends it must leave alone, and `later` those
 * that are mended after it, and so may lie in the blend back.
 */
export function fitCrossfade(
  loop: Loop,
  wanted: number,
  others: readonly Loop[],
  later: readonly Loop[] = [],
): Crossfade {
  const { start, end } = loop;
  const strangers = others.filter((other) => other.start !== start || other.end !== end);
  const endsOf = (loops: readonly Loop[]): number[] => loops.flatMap((other) => [other.start, other.end]);
  const fixed = endsOf(strangers.filter((other) => !later.includes(other)));
  // Half of a gap stays as it is, since a seam is more than its two frames.
  const gap = (gaps: number[]): number => Math.floor(gaps.reduce((a, b) => Math.min(a, b), Infinity) / 2);
  const limits: [number, string | null][] = [
    [wanted, null],
    [start, start > 0 ? 'there is no more audio before its start' : 'there is no audio before its start'],
    [end - start, 'the loop is no longer'],
    [gap(fixed.filter((frame) => frame <= end).map((frame) => end - frame)), "another loop's seam is in the way"],
  ];
  const [frames, limit] = limits.reduce((least, next) => (next[0] < least[0] ? next : least));
  const roomAfter = gap(fixed.filter((frame) => frame > end).map((frame) => frame - end));
  return { loop, frames, framesBack: Math.min(frames, roomAfter), limit };
}

/** A crossfade for each forward loop, in the order in which they must be applied. */
export function fitCrossfades(loops: readonly Loop[], wanted: number): Crossfade[] {
  const distinct = [...new Map(loops.map((loop) => [describeLoop(loop), loop])).values()];
  const forward = distinct.filter(({ mode }) => mode === 'forward').sort((a, b) => a.end - b.end);
  return forward.map((loop, index) => fitCrossfade(loop, wanted, distinct, forward.slice(index + 1)));
}

/** Equal gain suits correlated audio, and equal power uncorrelated. The middle of the blend decides. */
export async function chooseShape(sound: Sound, { start, end }: FrameRange, frames: number): Promise<FadeShape> {
  const compared = Math.min(frames, Math.ceil(MAX_CORRELATED_SAMPLES / sound.channels));
  const back = Math.floor((frames + compared) / 2);
  const rising = await readFrames(sound, start - back, start - back + compared);
  const falling = await readFrames(sound, end - back, end - back + compared);
  let [product, risingEnergy, fallingEnergy] = [0, 0, 0];
  for (let index = 0; index < rising.length; index++) {
    product += rising[index] * falling[index];
    risingEnergy += rising[index] ** 2;
    fallingEnergy += falling[index] ** 2;
  }
  return product >= EVEN_CORRELATION * Math.sqrt(risingEnergy * fallingEnergy) ? 's-curve' : 'equal-power';
}

function blendBack(list: EditList, { loop, framesBack: length }: Crossfade, shape: FadeShape): Edited {
  const frames = Math.min(length, listFrames(list) - loop.end);
  const looped = sliceClips(list.clips, loop.start, loop.start + frames);
  return changeSpan(list, { start: loop.end, end: loop.end + frames }, (own) =>
    overlayClips(
      fadeClips(own, { shape, start: 0, step: 1, length }),
      fadeClips(looped, { shape, start: length, step: -1, length }),
    ),
  );
}

export function applyCrossfade(list: EditList, crossfade: Crossfade, shape: FadeShape): Edited {
  const { loop, frames } = crossfade;
  return inTurn(list, [
    (audio) => blend(audio, { start: loop.end - frames, end: loop.end }, loop.start - frames, 'away', shape),
    (audio) => blendBack(audio, crossfade, shape),
  ]);
}
