import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import {
  describeFile,
  joinFiles,
  removeMarkers,
  renameFromFields,
  saveFile,
  setTag,
  splitFile,
  timecodeAt,
  updateMarker,
} from '../../../electron/index.ts';
import { acidLoop, bext, IXML, podcast, START, take } from '../../shared/formats/embedded-files.ts';
import { converted, open } from '../../support/audio.ts';
import { scratch } from '../../support/scratch.ts';
import { bodyOf, data, fmt, idsOf, riffChunk, wav } from '../../support/spec-bytes.ts';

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

test.each(['wav', 'aiff', 'au', 'flac', 'mp3', 'ogg'])(
  "chapters' ids name the same chapters after other edits, in %s",
  async (to) => {
    const at = scratch();
    const path = at(`talk.${to}`);
    writeFileSync(path, await converted(podcast(), { to }));
    const save = (edit, options?) =>
      saveFile({ path, options, edits: ({ metadata }) => ({ metadata: edit(metadata) }) });
    const listed = async () => (await describeFile({ path })).metadata.markers.map(({ id, name }) => [id, name]);
    const [first, second, third] = await listed();
    await save((metadata) => removeMarkers(metadata, [first[0]]));
    expect(await listed()).toEqual([second, third]);
    await save((metadata) => setTag(metadata, 'title', 'Talk'), { trim: { start: 80 } });
    await save((metadata) => metadata);
    expect(await listed()).toEqual([second, third]);
    await save((metadata) => updateMarker(metadata, third[0], { position: 0, length: 0 }));
    expect(await listed()).toEqual([third, second]);
    await save((metadata) => removeMarkers(metadata, [second[0]]));
    expect(await listed()).toEqual([third]);
  },
);

describe('a take that is renamed', () => {
  async function renamed(mode) {
    const at = scratch();
    const described = bext('sSCENE=A101\r\nsFILENAME=A101_3.WAV\r\n');
    writeFileSync(at('A101_3.WAV'), wav(described, riffChunk('iXML', IXML), fmt(), data()), { mode });
    const [result] = await renameFromFields({ folder: at(), pattern: 'R&D {scene}' });
    return { result, file: readFileSync(at(result.to), 'latin1') };
  }

  test('has its new name in iXML and in its description', async () => {
    const { file } = await renamed(0o644);
    expect(file).toContain('<CURRENT_FILENAME>R&amp;D A101.WAV</CURRENT_FILENAME>');
    expect(file).toContain('sFILENAME=R&D A101.WAV\r\n');
  });

  test('keeps its name if it cannot be written', async () => {
    expect((await renamed(0o444)).result).toMatchObject({
      to: 'A101_3.WAV',
      problem: expect.stringMatching(/read-only/),
    });
  });
});
