// The parsers of MP4's boxes, and of the tags that hold times.
import { findMovie } from '../../shared/formats/mp4/boxes.ts';
import { readItems } from '../../shared/formats/mp4/items.ts';
import { statedSeconds, timecodeFraction } from '../../shared/formats/mp4/movie.ts';
import { MemorySource } from '../../shared/io/source.ts';
import { noChange } from '../../shared/model/audio-change.ts';
import { trimMap } from '../../shared/model/time-map.ts';
import { movedDjObject } from '../../shared/model/timed-text/dj-cues.ts';
import { movedLyrics } from '../../shared/model/timed-text/lyrics.ts';
import { TimeMover } from '../../shared/model/timed-text/times.ts';
import { bytes, size } from '../shared/formats/id3-fixtures.ts';
import { box, movie } from '../shared/formats/mp4-fixtures.ts';

async function exerciseMp4(file) {
  const body = (await findMovie(new MemorySource(file)))?.body ?? file;
  readItems(body);
  timecodeFraction(body);
  if (statedSeconds(body) === 0) throw new Error('a length of 0 was believed');
}

async function exerciseTimes(object) {
  const change = { ...noChange({ sampleRate: 8000, channels: 1 }, 80000), timeMap: trimMap(80000, 8000) };
  const inBase64 = bytes([1, 1], Buffer.from(object).toString('base64'));
  for (const name of ['Serato Markers2', 'Serato BeatGrid', 'CuePoints'])
    for (const each of [object, inBase64, inBase64.subarray(2)]) movedDjObject(name, each, new TimeMover(change));
  movedLyrics(Buffer.from(object).toString(), new TimeMover(change));
}

const timed = [
  bytes(
    [1, 1],
    'CUE\0',
    size(6, 8),
    [0, 0],
    size(3000, 8),
    'LOOP\0',
    size(10, 8),
    [0, 0],
    size(2000, 8),
    size(4000, 8),
  ),
  Buffer.from('0100000000023dcccccd000000084080000042fa000000', 'hex'),
  bytes('{"cues":[{"time":3000}]}'),
  bytes('[offset:+100]\n[length:00:10]\n[00:02.50]one <00:03.000>two'),
];

export const TAG_TARGETS = {
  MP4: { seeds: [bytes(box('ftyp', 'M4A '), box('moov', movie)), movie], exercise: exerciseMp4 },
  'cues and lyrics': { seeds: timed, exercise: exerciseTimes },
};
