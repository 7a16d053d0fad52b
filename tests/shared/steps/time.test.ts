import { describe, expect, test } from 'vitest';
import { measureSeam } from '../../../shared/audio/loops/seam.ts';
import { Vocoder } from '../../../shared/processing/time/vocoder.ts';
import { convert, open, samplesOf, written } from '../../support/audio.ts';
import { addHits, beats, drums, hertzOf, joined, talk } from '../../support/music.ts';
import { made, organ, soundOf } from '../audio/loops/sounds.ts';
import { noise } from '../dsp/signals.ts';

const RATE = 8000;
const point = (position, id) => ({ id: id + 1, position, length: 0, name: `m${id}` });
const forward = (start, end) => ({ start, end, mode: 'forward' });
const tone = (hertz, seconds) => made(seconds * RATE, 1, (n) => 0.5 * Math.sin((2 * Math.PI * hertz * n) / RATE));
const cents = (hertz, wanted) => Math.abs(1200 * Math.log2(hertz / wanted));
const peak = (samples) => samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);

async function run(step, input, metadata = {}, format = {}) {
  const source = await written({ container: 'wav', encoding: 'float32', sampleRate: RATE, ...format }, input, metadata);
  const { file, ...rest } = await convert(source, { steps: [step].flat() });
  const said = JSON.stringify(rest);
  return { samples: await samplesOf(file), metadata: (await open(file)).metadata, said };
}

describe('stretch and pitch', () => {
  test.each([
    ['stretch 1.37', 55, 21_920],
    ['stretch 0.5', 55, 8000],
    ['pitch 7', 55 * 2 ** (7 / 12), 16_000],
    ['pitch -12.3', 55 * 2 ** (-12.3 / 12), 16_000],
  ])('%s gives a note of 55 Hz its pitch, its level and its length', async (step, hertz, frames) => {
    const { samples } = await run(step, tone(55, 2));
    const middle = samples.subarray(2000, -2000);
    expect(samples.length).toBe(frames);
    expect(cents(hertzOf(middle, RATE), hertz)).toBeLessThan(1);
    expect(peak(middle)).toBeCloseTo(0.5, 2);
  });

  test.each(['stretch 0.6', 'stretch 2.5', 'pitch 5'])('%s keeps each marker within 1 ms of its hit', async (step) => {
    const starts = [900, 2700, 3800, 7001, 9999];
    const { samples, metadata } = await run(step, addHits(new Float64Array(12_000), starts, RATE), {
      markers: starts.map(point),
    });
    const misses = metadata.markers.map(({ position }) =>
      Math.abs(samples.subarray(position - 200).findIndex((sample) => Math.abs(sample) > 0.12) - 200),
    );
    expect(misses).toHaveLength(5);
    expect(Math.max(...misses)).toBeLessThanOrEqual(RATE / 1000);
  });

  test('each note of a low chord keeps its level', async () => {
    const chord = [55, 69, 82];
    const input = made(3 * RATE, 1, (n) =>
      chord.reduce((sum, hertz) => sum + 0.2 * Math.sin((2 * Math.PI * hertz * n) / RATE), 0),
    );
    const second = (await run('stretch 1.5', input)).samples.subarray(RATE, 2 * RATE);
    const partOf = (hertz, wave) =>
      second.reduce((sum, sample, n) => sum + sample * wave((2 * Math.PI * hertz * n) / RATE), 0);
    for (const hertz of chord)
      expect(Math.hypot(partOf(hertz, Math.sin), partOf(hertz, Math.cos)) / 4000).toBeCloseTo(0.2, 2);
  });

  test('channels keep their phase to each other', async () => {
    const hiss = noise(RATE);
    const input = made(RATE, 3, (n, channel) => [0.4, -0.2, 0.1][channel] * hiss[n]);
    const { samples } = await run('stretch 1.5', input, {}, { channels: 3 });
    expect(peak(made(12_000, 1, (n) => samples[3 * n] + 2 * samples[3 * n + 1]))).toBeLessThan(1e-6);
    expect(peak(made(12_000, 1, (n) => samples[3 * n] - 4 * samples[3 * n + 2]))).toBeLessThan(1e-6);
  });

  test('a part is the same however it is reached, and sections join in tune', async () => {
    const [rate, frames] = [1000, 60_000];
    const input = {
      read: async (start, target) => target.forEach((_, n) => (target[n] = Math.sin(0.11 * Math.PI * (start + n)))),
    };
    const setup = {
      channels: 1,
      sampleRate: rate,
      span: { start: 0, end: 45_678 },
      outputFrames: frames,
      isLoop: false,
    };
    const [whole, part] = [new Float64Array(frames), new Float64Array(500)];
    await new Vocoder(input, setup, 256).read(0, whole);
    await new Vocoder(input, setup, 256).read(55_555, part);
    expect(part).toEqual(whole.subarray(55_555, 56_055));
    for (let start = 0; start < frames; start += 2500)
      expect(cents(hertzOf(whole.subarray(start, start + 2500), rate), 55)).toBeLessThan(1);
  });

  test("a note's loop stays clean, steady and in tune, and its root note follows", async () => {
    const instrument = {
      rootNote: 55,
      detune: 0,
      lowNote: 0,
      highNote: 127,
      lowVelocity: 1,
      highVelocity: 127,
      gain: 0,
    };
    const note = made(8000, 1, (n) => organ(n / 40));
    const { samples, metadata } = await run('pitch 3', note, { loops: [forward(6000, 7600)], instrument });
    const [loop] = metadata.loops;
    const held = joined(samples.subarray(4000, loop.end), ...Array(20).fill(samples.subarray(loop.start, loop.end)));
    const levels = made(100, 1, (n) => Math.hypot(...held.subarray(50 * n, 50 * n + 101)));
    expect(samples.length).toBe(8000);
    expect(metadata.instrument.rootNote).toBe(58);
    expect((await measureSeam(soundOf(Float64Array.from(samples), 1, RATE), loop)).clean).toBe(true);
    expect(cents(hertzOf(held, RATE), 200 * 2 ** 0.25)).toBeLessThan(1);
    expect(Math.min(...levels) / Math.max(...levels)).toBeGreaterThan(0.95);
  });

  test('a loop is stretched to a tempo, from the one that it states or has', async () => {
    const loop = drums(8, 100, RATE);
    const stated = await run('tempo 133', loop, { tempo: { bpm: 100, beats: 8, metre: null } });
    expect(stated.metadata.tempo).toMatchObject({ bpm: 133, beats: 8 });
    expect(stated.samples.length).toBe(Math.round((8 * 60 * RATE) / 133));
    const detected = await run('tempo 133', loop);
    expect(detected.samples.length).toBe(stated.samples.length);
    expect(detected.metadata.tempo).toMatchObject({ bpm: 133, beats: 8 });
    await expect(run('tempo 133', tone(200, 1))).rejects.toThrow('no steady beat');
  });
});

