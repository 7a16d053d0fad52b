// A day's recordings: circled takes, timecode, GUANO, the report and the manifest.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as library from '../../../electron/index.ts';
import { TIMECODE_RATES } from '../../../shared/model/timecode.ts';
import { emptyMetadata } from '../../../shared/model/metadata.ts';
import { at8k, batCall, START, take } from '../../shared/formats/embedded-files.ts';
import { earmark } from '../../support/command.ts';
import { scratch } from '../../support/scratch.ts';
import { riffChunk } from '../../support/spec-bytes.ts';

function day(files = { 'take.wav': take(), 'bat.wav': batCall(), 'plain.wav': at8k(80) }) {
  const at = scratch();
  mkdirSync(at('d'));
  for (const [name, bytes] of Object.entries(files)) writeFileSync(at('d', name), bytes);
  const folder = at('d');
  return {
    at,
    folder,
    text: (file) => readFileSync(at('d', file), 'utf8'),
    edit: async (file, cells) => (await library.saveCells({ folder, edits: [{ file, cells }] })).files[0],
    async cells(file, ...columns) {
      const row = (await library.listTable({ folder, columns })).rows.find((each) => each.file === file);
      return columns.map((id) => row[id]);
    },
  };
}

test.each(['take.wav', 'plain.wav'])("%s is circled in iXML's CIRCLED, and uncircled again", async (file) => {
  const { edit, text, cells } = day();
  await edit(file, { circled: 'TRUE' });
  expect(text(file)).toContain('<CIRCLED>TRUE</CIRCLED>');
  expect(await cells(file, 'circled')).toEqual(['yes']);
  await edit(file, { circled: 'no' });
  expect(text(file)).toContain('<CIRCLED>FALSE</CIRCLED>');
});

test("a recorder's line says whether a take is circled, and follows the field", async () => {
  const bext = riffChunk('bext', 'zSCENE=1\r\nzCIRCLED=TRUE\r\n'.padEnd(602, '\0'));
  const { edit, text, cells } = day({ 'a.wav': at8k(80, bext) });
  expect(await cells('a.wav', 'circled')).toEqual(['yes']);
  await edit('a.wav', { circled: '' });
  expect(text('a.wav')).toContain('zCIRCLED=FALSE\r\n');
});

test('a new frame rate relabels the start and the end, and leaves the time alone', async () => {
  const { edit, cells } = day();
  const shown = () => cells('take.wav', 'frameRate', 'timecode', 'endTimecode', 'timeReference');
  expect(await shown()).toEqual(['23.976', '12:40:14:00', '12:40:14:02', START]);
  await edit('take.wav', { frameRate: '25 fps' });
  expect(await shown()).toEqual(['25', '12:40:59:15', '12:40:59:17', START]);
});

test('a list without fingerprints that gives a first timecode can be imported twice', async () => {
  const { at, folder, cells } = day();
  writeFileSync(at('l.csv'), 'file,frameRate,timecode\nplain.wav,,10:00:00:00\n');
  for (let run = 0; run < 2; run++) await library.importTable({ folder, list: at('l.csv') });
  expect(await cells('plain.wav', 'timecode')).toEqual(['10:00:00:00']);
});

test.each([
  ['23.976', '12:40:14:00', '+01:00:00:00', '13:40:14:00'],
  ['25', '23:30:00:00', '01:00:00:05', '00:30:00:05'],
  ['23.976', '00:00:00:01', '-2f', '23:59:59:23'],
  ['29.97df', '00:00:59;29', '1f', '00:01:00;02'],
  ['29.97df', '10:07:30;11', '-01:00:00;00', '09:07:30;11'],
  ['25', '10:00:00:00', '-1.2s', '09:59:58:20'],
])('at %s, %s moved by %s is %s', (rate, from, by, to) => {
  const before = library.setTimecode(library.setTimecodeRate(emptyMetadata(), TIMECODE_RATES.get(rate)), from, 48000);
  expect(library.timecodeAt(library.offsetTimecode(before, by, 48000), 48000)).toBe(to);
});

test('an offset keeps a start between two pictures, in bext and iXML, and passes over files with no timecode', async () => {
  const { at, edit, text } = day();
  await edit('take.wav', { timeReference: START + 777 });
  const { out } = earmark(['table', 'offset', 'd', '--by', '-00:00:01:00'], { cwd: at() });
  const moved = START + 777 - 48048;
  expect(out).toContain('3 files: 2 unchanged, 1 written');
  expect(readFileSync(at('d/take.wav')).readUInt32LE(20 + 338)).toBe(moved);
  expect(text('take.wav')).toContain(`MIDNIGHT_LO>${moved}<`);
});

