import { describe, expect, test } from 'vitest';
import { readItems } from '../../../shared/formats/mp4/items.ts';
import { statedSeconds } from '../../../shared/formats/mp4/movie.ts';
import { picturesOf, setCover, setTag, setTempo, tagValues } from '../../../shared/index.ts';
import { convert, converted, edited, open, sine, written } from '../../support/audio.ts';
import { bytes, frame3, size, tag } from './id3-fixtures.ts';
import { movie } from './mp4-fixtures.ts';

const file = (container, metadata = {}) => written({ container, sampleRate: 8000 }, sine(4000), metadata);
const metadataOf = async (data) => (await open(data)).metadata;
const withId3 = async (...frames) => converted(bytes(tag(3, 0, ...frames), await file('wav')), { to: 'aiff' });
const png = (name) => bytes('\x89PNG', name);
const TRIM = { trim: { start: 2000 } };

test.each(['wav', 'aiff', 'au', 'ogg'])('several values, and one with a semicolon, come back from %s', async (to) => {
  const source = await edited(await file('flac', { tags: { composer: 'A; B' } }), (each) =>
    setTag(each, 'artist', ['Ann', 'Bob']),
  );
  const back = await metadataOf(await converted(await converted(source, { to }), { to: 'flac' }));
  expect(back.tags.artist).toBe('Ann; Bob');
  expect(tagValues(back, 'artist')).toEqual(['Ann', 'Bob']);
  expect(tagValues(back, 'composer')).toEqual(['A; B']);
});

test("ID3's frames become comments, and the tempo's copy follows its edits", async () => {
  const source = await withId3(frame3('TPE2', '\0Both'), frame3('TXXX', '\0barcode\x0042'), frame3('TBPM', '\x00120'));
  const flac = await converted(source, { to: 'flac' });
  for (const line of ['ALBUMARTIST=Both', 'BARCODE=42', 'BPM=120']) expect(bytes(flac).includes(line), line).toBe(true);
  const faster = await edited(flac, (each) => setTempo(each, { bpm: 140 }));
  expect(bytes(faster).includes('BPM=140')).toBe(true);
  expect((await metadataOf(faster)).tags).toEqual({ albumartist: 'Both', barcode: '42' });
});

test.each(['wav', 'flac', 'mp3', 'ogg'])(
  'a new cover of a %s replaces only the front, and the audio keeps its bytes',
  async (to) => {
    const picture = (type, name) => frame3('APIC', bytes('\0image/png\0', [type, 0], png(name)));
    const source = await converted(await withId3(picture(4, 'back'), picture(3, 'old')), { to });
    const picturesIn = async (data) =>
      picturesOf((await open(data)).id3).map(({ type, data }) => `${type} ${bytes(data.subarray(4))}`);
    const audioOf = async (data) =>
      bytes(data.subarray((await open(data)).track.offset).subarray(0, (await open(data)).track.byteLength));
    const covered = await edited(source, (each) => setCover(each, png('new')));
    expect(await picturesIn(covered)).toEqual(['3 new', '4 back']);
    expect((await audioOf(covered)).equals(await audioOf(source))).toBe(true);
    expect(await picturesIn(await edited(covered, (each) => setCover(each, null)))).toEqual(['4 back']);
  },
);

describe('after a trim of a quarter of a second', () => {
  test('lyrics keep the lines and words that are still sung', async () => {
    const lyrics = '[ar:Ann]\n[00:00.10]gone\n[00:00.20][00:00.30]twice <00:00.405>sung';
    const trimmed = await converted(await file('wav', { tags: { lyrics } }), TRIM);
    expect((await metadataOf(trimmed)).tags.lyrics).toBe('[ar:Ann]\n[00:00.05]twice <00:00.155>sung');
  });

  test("ID3's timed lyrics and Serato's cues move", async () => {
    const cues = (...times) =>
      bytes([1, 1], ...times.map((time) => bytes('CUE\0', size(6, 8), [0, 0], size(time, 8))), [0])
        .toString('base64')
        .replaceAll('=', '');
    const source = await withId3(
      frame3('SYLT', bytes('\0eng\x02\x01\0gone\0', size(100, 8), 'kept\0', size(400, 8))),
      frame3('GEOB', `\0application/octet-stream\0\0Serato Markers2\0\x01\x01${cues(100, 400)}\0`),
    );
    const id3 = bytes((await open(await converted(source, TRIM))).id3);
    expect(id3.includes(bytes('eng\x02\x01\0kept\0', size(150, 8)))).toBe(true);
    expect(id3.includes(`\x01\x01${cues(150)}\0`)).toBe(true);
  });

  test("a recorder's comment passes midnight", async () => {
    const comments = [{ text: 'Recorded at 23:59:59.800 31/12/2023 (UTC+1) by AudioMoth', markerId: null, time: null }];
    const trimmed = await metadataOf(await converted(await file('wav', { comments }), TRIM));
    expect(trimmed.comments[0].text).toBe('Recorded at 00:00:00.050 01/01/2024 (UTC+1) by AudioMoth');
  });
});

test("an MP4's items and its length are read from its boxes", () => {
  expect(Object.fromEntries(readItems(movie).values)).toEqual({ genre: ['Rock'], discnumber: ['1/2'] });
  expect(readItems(movie).unread).toEqual(['xyzw']);
  expect(statedSeconds(movie)).toBe(44106 / 44100);
  expect(statedSeconds(movie, ' 00000000 00000840 00000100 0000000000005622')).toBe(0.5);
});

test("a FLAC's missing comment was removed, unless the first release wrote the file", async () => {
  const flac = bytes(await converted(await withId3(frame3('TPE2', '\0Both')), { to: 'flac' })).toString('latin1');
  const removed = flac.replace('ALBUMARTIST=', 'OTHERARTIST=');
  expect((await metadataOf(bytes(removed))).tags.albumartist).toBeUndefined();
  expect((await metadataOf(bytes(removed.replace('all tags', 'released')))).tags.albumartist).toBe('Both');
});

test("a chapter's link is seen in an Ogg, whatever its marker's id", async () => {
  const markers = [{ id: 7, position: 800, length: 0, name: 'Dusk' }];
  const comments = [{ text: 'https://example.org/dusk', markerId: 7, time: null }];
  const ogg = await convert(await file('wav', { markers, comments }), { to: 'ogg' });
  expect(bytes(ogg.file).includes('CHAPTER001URL=https://example.org/dusk')).toBe(true);
  expect(ogg.losses.filter(({ kind }) => kind === 'carried')).toEqual([]);
  expect((await metadataOf(ogg.file)).comments).toEqual(comments);
});
