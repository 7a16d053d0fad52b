import { describe, expect, test } from 'vitest';
import { AudioEditor, convertAudio, MemorySink, MemorySource, Reader, Writer } from '../../../shared/index.ts';
import { convert, converted, open, samplesOf, sine, written } from '../../support/audio.ts';

const floats = (samples, metadata?) => written({ container: 'wav', encoding: 'float32' }, samples, metadata);
const peakOf = async (file) => (await samplesOf(file)).reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);
const messages = ({ losses }) => losses.map(({ message }) => message).join('\n');
/** Quiet for longer than a block, so that audio has been written when the first sample clips. */
const lateOver = Float64Array.of(...sine(80_000), ...sine(2000, 1, 4));
const square = Float64Array.from({ length: 2000 }, (_, n) => (n % 40 < 20 ? 0.99 : -0.99));

describe('audio that passes full scale', () => {
  test.each([{ to: 'flac' }, { encoding: 'pcm16' }, { to: 'aiff', encoding: 'pcm24' }])(
    'is lowered by the least that fits, with %j',
    async (options) => {
      const result = await convert(await floats(lateOver), options);
      const samples = await samplesOf(result.file);
      expect(messages(result)).toContain('the level is lowered by 12.04 dB');
      expect(messages(result)).not.toContain('clipped');
      expect(await peakOf(result.file)).toBeGreaterThan(0.9998);
      expect(samples.every((sample, n) => Math.abs(sample - lateOver[n] / 4) < 2e-4)).toBe(true);
    },
  );

  test('leaves nothing of the first, louder attempt in the file', async () => {
    const noise = Float64Array.from({ length: 90_000 }, (_, n) => (n < 89_999 ? Math.sin(n * n) : 1e5));
    const source = await floats(noise);
    expect(
      (await converted(source, { to: 'flac' })).equals(await converted(source, { to: 'flac', normalize: 0 })),
    ).toBe(true);
  });

  test.each([
    ['a stream', false],
    ['a sink that cannot be cut', true],
  ])('gives %s the same bytes', async (_, seekable) => {
    for (const options of [{ to: 'flac' }, { encoding: 'pcm16' }]) {
      const [source, memory] = [await floats(lateOver), new MemorySink()];
      await convertAudio(source, { seekable, write: (offset, bytes) => memory.write(offset, bytes) }, options);
      expect((await converted(source, options)).equals(memory.bytes)).toBe(true);
    }
  });

  test('is lowered where resampling or an edit lifts it', async () => {
    const source = await written({ container: 'wav', encoding: 'pcm16' }, square);
    const { edits } = AudioEditor.of(await Reader.open(source)).gain(6, { start: 1000 });
    expect(messages(await convert(source, { rate: 48000 }))).toMatch(/lowered by [12]\.\d\d dB/);
    const samples = await samplesOf(await converted(source, { edits }));
    expect(samples[1000] / samples[0]).toBeCloseTo(10 ** (6 / 20), 3);
  });

  test('gets a checksum and loudness fields of what was written', async () => {
    const source = await floats(lateOver);
    const options = { encoding: 'pcm24', storeMd5: true, fillLoudness: true };
    const [lowered, normalized] = [
      await converted(source, options),
      await converted(source, { ...options, normalize: 0 }),
    ];
    expect(lowered.equals(normalized)).toBe(true);
    expect((await open(lowered)).metadata.broadcast.loudness[2] / 100).toBeCloseTo(0, 0);
  });

  test('clips when that is asked for, even in a strict export', async () => {
    const result = await convert(await floats(Float64Array.of(0.5, 1.5)), {
      encoding: 'pcm16',
      clip: true,
      strict: true,
    });
    expect(Array.from(await samplesOf(result.file))).toEqual([0.5, 32767 / 32768]);
    expect(messages(result)).toBe('1 sample clipped');
  });

  test.each(['mp3', 'ogg'])('is lowered for %s, whose players would clip it', async (to) => {
    const result = await convert(await floats(sine(8000, 1, 4)), { to });
    expect(messages(result)).toContain('lowered by 12.04 dB');
    expect(await peakOf(result.file)).toBeLessThan(1.15);
  });

  test('stays as it is in floats', async () => {
    expect(await peakOf(await converted(await floats(lateOver), { encoding: 'float64' }))).toBeCloseTo(4, 3);
  });

  test('is not silenced for the sake of one wild sample', async () => {
    await expect(convert(await floats(Float64Array.of(0.5, 1e30)), { to: 'flac' })).rejects.toThrow(
      /600.00 dB.*--clip/,
    );
    expect(await peakOf(await converted(await floats(Float64Array.of(0.5, Infinity)), { to: 'flac' }))).toBeCloseTo(1);
  });
});

test('a conversion that does not clip reads its audio once', async () => {
  const file = await floats(sine(200_000));
  const memory = new MemorySource(file);
  let bytesRead = 0;
  const read = (offset, target) => ((bytesRead += target.length), memory.read(offset, target));
  await convertAudio({ seekable: true, size: file.length, read }, new MemorySink(), { to: 'flac', rate: 48000 });
  expect(bytesRead / file.length).toBeLessThan(1.3);
});

test('a writer, which cannot go back, counts the samples that clipped', async () => {
  const writer = new Writer(new MemorySink(), { container: 'wav', sampleRate: 8000, channels: 1 });
  await writer.write(Float32Array.of(1, -1, 1.5, -2));
  expect(writer.warnings).toMatchObject([{ code: 'clipped', message: '2 samples clipped' }]);
});
