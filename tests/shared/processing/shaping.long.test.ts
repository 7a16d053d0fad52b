// The shaping steps on recordings, and by another program's meter.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { AudioReader } from '../../../shared/audio/audio-reader.ts';
import { measureSeam } from '../../../shared/audio/loops/seam.ts';
import { converted, open, samplesOf, written } from '../../support/audio.ts';
import { ffmpegFigures } from '../../support/ebur128.ts';
import { corpus, corpusFiles, has, hasCorpus } from '../../support/outside.ts';
import { scratch } from '../../support/scratch.ts';
import { amplitudeOf, measure } from '../audio/analysis/level-signals.ts';
import { decibels, largestDifference } from '../dsp/signals.ts';
import { noise, rmsOf, shaped } from './shaping-signals.ts';

const SPEECH = { rate: 16_000, channels: 1 };
const read = (name) => readFileSync(join(corpus, name));
const joined = (parts) => Float64Array.from(parts.flatMap((part) => [...part]));
const fileOf = (samples, sampleRate, channels = 1) =>
  written({ container: 'wav', encoding: 'pcm24', sampleRate, channels }, samples);

function byFfmpeg(file, extension = 'wav') {
  const path = scratch()(`measured.${extension}`);
  writeFileSync(path, file);
  return ffmpegFigures(path);
}

test('the parts of a long rendering meet without a step', async () => {
  // Each second is the same, so each must come out the same, wherever the parts begin.
  const second = noise(8 * 8000, 1).map((sample, index) => sample * (index < 20_000 ? 0.9 : 0.05));
  const input = joined(Array(45).fill(second));
  for (const steps of [['highpass 40', 'compress -20 release=30', 'gate -25 release=10', 'limit -9'], ['level']]) {
    const { samples } = await shaped(input, steps, { rate: 8000, channels: 8 });
    const [early, late] = [5, 6].map((start) => samples.subarray(start * second.length, (start + 34) * second.length));
    expect(largestDifference(early, late)).toBeLessThan(1e-6);
  }
});

describe.skipIf(!has('ffmpeg'))('by ffmpeg’s meter', () => {
  test.each([8000, 44_100, 96_000])('limited noise at %i Hz is under the ceiling', async (rate) => {
    const input = noise(2 * rate, 0.9).map((sample, index) => sample * (index % 9000 < 2000 ? 1 : 0.2));
    const { truePeak } = byFfmpeg(await converted(await fileOf(input, rate, 2), { steps: ['limit -8'] }));
    expect(truePeak).toBeLessThanOrEqual(-7.9);
    expect(truePeak).toBeGreaterThan(-8.5);
  });

  test
    .skipIf(!hasCorpus())
    .each([
      { loudness: -16 },
      { loudness: -14, rate: 44_100, channels: 2, encoding: 'pcm16', truePeak: -4 },
      { loudness: -16, to: 'mp3', rate: 44_100, bitrate: 64 },
      { loudness: -16, to: 'opus' },
      { loudness: -16, to: 'ogg' },
    ])('speech reaches its loudness with %j', async (options) => {
    const readings = await Promise.all(corpusFiles('speech').map((name) => samplesOf(read(name))));
    const talk = await fileOf(joined([...readings, ...readings]), SPEECH.rate);
    const { loudness, truePeak } = byFfmpeg(await converted(talk, options), options.to);
    expect(Math.abs(loudness - options.loudness)).toBeLessThan(0.21);
    expect(truePeak).toBeLessThanOrEqual((options.truePeak ?? -1) + 0.1);
  });
});

describe.skipIf(!hasCorpus())('on the corpus', () => {
  test.each([0, 0.2, 1])('level brings speakers 12 dB apart within 2 LU, with pauses of %d s', async (pause) => {
    const readings = await Promise.all(corpusFiles('speech').map((name) => samplesOf(read(name))));
    const turns = [...readings, ...readings].map((samples, turn) => {
      const gain = amplitudeOf((turn % 2 ? -32 : -20) - measure(samples, SPEECH).loudness);
      return joined([samples.map((sample) => sample * gain), new Float64Array(pause * SPEECH.rate)]);
    });
    const hiss = noise(joined(turns).length, 0.001);
    const talk = joined(turns).map((sample, index) => sample + hiss[index]);
    const { samples } = await shaped(talk, 'level', SPEECH);
    let end = 0;
    const levelled = turns.map(({ length }) => samples.subarray(end, (end += length)));
    const [loud, quiet] = [0, 1].map(
      (own) => measure(joined(levelled.filter((_, turn) => turn % 2 === own)), SPEECH).loudness,
    );
    expect(Math.abs(loud - quiet)).toBeLessThan(2);
    const pauses = joined(levelled.map((turn) => turn.subarray(turn.length - pause * SPEECH.rate)));
    if (pause === 1) expect(decibels(rmsOf(pauses) / rmsOf(hiss))).toBeLessThan(0.2);
  });

  async function isClean(file) {
    const { track, source, metadata } = await open(file);
    return (await measureSeam(new AudioReader([{ track, bytes: source }]), metadata.loops[0])).clean;
  }

  test.each([
    { steps: ['highpass 300', 'compress -30'] },
    { steps: ['lowpass 1500', 'compress -24 attack=1'] },
    { loudness: -12, truePeak: -4, rate: 48_000 },
  ])('nearly all clean loops stay clean through %j', async (options) => {
    const verdicts = [];
    for (const note of corpusFiles('notes').map(read)) {
      if (!(await isClean(note))) continue;
      const result = await converted(note, options).catch((error) => error);
      // A few notes are too dense for the loudness under that ceiling.
      if (!/dB of limiting/.test(result.message)) verdicts.push(await isClean(result));
    }
    expect(verdicts.length).toBeGreaterThan(25);
    expect(verdicts.filter(Boolean).length / verdicts.length).toBeGreaterThanOrEqual(0.97);
  });
});
