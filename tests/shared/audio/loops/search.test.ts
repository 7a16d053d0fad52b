import { describe, expect, test } from 'vitest';
import { PitchAnalyser } from '../../../../shared/audio/analysis/pitch.ts';
import { measureSeam } from '../../../../shared/audio/loops/seam.ts';
import { searchLoops } from '../../../../shared/audio/loops/search.ts';
import { noteInFileName, tuningFor } from '../../../../shared/model/notes.ts';
import { noise } from '../../dsp/signals.ts';
import { made, organ, soundOf } from './sounds.ts';

const RATE = 16000;
const hiss = noise(2 * RATE);
const mono = (seconds, sample) => soundOf(made(seconds * RATE, 1, sample), 1, RATE);
const tone = (frame) => organ(frame / 50);

describe('a seam', () => {
  const sound = mono(1, (frame) => tone(frame) + hiss[frame] / 1e4);

  test('is clean over whole periods, and clicks if it is one frame off', async () => {
    expect(await measureSeam(sound, { start: 1000, end: 9000 })).toMatchObject({ clean: true });
    const { click, mismatch } = await measureSeam(sound, { start: 1000, end: 9001 });
    expect(click).toBeGreaterThan(20);
    expect(mismatch).toBeLessThan(-10);
  });

  test('has the mismatch that a jump in level gives', async () => {
    const falling = mono(1, (frame) => tone(frame) * (frame < 5000 ? 1 : 0.5));
    const { mismatch } = await measureSeam(falling, { start: 1000, end: 9000 });
    expect(mismatch).toBeCloseTo(10 * Math.log10(0.25 / 1.25), 6);
  });

  test('is judged by its worst channel', async () => {
    const samples = made(RATE, 2, (frame, channel) => (channel ? organ(frame / 51) / 100 : tone(frame)));
    expect((await measureSeam(soundOf(samples, 2, RATE), { start: 1000, end: 9000 })).click).toBeGreaterThan(10);
  });

  test('that turns round is clean on peaks, and not on zero crossings', async () => {
    const wave = mono(1, (frame) => Math.cos((2 * Math.PI * frame) / 40));
    expect((await measureSeam(wave, { start: 400, end: 8001, mode: 'alternating' })).clean).toBe(true);
    expect((await measureSeam(wave, { start: 410, end: 8011, mode: 'alternating' })).clean).toBe(false);
  });
});

describe('the search', () => {
  test('gives distinct loops between the attack and the release, which suit both channels', async () => {
    const level = (frame) => Math.min(1, frame / 6000, (2 * RATE - frame) / 6000);
    const samples = made(2 * RATE, 2, (frame, channel) => level(frame) * organ(frame / (channel ? 70 : 50)));
    const { candidates } = await searchLoops(soundOf(samples, 2, RATE), { minLength: '0.5s', count: 3 });
    expect(candidates).toHaveLength(3);
    for (const [index, { start, end, clean }] of candidates.entries()) {
      expect([clean, (end - start) % 350, end - start >= RATE / 2]).toEqual([true, 0, true]);
      expect(Math.min(level(start), level(end))).toBeGreaterThan(0.85);
      for (const other of candidates.slice(0, index))
        expect(Math.abs(start - other.start) + Math.abs(end - other.end)).toBeGreaterThan(RATE / 20);
    }
  });

  test.each([
    ['silence', 'silent', mono(1, () => 0)],
    ['a DC offset', 'silent', mono(1, () => 0.2)],
    ['a snare', 'not-sustained', mono(1, (frame) => hiss[frame] * Math.exp(-frame / 1500))],
    ['a kick', 'not-sustained', mono(1, (frame) => Math.sin(frame / 40) * Math.exp(-frame / 2000))],
    ['a cymbal', 'not-sustained', mono(2, (frame) => hiss[frame] * Math.exp(-frame / 9000))],
    ['a short file', 'too-short', mono(0.2, tone)],
    ['a short note in a long file', 'too-short', mono(2, (frame) => (frame < 3000 ? tone(frame) : 0))],
  ])('finds none in %s', async (_, code, sound) => {
    expect(await searchLoops(sound)).toMatchObject({ candidates: [], reason: { code } });
  });

  test('reports its progress in order, and can be cancelled', async () => {
    const parts = [];
    const signal = { aborted: false };
    const onProgress = (part) => (signal.aborted = parts.push(part) > 0 && part > 0.5);
    await expect(searchLoops(mono(3, tone), {}, { signal, onProgress })).rejects.toMatchObject({ code: 'cancelled' });
    expect(parts).toEqual(parts.toSorted((a, b) => a - b));
  });
});

