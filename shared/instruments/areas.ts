// Areas of keys and velocities: where zones leave gaps or overlap, and what moving one changes.
import type { Instrument } from '../model/metadata.ts';
import { HIGHEST_KEY, HIGHEST_VELOCITY } from './zone.ts';

export type Area = Pick<Instrument, 'lowNote' | 'highNote' | 'lowVelocity' | 'highVelocity'>;
export type Edge = keyof Area;
export const EDGES: readonly Edge[] = ['lowNote', 'highNote', 'lowVelocity', 'highVelocity'];

export interface Flaw extends Area {
  kind: 'gap' | 'overlap';
}

export const holdsKey = ({ lowNote, highNote }: Area, key: number): boolean => lowNote <= key && key <= highNote;
export const holdsVelocity = ({ lowVelocity, highVelocity }: Area, velocity: number): boolean =>
  lowVelocity <= velocity && velocity <= highVelocity;

/** Where no area plays, and where several do. Round robins are one area. */
export function findFlaws(areas: readonly Area[]): Flaw[] {
  const flaws: Flaw[] = [];
  let open: Flaw[] = [];
  for (let key = 0; key <= HIGHEST_KEY; key++) {
    const onKey = areas.filter((area) => holdsKey(area, key));
    const runs: Flaw[] = [];
    for (let velocity = 1; velocity <= HIGHEST_VELOCITY; velocity++) {
      const count = onKey.filter((area) => holdsVelocity(area, velocity)).length;
      if (count === 1) continue;
      const [kind, last] = [count === 0 ? 'gap' : 'overlap', runs.at(-1)] as const;
      if (last?.kind === kind && last.highVelocity === velocity - 1) last.highVelocity = velocity;
      else runs.push({ kind, lowNote: key, highNote: key, lowVelocity: velocity, highVelocity: velocity });
    }
    open = runs.map((run) => {
      const same = open.find(
        ({ kind, lowVelocity, highVelocity }) =>
          kind === run.kind && lowVelocity === run.lowVelocity && highVelocity === run.highVelocity,
      );
      if (!same) flaws.push(run);
      return Object.assign(same ?? run, { highNote: key });
    });
  }
  return flaws;
}

/** Moves some edges of an area, as far as the keyboard and its other edges allow. */
export function moveEdges(area: Area, edges: readonly Edge[], keys: number, velocities: number): Area {
  const along = (low: Edge, high: Edge, by: number, min: number, max: number): [number, number] => {
    const [movesLow, movesHigh] = [edges.includes(low), edges.includes(high)];
    const width = area[high] - area[low];
    const step = Math.max(movesLow ? min - area[low] : -width, Math.min(by, movesHigh ? max - area[high] : width));
    return [area[low] + (movesLow ? step : 0), area[high] + (movesHigh ? step : 0)];
  };
  const [lowNote, highNote] = along('lowNote', 'highNote', keys, 0, HIGHEST_KEY);
  const [lowVelocity, highVelocity] = along('lowVelocity', 'highVelocity', velocities, 1, HIGHEST_VELOCITY);
  return { lowNote, highNote, lowVelocity, highVelocity };
}
