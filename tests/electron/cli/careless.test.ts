// Slips of the hand, and features that meet.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as library from '../../../electron/index.ts';
import { parsePosition } from '../../../shared/model/position.ts';
import { acidLoop, DESCRIPTION, take } from '../../shared/formats/embedded-files.ts';
import { samplesOf, sine, written } from '../../support/audio.ts';
import { earmark } from '../../support/command.ts';
import { scratch } from '../../support/scratch.ts';

const { AudioEditor, describeFile, importTable, joinFiles, listTable, saveCells } = library;
const metadataOf = async (path) => (await describeFile({ path })).metadata;
/** As a program in plain JavaScript has it. */
const untyped = (value) => value;

function folderWith(files) {
  const at = scratch();
  mkdirSync(at('d'));
  for (const [name, content] of Object.entries(files)) writeFileSync(at('d', name), content as Buffer);
  const env = { ...process.env, EARMARK_DATA_FOLDER: at('data') };
  return { at, folder: at('d'), call: (line) => earmark(line.split(' '), { cwd: at('d'), env }) };
}

test.each(['--tempo -4', '--metre 4', '--beats 1.5', '--timecode 1:2', '--set-rate 0', '--loop a..b'])(
  'set %s is one wrong call, however many files there are',
  (flags) => {
    const { status, err } = folderWith({}).call(`set a.wav b.wav ${flags}`);
    expect([status, err]).toEqual([2, expect.stringMatching(/^earmark: (?!a\.wav)[^\n]*\n$/)]);
  },
);

test('empty text removes the beats and the metre, and leaves the tempo', async () => {
  const { at } = folderWith({ 'a.wav': acidLoop(), 'b.wav': take() });
  expect(earmark(['set', at('d/a.wav'), at('d/b.wav'), '--beats', '', '--metre', '']).status).toBe(0);
  expect((await metadataOf(at('d/a.wav'))).tempo).toEqual({ bpm: 120, beats: null, metre: null });
});

test("a peak on the command line takes the place of a preset's loudness", async () => {
  const { at, call } = folderWith({ 'a.wav': take() });
  await library.savePreset({ name: 'web', options: { loudness: -16, truePeak: -2 } }, at('data'));
  expect(call('convert a.wav b.wav --preset web --normalize -20').status).toBe(0);
  expect(Math.max(...(await samplesOf(readFileSync(at('d/b.wav')))).map(Math.abs))).toBeCloseTo(0.1, 3);
});

test('a pipe that a command cannot read says which one can', () => {
  expect(folderWith({}).call('info -').err).toContain('only convert reads standard input');
});

test('a position may be in milliseconds', () => {
  expect(['500ms', '0.5 MS', '2s'].map((text) => parsePosition(text, 8000))).toEqual([4000, 4, 16000]);
});

test("a list that is imported twice does not bring back the recorder's old lines", async () => {
  const { at, folder } = folderWith({ 'a.wav': take() });
  const { csv } = await listTable({ folder });
  writeFileSync(at('list.csv'), csv.replace(',A101,', ',B7,').replace(',Boom,', ',Plant,'));
  const request = { folder, list: at('list.csv') };
  await importTable(request);
  expect((await importTable(request)).files).toMatchObject([{ status: 'skipped' }]);
  writeFileSync(at('list.csv'), readFileSync(at('list.csv'), 'utf8').replace(/v1-\w+/, ''));
  expect(await importTable(request)).toMatchObject({
    files: [{ status: 'skipped' }],
    warnings: [{ code: 'recorder-lines' }],
  });
  const { broadcast } = await metadataOf(at('d/a.wav'));
  expect(broadcast?.description).toBe(DESCRIPTION.replace('A101', 'B7').replace('Boom', 'Plant'));
});

test("an edit of a recorder's line in a cell reaches iXML, and cells may be numbers", async () => {
  const { at, folder } = folderWith({ 'a.wav': take() });
  const description = DESCRIPTION.replace('A101', 'B7').replace('Lav', 'Plant');
  await saveCells({ folder, edits: [{ file: 'a.wav', cells: { description, rootNote: 61, take: 4 } }] });
  expect(readFileSync(at('d/a.wav'), 'latin1')).toMatch(/<SCENE>B7<.*<TAKE>4<.*<NAME>Plant</s);
  expect((await metadataOf(at('d/a.wav'))).instrument?.rootNote).toBe(61);
});

