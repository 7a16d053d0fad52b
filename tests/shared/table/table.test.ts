import { describe, expect, test } from 'vitest';
import { emptyMetadata } from '../../../shared/index.ts';
import { cellText, changesOf, withCells } from '../../../shared/table/cells.ts';
import { columnNamed, COLUMNS } from '../../../shared/table/columns.ts';
import { formatListing, listingOf } from '../../../shared/table/listing.ts';
import { cellsFromName, planRenames } from '../../../shared/table/name-patterns.ts';
import { editsOfSheet } from '../../../shared/table/sheet-edits.ts';
import { parseSheet } from '../../../shared/table/sheet.ts';
import { encodeText } from '../../../shared/text/decode.ts';

const AUDIO = {
  container: 'wav',
  encodingName: '16-bit PCM',
  decodable: true,
  sampleRate: 48000,
  channels: 2,
  frames: 96000,
};
const BARE = { ...AUDIO, metadata: emptyMetadata(), loopMarkerIds: [], markerCount: 0, warnings: [] };

function contentWith(cells) {
  const { content, problems } = withCells(BARE, cells);
  expect(problems).toEqual([]);
  return content;
}
const rowWith = (file, cells = {}) => ({ file, stamp: '', content: contentWith(cells), error: null });
const read = (content, id) => columnNamed(id).read(content);

/** The edits that a CSV makes to files with these cells, one for each of its rows. */
const importing = (csv, files, { encoding = 'utf-8', exact = false } = {}) =>
  editsOfSheet(parseSheet(encodeText(csv, encoding)), files.map(contentWith), exact);
const oneCell = (id, value, cell, options?) =>
  importing(`file,${id}\na.wav,"${cell}"\n`, [{ tempo: '90', [id]: value }], options);

const FULL = {
  ...Object.fromEntries(COLUMNS.filter(({ write, parse }) => write && !parse).map(({ id }) => [id, `My ${id}`])),
  ...{
    title: '=1+1',
    artist: "'@home",
    album: ' a, "b"; c ',
    comment: 'two\nlines',
    description: 'x\r\ny',
    take: '007',
    circled: 'yes',
    frameRate: '23.976',
    'guano:Loc Position': '-33.9 151.2',
    date: '2024',
  },
  ...{ timecode: '10:00:00:12', tempo: '120.5', beats: '4', metre: '6/8', loop: '10..1s', loopMode: 'Backward' },
  ...{
    rootNote: 'F#2',
    detune: '-12',
    lowNote: '3',
    highNote: 'C6',
    lowVelocity: '5',
    highVelocity: '9',
    gain: '-3 dB',
  },
  ...{ track2: 'Lav', 'tag:Mood': 'Région 二' },
};

describe('columns', () => {
  test('take what people type', () => {
    const content = contentWith(FULL);
    const ids = [
      'loop',
      'loopMode',
      'Root Note',
      'high_note',
      'gain',
      'BPM',
      'timecode',
      'track 2',
      'tag:Mood',
      'length',
    ];
    const values = ['10..48000', 'backward', 42, 84, -3, 120.5, '10:00:00:12', 'Lav', 'Région 二', 2];
    expect(ids.map((id) => read(content, id))).toEqual(values);
  });

  test('store a date in ISO form where its order is certain', () => {
    const typed = ['15.03.2024', '3/15/2024', '15/3/2024', '2024/03/15', '15 Mar 2024', '1/2/2024', 'Spring 2024'];
    expect(typed.map((date) => read(contentWith({ date }), 'date'))).toEqual([
      ...Array(5).fill('2024-03-15'),
      ...typed.slice(5),
    ]);
  });

  test('read back the text that they show, and can all be emptied', () => {
    const content = contentWith(FULL);
    const ids = [...COLUMNS.filter(({ write }) => write).map(({ id }) => id), 'track2', 'tag:Mood'];
    const shown = Object.fromEntries(ids.map((id) => [id, cellText(columnNamed(id), content)]));
    expect(Object.values(shown)).not.toContain('');
    expect(changesOf(content, contentWith(shown), shown)).toEqual([]);
    const emptied = withCells(content, Object.fromEntries(ids.map((id) => [id, ''])));
    expect([emptied.problems, changesOf(BARE, emptied.content, shown)]).toEqual([[], []]);
  });

  test.each([
    [{ loop: '5..96001' }, /ends at frame 96000/],
    [{ loop: '9..3' }, /end after its start/],
    [{ loopMode: 'forward' }, /no loop/],
    [{ rootNote: '128' }, /0 to 127/],
    [{ tempo: '1,234' }, /could mean 1234 or 1.234/],
    [{ track3: 'Boom' }, /no channel 3/],
    [{ sampleRate: '1' }, /cannot be edited/],
  ])('refuse %j', (cells, message) => {
    expect(withCells(BARE, cells)).toEqual({
      content: BARE,
      problems: [{ column: Object.keys(cells)[0], message: expect.stringMatching(message) }],
    });
  });
});

