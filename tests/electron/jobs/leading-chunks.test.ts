// Some programs stop reading at the audio, so a recorder's fields must stand before it.
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { describeFile, saveFile, setProduction, splitFile } from '../../../electron/index.ts';
import { bext, IXML } from '../../shared/formats/embedded-files.ts';
import { converted } from '../../support/audio.ts';
import { scratch } from '../../support/scratch.ts';
import { cue, data, fmt, idsOf, riffChunk, wav } from '../../support/spec-bytes.ts';

const LARGE_AUDIO = riffChunk('data', Buffer.alloc(1_100_000, 7));
const leadingIds = (file) => idsOf(file).slice(0, idsOf(file).indexOf('data'));

test.each([
  ['a take', [bext(), riffChunk('iXML', IXML)]],
  ['a plain WAV', []],
])('the scenes that are set in %s stand before its audio, and only the first moves that', async (_, chunks) => {
  const path = scratch()('take.wav');
  writeFileSync(path, wav(fmt({ channels: 2, rate: 48000 }), ...chunks, LARGE_AUDIO));
  const files = [];
  for (const scene of ['A scene with a far longer name', '7', 'The longest name that any scene has had']) {
    await saveFile({ path, edits: ({ metadata }) => ({ metadata: setProduction(metadata, { scene }) }) });
    const ids = leadingIds(readFileSync(path));
    expect(ids.filter((id) => /bext|iXML/.test(id))).toEqual(chunks.length > 0 ? ['bext', 'iXML'] : ['iXML']);
    expect(await describeFile({ path })).toMatchObject({ metadata: { production: { scene } }, warnings: [] });
    files.push(statSync(path).ino);
  }
  expect(new Set(files).size).toBe(1);
});

test('they do so in slices, and after a journey through another format', async () => {
  const at = scratch();
  const file = wav(fmt({ channels: 2, rate: 48000 }), bext(), riffChunk('iXML', IXML), cue([1, 100]), data(4000));
  writeFileSync(at('take.wav'), file);
  const [{ output }] = await splitFile({ input: at('take.wav'), outputFolder: at('out'), by: 'channels' });
  for (const each of [readFileSync(output), await converted(await converted(file, { to: 'aiff' }), { to: 'wav' })])
    expect(leadingIds(each)).toEqual(expect.arrayContaining(['bext', 'iXML']));
});
