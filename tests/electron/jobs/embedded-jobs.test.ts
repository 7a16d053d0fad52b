import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { joinFiles, splitFile, timecodeAt } from '../../../electron/index.ts';
import { acidLoop, podcast, START, take } from '../../shared/formats/embedded-files.ts';
import { open } from '../../support/audio.ts';
import { scratch } from '../../support/scratch.ts';
import { bodyOf, idsOf } from '../../support/spec-bytes.ts';

test('a slice starts at its own time, and names the recording as its parent', async () => {
  const at = scratch();
  writeFileSync(at('take.wav'), take());
  const [{ output }] = await splitFile({ input: at('take.wav'), outputFolder: at('out'), by: 'regions' });
  const file = readFileSync(output);
  const { metadata } = await open(file);
  expect(metadata).toMatchObject({
    broadcast: { umid: '', timeReference: START + 3000 },
    markers: [{ name: 'Line', position: 0, length: 500, place: 'syncPoint' }],
    production: { scene: 'A101' },
  });
  expect(timecodeAt(metadata, 48000)).toBe('12:40:14:01');
  expect(String(bodyOf(file, 'iXML'))).toMatch(/<PARENT_UID>UID1<[^]*<PARENT_FILENAME>A101_3.WAV</);
  expect(String(bodyOf(file, 'iXML'))).not.toContain('FILE_UID');
});

test('joined files have one list of chapters, and the sum of their beats', async () => {
  const at = scratch();
  const twice = async (name, source) => {
    writeFileSync(at(name), source);
    await joinFiles({ inputs: [at(name), at(name)], output: at(`joined-${name}`) });
    return readFileSync(at(`joined-${name}`));
  };
  const show = await twice('show.wav', podcast());
  expect((await open(show)).metadata.markers.map(({ position, place }) => [position, place])).toEqual(
    [0, 2000, 4000, 8000, 10000, 12000].map((position) => [position, 'chapter']),
  );
  expect(idsOf(show)).not.toContain('cue ');
  expect(bodyOf(await twice('loop.wav', acidLoop()), 'acid').readUInt32LE(12)).toBe(4);
});
