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
    ['failed', 'failed'],
  ]);
  expect(readFileSync(path('loop.wav'))).toEqual(before);
  const bare = await marked([]);
  await expect(splitFile({ input: bare('loop.wav'), outputFolder: bare('out') })).rejects.toThrow(/no markers/);
});

test('what lies in no region is reported, and fails a strict split', async () => {
  const path = await marked([
    { position: 100, length: 200, name: 'A' },
    { position: 700, name: 'stray' },
  ]);
  const request = { input: path('loop.wav'), outputFolder: path('out') };
  await expect(splitFile({ ...request, options: { strict: true } })).rejects.toThrow(/"stray"/);
  expect((await splitFile(request))[0].losses).toEqual([
    { kind: 'dropped', message: expect.stringContaining('"stray"') },
  ]);
});
