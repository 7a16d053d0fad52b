import { expect, test } from 'vitest';
import { convert, open, samplesOf, written } from '../../support/audio.ts';
import { changedPlaces, chords, clipped, gainOf, gapsIn, withClicks, withGaps, withHiss, withHum } from './damage.ts';
import { firstDifference, noise, peakOf, rmsOf, shaped } from './shaping-signals.ts';

const rate = 8000;
const clean = chords(2 * rate, rate);
const run = (samples, steps, options?) => shaped(samples, steps, { rate, ...options });
const fileOf = (samples, encoding = 'float64') =>
  written({ container: 'wav', encoding, sampleRate: rate, channels: 1 }, samples);
const gaps = gapsIn(clean.length, rate);
const isIn = (ranges) => (frame) => ranges.some(({ start, end }) => frame >= start && frame < end);

test.each([
  ['declip', 'declip finds no clipping'],
  ['declick', 'declick finds no clicks'],
  ['repair', 'repair finds no dropouts'],
  ['dehum', 'dehum finds no hum near 50 or 60 Hz'],
  ['denoise', 'denoise finds no steady noise; name some with noise=START..END'],
])('%s leaves sound audio as it is, and says so', async (step, line) => {
  const { samples, lines } = await run(clean, step);
  expect(firstDifference(samples, clean)).toBe(-1);
  expect(lines).toEqual([line]);
});

test('declip restores audio that was clipped on one side and turned down, and changes nothing else', async () => {
  const quiet = clean.map((sample) => sample / 4);
  const damaged = quiet.map((sample) => Math.max(sample, -0.05));
  const { samples, lines } = await run(damaged, 'declip');
  const count = changedPlaces(quiet, damaged).length;
  expect(gainOf(quiet, damaged, samples)).toBeGreaterThan(25);
  expect(changedPlaces(damaged, samples).filter((frame) => damaged[frame] !== -0.05)).toEqual([]);
  expect(lines).toEqual([`declip mends ${count} samples clipped at -26.0 dBFS`]);
  expect((await run(samples, 'declip')).lines).toEqual(['declip finds no clipping']);
});

test('declip finds clipping under dither', async () => {
  const dither = noise(clean.length, 1.4 / 32_768);
  const damaged = clipped(clean).map((sample, index) => Math.round(32_768 * (sample + dither[index])) / 32_768);
  expect(gainOf(clean, damaged, (await run(damaged, 'declip')).samples)).toBeGreaterThan(20);
});

test.each([
  ['a square wave', (frame) => (frame % 80 < 40 ? 0.5 : -0.5)],
  ['a low tone at 8 bits', (frame) => Math.round(100 * Math.sin(frame / 40)) / 128],
  ['samples that are each held', (frame) => clean[frame & ~3]],
  ['a pulse wave with rests', (frame) => [0.5, 0, -0.5, 0][(frame >> 4) % 4]],
])('%s is neither clipping nor dropouts', async (_, sampleAt) => {
  const { lines } = await run(
    clean.map((_, frame) => sampleAt(frame)),
    ['declip', 'repair'],
  );
  expect(lines).toEqual(['declip finds no clipping', 'repair finds no dropouts']);
});

test('declick changes only the clicks and the samples beside them', async () => {
  const damaged = withClicks(clean, rate);
  const { samples } = await run(damaged, 'declick');
  const clicks = changedPlaces(clean, damaged).map((frame) => ({ start: frame - 3, end: frame + 4 }));
  expect(gainOf(clean, damaged, samples)).toBeGreaterThan(20);
  expect(changedPlaces(damaged, samples).filter((frame) => !isIn(clicks)(frame))).toEqual([]);
});

test('declick leaves drums alone', async () => {
  const drums = noise(clean.length, 0.5).map((sample, frame) => {
    const age = (frame + 1000) % 2000;
    return sample * Math.exp(-age / (frame < rate ? 40 : 300)) + 0.4 * Math.sin(age / 12) * Math.exp(-age / 400);
  });
  expect((await run(drums, 'declick')).lines).toEqual(['declick finds no clicks']);
});