test('a loop with a tail does not keep its count of beats when another is joined to it', async () => {
  const tempo = { bpm: 120, beats: 2, metre: null };
  const { at } = folderWith({ 'a.wav': await written({ container: 'wav', sampleRate: 8000 }, new Int16Array(9000)) });
  const path = at('d/a.wav');
  await library.saveFile({ path, edits: ({ metadata }) => ({ metadata: { ...metadata, tempo } }) });
  await joinFiles({ inputs: [path, path], output: at('both.wav') });
  expect((await metadataOf(at('both.wav'))).tempo).toEqual({ ...tempo, beats: null });
});

test('integers and floats are joined into a FLAC, with a report', async () => {
  const { at } = folderWith({
    'a.wav': await written({ container: 'wav' }, Int16Array.of(16384)),
    'b.wav': await written({ container: 'wav', encoding: 'float32' }, Float32Array.of(0.25)),
  });
  const request = { inputs: [at('d/a.wav'), at('d/b.wav')], output: at('both.flac') };
  await expect(joinFiles({ ...request, options: { strict: true } })).rejects.toThrow('stored as 24-bit PCM');
  await joinFiles(request);
  expect([...(await samplesOf(readFileSync(request.output)))]).toEqual([0.5, 0.25]);
});

test('a slice that fails is named, as the others are written', async () => {
  const markers = [{ id: 1, position: 160, length: 0, name: 'Short' }];
  const samples = new Int16Array(200).fill(30_000, 100);
  const { at } = folderWith({ 'a.wav': await written({ container: 'wav' }, samples, { markers }) });
  const options = { fadeIn: 100, strict: true };
  expect(await library.splitFile({ input: at('d/a.wav'), outputFolder: at('out'), options })).toMatchObject([
    { status: 'written' },
    { error: expect.stringMatching(/Short\.wav: nothing was written/) },
  ]);
});

test('damage in a joined file is blamed on that file', async () => {
  const flac = await written({ container: 'flac' }, sine(20_000));
  flac.fill(0, flac.length - 3000, flac.length - 2990);
  const { at } = folderWith({ 'a.wav': await written({ container: 'wav' }, sine(10)), 'b.flac': flac });
  const { warnings } = await joinFiles({
    inputs: [at('d/a.wav'), at('d/b.flac')],
    output: at('both.wav'),
    options: { salvage: true },
  });
  expect(warnings).toMatchObject([{ message: expect.stringMatching(/b\.flac: its audio is damaged/) }]);
});

test('a start that is stated in a tag follows a trim and a new rate', async () => {
  const tags = { time_reference: '44100' };
  const { at } = folderWith({ 'a.flac': await written({ container: 'flac' }, sine(1000), { tags }) });
  const options = { trim: { start: 100 }, rate: 22050 };
  await library.exportFile({ input: at('d/a.flac'), output: at('b.flac'), options });
  expect((await metadataOf(at('b.flac'))).tags).toEqual({ time_reference: '22100' });
});

test('arguments of the wrong kind are refused, and never taken for all of the audio', async () => {
  const { at, folder } = folderWith({ 'a.wav': take() });
  const [input, loose] = [at('d/a.wav'), untyped(library)];
  const editor = untyped(AudioEditor.of(await describeFile({ path: input })));
  const calls = [
    () => editor.crop(5, 10),
    () => editor.silence('1..5'),
    () => editor.gain(-3, null),
    () => editor.append(input),
    () => loose.exportFile({ input, output: at('b.wav'), options: { trim: [1, 5] } }),
    () => loose.exportFile({ input, options: { to: 'au' } }),
    () => loose.joinFiles({ inputs: [input, 5], output: at('b.wav') }),
    () => loose.splitFile({ input, by: 'channels' }),
    () => loose.runBatch({ input: folder }),
    () => loose.listTable({}),
    () => loose.listTable({ folder, columns: 'title' }),
    () => loose.importTable({ folder }),
    () => loose.fillFromNames({ folder }),
    () => loose.renameFromFields({ folder }),
    () => loose.savePreset({ options: {} }, at('data')),
  ];
  for (const call of calls) await expect((async () => call())(), String(call)).rejects.toMatchObject({ code: 'usage' });
});
