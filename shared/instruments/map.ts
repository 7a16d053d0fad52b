// Lays the files of a folder out over the keys and the velocities.
import type { ExportResult } from '../model/export.ts';
import { groupBy } from '../model/group-by.ts';
import type { Instrument } from '../model/metadata.ts';
import { findLayers } from './layers.ts';
import { findRoots, hasKeyRange, type NoteFile, type Root } from './roots.ts';
import { HIGHEST_KEY, type SampleZone, type Zone } from './zone.ts';

export interface PlacedZone extends Zone {
  /** Where its root note came from. */
  rootFrom: Root['from'];
}

export interface InstrumentZone extends PlacedZone, Pick<ExportResult, 'input' | 'losses' | 'warnings'> {
  /** Null in a dry run. */
  loop: SampleZone['loop'];
}

export interface InstrumentResult {
  output: string;
  /** From the lowest key and velocity up. */
  zones: InstrumentZone[];
  /** The files that are not in it. A `failed` one could not be read or converted. */
  unplaced: { input: string; reason: string; failed: boolean }[];
}

type KeyRange = Pick<Instrument, 'lowNote' | 'highNote'>;

/** Each root gets the keys that are nearer to it than to another, as far as the next range that a user has set. */
function spreadKeys(roots: readonly number[], fixed: readonly KeyRange[]): Map<number, KeyRange> {
  const covering = (root: number): KeyRange | undefined =>
    fixed.find(({ lowNote, highNote }) => lowNote <= root && root <= highNote);
  const free = [...new Set(roots)].filter((root) => !covering(root)).sort((a, b) => a - b);
  // A key midway goes to the sample above it, which sounds more natural played down than the other played up.
  const firstKey = (below: number, root: number): number => Math.ceil((below + root) / 2);
  return new Map(
    roots.map((root) => {
      const index = free.indexOf(root);
      if (index < 0) return [root, covering(root)!];
      const [below, above] = [free[index - 1], free[index + 1]];
      const floor = Math.max(0, ...fixed.flatMap(({ highNote }) => (highNote < root ? highNote + 1 : [])));
      const ceiling = Math.min(HIGHEST_KEY, ...fixed.flatMap(({ lowNote }) => (lowNote > root ? lowNote - 1 : [])));
      return [
        root,
        {
          lowNote: below >= floor ? firstKey(below, root) : floor,
          highNote: above <= ceiling ? firstKey(root, above) - 1 : ceiling,
        },
      ];
    }),
  );
}

/** The zone of each file, or the reason why it has none. */
export function mapNotes(files: readonly NoteFile[]): Map<NoteFile, PlacedZone | string> {
  const found = findRoots(files);
  const placed = new Map<NoteFile, PlacedZone | string>();
  const notes = files.flatMap((file, index) => {
    const root = found[index];
    const { instrument, level } = file;
    placed.set(file, level === null ? 'it is silent' : 'it has no root note, no note in its name, and no pitch');
    const keys =
      instrument && hasKeyRange(instrument)
        ? { lowNote: instrument.lowNote, highNote: Math.min(HIGHEST_KEY, instrument.highNote) }
        : null;
    return root && level !== null ? { file, root, keys } : [];
  });
  const spread = spreadKeys(
    notes.flatMap(({ root, keys }) => (keys ? [] : root.rootNote)),
    notes.flatMap(({ keys }) => keys ?? []),
  );
  const byFile = new Map(
    notes.map((note) => [note.file, { ...note, keys: note.keys ?? spread.get(note.root.rootNote)! }]),
  );
  for (const sharing of groupBy([...byFile.values()], ({ keys }) => `${keys.lowNote} ${keys.highNote}`).values())
    for (const { files: turns, ...velocities } of findLayers(sharing.map(({ file }) => file)))
      turns.forEach((file, index) => {
        const {
          root: { from, ...tuning },
          keys,
        } = byFile.get(file)!;
        const gain = file.instrument?.gain ?? 0;
        placed.set(file, {
          ...tuning,
          ...keys,
          ...velocities,
          gain,
          turn: index + 1,
          turns: turns.length,
          rootFrom: from,
        });
      });
  return placed;
}
