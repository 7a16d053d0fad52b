import { expect, test } from 'vitest';
import { COLUMNS, Outline } from '../../renderer/features/recording/outline.ts';
import { Take } from '../../renderer/features/recording/take.ts';

const FORMAT = { channels: 1, sampleRate: 1000 };
const block = (time, level = 0.5) => ({ ...FORMAT, samples: new Float32Array(10).fill(level), time });
const times = (count, timeOf = (index) => 10 * index) => Array.from({ length: count }, (_, index) => timeOf(index));

function record(blocks, startLevel = null) {
  const sent = [];
  const take = new Take(FORMAT, startLevel, (part) => sent.push(part));
  for (const each of blocks)
    if (each === 'pause') take.rest();
    else take.push(each);
  take.rest();
  return {
    samples: sent.flatMap(({ samples }) => [...samples]),
    markers: sent.findLast((part) => part.markers).markers,
  };
}
const markersAt = (moments) => record(moments.map((time) => (time === 'pause' ? time : block(time)))).markers;

test('a dropout is marked where it happened, also just before the end', () => {
  expect(markersAt(times(100, (index) => 10 * index + (index >= 20 ? 40 : 0) + (index >= 98 ? 10 : 0)))).toEqual([
    { position: 200, length: 0, name: 'Dropout of 40 ms' },
    { position: 980, length: 0, name: 'Dropout of 10 ms' },
  ]);
});

test.each([
  ['blocks that come in bursts', times(97, (index) => 40 * Math.ceil(index / 4))],
  ['a clock that drifts', times(5000, (index) => 10.01 * index)],
  ['a pause', [0, 10, 'pause', 5000, 5010]],
])('%s make no dropout', (_, moments) => expect(markersAt(moments)).toEqual([]));

test('each note keeps the moment before it, and the silence between notes is left out', () => {
  const { samples, markers } = record(
    times(400).map((time) => block(time, time === 500 || time === 3500 ? 0.5 : 0)),
    -30,
  );
  expect(markers).toEqual([
    { position: 0, length: 1110, name: 'Note 1' },
    { position: 1110, length: null, name: 'Note 2' },
  ]);
  expect([samples.indexOf(0.5), samples.indexOf(0.5, 200), samples.length]).toEqual([100, 1210, 1710]);
});

test('the outline keeps a peak in its place as the take outgrows it', () => {
  const outline = new Outline(FORMAT);
  outline.push(Float32Array.from({ length: 100_000 }, (_, frame) => (frame === 7000 ? -1 : 0)));
  const [{ low }] = outline.lanes;
  expect([low.length, low.indexOf(-1), low.lastIndexOf(-1)]).toEqual([COLUMNS, 145, 145]);
});