test("an offset that does not fit one file's rate changes no file", async () => {
  const { folder, edit, cells } = day();
  await edit('plain.wav', { frameRate: '30', timecode: '01:00:00:00' });
  await expect(library.offsetTimecodes({ folder, by: '00:00:00:27' })).rejects.toThrow(/take.wav: .*no frame 27/);
  expect(await cells('plain.wav', 'timecode')).toEqual(['01:00:00:00']);
});

test("an edit of GUANO's fields changes only their lines", async () => {
  const lines = 'GUANO|Version: 1.0\r\nSB|Path:  C:\\new\r\nMake: X\r\nSpecies Manual ID:\r\n\0\0\0';
  const { edit, text, cells } = day({ 'a.wav': at8k(80, riffChunk('guan', lines)) });
  await edit('a.wav', { 'guano:species manual id': 'Myse', 'guano:Make': '', 'guano:Note': 'Teich: süd\nTE: 5' });
  expect(text('a.wav')).toContain('1.0\r\nSB|Path:  C:\\new\r\nSpecies Manual ID:Myse\nNote: Teich: süd\\nTE: 5\r\n\0');
  expect(await cells('a.wav', 'guano:Note', 'guano:SB|Path', 'guano:TE')).toEqual([
    'Teich: süd\nTE: 5',
    'C:\\new',
    null,
  ]);
});

test.each([
  ['Timestamp', '01/05/2024 22:00'],
  ['Timestamp', '2024-02-31T22:00:00'],
  ['Loc Position', '91 0'],
  ['Humidity', 'damp'],
  ['Length', '3'],
])("GUANO's %s cannot be %s", async (name, value) => {
  expect((await day().edit('bat.wav', { [`guano:${name}`]: value })).status).toBe('failed');
});

test('a first GUANO field and a circle last through FLAC and back, and the time follows a trim', async () => {
  const { at, cells } = day();
  const fields = ['--guano', 'Timestamp=2024-05-01T22:00:00', '--guano', 'Loc Position=-33.9, 151.2'];
  earmark(['set', 'd/plain.wav', '--circled', 'yes', ...fields], { cwd: at() });
  await library.exportFile({ input: at('d/plain.wav'), output: at('a.flac'), options: { trim: { start: 8 } } });
  await library.exportFile({ input: at('a.flac'), output: at('d/b.wav') });
  const found = await cells('b.wav', 'circled', 'guano:Timestamp', 'guano:Loc Position');
  expect(found).toEqual(['yes', '2024-05-01T22:00:00.001', '-33.9 151.2']);
});

test("a join states GUANO's length for the whole", async () => {
  const { at, cells } = day();
  await library.joinFiles({ inputs: [at('d/bat.wav'), at('d/bat.wav')], output: at('d/both.wav') });
  expect(await cells('both.wav', 'guano:Length')).toEqual(['0.20']);
});

test("the report has the day's facts once, a row for each take, and users' text as text", async () => {
  const { folder, edit } = day({ 'T10.wav': take(), 'T2.wav': take(), 'torn.wav': 'text' });
  await edit('T2.wav', { circled: 'yes', note: '<img src=x> & "so"' });
  const html = await library.soundReport({ folder, title: '</title><script>' });
  expect(html).not.toMatch(/<img|<script/);
  expect(html).toContain('<dt>Project</dt><dd>Tom &#38; Jerry</dd>');
  expect(html).toMatch(
    /"circled"><th scope="row">T2.wav.*"ring">3<.*12:40:14:02.*Boom.*&#60;img.*\n.*T10.*\n.*Cannot be read/,
  );
});

test.skipIf(process.platform === 'win32')('a manifest escapes odd names, and names what cannot be read', () => {
  const { at } = day({ ' a*.wav': 'one', 'b\\c\n\r.wav': '', 'notes.txt': '' });
  symlinkSync('nowhere', at('d/gone.wav'));
  const md5 = (text) => createHash('md5').update(text).digest('hex');
  const { out, err, status } = earmark(['checksum', 'manifest', 'd'], { cwd: at() });
  expect(out).toBe(`${md5('one')}   a*.wav\n\\${md5('')}  b\\\\c\\n\\r.wav\n`);
  expect(err).toContain('gone.wav');
  expect(status).toBe(1);
});
