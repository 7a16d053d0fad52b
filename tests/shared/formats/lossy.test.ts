import { describe, expect, test } from 'vitest';
import { MemorySink, Reader, Writer } from '../../../shared/index.ts';
import { convert, converted, edited, inPieces, open, samplesOf, sine, written } from '../../support/audio.ts';

const FRAMES = 20_011;
const METADATA = {
  markers: [
    { id: 4, position: 1234, length: 0, name: 'Über' },
    { id: 2, position: 7001, length: 999, name: 'B' },
  ],
  loops: [{ start: 101, end: 19_999, mode: 'forward' }],
  comments: [
    { text: 'on B', markerId: 2, time: null },
    { text: 'two\nlines', markerId: null, time: null },
  ],
  tags: { title: 'Ночь', engineer: 'Ann' },
};
const tone = sine(FRAMES, 2);
const wav = await written({ container: 'wav', sampleRate: 48000, channels: 2 }, tone, METADATA);
const rms = (a, b) => Math.sqrt(a.reduce((sum, sample, n) => sum + (sample - b[n]) ** 2, 0) / a.length);
const retitled = (file, title) => edited(file, (old) => ({ ...old, tags: { ...old.tags, title } }));

describe.each(['mp3', 'ogg', 'opus'])('%s', async (to) => {
  const file = await converted(wav, { to });

  test('has the length and the sound that went in, with no delay', async () => {
    const samples = await samplesOf(file);
    expect(samples.length).toBe(tone.length);
    // One frame's shift would give 0.028.
    expect(rms(samples, tone)).toBeLessThan(0.015);
  });

  test('gives back markers, loops, comments and tags exactly, also through WAV', async () => {
    const { metadata } = await open(wav);
    expect((await open(file)).metadata).toEqual(metadata);
    expect((await open(await converted(file, { to: 'wav' }))).metadata).toEqual(metadata);
  });

  test('has repeatable bytes', async () => {
    expect((await converted(wav, { to })).equals(file)).toBe(true);
  });

  test('keeps its samples when its tags grow by pages, and is as it was once they shrink again', async () => {
    const long = await retitled(file, 'x'.repeat(70_000));
    expect(Buffer.from((await samplesOf(long)).buffer).equals(Buffer.from((await samplesOf(file)).buffer))).toBe(true);
    expect((await open(await retitled(long, 'Ночь'))).metadata).toEqual((await open(file)).metadata);
  });

  test('is refused when cut short, unless it is salvaged', async () => {
    const cut = file.subarray(0, -700);
    await expect(convert(cut, { to: 'wav' })).rejects.toMatchObject({ code: 'damaged' });
    expect((await open(await converted(cut, { to: 'wav', salvage: true }))).track.frames).toBeLessThan(FRAMES);
  });

  test('is not copied with a hole in its audio', async () => {
    const holed = Uint8Array.from(file).fill(0, file.length - 2000, file.length - 1000);
    await expect(convert(holed, { to })).rejects.toMatchObject({ code: 'damaged' });
  });

  test('is written and read as a stream', async () => {
    const sink = new MemorySink();
    const writer = new Writer(sink, { container: to, sampleRate: 48000, channels: 2, bitrate: 96 });
    writer.setMarker({ position: 77, name: 'A' });
    await writer.write(tone.subarray(0, 1000));
    await writer.write(tone.subarray(1000));
    await writer.close();
    const reader = await Reader.open(inPieces(sink.bytes));
    expect(reader.params.frames).toBe(FRAMES);
    expect(reader.markers).toMatchObject([{ position: 77, name: 'A' }]);
  });
});

test('a rate and channels that the codec lacks are converted and reported', async () => {
  const centre = Float64Array.from({ length: 6 * 4000 }, (_, n) => (n % 6 === 2 ? 0.5 * Math.sin(n / 120) : 0));
  const surround = await written({ container: 'wav', sampleRate: 88200, channels: 6 }, centre, { channelMask: 0x3f });
  const { file, losses } = await convert(surround, { to: 'mp3' });
  const samples = await samplesOf(file);
  const [left, right] = [0, 1].map((side) => samples.filter((_, n) => n % 2 === side));
  expect(left.length).toBe(2000);
  expect(Math.max(...left)).toBeGreaterThan(0.13);
  expect(rms(left, right)).toBeLessThan(0.001);
  const messages = losses.map(({ message }) => message).join('\n');
  expect(messages).toContain('6 channels are mixed down to stereo');
  expect(messages).toContain('resampled from 88200 Hz to 44100 Hz');
  await expect(convert(surround, { to: 'mp3', strict: true })).rejects.toThrow(/mixed down/);
});

test("an Ogg's loop comes first, and no digit follows it", async () => {
  // The title's field is 50 bytes long, and 50 is the digit 2.
  const file = await retitled(await converted(wav, { to: 'ogg' }), 't'.repeat(44));
  const text = file.toString('latin1');
  expect(text).toMatch(/\x03vorbis.{4}Earmark.{8}LOOPSTART=101.{4}LOOPLENGTH=19898\D/s); // eslint-disable-line no-control-regex
  const alone = await edited(file, (old) => ({ ...old, tags: { title: old.tags.title }, comments: [], markers: [] }));
  expect(alone.toString('latin1')).toMatch(/LOOPLENGTH=19898\D/);
});

test('a chain keeps the audio of each stream, at the highest rate and channels', async () => {
  const mono = await written({ container: 'ogg', sampleRate: 24000 }, sine(5000), { tags: { title: 'First' } });
  const chain = Buffer.concat([mono, await converted(wav, { to: 'opus', metadata: 'none' })]);
  const samples = await samplesOf(chain);
  expect(samples.length).toBe(2 * (10_000 + FRAMES));
  const upsampled = Float64Array.from({ length: 20_000 }, (_, n) => 0.5 * Math.sin(Math.floor(n / 2) * 0.025));
  expect(rms(upsampled, samples)).toBeLessThan(0.015);
  expect(rms(tone, samples.subarray(20_000))).toBeLessThan(0.015);
});

test("Opus states ReplayGain's gains in its own way", async () => {
  const tags = { replaygain_track_gain: '-3.50 dB', replaygain_track_peak: '0.9' };
  const opus = await converted(await written({ container: 'flac', sampleRate: 48000 }, sine(100), { tags }), {
    to: 'opus',
  });
  expect((await open(opus)).metadata.tags).toEqual({ r128_track_gain: '-2176' });
  expect((await open(await converted(opus, { to: 'flac' }))).metadata.tags).toEqual({
    replaygain_track_gain: '-3.50 dB',
  });
});