test('a file of whole beats that wraps cleanly still does after a stretch', async () => {
  const { samples } = await run('stretch 1.2345', tone(55, 2), { tempo: { bpm: 120, beats: 4, metre: null } });
  const sound = soundOf(Float64Array.from(samples), 1, RATE);
  expect((await measureSeam(sound, forward(0, samples.length))).clean).toBe(true);
});

describe('shorten-pauses', () => {
  const seconds = [1, 2, 0.5, 0.3, 0.5, 1.2, 1];

  test('shortens the longer pauses over noise, and loses no marker', async () => {
    const markers = [1.9, 3, 5.5].map((second, id) => point(second * RATE, id));
    const { samples, metadata, said } = await run('shorten-pauses 0.4s', talk(seconds, RATE, 0.02), { markers });
    expect(samples.length / RATE).toBeCloseTo(4.1, 2);
    expect(metadata.markers.map(({ position }) => Number((position / RATE).toFixed(2)))).toEqual([1.2, 1.4, 3.1]);
    expect(said).toMatch(/2 pauses under -2\d dBFS are shortened, by 2.40 s/);
  });

  test('finds none under a threshold that lies below the noise', async () => {
    expect((await run('shorten-pauses threshold=-60', talk(seconds, RATE, 0.02))).samples.length).toBe(6.5 * RATE);
  });
});

describe('folding', () => {
  test('adds a tail that dies away to the start, as the next round would have it', async () => {
    const played = addHits(new Float64Array(5000), beats(4, 480, RATE, 500), RATE);
    const { samples, metadata } = await run('fold-tail', played, { tempo: { bpm: 480, beats: 4, metre: null } });
    expect(metadata.loops).toMatchObject([forward(0, 4000)]);
    expect(samples.length).toBe(4000);
    expect(peak(samples.map((sample, n) => sample - played[n] - (played[4000 + n] ?? 0)))).toBeLessThan(1e-6);
  });

  test('crossfades audio that goes on, so that the seam is clean', async () => {
    const { samples } = await run('fold-tail', tone(200, 1), { loops: [forward(0, 6010)] });
    expect((await measureSeam(soundOf(Float64Array.from(samples), 1, RATE), forward(0, 6010))).clean).toBe(true);
    expect(peak(samples)).toBeLessThan(0.71);
  });

  test('makes an ambience loop whole, at an even level', async () => {
    const wind = noise(4 * RATE).map((sample) => sample / 4);
    const { samples, metadata } = await run('loop-whole 1s', wind);
    expect(metadata.loops).toMatchObject([forward(0, 3 * RATE)]);
    expect(samples[0]).toBeCloseTo(wind[3 * RATE], 6);
    expect(Math.hypot(...samples.subarray(3000, 5000)) / Math.hypot(...wind.subarray(3000, 5000))).toBeCloseTo(1, 1);
  });
});

describe.each(['stretch 1.5', 'pitch -3'])('%s gives finite samples', (step) => {
  test.each([
    ['NaN', tone(200, 0.2).map((sample, n) => (n === 800 ? NaN : sample)), {}],
    ['silence', new Float64Array(900), {}],
    ['one frame', Float64Array.of(0.5), {}],
    ['eight channels at 192 kHz', noise(8000).map((sample) => sample / 4), { channels: 8, sampleRate: 192_000 }],
  ])('for %s', async (_, input, format) => {
    const { samples } = await run(step, input, {}, format);
    expect(samples.length).toBe(Math.round(input.length * (step === 'stretch 1.5' ? 1.5 : 1)));
    expect(peak(samples)).toBeLessThan(1);
  });
});
