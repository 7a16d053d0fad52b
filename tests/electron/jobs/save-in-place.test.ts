import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openWriter, saveFile, setProduction, setTag, setTempo } from '../../../electron/index.ts';
import { planExport } from '../../../shared/export/plan.ts';
import { Reader } from '../../../shared/index.ts';
import { take } from '../../shared/formats/embedded-files.ts';
import { converted, edited, open, samplesOf, written } from '../../support/audio.ts';
import { scratch } from '../../support/scratch.ts';
import {
  bodyOf,
  bytes,
  chunksOf,
  data,
  fmt,
  idsOf,
  le32,
  patched,
  riffChunk,
  tenKinds,
  wav,
} from '../../support/spec-bytes.ts';

const titled =
  (title) =>
  ({ metadata }) => ({ metadata: setTag(metadata, 'title', title) });

describe('a save that stopped at its commit', () => {
  async function interrupted(to) {
    let file = await edited(tenKinds(600_000), (metadata) => setTag(metadata, 'title', 'Old'), { to });
    const document = await open(file);
    const { prepare, commit } = (await planExport(document, titled('New')(document), {})).file.inPlace();
    for (const { offset, bytes: patch } of [...prepare, commit].filter((step) => step.bytes))
      file = patched(bytes(file, Buffer.alloc(Math.max(0, offset + patch.length - file.length))), offset, patch);
    return file;
  }
  const recounted = (file) => patched(file, 4, le32(file.length - 8));
  const ID3V1 = bytes('TAG', Buffer.alloc(125));

  test.each([
    ['a chunk to a WAV', 'wav', (file) => recounted(bytes(file, riffChunk('abcd', 'tagger')))],
    ['a tag to a WAV', 'wav', (file) => bytes(file, ID3V1)],
    ['a tag to an AIFF', 'aiff', (file) => bytes(file, ID3V1)],
    ['a tag to an AU', 'au', (file) => bytes(file, ID3V1)],
  ])('still counts after a tagger appends %s, and the next save finishes it', async (_, to, append) => {
    const path = scratch()(`a.${to}`);
    writeFileSync(path, append(await interrupted(to)));
    const { metadata, warnings, vendorChunks, unfinishedSave } = await open(readFileSync(path));
    expect([metadata.tags.title, warnings, vendorChunks.length, unfinishedSave.length > 0]).toEqual([
      'New',
      [],
      1,
      true,
    ]);
    await saveFile({ path, edits: titled('Next') });
    expect(await open(readFileSync(path))).toMatchObject({
      metadata: { tags: { title: 'Next' } },
      vendorChunks: [{}],
      unfinishedSave: [],
    });
  });

  test('is warned of once its chunks have been moved', async () => {
    const file = await interrupted('wav');
    const moved = recounted(bytes(file.subarray(0, 12), riffChunk('abcd', 'tagger'), file.subarray(12)));
    expect((await open(moved)).warnings).toMatchObject([{ code: 'unfinished-save' }]);
  });
});

test('embedded data is saved in place: where it stands, or if it is new behind the audio', async () => {
  const path = scratch()('take.wav');
  writeFileSync(path, take(300_000));
  const { ino } = statSync(path);
  const save = async (edit) => {
    await saveFile({ path, edits: ({ metadata }) => ({ metadata: edit(metadata) }) });
    expect(statSync(path).ino).toBe(ino);
    return readFileSync(path);
  };
  const placeOf = (file) => chunksOf(file).find(({ id }) => id === 'iXML').offset;
  expect(placeOf(await save((metadata) => setProduction(metadata, { scene: 'B2' })))).toBe(placeOf(take()));
  const note = 'Short';
  const file = await save((metadata) => setTempo(setProduction(metadata, { note }), { bpm: 90 }));
  expect((await open(file)).metadata).toMatchObject({ production: { scene: 'B2', note }, tempo: { bpm: 90 } });
  expect(
    idsOf(file)
      .filter((id) => id !== 'JUNK')
      .sort(),
  ).toEqual(['acid', 'bext', 'data', 'fmt ', 'iXML']);
});

describe('a writer', () => {
  test.each([
    ['a promise', Promise.resolve(new Int16Array(4))],
    ['a plain array', [1, 2]],
    ['a number', 4],
    ['nothing', undefined],
    ['half a frame', new Int16Array(3)],
  ])('refuses %s, and then does not replace the old file, even if nobody waited', async (_, samples) => {
    const path = scratch()('old.wav');
    writeFileSync(path, 'old');
    const writer = await openWriter(path, { sampleRate: 8000, channels: 2 });
    const outcomes = await Promise.allSettled([writer.write(samples), writer.write(new Int16Array(2)), writer.close()]);
    expect(outcomes.map(({ reason }) => reason?.code)).toEqual(['usage', 'usage', 'usage']);
    expect(readFileSync(path, 'utf8')).toBe('old');
  });

  test.each([
    [{ encoding: 'pcm24' }, 24, 24],
    [{ encoding: 'pcm32', sampleWidth: 4 }, 32, 32],
    [{ encoding: 'pcm24', bitsPerSample: 20 }, 24, 20],
    [{}, 16, 12],
  ])("with a reader's params and %j stores %i bits, %i of them valid", async (change, stored, valid) => {
    const source = await written({ container: 'wav', bitsPerSample: 12 }, Int16Array.of(16, -32));
    const { params } = await Reader.open(source);
    const file = await written({ ...params, container: 'wav', ...change }, await samplesOf(source));
    const format = bodyOf(file, 'fmt ');
    expect([format.readUInt16LE(14), format.readUInt16LE(format.length > 16 ? 18 : 14)]).toEqual([stored, valid]);
    expect(await samplesOf(file)).toEqual(await samplesOf(source));
  });
});

test('a last list that lacks only its pad byte is healthy, and one that lacks more is not', async () => {
  const list = riffChunk('LIST', 'INFO', riffChunk('INAM', 'Song\0'));
  const path = scratch()('a.wav');
  for (const frames of [100, 600_000]) {
    const whole = wav(fmt(), frames > 100 ? riffChunk('data', Buffer.alloc(2 * frames)) : data(frames), list);
    for (const file of [whole.subarray(0, -1), patched(whole.subarray(0, -1), 4, le32(whole.length - 9))]) {
      expect(await open(file)).toMatchObject({ damaged: false, warnings: [] });
      expect((await converted(file)).equals(file)).toBe(true);
      writeFileSync(path, file);
      await saveFile({ path, edits: ({ metadata }) => ({ metadata: setProduction(metadata, { take: '1' }) }) });
      expect(bodyOf(readFileSync(path), 'LIST/INFO').toString()).toContain('Song');
    }
    expect((await open(whole.subarray(0, -2))).damaged).toBe(true);
  }
});
