import { readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { describe, expect, test } from 'vitest';
import { exportFile, importMarkers, listMarkers, saveFile, splitFile } from '../../../electron/index.ts';
import { addMarkers, removeMarkers, setTag, updateMarker } from '../../../shared/model/edits.ts';
import { SHEET } from '../../support/album.ts';
import { open, written } from '../../support/audio.ts';
import { block, commentsOf, partsOf, silentFlac } from '../../support/flac-bytes.ts';
import { scratch } from '../../support/scratch.ts';
import { be32, bytes } from '../../support/spec-bytes.ts';

const RATE = 7500;
const opened = (path) => open(readFileSync(path));
const edit = (path, change) => saveFile({ path, edits: ({ metadata }) => ({ metadata: change(metadata) }) });
const places = async (path) =>
  (await opened(path)).metadata.markers.map(({ position, name }) => [position / RATE, name]);

async function side(container, change = (metadata) => metadata) {
  const at = scratch();
  const path = at(`in.${container}`);
  writeFileSync(path, await written({ container, sampleRate: RATE }, new Int16Array(4 * RATE)));
  writeFileSync(at('in.cue'), SHEET);
  await edit(path, change);
  async function split(request = {}) {
    const results = await splitFile({ input: path, outputFolder: at('cut'), ...request });
    const files = await Promise.all(results.map(({ output }) => opened(output)));
    return {
      names: results.map(({ output }) => basename(output)),
      seconds: files.map(({ track }) => track.frames / RATE),
      tags: files.map(({ metadata }) => metadata.tags),
      losses: results.flatMap(({ losses }) => losses),
      comments: (index) => commentsOf(readFileSync(results[index].output)),
    };
  }
  return { at, path, split, importSheet: () => importMarkers({ path, list: at('in.cue') }) };
}

test.each(['wav', 'aiff', 'flac'])('a cue sheet comes back from a %s', async (container) => {
  const { path, importSheet } = await side(container);
  await importSheet();
  const { text } = await listMarkers({ path, format: 'cue' });
  expect(
    text
      .replace(/^FILE .*/m, 'FILE "in.wav" WAVE')
      .split('\n')
      .sort(),
  ).toEqual(SHEET.split('\n').sort());
});

describe('a split by tracks', () => {
  test('gives each its own tags and those of the album, and keeps a gap with the track before it', async () => {
    const { split, importSheet } = await side('flac', (metadata) => ({
      ...metadata,
      tags: { title: 'Long Player', track: '1', isrc: 'XXA019900009' },
    }));
    await importSheet();
    const { names, seconds, tags, losses } = await split();
    const album = {
      album: 'Long Player',
      albumartist: 'Various',
      genre: 'Folk',
      date: '1999',
      barcode: '0123456789012',
    };
    expect(names).toEqual(['01 One.flac', '02 Two.flac']);
    expect(seconds).toEqual([2, 2]);
    expect(tags).toEqual([
      { ...album, title: 'One', artist: 'Ann', composer: 'Cy', isrc: 'XXA019900001', track: '1/2' },
      { ...album, title: 'Two', artist: 'Bob', track: '2/2' },
    ]);
    expect(losses).toEqual([]);
  });

  test("divides a FLAC's own cue sheet at its tracks alone, and leaves the block out", async () => {
    const track = (start, number, isrc, ...indexes) =>
      bytes(
        be32(0, start),
        [number],
        isrc.padEnd(26, '\0'),
        [indexes.length],
        ...indexes.map(([at, index]) => bytes(be32(0, at), [index, 0, 0, 0])),
      );
    const tracks = [track(0, 1, 'XXA019900001', [0, 1]), track(RATE, 2, '', [0, 0], [RATE, 1], [2 * RATE, 2])];
    const sheet = block(5, '0123456789012'.padEnd(395, '\0'), [3], ...tracks, track(44_100, 170, ''));
    const { at, path, split } = await side('flac');
    writeFileSync(path, silentFlac(sheet));
    const { names, seconds, tags } = await split();
    expect(seconds).toEqual([2, (44_100 - 2 * RATE) / RATE]);
    expect(tags[0]).toEqual({ title: 'Track 01', track: '1/2', isrc: 'XXA019900001', barcode: '0123456789012' });
    expect(partsOf(readFileSync(at(`cut/${names[1]}`))).blocks.map(({ type }) => type)).not.toContain(5);
  });

  test('names them by a pattern, and keeps their numbers in a trim', async () => {
    const { split, importSheet } = await side('wav');
    await importSheet();
    const { names } = await split({ name: '{album} {number} {artist} - {title}', options: { trim: { start: '2s' } } });
    expect(names).toEqual(['Long Player 02 Bob - Two.wav']);
  });

  test.each([
    ['a lead-in goes to the first', [[0.25], [2]], [2, 2]],
    ['a long start with no marker is one', [[2]], [2, 2]],
    ['regions are the tracks', [[0.5, 1], [1], [2, 1.5]], [1, 1.5]],
  ])('takes plain markers: %s', async (_, spans, expected) => {
    const markers = spans.map(([start, length = 0]) => ({ position: start * RATE, length: length * RATE }));
    const { split } = await side('wav', (metadata) => addMarkers(metadata, markers));
    const { seconds, tags } = await split({ by: 'tracks' });
    expect(seconds).toEqual(expected);
    expect(tags).toEqual([{ track: '1/2' }, { track: '2/2' }]);
  });
});

describe('a CUESHEET comment', () => {
  const withComment = () => side('flac', (metadata) => setTag(metadata, 'cuesheet', `REM DISCID 0A000402\n${SHEET}`));
  const sheetIn = async (path) => (await opened(path)).metadata.tags.cuesheet;

  test('shows as markers', async () =>
    expect(await places((await withComment()).path)).toEqual([
      [0, 'One'],
      [1, 'Two (pregap)'],
      [2, 'Two'],
      [3, 'Two (index 2)'],
    ]));

  test('follows a trim', async () => {
    const { at, path } = await withComment();
    await exportFile({ input: path, output: at('o.flac'), options: { trim: { start: '1s' } } });
    const [head] = SHEET.split('  TRACK');
    expect(await sheetIn(at('o.flac'))).toBe(
      `${head}  TRACK 02 AUDIO\n    TITLE "Two"\n    PERFORMER "Bob"\n    INDEX 00 00:00:00\n    INDEX 01 00:01:00\n    INDEX 02 00:02:00\n`,
    );
  });

  test('follows its markers, which keep their exact frames', async () => {
    const { path } = await withComment();
    await edit(path, (metadata) => updateMarker(metadata, 3, { name: 'Too', position: 15_101 }));
    expect(await sheetIn(path)).toMatch(/TITLE "Too"[^]*INDEX 01 00:02:01/);
    expect((await places(path))[2]).toEqual([15_101 / RATE, 'Too']);
  });

  test('goes with the last of its markers', async () => {
    const { path } = await withComment();
    await edit(path, (metadata) => removeMarkers(metadata, [1, 2, 3, 4]));
    expect([await sheetIn(path), await places(path)]).toEqual([undefined, []]);
  });

  test('gives the tracks their album, and is in none of them', async () => {
    const comments = (await (await withComment()).split()).comments(0);
    expect(comments).toContain('ALBUM=Long Player');
    expect(comments.filter((line) => /^(CUESHEET|CHAPTER)/.test(line))).toEqual([]);
  });
});
