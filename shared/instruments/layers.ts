// Sorts the files of one note into velocity layers, by their names or else by their levels.
import { groupBy } from '../model/group-by.ts';
import type { Instrument } from '../model/metadata.ts';
import type { NoteFile } from './roots.ts';
import { HIGHEST_VELOCITY } from './zone.ts';

export interface Layer extends Pick<Instrument, 'lowVelocity' | 'highVelocity'> {
  /** They take turns. */
  files: NoteFile[];
}

/** From the softest up. Words on one line stand for the same. */
const DYNAMICS = ['ppp', 'pp', 'p soft quiet', 'mp', 'm med medium mid', 'mf', 'f hard loud forte', 'ff', 'fff'];
const NUMBERED_LAYER = /(?<!\p{L})(?:v|vl|vel|velocity|layer|dyn)[ _.-]?(\d{1,3})(?!\d)/iu;
const ROUND_ROBIN = /(?<!\p{L})(?:rr|seq|alt|var|take)[ _.-]?\d+/iu;
/** Players repeat a note within about this many decibels. */
const MIN_LAYER_GAP_DB = 3;
/** Layers that are numbered this high are named after their velocities. */
const MIN_NAMED_VELOCITY = 32;

const stemOf = ({ name }: NoteFile): string => name.replace(/\.[^./]*$/, '');

function numberInName(file: NoteFile): number | null {
  const digits = NUMBERED_LAYER.exec(stemOf(file))?.[1];
  return digits === undefined ? null : Number(digits);
}

function dynamicInName(file: NoteFile): number | null {
  const words = stemOf(file)
    .toLowerCase()
    .split(/[^\p{L}\d#♯♭]+/u);
  const ranks = words.map((word) => DYNAMICS.findIndex((line) => line.split(' ').includes(word)));
  return ranks.findLast((rank) => rank >= 0) ?? null;
}

function byRank(files: readonly NoteFile[], rankOf: (file: NoteFile) => number | null): [number, NoteFile[]][] | null {
  if (files.some((file) => rankOf(file) === null)) return null;
  return [...groupBy(files, (file) => rankOf(file)!)].sort(([a], [b]) => a - b);
}

function byLevel(files: readonly NoteFile[]): NoteFile[][] {
  // Files that differ in nothing but the number of their turn are one layer, however they were played.
  const takes = [...groupBy(files, (file) => stemOf(file).replace(ROUND_ROBIN, '')).values()];
  const levelOf = (some: NoteFile[]): number => some.reduce((sum, { level }) => sum + (level ?? 0), 0) / some.length;
  const layers: NoteFile[][] = [];
  takes
    .sort((a, b) => levelOf(a) - levelOf(b))
    .forEach((take, index) => {
      if (index > 0 && levelOf(take) - levelOf(takes[index - 1]) < MIN_LAYER_GAP_DB)
        layers[layers.length - 1].push(...take);
      else layers.push([...take]);
    });
  return layers;
}

const hasVelocities = ({ instrument }: NoteFile): boolean =>
  !!instrument &&
  instrument.lowVelocity <= instrument.highVelocity &&
  instrument.highVelocity > 0 &&
  (instrument.lowVelocity > 1 || instrument.highVelocity < HIGHEST_VELOCITY);

/** The widest run of velocities that no layer has, or all of them if there is none. */
function freeVelocities(layers: readonly Layer[]): [low: number, high: number] {
  const ends = [0, ...layers.map(({ highVelocity }) => highVelocity)];
  const runs = ends.map((end): [number, number] => {
    const next = layers.filter(({ highVelocity }) => highVelocity > end).map(({ lowVelocity }) => lowVelocity);
    return [end + 1, Math.min(HIGHEST_VELOCITY + 1, ...next) - 1];
  });
  const [widest] = runs.sort((a, b) => b[1] - b[0] - (a[1] - a[0]));
  return widest[0] <= widest[1] ? widest : [1, HIGHEST_VELOCITY];
}

/** Velocities that a file states stay. The other files share what is left. */
export function findLayers(files: readonly NoteFile[]): Layer[] {
  const stated = groupBy(
    files.filter(hasVelocities),
    ({ instrument }) => `${instrument?.lowVelocity} ${instrument?.highVelocity}`,
  );
  const fixed = [...stated.values()].map((some): Layer => {
    const { lowVelocity, highVelocity } = some[0].instrument!;
    return {
      lowVelocity: Math.max(1, lowVelocity),
      highVelocity: Math.min(HIGHEST_VELOCITY, highVelocity),
      files: some,
    };
  });
  const free = files.filter((file) => !hasVelocities(file));
  if (free.length === 0) return fixed;
  const numbered = byRank(free, numberInName);
  const groups = (numbered ?? byRank(free, dynamicInName))?.map(([, some]) => some) ?? byLevel(free);
  const [low, high] = freeVelocities(fixed);
  const tops = numbered?.map(([number]) => number) ?? [];
  const namesVelocities = tops.at(-1)! >= MIN_NAMED_VELOCITY && tops[0] >= low && tops.at(-1)! <= high;
  const topOf = (index: number): number =>
    index < 0
      ? low - 1
      : namesVelocities && index < groups.length - 1
        ? tops[index]
        : low - 1 + Math.round(((high - low + 1) * (index + 1)) / groups.length);
  return [
    ...fixed,
    ...groups.map((some, index) => ({
      lowVelocity: Math.min(topOf(index - 1) + 1, high),
      highVelocity: Math.max(low, topOf(index)),
      files: some,
    })),
  ];
}
