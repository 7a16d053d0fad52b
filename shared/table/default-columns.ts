import type { RowContent } from './row.ts';

export const MAX_REMEMBERED_FOLDERS = 200;

/** Stored settings with this list hold no choice for all folders, and leave the columns to each folder's files. */
export const DEFAULT_FOLDER_COLUMNS = [
  ...['waveform', 'length', 'format', 'markers', 'title', 'rootNote', 'loop', 'seam'],
  ...['tempo', 'scene', 'take', 'timecode', 'warnings'],
];

const FIRST_TAGS = ['title', 'artist', 'album', 'track'];
const FIRST_GUANO_FIELDS = ['Timestamp', 'Species Auto ID', 'Loc Position'];

/** The columns that a folder starts with if it holds this file. */
export function columnsCalledFor({ metadata, markerCount }: RowContent): string[] {
  const { production, circled, timecode, guano, instrument, tempo, tags } = metadata;
  const isTake = Boolean(circled || production?.scene || production?.take || production?.note);
  const guanoFields = guano ? [...FIRST_GUANO_FIELDS.filter((name) => guano[name]), 'Species Manual ID', 'Note'] : [];
  return [
    ...(isTake ? ['scene', 'take', 'circled', 'note'] : []),
    ...(timecode ? ['timecode', 'endTimecode', 'frameRate'] : []),
    ...guanoFields.map((name) => `guano:${name}`),
    ...(isTake || timecode || guano ? [] : ['format', 'title']),
    ...(markerCount > 0 ? ['markers'] : []),
    ...FIRST_TAGS.filter((name) => tags[name]),
    ...(instrument ? ['rootNote', 'loop', 'seam'] : []),
    ...(tempo ? ['tempo'] : []),
  ];
}
