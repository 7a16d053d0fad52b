import * as z from 'zod/mini';
import { describeLoop } from '../describe.ts';
import { moveLoop, moveRange, placeRange, type MovedRange, type TimeMap } from '../time-map.ts';
import { count, once, type Following, type MetadataPart } from './part.ts';
import { LOOP_MODES, type Loop } from './values.ts';

export const loopSchema = once(() =>
  z
    .object({
      start: count(),
      end: count(),
      mode: z.enum(LOOP_MODES),
      role: z.optional(z.literal('release')),
    })
    .check(z.refine((loop) => loop.start < loop.end)),
);

export const withoutRole = ({ start, end, mode }: Loop): Loop => ({ start, end, mode });

/** Null unless the two frames of the loop's seam are still its ends. */
export function placeLoop(loop: Loop, timeMap: TimeMap): (MovedRange & { reversed: boolean }) | null {
  const [whole, first, last] = [
    loop,
    { start: loop.start, end: loop.start + 1 },
    { start: loop.end - 1, end: loop.end },
  ].map((range) => placeRange(timeMap, range));
  const moved = moveLoop(timeMap, loop);
  if (!moved || !whole || !first || !last) return null;
  const keepsSeam = Math.min(first.start, last.start) === whole.start && Math.max(first.end, last.end) === whole.end;
  return keepsSeam ? { ...moved, reversed: first.start > last.start } : null;
}

/** Where each loop's ends land. A loop's length is rounded by itself, so the markers on its ends must go by these. */
export function movedLoopEnds(loops: readonly Loop[], timeMap: TimeMap): Map<number, number> {
  const ends = new Map<number, number>();
  for (const loop of loops) {
    const moved = placeLoop(loop, timeMap);
    if (moved)
      ends
        .set(loop.start, moved.reversed ? moved.end : moved.start)
        .set(loop.end, moved.reversed ? moved.start : moved.end);
  }
  return ends;
}

function retime(all: Loop[], { change: { timeMap }, lose }: Following): Loop[] {
  const placed = all.map((loop) => placeLoop(loop, timeMap));
  return all.flatMap((loop, index): Loop[] => {
    const moved = placed[index];
    if (!moved) {
      const isTorn = moveRange(timeMap, loop)?.lostFrames === 0;
      const fate = loop.end > timeMap.oldFrames ? 'reaches outside the audio' : 'reaches into audio that is removed';
      return lose('dropped', `${describeLoop(loop)} ${isTorn ? 'is torn apart by the edit' : fate}`);
    }
    const { start, end } = moved;
    if (!moved.intact) lose('changed', `${describeLoop(loop)} has an edit inside it, and is now ${start}..${end}`);
    const losesSustain = index === 1 && !placed[0] && !all[0].role;
    return [{ ...loop, start, end, ...(losesSustain && { role: 'release' as const }) }];
  });
}

export const loops: MetadataPart<Loop[]> = {
  schema: () => z.array(loopSchema()),
  default: () => [],
  fields: (all) =>
    all.map(({ start, end, mode, role }) => ['loop', `${start}..${end}  ${mode}${role ? `, ${role}` : ''}`]),
  retime,
  carried(all, standard) {
    const seen = new Map(standard.map((loop) => [describeLoop(loop), loop]));
    return all.flatMap((loop) => {
      const name = describeLoop(loop);
      if (!seen.has(name)) return { what: name, altered: false };
      return loop.role && !seen.get(name)?.role ? { what: `that ${name} is for the release`, altered: false } : [];
    });
  },
};
