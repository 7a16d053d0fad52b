// Each fault that fuzzing has found, cut down to its cause.
import { expect, test, vi } from 'vitest';
import { chunkTree } from '../../shared/iff/chunk-tree.ts';
import { addMarkers, MemorySource, parseMarkerList } from '../../shared/index.ts';
import { converted, edited, open } from '../support/audio.ts';
import { constant, flac, packet, streamInfo } from '../support/flac-bytes.ts';
import {
  aiff,
  be32,
  bytes,
  comm,
  cue,
  data,
  fmt,
  iffChunk,
  le32,
  patched,
  riffChunk,
  ssnd,
  wav,
} from '../support/spec-bytes.ts';

const withMarker = async (file, options?) =>
  open(await edited(file, (metadata) => addMarkers(metadata, [{ position: 0 }]), options));

test('debris behind a file with no audio chunk does not become audio', async () => {
  expect((await withMarker(bytes(aiff(comm(0)), Buffer.alloc(300, 0x91)))).track.frames).toBe(0);
});

test("RF64's size for the audio does not apply to a second data chunk", async () => {
  const saved = await withMarker(wav(fmt(), data(), riffChunk('data', 'ab')), { to: 'rf64' });
  expect(saved).toMatchObject({
    warnings: [],
    metadata: { markers: [{ position: 0 }] },
    vendorChunks: [{ id: 'data', size: 2 }],
  });
});

test('the points of a broken cue chunk are not taken for chunks', async () => {
  const file = wav(fmt(), data(), patched(cue([1, 5], [2, 9]), 0, le32(-1)), riffChunk('iXML', '<a/>'));
  expect((await open(file)).vendorChunks.map(({ id }) => id)).toEqual(['iXML']);
});

test('thousands of broken groups in a row share one budget for searching', async () => {
  const source = new MemorySource(Buffer.alloc(200_000, wav(fmt(), data()).subarray(0, 34)));
  let bytesRead = 0;
  const read = (offset, target) => ((bytesRead += target.length), source.read(offset, target));
  await chunkTree({ size: source.size, seekable: true, read });
  expect(bytesRead).toBeLessThan(50 * source.size);
});

test('rows shorter than the header read the same with and without quotation marks in the list', () => {
  const [plain, quoted] = ['x', '"x"'].map((name) =>
    bytes(`position,length,name,comment\r\n1,0,${name}\n\n 9 \r,,\n12`),
  );
  const { markers } = parseMarkerList(plain, { sampleRate: 8000 });
  expect(markers.map(({ position }) => position)).toEqual([1, 9, 12]);
  expect(parseMarkerList(quoted, { sampleRate: 8000 }).markers).toEqual(markers);
});

test('a chunk that stands where an ID3v1 tag would is still a chunk', async () => {
  const file = bytes(wav(data(), riffChunk('TAGS', Buffer.alloc(76)), fmt()), Buffer.alloc(20, 0x91));
  expect(await open(file)).toMatchObject({
    track: { frames: 1000 },
    vendorChunks: [{ id: 'TAGS' }, { id: 'trailer' }],
  });
});

test('a sound offset is judged by the size that its chunk really has', async () => {
  const file = aiff(patched(ssnd(), 4, be32(2e9, 1e6)), comm());
  expect([(await open(file)).track.frames, (await withMarker(file)).track.frames]).toEqual([1000, 1000]);
});

test("RF64's size applies to an audio chunk in another letter case", async () => {
  const saved = await withMarker(wav(fmt({ bits: 8 }), riffChunk('Data', 'odd')), { to: 'rf64' });
  expect(saved).toMatchObject({ warnings: [], track: { frames: 3 } });
});

test('a repeated chunk does not come to light when an edit removes the first', async () => {
  const file = aiff(comm(), iffChunk('INST'), iffChunk('INST', Buffer.alloc(20, 0)), ssnd());
  expect([(await open(file)).metadata.instrument, (await withMarker(file)).metadata.instrument]).toEqual([null, null]);
});

test.each([
  [1, 0],
  [8, 4],
  [9, 4],
])('a second data chunk does not take the place of a first of %d bytes', async (size, frames) => {
  const file = wav(fmt(), riffChunk('data', Buffer.alloc(size, 1)), data(50));
  const saved = await withMarker(file, { encoding: 'ulaw' });
  expect([(await open(file)).track.frames, saved.track.frames]).toEqual([frames, frames]);
});

test('rows of another width than the header’s cost the parser no errors', () => {
  const built = vi.spyOn(Error, 'captureStackTrace');
  const list = bytes(`position,length,name\n${'7,0,"a",\n9\n'.repeat(50)}`);
  const { markers } = parseMarkerList(list, { sampleRate: 8000 });
  const errors = built.mock.calls.length;
  built.mockRestore();
  expect([markers.length, errors]).toEqual([100, 0]);
});

test('an audio chunk of unknown size in another letter case ends the chunk before it', async () => {
  const file = wav(fmt(), riffChunk('note', 'no data here'), patched(data(), 0, bytes('Data', le32(-1))));
  expect(await open(file)).toMatchObject({ track: { frames: 1000 }, vendorChunks: [{ id: 'note', size: 12 }] });
});

test.each(['aiff', 'wav'])('UTF-8 beside text in a doubtful code page keeps its bytes, in %s', async (to) => {
  const names = [Buffer.from('Région'), Buffer.from([0x52, 0xc3, 0x6e])];
  const markers = names.map((name, index) => bytes([0, index + 1], be32(index + 1), [name.length], name));
  const file = aiff(comm(), iffChunk('MARK', [0, 2], ...markers), ssnd());
  const saved = await edited(file, (metadata) => addMarkers(metadata, [{ position: 0 }]), { to });
  expect(names.map((name) => Buffer.from(saved).includes(name))).toEqual([true, true]);
  expect((await open(saved)).metadata.markers[1].name).toBe('Région');
});

test("packets of other audio behind a FLAC's stated length are no part of it", async () => {
  const own = [0, 1].map((number) => packet({ number, frames: 16 }, constant(5, 16)));
  for (const [number, channels] of [
    [0, 1],
    [2, 2],
    [7, 1],
  ]) {
    const foreign = packet({ number, frames: 16, assignment: channels - 1 }, ...Array(channels).fill(constant(9, 16)));
    const file = flac([streamInfo({ frames: 32 })], ...own, foreign);
    for (const each of [file, await converted(file, { flacLevel: 1 })])
      expect(await open(each)).toMatchObject({
        track: { frames: 32 },
        vendorChunks: [{ id: 'trailer', size: foreign.length }],
      });
  }
});
