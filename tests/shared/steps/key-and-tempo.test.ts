import { expect, test } from 'vitest';
import { AudioEditor, Reader } from '../../../shared/index.ts';
import { transposedKey } from '../../../shared/model/musical-key.ts';
import { convert, converted, open, written } from '../../support/audio.ts';
import {
  aiff,
  iffChunk,
  be16,
  be32,
  comm,
  data,
  fmt,
  le16,
  le32,
  riffChunk,
  ssnd,
  wav,
} from '../../support/spec-bytes.ts';

test.each([
  ['Am', 2, 'Bm'],
  ['C', -2, 'Bb'],
  ['Bbm', 3, 'C#m'],
  ['F# minor', 1, 'G minor'],
  ['E♭ major', -15, 'C major'],
  ['8A', 2, '10A'],
  ['08B', 1, '03B'],
  ['1d', 7, '2d'],
  ['o', 1, 'o'],
  ['H-Dur', 12, 'H-Dur'],
  ['H-Dur', 1, null],
])('the key %s moved by %d semitones is %s', (key, semitones, moved) => {
  expect(transposedKey(key, semitones)).toBe(moved);
});

const NOTE = Float64Array.from({ length: 16_000 }, (_, n) => 0.3 * Math.sin((2 * Math.PI * 110 * n) / 8000));
const looped = await written({ container: 'wav', sampleRate: 8000, channels: 1 }, NOTE, {
  loops: [{ start: 8000, end: 12_000, mode: 'forward' }],
  tempo: { bpm: 120, beats: 4, metre: null },
  tags: { key: 'Am' },
});

test.each(['wav', 'aiff', 'flac', 'mp3'])('the key tag follows a transposition into %s', async (to) => {
  const file = await converted(await converted(looped, { to }), { steps: ['speed 1.5'] });
  expect((await open(file)).metadata.tags.key).toBe('Em');
});

test.each([
  ['pitch 2', 120],
  ['stretch 1.25', 96],
])('after %s the tempo holds, though a note’s loop is fitted to whole cycles', async (step, bpm) => {
  const { file, losses } = await convert(looped, { steps: [step] });
  expect((await open(file)).metadata.tempo).toMatchObject({ bpm, beats: 4 });
  expect(losses.filter(({ message }) => message.includes('tempo'))).toEqual([]);
});

test('the coding history names each change of time or pitch', async () => {
  const take = wav(fmt(), riffChunk('bext', Buffer.alloc(602)), data());
  const file = await converted(take, { steps: ['pitch 1', 'stretch 1.5', 'speed 2'] });
  expect((await open(file)).metadata.broadcast.codingHistory).toMatch('pitch 1 semitones; stretch 1.5; speed 2');
});

async function bodyAfter(file, id) {
  const bytes = Buffer.from(await converted(file, { steps: ['pitch 3'] }));
  return bytes.subarray(bytes.indexOf(id) + 8);
}

test.each([
  [2, 60],
  [0, 57],
])('ACID’s root note with the flags %d becomes %d', async (flags, rootNote) => {
  const acid = riffChunk('acid', le32(flags), le16(57), Buffer.alloc(6), le32(0), le16(4), le16(4), le32(0x42f00000));
  expect((await bodyAfter(wav(fmt(), acid, data()), 'acid')).readUInt16LE(4)).toBe(rootNote);
});

test.each([
  [58, 49],
  [0, 0],
])('an Apple Loop’s key %d becomes %d', async (key, moved) => {
  const basc = iffChunk('basc', be32(1), be32(1), be16(key), be16(1), be16(4), be16(4), Buffer.alloc(68));
  expect((await bodyAfter(aiff(comm(8000), basc, ssnd(8000)), 'basc')).readUInt16BE(8)).toBe(moved);
});

test('ACID’s root note follows an editor’s transposition and then an export’s', async () => {
  const acid = riffChunk('acid', le32(2), le16(57), Buffer.alloc(6), le32(0), le16(4), le16(4), le32(0x42f00000));
  const file = wav(fmt(), acid, data());
  const { edits } = AudioEditor.of(await Reader.open(file))
    .step('speed 0.5')
    .invert();
  const result = await converted(file, { edits, steps: ['pitch 2'] });
  expect(result.readUInt16LE(result.indexOf('acid') + 12)).toBe(47);
});
