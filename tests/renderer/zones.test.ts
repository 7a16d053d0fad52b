import { expect, test } from 'vitest';
import { playMessage } from '../../renderer/features/instrument/midi.ts';
import { editsToMove, mapZones } from '../../renderer/features/instrument/zones.ts';
import { EDGES, findFlaws, moveEdges } from '../../shared/instruments/areas.ts';

const area = (lowNote, highNote, lowVelocity = 1, highVelocity = 127) => ({
  lowNote,
  highNote,
  lowVelocity,
  highVelocity,
});
const notes = (...named) => named.map(([name, pitch], id) => ({ id, name, pitch, level: -6, instrument: null }));

function moved(files, index, to) {
  const { boxes } = mapZones(files);
  return mapZones(files, editsToMove(boxes, boxes[index], to)).boxes.map(
    (box) => `${box.samples.map(({ rootNote }) => rootNote)}: ${EDGES.map((edge) => box[edge]).join(' ')}`,
  );
}

test('gaps and overlaps are found as whole rectangles', () => {
  expect(findFlaws([area(0, 59), area(55, 127, 1, 100)])).toEqual([
    { kind: 'overlap', ...area(55, 59, 1, 100) },
    { kind: 'gap', ...area(60, 127, 101, 127) },
  ]);
});

test.each([
  [EDGES, -99, 99, area(0, 10, 117, 127)],
  [['lowNote'], 99, 5, area(60, 60, 20, 30)],
  [['highNote', 'highVelocity'], 99, -99, area(50, 127, 20, 20)],
])('moving %s stops at the limits', (edges, keys, velocities, expected) => {
  expect(moveEdges(area(50, 60, 20, 30), edges, keys, velocities)).toEqual(expected);
});

const THREE = notes(['C3.wav', 48], ['C4.wav', 60], ['C5.wav', 72]);

test('a neighbour gives way to a moved edge, and no root note changes', () => {
  expect(moved(THREE, 0, area(0, 57))).toEqual(['48: 0 57 1 127', '60: 58 65 1 127', '72: 66 127 1 127']);
});

test('a neighbour whose root note is covered stays where it is', () => {
  expect(moved(THREE, 0, area(0, 62))).toEqual(['48: 0 62 1 127', '60: 54 65 1 127', '72: 66 127 1 127']);
});

const LAYERS = notes(['C3 pp.wav', 48], ['C3 ff rr1.wav', 48], ['C3 ff rr2.wav', 48]);

test('a layer gives way to the velocities of another', () => {
  expect(moved(LAYERS, 1, area(0, 127, 90))).toEqual(['48: 0 127 1 89', '48,48: 0 127 90 127']);
});

test('the keys of one layer move without the other', () => {
  const files = [...LAYERS, { ...THREE[2], id: 3 }];
  expect(moved(files, 1, area(0, 55, 65))).toEqual(['48: 0 59 1 64', '48,48: 0 55 65 127', '72: 60 127 1 127']);
});

test.each([
  [[0x93, 60, 90], [['press', 60, 90]]],
  [[0x90, 60, 0], [['release', 60]]],
  [[0x8f, 60, 64], [['release', 60]]],
  [[0xb0, 64, 127], [['sustain', true]]],
  [[0xb0, 123, 0], [['releaseAll']]],
  [[0xe0, 64, 127], []],
  [[0xf8], []],
])('the MIDI message %s gives %j', (message, expected) => {
  const calls = [];
  playMessage(
    new Proxy(
      {},
      {
        get:
          (_, name) =>
          (...values) =>
            calls.push([name, ...values]),
      },
    ),
    message,
  );
  expect(calls).toEqual(expected);
});