describe('a list', () => {
  const csv = formatListing(listingOf([rowWith('-a.wav', FULL)]), [contentWith(FULL)]);

  test('has no formula, and changes nothing when it comes back, with its guards or without', () => {
    expect(csv).toMatch(/^file,title,.*\n'-a.wav,'=1\+1,''@home,.*,-12,/s);
    for (const text of [csv, csv.replace("'=1+1", '=1+1'), `\ufeff${csv.replaceAll('\n', '\r\n')}`])
      expect(importing(text, [FULL])).toEqual({ cells: [{}], warnings: [] });
  });

  test.each(['utf-16le', 'utf-16be', 'windows-1252'])('is read as a spreadsheet saves it, in %s', (encoding) => {
    const text = 'My sounds;;\r\n;;\r\nTempo;Title;FILE\r\n93,5;Café;a.wav\r\n;;\r\n1.200,0;;b.wav\r\n';
    const { cells } = importing(text, [{ artist: 'Stays' }, { tempo: '1200', title: 'Goes' }], { encoding });
    expect(cells).toEqual([{ tempo: '93,5', title: 'Café' }, { title: '' }]);
    expect(read(contentWith(cells[0]), 'tempo')).toBe(93.5);
  });

  test.each([
    ['take', '007', '7'],
    ['scene', '1.10', '1,1'],
    ['scene', '12E3', '1.20E+04'],
    ['tape', '12345678901234567', '12345678901234500'],
    ['track', '3/12', '12-Mar'],
    ['track', '3/12', '03.12.2026'],
    ['track', '3/12', '3月12日'],
    ['track', '3/12', '03월 12일'],
    ['track', '3/12', '12-3月'],
    ['track', '3/12', '12.мар'],
    ['date', '2024-01-05', '2024年1月5日'],
    ['date', '2024-01-05', '2024. 1. 5.'],
    ['title', '13:02', '오후 1:02:00'],
    ['scene', '1.5', '01. Mai'],
    ['metre', '4/4', '4-Apr'],
    ['date', '2024-01-05', '1/5/2024'],
    ['date', '2024-01-05', '45296'],
    ['title', '1:02', '1:02:00 AM'],
    ['title', 'true', 'WAHR'],
    ['title', '-x', '#NAME?'],
    ['title', 'Région 二', 'Région ?'],
    ['title', 'Région', 'RÃ©gion'],
  ])('notices a %s %j that became %j, and keeps it unless told', (id, value, cell) => {
    const message = expect.stringContaining(`row 2, column ${id}: "${cell}"`);
    expect(oneCell(id, value, cell)).toMatchObject({ cells: [{}], warnings: [{ message }] });
    if (id !== 'metre') expect(oneCell(id, value, cell, { exact: true }).cells).toEqual([{ [id]: cell }]);
  });

  test.each([
    ['take', '7', '007'],
    ['take', '007', '8'],
    ['track', '3/12', '4/12'],
    ['track', '3', '3/12'],
    ['date', '2024-01-02', '2024-02-01'],
    ['date', '2024-01', '2024-01-05'],
    ['scene', '1-2', '1-2-3'],
    ['title', 'Café', 'Cafe'],
  ])('takes a %s %j that became %j for an edit', (id, value, cell) => {
    expect(oneCell(id, value, cell)).toEqual({ cells: [{ [id]: cell }], warnings: [] });
  });

  test.each([
    ['file,comment,tempo\na.wav,"x\ny",\nb.wav,,1.234', /row 3, column tempo: "1.234".*1.234 or 1234/],
    ['file,date\na.wav,01/02/2024\nb.wav,', /row 2, column date: .*month/],
    ['file,track\na.wav,4月12日\nb.wav,', /row 2, column track: .*made a date of it/],
    ['file,take\na.wav,7\nb.wav,9', /row 3, column take: .*009/],
    ['file,title,take\na.wav,x,007\nb.wav,x', /row 3, column take: the row ends/],
    ['file,title\na.wav,x,y', /row 2: "y" is past the last column/],
    ['file,title,Title\na.wav,x,y', /row 1, column title: two columns/],
    ['file,title\n../a.wav,x\nC:\\a.wav,x\n/a.wav,x', /row 2, column file.*row 3, column file.*row 4, column file/],
    ['title\nx', /no header with a "file" column/],
  ])('%j is refused with its place', (text, message) => {
    expect(() => importing(text, [{ take: '007' }, { take: '008' }])).toThrow(message);
  });
});

describe('patterns', () => {
  test.each([
    ['{title}_{rootNote}_*', 'x/Grand_Piano_C#4_soft.wav', { title: 'Grand_Piano', rootNote: 'C#4' }],
    ['{album}/{track} - {title}', 'all/Live (2)/03 - A - B.aif', { album: 'Live (2)', track: '03', title: 'A - B' }],
    ['*_{tempo}bpm', 'drum_loop_93.5BPM.wav', { tempo: '93.5' }],
    ['{scene}T{take}', '12AT007.WAV', { scene: '12A', take: '007' }],
    ['{title}_{rootNote}', 'Piano_soft.wav', null],
  ])('%s reads %s', (pattern, file, cells) => expect(cellsFromName(pattern)(file, BARE)).toEqual(cells));

  const renaming = (titles, others?) =>
    planRenames(
      '{title}',
      Object.entries(titles).map(([stem, title]) => rowWith(`${stem}.wav`, { title })),
      others,
    ).map(({ to, problem }) => problem ?? to);

  test('make safe names, with padded numbers and the names of notes', () => {
    const row = rowWith('d/x.WAV', { scene: '../a:b', take: '7', rootNote: '61' });
    expect(planRenames('{number:2} {name} {scene}_{take:3}_{rootNote}', [row])[0].to).toBe('d/01 x .._a_b_007_C#4.WAV');
  });

  test('give no name that stays in use', () => {
    expect(renaming({ a: 'b', b: 'c', d: 'D' })).toEqual(['b.wav', 'c.wav', 'D.wav']);
    expect(renaming({ a: 'b', b: 'c' }, ['C.WAV'])).toEqual(['b.wav exists already', 'c.wav exists already']);
    expect(renaming({ a: 'b', b: 'a' })).toEqual(['b.wav exists already', 'a.wav exists already']);
    expect(renaming({ a: 'x', b: 'X', c: '' })).toEqual([
      'another file would also be named x.wav',
      'another file would also be named X.wav',
      'its title is empty',
    ]);
  });
});
