import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { win32 } from 'node:path';
import { expect, test } from 'vitest';
import { analyzeFile, analyzeFiles, saveFile, storeChecksums, verifyChecksums } from '../../../electron/index.ts';
import { tones } from '../../shared/audio/analysis/level-signals.ts';
import { converted, written } from '../../support/audio.ts';
import { commandIsOnWindows, earmark, infoOf } from '../../support/command.ts';
import { scratch } from '../../support/scratch.ts';
import { bodyOf, bytes, data, fmt, le16, riffChunk, wav } from '../../support/spec-bytes.ts';

const md5Of = (body) => createHash('md5').update(body).digest('hex');
const md5Chunk = (body) => riffChunk('MD5 ', createHash('md5').update(body).digest().reverse());
const jsonLines = ({ out }) => out.trim().split('\n').map(JSON.parse);
const toneFile = (stretches, params = {}) =>
  written({ container: 'wav', encoding: 'pcm24', sampleRate: 48_000, channels: 2, ...params }, tones(stretches));

test('analyze prints a line for each file of a folder, with nulls where there is nothing to measure', async () => {
  const at = scratch();
  const tone = await toneFile([[0.25, -Infinity], [4, [-20, -26]], [0.5, -Infinity]]); // prettier-ignore
  fs.writeFileSync(at('a.wav'), tone);
  fs.writeFileSync(at('b.wav'), 'no audio');
  fs.writeFileSync(at('c.wav'), await toneFile([[1, -Infinity]]));
  fs.writeFileSync(at('d.wav'), wav(fmt(), data(0)));
  const result = earmark(['analyze', at(), '--json']);
  expect([result.status, result.err]).toEqual([1, expect.stringContaining('b.wav')]);
  const [sound, silence, empty] = jsonLines(result);
  expect(sound).toMatchObject({
    path: commandIsOnWindows ? win32.normalize(at('a.wav')) : at('a.wav'),
    loudness: expect.closeTo(-22.3, 0),
    maxShortTerm: expect.closeTo(-22.03, 1),
    truePeak: expect.closeTo(-20, 1),
    samplePeak: expect.closeTo(-20, 3),
    rms: expect.closeTo(10 * Math.log10(((0.01 + 10 ** -2.6) / 4) * (4 / 4.75)), 3),
    pitch: expect.closeTo(69 + 12 * Math.log2(1000 / 440), 1),
    silenceAtStart: 12_001,
    silenceAtEnd: 24_000,
    clippedRuns: [],
    md5: md5Of(bodyOf(tone, 'data')),
  });
  const nothing = { loudness: null, loudnessRange: null, truePeak: null, samplePeak: null, rms: null, pitch: null };
  expect(silence).toMatchObject({ ...nothing, dcOffset: 0, silenceAtStart: 48_000 });
  expect(empty).toMatchObject({ ...nothing, md5: md5Of('') });
});

test.each(['pcm8', 'pcm16', 'pcm24', 'float32', 'float64', 'ulaw'])(
  'the MD5 of %s is the same in every container',
  async (encoding) => {
    const at = scratch();
    const file = await toneFile([[0.1, [-3, -9]]], { encoding });
    for (const to of ['wav', 'aifc', 'au']) fs.writeFileSync(at(`a.${to}`), await converted(file, { to }));
    const { files } = await analyzeFiles({ paths: [at()] });
    expect(files.map(({ md5 }) => md5)).toEqual(Array(3).fill(md5Of(bodyOf(file, 'data'))));
  },
);

test('a long file has the same figures when a thread hashes it, and stops when cancelled', async () => {
  const path = scratch()('long.wav');
  const body = Buffer.alloc(34_000_008, 'a text as noise, of a length that is prime');
  fs.writeFileSync(path, wav(fmt({ tag: 1, channels: 2, bits: 32 }), riffChunk('data', body)));
  const threaded = await analyzeFile({ path }, { threads: 2 });
  expect(threaded.md5).toBe(md5Of(body));
  expect(threaded).toEqual(await analyzeFile({ path }, { threads: 1 }));
  const stop = new AbortController();
  const control = { threads: 2, signal: stop.signal, onProgress: (part) => part > 0.1 && stop.abort() };
  await expect(analyzeFile({ path }, control)).rejects.toMatchObject({ code: 'cancelled' });
});

