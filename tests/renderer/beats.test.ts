import { expect, test } from 'vitest';
import { beatGridOf, nearestLine } from '../../renderer/document/beat-grid.ts';
import { tappedBpm, withTap } from '../../renderer/features/properties/tapping.ts';
import { barTicks } from '../../renderer/features/waveform/ruler.ts';

const gridOf = (metre, markers = []) =>
  beatGridOf({ sampleRate: 1000, metadata: { tempo: { bpm: 120, metre }, markers } });
const view = (framesPerPixel) => ({ startFrame: 0, endFrame: 4000, framesPerPixel, xOf: (frame) => frame });
const labels = (ticks) => ticks.flatMap(({ x, label }) => (label === null ? [] : `${label} at ${x}`));

test('the ruler labels bars from afar and beats from near', () => {
  const waltz = gridOf({ numerator: 3, denominator: 4 });
  expect(labels(barTicks(view(20), waltz))).toEqual(['1 at 0', '2 at 1500', '3 at 3000']);
  expect(labels(barTicks(view(5), waltz)).slice(2, 5)).toEqual(['1.3 at 1000', '2.1 at 1500', '2.2 at 2000']);
});

test('a bar of 6/8 lasts three beats of the tempo, and bars count from the marker "Bar 1"', () => {
  const jig = gridOf({ numerator: 6, denominator: 8 }, [{ name: 'Bar 1', position: 200 }]);
  expect(labels(barTicks(view(20), jig))).toEqual(['0 at -1300', '1 at 200', '2 at 1700', '3 at 3200']);
});

test.each([
  [100, 2000],
  [30, 1500],
  [5, 1375],
  [0.1, 1400],
])('at %d frames a pixel, frame 1400 snaps to %d', (framesPerPixel, line) => {
  expect(nearestLine(gridOf(null), 1400, framesPerPixel)).toBe(line);
});

test('four taps give a tempo, and a wait starts again', () => {
  const taps = [0, 9000, 9510, 9990, 10_503].reduce(withTap, []);
  expect(tappedBpm(taps)).toBeCloseTo(120, 0);
  expect(tappedBpm(taps.slice(1))).toBeNull();
});
