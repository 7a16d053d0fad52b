// The columns as the window shows them: those of shared/table, and the file's name and its waveform.
import type { CellValue, Column } from '../../../shared/table/column.ts';
import { COLUMNS, extraColumns } from '../../../shared/table/columns.ts';
import type { TableRow } from '../../../shared/table/row.ts';
import { TAG_NAMES } from '../../../shared/model/metadata.ts';

export interface GridColumn {
  id: string;
  label: string;
  /** Absent for the file's name and its waveform. */
  field?: Column;
}

export type CellContent = { value: CellValue; text: string };

export const FILE_COLUMN: GridColumn = { id: 'file', label: 'File' };
const WAVEFORM_COLUMN: GridColumn = { id: 'waveform', label: 'Waveform' };

/** In the table's order. A column that is in none of them goes with the other fields. */
const GROUPS: Record<string, readonly string[]> = {
  Audio: [
    'waveform',
    'length',
    'format',
    'encoding',
    'sampleRate',
    'channels',
    'frames',
    'loudness',
    'damage',
    'readyFor',
    'markers',
  ],
  Recorder: [
    ...['project', 'scene', 'take', 'circled', 'tape'],
    ...['timecode', 'endTimecode', 'frameRate', 'timeReference', 'note'],
  ],
  GUANO: [],
  Tags: [...TAG_NAMES, 'comment', 'description'],
  Sampler: [
    ...['rootNote', 'detune', 'lowNote', 'highNote', 'lowVelocity', 'highVelocity', 'gain'],
    ...['loop', 'loopMode', 'seam', 'tempo', 'beats', 'metre'],
  ],
};

const WIDTHS: Record<string, number> = {
  file: 210,
  waveform: 136,
  title: 150,
  encoding: 130,
  length: 80,
  format: 72,
  loop: 122,
  loopMode: 92,
  seam: 64,
  damage: 190,
  readyFor: 160,
  scene: 68,
  take: 60,
  tempo: 68,
  markers: 76,
  circled: 72,
  timecode: 108,
  endTimecode: 108,
  frameRate: 90,
  note: 220,
  'guano:Timestamp': 200,
  'guano:Loc Position': 160,
  'guano:Species Manual ID': 140,
  'guano:Note': 220,
  comment: 200,
  description: 200,
  warnings: 260,
};

export const defaultWidth = ({ id, field }: GridColumn): number =>
  Object.hasOwn(WIDTHS, id) ? WIDTHS[id] : field?.isNumeric ? 92 : 120;

export const gridColumn = (field: Column): GridColumn => ({ id: field.id, label: field.label, field });

/** All that can be chosen for these rows, with `more` that were chosen for another folder. */
export function columnGroups(rows: readonly TableRow[], more: readonly Column[] = []): [string, GridColumn[]][] {
  const fields = [...COLUMNS.filter(({ id }) => id !== 'warnings'), ...extraColumns(rows), ...more, ...COLUMNS];
  const left = new Map([WAVEFORM_COLUMN, ...fields.map(gridColumn)].map((column) => [column.id, column]));
  const take = (id: string): GridColumn[] => {
    const column = left.get(id);
    left.delete(id);
    return column ? [column] : [];
  };
  const guano = [...left.keys()].filter((id) => id.startsWith('guano:'));
  const groups = Object.entries({ ...GROUPS, GUANO: guano }).map(([name, ids]): [string, GridColumn[]] => [
    name,
    ids.flatMap(take),
  ]);
  return [...groups.filter(([, columns]) => columns.length > 0), ['Other', [...left.values()]]];
}
