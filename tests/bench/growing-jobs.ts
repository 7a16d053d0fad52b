// Jobs that grow by their count of channels, ranges or markers. Ten times as many should take at most twelve times as long.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { be32, bodyOf, bytes, cue, fmt, riffChunk, wav } from '../support/spec-bytes.ts';
import { race } from './measure.ts';

const ROUNDS = 3;
const RATE = 48_000;
const SLICE_FRAMES = 480;

const audio = (frames, channels = 1) => [
  fmt({ channels, rate: RATE }),
  riffChunk('data', Buffer.alloc(2 * frames * channels, 'audio')),
];
const starts = (count) => Array.from({ length: count }, (_, index) => index * SLICE_FRAMES);
const framesIn = (path) => bodyOf(fs.readFileSync(path), 'data').length / 2;

const splitting = (name, count, ...chunksOf) => ({
  name,
  count,
  file: (slices) => wav(...audio(slices * SLICE_FRAMES), ...chunksOf.map((chunkOf) => chunkOf(starts(slices)))),
  args: () => ['split', 'in.wav', 'out'],
  outputs: (slices) => Array(slices).fill(SLICE_FRAMES),
});

const withRanges = (flag, framesLeft) => ({
  name: `800 and 8,000 ranges of ${flag}`,
  count: 800,
  file: (ranges) => wav(...audio(ranges * SLICE_FRAMES)),
  args: (ranges) => ['convert', 'in.wav', 'out/0.wav', ...starts(ranges).flatMap((at) => [flag, `${at}..${at + 80}`])],
  outputs: (ranges) => [ranges * framesLeft],
});

const cuesAt = (frames) => cue(...frames.map((frame, index) => [index + 1, frame]));

function xmpAt(frames) {
  const items = frames.map((frame) => `<rdf:li xmpDM:startTime="${frame}"/>`).join('');
  return riffChunk(
    '_PMX',
    `<rdf:RDF><rdf:li><xmpDM:markers><rdf:Seq>${items}</rdf:Seq></xmpDM:markers></rdf:li></rdf:RDF>`,
  );
}

const syncPoint = (frame) =>
  `<SYNC_POINT><SYNC_POINT_TYPE>RELATIVE</SYNC_POINT_TYPE><SYNC_POINT_COMMENT>At ${frame}</SYNC_POINT_COMMENT>` +
  `<SYNC_POINT_LOW>${frame}</SYNC_POINT_LOW></SYNC_POINT>`;

function chapterTag(frames) {
  const times = (frame) => be32(frame / 48, (frame + SLICE_FRAMES) / 48, 2 ** 32 - 1, 2 ** 32 - 1);
  const chapters = frames.map((frame) => bytes(`c${frame}\0`, times(frame)));
  const body = bytes(...chapters.map((chapter) => bytes('CHAP', be32(chapter.length), [0, 0], chapter)));
  return riffChunk(
    'id3 ',
    'ID3',
    [3, 0, 0],
    [21, 14, 7, 0].map((shift) => (body.length >> shift) & 127),
    body,
  );
}

export const GROWING_JOBS = [
  {
    name: '6 and 60 channels of 2 min, split by channels',
    count: 6,
    file: (channels) => wav(...audio(120 * RATE, channels)),
    args: () => ['split', 'in.wav', 'out', '--by', 'channels'],
    outputs: (channels) => Array(channels).fill(120 * RATE),
  },
  withRanges('--delete', SLICE_FRAMES - 80),
  withRanges('--silence', SLICE_FRAMES),
  splitting('200 and 2,000 markers, split', 200, cuesAt),
  splitting('200 and 2,000 markers with copies in XMP, split', 200, cuesAt, xmpAt),
  splitting('200 and 2,000 iXML sync points, split', 200, (frames) =>
    riffChunk('iXML', `<BWFXML><SYNC_POINT_LIST>${frames.map(syncPoint).join('')}</SYNC_POINT_LIST></BWFXML>`),
  ),
  splitting('200 and 2,000 ID3 chapters, split', 200, chapterTag),
];

/** Gives the result at the row's count, and at ten times that. */
export function raceGrowingJob(folder, cli, { count, file, args, outputs }) {
  return [count, 10 * count].map((size) => {
    fs.writeFileSync(join(folder, 'in.wav'), file(size));
    const written = () => fs.readdirSync(join(folder, 'out')).map((name) => framesIn(join(folder, 'out', name)));
    const check = () => assert.deepEqual(written(), outputs(size));
    const [result] = race(folder, [{ argv: [process.execPath, cli, ...args(size)], check }], ROUNDS);
    fs.rmSync(join(folder, 'in.wav'));
    return result;
  });
}
