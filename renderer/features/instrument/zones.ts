// The zones of a folder's rows, as an export would map them, and the cells that move one.
import { EDGES, holdsKey, type Area } from '../../../shared/instruments/areas.ts';
import { mapNotes, type PlacedZone } from '../../../shared/instruments/map.ts';
import type { NoteFile } from '../../../shared/instruments/roots.ts';
import { tunedInstrument } from '../../../shared/instruments/zone.ts';
import { groupBy } from '../../../shared/model/group-by.ts';
import { DEFAULT_INSTRUMENT, type Instrument } from '../../../shared/model/metadata.ts';
import { formatNote } from '../../../shared/model/notes.ts';

export interface RowNote extends NoteFile {
  /** Of its row. */
  id: number;
}

/** The samples that share an area, and take turns. */
export interface ZoneBox extends Area {
  /** That of its first row. */
  id: number;
  samples: (PlacedZone & Pick<RowNote, 'id' | 'name'>)[];
}

export interface ZoneMap {
  /** From the lowest key and velocity up. */
  boxes: ZoneBox[];
  unplaced: { name: string; reason: string }[];
}

/** New values for the fields of some rows, by their ids. */
export type ZoneEdits = Map<number, Partial<Instrument>>;

const areaOf = ({ lowNote, highNote, lowVelocity, highVelocity }: Area): Area => ({
  lowNote,
  highNote,
  lowVelocity,
  highVelocity,
});

export const describeKeys = ({ lowNote, highNote }: Area): string =>
  lowNote === highNote ? formatNote(lowNote) : `${formatNote(lowNote)} to ${formatNote(highNote)}`;
export const describeArea = (area: Area): string =>
  `${describeKeys(area)}, velocity ${area.lowVelocity} to ${area.highVelocity}`;

export function mapZones(notes: readonly RowNote[], edits: ZoneEdits = new Map()): ZoneMap {
  const edited = notes.map((note) =>
    edits.has(note.id)
      ? { ...note, instrument: { ...DEFAULT_INSTRUMENT, ...note.instrument, ...edits.get(note.id) } }
      : note,
  );
  const zones = mapNotes(edited);
  const unplaced: ZoneMap['unplaced'] = [];
  const placed = edited.flatMap((note) => {
    const [zone, { id, name }] = [zones.get(note)!, note];
    if (typeof zone !== 'string') return { ...zone, id, name };
    unplaced.push({ name, reason: zone });
    return [];
  });
  const boxes = [...groupBy(placed, (zone) => EDGES.map((edge) => zone[edge]).join()).values()]
    .map((samples) => ({ ...areaOf(samples[0]), id: samples[0].id, samples: samples.sort((a, b) => a.turn - b.turn) }))
    .sort((a, b) => a.lowNote - b.lowNote || a.lowVelocity - b.lowVelocity);
  return { boxes, unplaced };
}

/**
 * The edits that put a box at `to`. Neighbours with no range of their own give way by themselves. But one whose root
 * note lies under the box would join it as a layer, so it gets the range that it has now.
 */
export function editsToMove(boxes: readonly ZoneBox[], moved: ZoneBox, to: Area): ZoneEdits {
  const edits: ZoneEdits = new Map();
  const place = ({ samples }: ZoneBox, ranges: Partial<Area>): void => {
    for (const sample of samples) {
      // A file that gets its first range would otherwise state middle C.
      const { rootNote, detune } = tunedInstrument(sample.detune, sample);
      edits.set(sample.id, { ...(sample.rootFrom !== 'file' && { rootNote, detune }), ...ranges });
    }
  };
  if (EDGES.every((edge) => moved[edge] === to[edge])) return edits;
  if (moved.lowNote === to.lowNote && moved.highNote === to.highNote) {
    place(moved, { lowVelocity: to.lowVelocity, highVelocity: to.highVelocity });
    return edits;
  }
  const isUnder = ({ rootNote }: PlacedZone): boolean => holdsKey(to, rootNote) || holdsKey(moved, rootNote);
  for (const box of boxes) if (box.samples.some(isUnder)) place(box, areaOf(box));
  place(moved, areaOf(to));
  return edits;
}
