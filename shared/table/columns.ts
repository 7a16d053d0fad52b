// The columns of the folder table, the same in the window, in a CSV and in a pattern for names.
import { demand } from '../errors.ts';
import { CONTAINER_TABLE } from '../formats/capabilities.ts';
import { describeDamage } from '../model/describe-measurements.ts';
import { setComment, setTag } from '../model/edits.ts';
import type { Container } from '../model/audio.ts';
import { TAG_NAMES } from '../model/metadata.ts';
import { GUANO_SURVEY_FIELDS, guanoName } from '../model/parts/guano.ts';
import { formatClock } from '../model/position.ts';
import { capitalized, textColumn, type Column } from './column.ts';
import { withDescription } from './description.ts';
import { guanoColumn, PRODUCTION_COLUMNS, trackColumn } from './production-columns.ts';
import type { TableRow } from './row.ts';
import { SAMPLER_COLUMNS } from './sampler-columns.ts';
import { inWesternForm } from './local-dates.ts';

const rounded = (value: number, decimals: number): number => Number(value.toFixed(decimals));

const tagColumn = (name: string, id = `tag:${name}`): Column =>
  textColumn(
    id,
    id === name ? capitalized(name) : name,
    ({ tags }) => (Object.hasOwn(tags, name) ? tags[name] : undefined),
    (metadata, text) => setTag(metadata, name, text),
  );

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];

/** A spreadsheet saves a date that was typed as 2024-03-15 in its own country's form. Other text stays as it is. */
function isoDate(text: string): string {
  const [, first, mark, middle, last] =
    /^(\d{1,4})([-/. ])\s*(\d\d?|[a-z]{3,9})\2\s*(\d{1,4})$/i.exec(inWesternForm(text.trim())) ?? [];
  if (first === undefined) return text;
  const second = Number(middle) || MONTHS.indexOf(middle.slice(0, 3).toLowerCase()) + 1;
  const isDayFirst = mark === '.' || Number(first) > 12 || Number(first) === second || /[a-z]/i.test(middle);
  const [year, month, day] =
    first.length === 4
      ? [first, second, last]
      : isDayFirst
        ? [last, second, first]
        : second > 12
          ? [last, first, second]
          : [];
  const isDate = String(year).length === 4 && Number(month) >= 1 && Number(month) <= 12 && Number(day) <= 31;
  return isDate ? [year, month, day].map((part) => String(part).padStart(2, '0')).join('-') : text;
}

const comment = textColumn(
  'comment',
  'Comment',
  ({ comments }) => comments.flatMap(({ markerId, text }) => (markerId === null ? text : [])).join('\n'),
  (metadata, text) => setComment(metadata, null, text, null),
);

const description = textColumn(
  'description',
  'Description',
  ({ broadcast }) => broadcast?.description,
  withDescription,
);

const AUDIO_COLUMNS: Column[] = [
  {
    id: 'format',
    label: 'Format',
    read: (row) => row.container,
    format: (id) => CONTAINER_TABLE[id as Container].name,
  },
  { id: 'encoding', label: 'Encoding', read: (row) => row.encodingName },
  { id: 'sampleRate', label: 'Sample rate', isNumeric: true, read: (row) => row.sampleRate },
  { id: 'channels', label: 'Channels', isNumeric: true, read: (row) => row.channels },
  { id: 'frames', label: 'Frames', isNumeric: true, read: (row) => row.frames },
  {
    id: 'length',
    label: 'Length',
    aliases: ['seconds', 'duration'],
    isNumeric: true,
    read: ({ frames, sampleRate }) => (sampleRate > 0 ? rounded(frames / sampleRate, 3) : null),
    format: (seconds) => formatClock(Number(seconds)),
  },
  { id: 'markers', label: 'Markers', isNumeric: true, read: (row) => row.markerCount },
  {
    id: 'loudness',
    label: 'Loudness',
    isNumeric: true,
    needs: 'loudness',
    read: ({ loudness }) => (typeof loudness === 'number' ? rounded(loudness, 1) : null),
    format: (lufs) => `${Number(lufs).toFixed(1)} LUFS`,
  },
  { id: 'damage', label: 'Damage', needs: 'damage', read: ({ damage }) => (damage ? describeDamage(damage) : null) },
  {
    id: 'readyFor',
    label: 'Ready for',
    needs: 'readyFor',
    read: ({ readyFor }) => (readyFor ? readyFor.join(', ') || 'none' : null),
  },
  { id: 'warnings', label: 'Warnings', read: (row) => row.warnings.map(({ message }) => message).join('; ') || null },
];

/** In the order in which a row's edits are made. A row's `file` and `error` are its own, and no columns. */
export const COLUMNS: readonly Column[] = [
  ...TAG_NAMES.map((name) => ({ ...tagColumn(name, name), ...(name === 'date' && { parse: isoDate }) })),
  comment,
  description,
  ...PRODUCTION_COLUMNS,
  ...SAMPLER_COLUMNS,
  ...AUDIO_COLUMNS,
];

/** Letter case, spaces and such marks do not matter in a column's name. */
export const plainName = (name: string): string => name.toLowerCase().replace(/[\s_"'-]/g, '');

const BY_NAME = new Map(
  COLUMNS.flatMap((column) => [column.id, ...(column.aliases ?? [])].map((name) => [plainName(name), column] as const)),
);

/** A column of the table, `tag:NAME` for any other tag, `guano:NAME`, or `track1` and on for a channel's name. */
export function findColumn(name: string): Column | undefined {
  const tag = /^\s*tag:(.*\S)/i.exec(name)?.[1].trim();
  if (tag !== undefined) return TAG_NAMES.some((known) => known === tag) ? BY_NAME.get(tag) : tagColumn(tag);
  const field = /^\s*guano:(.*\S)/i.exec(name)?.[1];
  if (field !== undefined) return guanoColumn(guanoName(field));
  const track = /^track([1-9]\d{0,2})$/.exec(plainName(name))?.[1];
  return track === undefined ? BY_NAME.get(plainName(name)) : trackColumn(Number(track));
}

export function columnNamed(name: string): Column {
  const column = findColumn(name);
  const choices = `${COLUMNS.map(({ id }) => id).join(', ')}, track1 and on, guano:NAME, or tag:NAME`;
  demand(column !== undefined, `"${name}" is no column; choose from ${choices}`);
  return column;
}

/** The columns that these files call for beyond `COLUMNS`: their tracks' names, GUANO's fields and their other tags. */
export function extraColumns(rows: readonly TableRow[]): Column[] {
  const tags = new Set(rows.flatMap(({ content }) => Object.keys(content?.metadata.tags ?? {})));
  for (const name of TAG_NAMES) tags.delete(name);
  const fields = new Set(rows.flatMap(({ content }) => Object.keys(content?.metadata.guano ?? {})));
  if (fields.size > 0) for (const name of GUANO_SURVEY_FIELDS) fields.add(name);
  const tracks = rows.reduce(
    (most, { content }) => Math.max(most, content?.metadata.production?.tracks.length ?? 0),
    0,
  );
  return [
    ...Array.from({ length: tracks }, (_, index) => trackColumn(index + 1)),
    ...[...fields].map(guanoColumn),
    ...[...tags].sort().flatMap((name) => (name === name.trim() && name !== '' ? tagColumn(name) : [])),
  ];
}