test('clipped runs become one region an event, and only once', async () => {
  const path = scratch()('clipped.wav');
  const samples = new Int16Array(44_100)
    .fill(32_767, 1000, 1004)
    .fill(-32_768, 1050, 1060)
    .fill(32_767, 30_000, 30_003);
  fs.writeFileSync(path, wav(fmt(), riffChunk('data', Buffer.from(samples.buffer))));
  expect(await analyzeFile({ path, markClipping: true })).toMatchObject({ clippedRunCount: 3, marked: 2 });
  expect(earmark(['analyze', path, '--mark-clipping']).out).toMatch(/clipping +3 runs[^]*marked +0 regions/);
  expect(infoOf(path).markers).toMatchObject([
    { position: 1000, length: 60, name: 'Clipping 1' },
    { position: 30_000, length: 3, name: 'Clipping 2' },
  ]);
});

test('checksum verify reads BWF MetaEdit’s chunk, and fails on one changed bit', () => {
  const at = scratch();
  // The last byte is no whole frame, but is part of the chunk.
  const body = bytes(le16(1, 2, 3), [4]);
  fs.writeFileSync(at('good.wav'), wav(fmt(), riffChunk('data', body), md5Chunk(body)));
  fs.writeFileSync(at('plain.wav'), wav(fmt(), data()));
  expect(earmark(['checksum', 'verify', at()])).toMatchObject({
    status: 0,
    out: expect.stringMatching(/1 ok, 1 no MD5/),
  });
  expect(earmark(['checksum', 'verify', at(), '--strict']).status).toBe(1);
  fs.writeFileSync(at('bad.wav'), wav(fmt(), md5Chunk(body), riffChunk('data', le16(1, 2, 2), [4])));
  const result = earmark(['checksum', 'verify', at(), '--json']);
  expect([result.status, jsonLines(result).map(({ status }) => status)]).toEqual([1, ['mismatch', 'ok', 'none']]);
});

test('a FLAC is verified against the MD5 of its WAV too, until that is replaced', async () => {
  const at = scratch();
  const [sound, other] = [le16(1, 2, 3), le16(1, 2, 4)];
  const flacOf = (header, stated) =>
    converted(wav(header, riffChunk('data', sound), md5Chunk(stated)), { to: 'flac', salvage: true });
  fs.writeFileSync(at('8-bit.flac'), await flacOf(fmt({ bits: 8 }), sound));
  fs.writeFileSync(at('damaged.flac'), await flacOf(fmt(), other));
  fs.writeFileSync(at('whole.flac'), await flacOf(fmt(), sound));
  const statuses = async (job, force) => (await job({ paths: [at()], force })).files.map(({ status }) => status);
  expect(await statuses(verifyChecksums)).toEqual(['ok', 'mismatch', 'ok']);
  expect(await analyzeFile({ path: at('damaged.flac') })).toMatchObject({ md5: md5Of(sound), storedMd5: md5Of(other) });
  expect(await statuses(storeChecksums, true)).toEqual(['ok', 'stored', 'ok']);
  expect(await statuses(verifyChecksums)).toEqual(['ok', 'ok', 'ok']);
});

test('checksum store seals files, leaves a mismatch in sight, and follows edits', async () => {
  const at = scratch();
  const large = Buffer.alloc(3_000_000, 'saved in place');
  fs.writeFileSync(at('large.wav'), wav(fmt(), riffChunk('data', large)));
  fs.writeFileSync(at('wrong.wav'), wav(fmt(), data(), md5Chunk('other audio')));
  const statuses = ({ files }) => files.map(({ status }) => status);
  const stored = earmark(['checksum', 'store', at()]);
  expect([stored.status, stored.out]).toEqual([1, expect.stringMatching(/2 files: 1 stored, 1 MISMATCH/)]);
  expect(
    bodyOf(fs.readFileSync(at('large.wav')), 'MD5 ')
      .reverse()
      .toString('hex'),
  ).toBe(md5Of(large));
  expect(statuses(await storeChecksums({ paths: [at()], force: true }))).toEqual(['ok', 'stored']);
  await saveFile({
    path: at('large.wav'),
    edits: ({ metadata }) => ({ metadata: { ...metadata, tags: { title: 'A' } } }),
  });
  await saveFile({ path: at('wrong.wav'), options: { reverse: true } });
  expect(statuses(await verifyChecksums({ paths: [at()] }))).toEqual(['ok', 'ok']);
});
