// A day's takes as a page to print. It has no script and loads nothing.
import { counted } from '../model/describe.ts';
import { formatClock } from '../model/position.ts';
import { cellText } from './cells.ts';
import type { Column } from './column.ts';
import { columnNamed } from './columns.ts';
import { chosenColumns } from './listing.ts';
import type { RowContent, TableRow } from './row.ts';

export interface SoundReportOptions {
  title: string;
  /** By default, those of a recorder that the files have. */
  columns?: readonly string[];
}

const TRACKS: Column = {
  id: 'tracks',
  label: 'Tracks',
  read: ({ metadata }) =>
    metadata.production?.tracks.flatMap((name, index) => (name ? `${index + 1}\u00a0${name}` : [])).join(', ') || null,
};
const RECORDED: Column = {
  id: 'recorded',
  label: 'Date',
  read: (row) => row.metadata.broadcast?.originationDate || null,
};
const RECORDER: Column = {
  id: 'recorder',
  label: 'Recorder',
  read: (row) => row.metadata.broadcast?.originator || null,
};

/** Each stands once above the table if all files agree on it, and is a column otherwise. */
const dayColumns = (): Column[] => [
  ...[columnNamed('project'), RECORDED, columnNamed('tape'), RECORDER],
  ...['guano:Make', 'guano:Model', 'guano:Loc Position', 'frameRate', 'sampleRate', 'encoding'].map(columnNamed),
];
const takeColumns = (): Column[] => [
  ...['scene', 'take', 'circled', 'timecode', 'endTimecode', 'guano:Timestamp', 'length'].map(columnNamed),
  TRACKS,
  ...['guano:Species Auto ID', 'guano:Species Manual ID', 'guano:Note', 'note'].map(columnNamed),
];
const UNBROKEN = ['timecode', 'endTimecode', 'length', 'circled', 'frameRate', 'sampleRate', 'recorded'];

const STYLE = `
@page { size: landscape; margin: 14mm; @bottom-right { content: counter(page) " / " counter(pages); font: 8pt sans-serif } }
body { font: 9pt/1.35 system-ui, sans-serif; color: #000; background: #fff }
h1 { margin: 0 0 6pt; font-size: 15pt }
dl { display: flex; flex-wrap: wrap; gap: 4pt 20pt; margin: 0 0 10pt }
dt { color: #555; font-size: 8pt }
dd { margin: 0 }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }
thead th { border-bottom: 1pt solid #000 }
th, td { padding: 3pt 8pt 3pt 0; border-bottom: 0.5pt solid #bbb; text-align: left; vertical-align: baseline }
tbody th, td { font-weight: inherit; white-space: pre-wrap }
tbody th, .long { min-width: 11em; overflow-wrap: anywhere }
tr { break-inside: avoid }
.unbroken { white-space: nowrap }
.circled { font-weight: 700 }
.ring { margin-left: -5pt; padding: 0 4pt; border: 1pt solid; border-radius: 1em; white-space: nowrap }
`;

/** Control characters, which could steer a terminal that shows the page's source, become spaces. */
const escaped = (text: string): string =>
  text
    .replace(/\r\n?/g, '\n')
    .replace(/[^\P{Cc}\n]/gu, ' ')
    .replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

function cellHtml(column: Column, content: RowContent): string {
  const text = escaped(cellText(column, content));
  const isRinged = column.id === 'take' && content.metadata.circled && text !== '';
  // A word is broken only if it could push the table off the page.
  const kind = UNBROKEN.includes(column.id) ? 'unbroken' : /\S{24}/.test(text) ? 'long' : null;
  const start = kind ? `<td class="${kind}">` : '<td>';
  return `${start}${isRinged ? `<span class="ring">${text}</span>` : text}</td>`;
}

function rowHtml({ file, content, error }: TableRow, columns: readonly Column[]): string {
  const cells = content
    ? columns.map((column) => cellHtml(column, content)).join('')
    : `<td colspan="${columns.length || 1}">Cannot be read: ${escaped(error)}</td>`;
  return `<tr${content?.metadata.circled ? ' class="circled"' : ''}><th scope="row">${escaped(file)}</th>${cells}</tr>`;
}

/** The rows in their order, as a whole HTML document. */
export function formatSoundReport(rows: readonly TableRow[], { title, columns: names }: SoundReportOptions): string {
  const contents = rows.flatMap(({ content }) => content ?? []);
  const textsOf = (column: Column): string[] => [...new Set(contents.map((content) => cellText(column, content)))];
  const isUsed = (column: Column): boolean => textsOf(column).some(Boolean);
  const ofDay = dayColumns().filter(isUsed);
  const agreed = ofDay.filter((column) => textsOf(column).length === 1);
  const columns = names
    ? chosenColumns(names)
    : [...takeColumns().filter(isUsed), ...ofDay.filter((column) => !agreed.includes(column))];
  const seconds = contents.reduce((sum, { frames, sampleRate }) => sum + (sampleRate > 0 ? frames / sampleRate : 0), 0);
  const circled = contents.filter(({ metadata }) => metadata.circled).length;
  const facts = [
    ...agreed.map((column) => [column.label, textsOf(column)[0]]),
    ['In all', `${counted(rows.length, 'file')}${circled > 0 ? `, ${circled} circled` : ''}, ${formatClock(seconds)}`],
  ];
  const heading = escaped(`Sound report: ${title}`);
  const heads = ['File', ...columns.map(({ label }) => label)].map((label) => `<th scope="col">${escaped(label)}</th>`);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${heading}</title>
<style>${STYLE}</style>
<h1>${heading}</h1>
<dl>${facts.map(([label, text]) => `<div><dt>${escaped(label)}</dt><dd>${escaped(text)}</dd></div>`).join('')}</dl>
<table>
<thead><tr>${heads.join('')}</tr></thead>
<tbody>
${rows.map((row) => rowHtml(row, columns)).join('\n')}
</tbody>
</table>
</html>
`;
}
