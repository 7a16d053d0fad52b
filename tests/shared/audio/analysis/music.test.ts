import { describe, expect, test } from 'vitest';
import { analyse } from '../../../../shared/audio/analysis/table.ts';
import { searchLoops } from '../../../../shared/audio/loops/search.ts';
import { addHits, beats, drums, joined, talk, tune } from '../../../support/music.ts';
import { noise } from '../../dsp/signals.ts';
import { made, organ, soundOf } from '../loops/sounds.ts';

const RATE = 8000;
const MELODY = [0, 7, 4, 12, 9, 2, 5, 16];
const repeated = (items, times) => Array(times).fill(items).flat();

async function found(name, samples) {
  const sound = soundOf(samples, 1, RATE);
  return (await analyse(sound, { ...sound, endFrame: sound.frames }, { [name]: {} }))[name];
}

describe('the tempo', () => {
  test.each([72, 97.3, 128, 150])('of drums at %d BPM is found', async (bpm) => {
    const samples = addHits(new Float64Array(15 * RATE + 999), beats(40, bpm, RATE, 1000), RATE);
    expect(Math.abs((await found('tempo', samples)) - bpm)).toBeLessThan(0.15);
  });

  test('of a loop makes it a whole number of beats', async () => {
    expect(await found('tempo', drums(8, 123.4, RATE))).toBeCloseTo(123.4, 2);
  });

  test.each([
    ['a held note', made(5 * RATE, 1, (frame) => organ(frame / 40 + 0.2 * Math.sin(frame / 250)))],
    ['noise', noise(5 * RATE)],
    ['silence', new Float64Array(5 * RATE)],
    ['NaN', new Float64Array(5 * RATE).fill(NaN)],
    ['one frame', Float64Array.of(1)],
  ])('of %s is none', async (_, samples) => expect(await found('tempo', samples)).toBeNull());
});

describe('the threshold of silence', () => {
  test.each([-50, -40, -26])('lies just above noise that peaks at %d dBFS', async (peak) => {
    const threshold = await found('silenceThreshold', talk([2, 0.6, 2, 0.4, 1], RATE, 10 ** (peak / 20)));
    expect(threshold).toBeGreaterThan(peak + 3);
    expect(threshold).toBeLessThan(peak + 10);
  });

  test('is not lowered by digital silence at the ends', async () => {
    const padded = joined(new Float64Array(RATE), talk([2, 0.6, 2], RATE, 0.01), new Float64Array(RATE));
    expect(await found('silenceThreshold', padded)).toBeGreaterThan(-40);
  });

  test('does not take a soft note between silences for noise', async () => {
    const note = (level) =>
      joined(
        made(RATE, 1, (frame) => level * organ(frame / 40)),
        new Float64Array(RATE / 2),
      );
    expect(await found('silenceThreshold', joined(note(1), note(0.02), note(0.5)))).toBe(-60);
  });

  test('is -60 dBFS where there is no pause', async () => {
    expect(await found('silenceThreshold', noise(3 * RATE))).toBe(-60);
  });
});

describe('a loop of music', () => {
  const best = async (samples) => (await searchLoops(soundOf(samples, 1, RATE), { count: 1 })).candidates[0];
  const phrase = tune(MELODY, 131, RATE);

  test('is the longest true repeat, to the frame', async () => {
    const { start, end, clean } = await best(joined(phrase, phrase, phrase, phrase));
    expect(end - start).toBe(3 * phrase.length);
    expect(clean).toBe(true);
  });

  test('leaves out the intro, and needs only the start of the second time round', async () => {
    const intro = tune([3, 1, 6, 8, 10], 131, RATE);
    const { start, end } = await best(joined(intro, phrase, phrase.subarray(0, 2 * RATE)));
    expect(end - start).toBe(phrase.length);
    expect(start).toBeGreaterThanOrEqual(intro.length);
  });

  test('keeps to whole beats where it is played anew each time', async () => {
    const { start, end } = await best(tune(repeated(MELODY, 3), 110, RATE, 0.015));
    expect(((end - start) / RATE) * (110 / 60)).toBeCloseTo(16, 1);
  });
});