describe('the pitch', () => {
  function pitchOf(sample, channels = 1, blockFrames = RATE) {
    const samples = made(RATE / 2, channels, sample);
    const analyser = new PitchAnalyser({ channels, sampleRate: RATE });
    for (let at = 0; at < samples.length; at += blockFrames * channels)
      analyser.push(samples.subarray(at, at + blockFrames * channels));
    return analyser.finish();
  }
  const periodOf = (note) => RATE / (440 * 2 ** ((note - 69) / 12));

  test.each([21, 36.3, 59.6, 69, 84.25, 97.8])('of note %d is within 2 cents', (note) => {
    expect(Math.abs(pitchOf((frame) => organ(frame / periodOf(note))) - note)).toBeLessThan(0.02);
  });

  test('is that of a missing fundamental, and of channels that cancel out, in blocks of any size', () => {
    const overtones = (frame) =>
      [2, 3, 4].reduce((sum, n) => sum + Math.sin((2 * Math.PI * n * frame) / periodOf(45)), 0);
    expect(pitchOf(overtones)).toBeCloseTo(45, 1);
    const opposed = (frame, channel) => (channel ? -1 : 1) * organ(frame / periodOf(60));
    expect(pitchOf(opposed, 2)).toBeCloseTo(60, 1);
    expect(pitchOf(opposed, 2, 37)).toBe(pitchOf(opposed, 2));
  });

  test('is null for silence, an offset, noise and a sweep', () => {
    const sounds = [() => 0, () => 0.3, (frame) => hiss[frame], (frame) => Math.sin(frame / 20 + frame ** 2 / 40000)];
    expect(sounds.map((sound) => pitchOf(sound))).toEqual([null, null, null, null]);
  });

  test('of a sharp note is corrected downwards', () => {
    expect([69.2, 68.7, 128].map(tuningFor)).toEqual([
      { rootNote: 69, detune: -20 },
      { rootNote: 69, detune: 30 },
      null,
    ]);
  });
});

test.each([
  ['Piano_A#3.wav', 58],
  ['060.wav', 60],
  ['036-C.aif', 36],
  ['TromboneBb3.wav', 58],
  ['cello-fs4-l-373.wav', 66],
  ['Organ C4 f2 v127.wav', 60],
  ['C4_Hammond_B3.wav', null],
  ['Take_12.wav', null],
  ['Take 45.wav', null],
  ['07.wav', null],
  ['Piano_127_060.wav', null],
  ['Piano_072_vel_100.wav', 72],
  ['Piano_060_01.wav', 60],
  ['Bass C-1.wav', 0],
  ['Harp E♭5.flac', 75],
  ['Piano_072_100.wav', null],
  ['Kick_01.wav', null],
  ['Pad2 take3 120 bpm 24bit.wav', null],
  ['2024-05-17 44.1k.wav', null],
  ['128.wav', null],
])('the name %s holds note %s', (name, note) => expect(noteInFileName(name)).toBe(note));

test('the octave of middle C moves names, and not numbers', () => {
  expect(['A#3.wav', '060.wav'].map((name) => noteInFileName(name, 'C3'))).toEqual([70, 60]);
});