test('marking adds a region for each place once, and a region’s name mends that place alone', async () => {
  const damaged = clean.map((sample, frame) => (frame % 5000 === 3000 ? sample + 0.3 : sample));
  const mark = async (file) => (await convert(file, { steps: ['declick mark=yes'] })).file;
  const marked = await mark(await mark(await fileOf(damaged)));
  const { markers } = (await open(marked)).metadata;
  expect(markers.map(({ name }) => name)).toEqual(['Click 1', 'Click 2', 'Click 3']);
  expect(firstDifference(await samplesOf(marked), damaged)).toBe(-1);
  const mended = await samplesOf((await convert(marked, { steps: [{ step: 'declick', range: 'Click 2' }] })).file);
  expect(mended[8000]).toBeCloseTo(clean[8000], 3);
  expect(mended[3000]).toBe(damaged[3000]);
});

test('repair finds dropouts, and fills them as it fills ranges', async () => {
  const damaged = withGaps(clean, gaps);
  const found = await run(damaged, 'repair');
  const named = await run(
    damaged,
    gaps.map(({ start, end }) => `repair range=${start}..${end}`),
  );
  expect(gainOf(clean, damaged, found.samples)).toBeGreaterThan(25);
  expect(changedPlaces(damaged, found.samples).every(isIn(gaps))).toBe(true);
  expect(found.lines).toEqual(['repair mends 3 dropouts, of 480 samples in all']);
  expect(firstDifference(named.samples, found.samples)).toBe(-1);
});

test('at 16 bits, only the mended samples get dither', async () => {
  const source = await fileOf(withGaps(clean, gaps), 'pcm16');
  const { file } = await convert(source, { steps: ['repair'] });
  expect(changedPlaces(await samplesOf(source), await samplesOf(file)).every(isIn(gaps))).toBe(true);
});

test('the coding history names the repairs that changed something', async () => {
  const source = await fileOf(withGaps(clean, gaps), 'pcm24');
  const withBext = (await convert(source, { fillLoudness: true })).file;
  const { file } = await convert(withBext, { steps: ['declip', 'repair'] });
  expect((await open(file)).metadata.broadcast.codingHistory).toMatch('T=Earmark: repair\r\n');
});

test.each([49.9, 60.1])('dehum finds mains of %d Hz, and follows them through a cut', async (hertz) => {
  const long = chords(5 * rate, rate);
  const damaged = withHum(long, rate, hertz, (seconds) => (seconds > 3 ? 2 : 0));
  const { samples, lines } = await run(damaged, 'dehum');
  expect(gainOf(long, damaged, samples)).toBeGreaterThan(17);
  expect(lines[0]).toMatch(`dehum removes hum of ${hertz} Hz`);
});

test('a telephone’s ring, with a trace of 120 Hz, is no hum', async () => {
  const tone = (hertz, frame) => Math.sin((2 * Math.PI * hertz * frame) / rate);
  const ring = clean.map((_, frame) => 0.2 * (tone(440, frame) + tone(480, frame)) + 0.001 * tone(120, frame));
  expect((await run(ring, 'dehum')).lines).toEqual(['dehum finds no hum near 50 or 60 Hz']);
});

test('dehum adds nothing to digital silence', async () => {
  const damaged = withHum(chords(4 * rate, rate), rate, 50).fill(0, 3 * rate);
  expect(peakOf((await run(damaged, 'dehum')).samples.subarray(3 * rate + 1))).toBe(0);
});

test.each(['denoise 12', 'denoise 12 noise=0..0.9s'])(
  '%s lowers a pause by its value, and keeps the music',
  async (step) => {
    const padded = Float64Array.from([...new Float64Array(rate), ...clean]);
    const damaged = withHiss(padded);
    const { samples } = await run(damaged, step);
    const [before, after] = [damaged, samples].map((each) => rmsOf(each.subarray(0, rate / 2)));
    expect(20 * Math.log10(after / before)).toBeCloseTo(-12, 0);
    expect(gainOf(...[padded, damaged, samples].map((each) => each.subarray(rate)))).toBeGreaterThan(7);
  },
);

test('denoise refuses noise that is too short to measure', async () => {
  await expect(run(clean, 'denoise noise=0..10')).rejects.toThrow('denoise needs at least 256 frames of noise');
});

test.each([
  ['silence', new Float64Array(3000)],
  ['one frame', Float64Array.of(0.5)],
])('%s goes through every repair unchanged', async (_, given) => {
  const { samples } = await run(given, ['declip', 'declick', 'repair', 'dehum', 'denoise']);
  expect(firstDifference(samples, given)).toBe(-1);
});
