import { expect, test } from 'vitest';
import { Chunk, field, Layout } from '../../../shared/index.ts';
import { bytes, hex, iffChunk } from '../../support/spec-bytes.ts';

const NOTES = new Layout({
  magic: field.constant(field.string(2), 'NT'),
  length: field.u8,
  name: field.string('length'),
  count: field.u16,
  notes: field.repeat('count', field.record({ pitch: field.i8, at: field.u32 })),
});
const value = {
  magic: 'NT',
  length: 3,
  name: 'abc',
  count: 2,
  notes: [
    { pitch: -2, at: 1 },
    { pitch: 5, at: 2 ** 32 - 1 },
  ],
};
const stored = hex('4e54 03 616263 0002 fe00000001 05ffffffff');

test('a layout reads and writes the bytes of its fields, in either order', () => {
  expect([NOTES.decode(stored), bytes(NOTES.encode(value))]).toEqual([value, stored]);
  expect(bytes(NOTES.encode(value, { littleEndian: true })).subarray(6, 13)).toEqual(hex('0200 fe01000000'));
});

test.each([
  ['i64', -2, 'fffffffffffffffe'],
  ['u64', 2 ** 40 + 1, '0000010000000001'],
  ['i16', -300, 'fed4'],
  ['f32', 0.5, '3f000000'],
  ['f64', -2, 'c000000000000000'],
  ['f80', 48000, '400ebb80000000000000'],
  ['f80', 0, '00000000000000000000'],
])('%s stores %d', (kind, number, text) => {
  const layout = new Layout({ number: field[kind] });
  expect([bytes(layout.encode({ number })), layout.decode(hex(text))]).toEqual([hex(text), { number }]);
});

test('a value that does not fit is refused', () => {
  expect(() => NOTES.encode({ ...value, length: 256 })).toThrow(/8-bit/);
  expect(() => NOTES.encode({ ...value, count: 3 })).toThrow(/length 3/);
});

test('bytes that end early are an error, or with forgiving give the whole repeats', () => {
  expect(() => NOTES.decode(stored.subarray(0, -1))).toThrow(/needs 4 bytes/);
  expect(NOTES.decode(stored.subarray(0, -1), { forgiving: true }).notes).toHaveLength(1);
});

test("matching leaves a chunk's position alone, and reading moves it", async () => {
  const chunk = await Chunk.open(iffChunk('TUNE', stored, 'XX', stored));
  expect([await NOTES.matches(chunk), chunk.tell()]).toEqual([true, 0]);
  expect([await NOTES.read(chunk), chunk.tell()]).toEqual([value, stored.length]);
  expect([await NOTES.matches(chunk), chunk.tell()]).toEqual([false, stored.length]);
});
