import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { addMarkers, splitFile } from '../../../electron/index.ts';
import { edited, open, pcm16Of } from '../../support/audio.ts';
import { earmark } from '../../support/command.ts';
import { scratch } from '../../support/scratch.ts';
import { data, fmt, ramp, wav } from '../../support/spec-bytes.ts';

async function marked(markers) {
  const path = scratch();
  writeFileSync(path('loop.wav'), await edited(wav(fmt(), data()), (metadata) => addMarkers(metadata, markers)));
  return path;
}
const markersOf = async (file) =>
  (await open(readFileSync(file))).metadata.markers.map(({ name, position }) => [name, position]);

test('between markers, the slices join up to the whole, under safe and distinct names', async () => {
  const path = await marked([
    { position: 100, name: 'Kick' },
    { position: 300, name: 'kick' },
    { position: 600, name: '../x' },
    { position: 900 },
  ]);
  const results = await splitFile({ input: path('loop.wav'), outputFolder: path('out') });
  expect(results.map(({ output }) => basename(output))).toEqual([
    'loop-01.wav',
    'Kick.wav',
    'kick-2.wav',
    '_x.wav',
    'loop-05.wav',
  ]);
  expect((await Promise.all(results.map(({ output }) => pcm16Of(readFileSync(output))))).flat()).toEqual(ramp(1000));
  expect([await markersOf(path('out/Kick.wav')), results.flatMap(({ losses }) => losses)]).toEqual([[['Kick', 0]], []]);
});

test('each region becomes a file with its own markers, under the export options', async () => {
  const path = await marked([
    { position: 100, length: 200, name: 'A' },
    { position: 150, name: 'in A' },
    { position: 500, length: 100, name: 'B' },
  ]);
  expect(earmark(['split', path('loop.wav'), path('out'), '--to', 'aiff', '--rate', '88200']).status).toBe(0);
  expect([readdirSync(path('out')), await markersOf(path('out/A.aiff'))]).toEqual([
    ['A.aiff', 'B.aiff'],
    [
      ['A', 0],
      ['in A', 100],
    ],
  ]);
  expect(await pcm16Of(readFileSync(path('out/B.aiff')))).toHaveLength(200);
});

test('it replaces nothing unasked, never its own source, and says when there are no markers', async () => {
  const path = await marked([
    { position: 0, name: 'loop' },
    { position: 500, name: 'b' },
  ]);
  const before = readFileSync(path('loop.wav'));
  const statuses = async (force) =>
    (await splitFile({ input: path('loop.wav'), outputFolder: path(), force })).map(({ status }) => status);
  expect([await statuses(true), await statuses(false)]).toEqual([
    ['failed', 'written'],
    ['failed', 'skipped'],
  ]);
  expect(readFileSync(path('loop.wav'))).toEqual(before);
  const bare = await marked([]);
  await expect(splitFile({ input: bare('loop.wav'), outputFolder: bare('out') })).rejects.toThrow(/no markers/);
});

test('split by regions, what lies in none is reported, and fails a strict split', async () => {
  const path = await marked([
    { position: 100, length: 200, name: 'A' },
    { position: 700, name: 'stray' },
  ]);
  const request = { input: path('loop.wav'), outputFolder: path('out'), by: 'regions' };
  await expect(splitFile({ ...request, options: { strict: true } })).rejects.toThrow(/"stray"/);
  expect((await splitFile(request))[0].losses).toEqual([
    { kind: 'dropped', message: expect.stringContaining('"stray"') },
  ]);
});

const namesOf = (results) => results.map(({ output }) => basename(output, '.wav'));

test('every chapter is written, though the last ends early', async () => {
  const chapters = [0, 4410, 8820, 13230].map((position, n) => ({
    id: n + 1,
    position,
    length: 0,
    name: `c${n}`,
    place: 'chapter',
  }));
  chapters[3].length = 3969;
  const path = scratch();
  writeFileSync(
    path('a.wav'),
    await edited(wav(fmt(), data(17640)), (metadata) => ({
      ...metadata,
      markers: chapters,
      markerPlaces: ['chapter'],
    })),
  );
  const results = await splitFile({ input: path('a.wav'), outputFolder: path('out') });
  expect(namesOf(results)).toEqual(['c0', 'c1', 'c2', 'c3']);
  const lengths = await Promise.all(results.map(async ({ output }) => (await pcm16Of(readFileSync(output))).length));
  expect(lengths).toEqual([4410, 4410, 4410, 3969]);
});

test('with markers outside its regions, it asks which to split by', async () => {
  const path = await marked([
    { position: 0, name: 'a' },
    { position: 300, name: 'b' },
    { position: 400, length: 20, name: 'cough' },
    { position: 600, name: 'c' },
  ]);
  const request = { input: path('loop.wav'), outputFolder: path('out') };
  await expect(splitFile(request)).rejects.toThrow(/3 markers outside.*--by regions.*--by stretches/);
  expect(readdirSync(path())).toEqual(['loop.wav']);
  expect(namesOf(await splitFile({ ...request, by: 'regions' }))).toEqual(['cough']);
  expect(namesOf(await splitFile({ ...request, by: 'stretches' }))).toEqual(['a', 'b', 'c']);
  expect(await markersOf(path('out/b.wav'))).toContainEqual(['cough', 100]);
});

test('a slice that exists is done only if it is what would be written', async () => {
  const path = await marked([
    { position: 0, name: 'a' },
    { position: 500, name: 'b' },
  ]);
  const statuses = async (more) =>
    (await splitFile({ input: path('loop.wav'), outputFolder: path('out'), ...more })).map(({ status }) => status);
  await statuses();
  writeFileSync(path('out/b.wav'), 'mine');
  expect(await statuses()).toEqual(['skipped', 'failed']);
  expect(earmark(['split', path('loop.wav'), path('out'), '--existing', 'skip']).status).toBe(0);
  expect(readFileSync(path('out/b.wav'), 'utf8')).toBe('mine');
  expect(await statuses({ existing: 'update' })).toEqual(['skipped', 'written']);
});
