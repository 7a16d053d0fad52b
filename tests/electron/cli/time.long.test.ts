// The figures of docs/processing.md for time and pitch.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { samplesOf, written } from '../../support/audio.ts';
import { earmark, infoOf } from '../../support/command.ts';
import { drums, hertzOf, talk } from '../../support/music.ts';
import { corpus, hasCorpus } from '../../support/outside.ts';
import { scratch } from '../../support/scratch.ts';

const wav = (samples, sampleRate = 44_100) => written({ container: 'wav', sampleRate }, samples);

test('a tempo is detected and stored, and the loop is stretched to another', async () => {
  const at = scratch();
  writeFileSync(at('loop.wav'), await wav(drums(8, 97, 44_100)));
  writeFileSync(at('still.wav'), await wav(new Float64Array(44_100)));
  expect(earmark(['set', at('loop.wav'), at('still.wav'), '--tempo', 'auto']).err).toMatch(
    /still.wav: it has no steady beat/,
  );
  expect(infoOf(at('loop.wav'))).toMatchObject({ tempo: 97, beats: 8 });
  earmark(['convert', at('loop.wav'), at('fast.wav'), '--step', 'tempo 120']);
  expect(infoOf(at('fast.wav'))).toMatchObject({ tempo: 120, beats: 8, frames: 176_400 });
});

test('a noisy talk is split at its pauses with no threshold given', async () => {
  const at = scratch();
  writeFileSync(at('talk.wav'), await wav(talk([1, 0.8, 1, 0.1, 1, 1, 1], 8000, 0.02), 8000));
  expect(earmark(['split', at('talk.wav'), at('parts'), '--by', 'silences']).status).toBe(0);
  expect(readdirSync(at('parts'))).toHaveLength(3);
});

test('a batch sees that the file which it overlays has changed', async () => {
  const [at, other] = [scratch(), scratch()];
  writeFileSync(at('a.wav'), await wav(new Float64Array(100)));
  const args = [
    'batch',
    at(),
    other('out'),
    '--to',
    'wav',
    '--existing',
    'update',
    '--step',
    `overlay "${other('b.wav')}"`,
  ];
  for (const level of [0.25, 0.5]) {
    writeFileSync(other('b.wav'), await wav(new Float64Array(100).fill(level)));
    earmark(args);
    expect((await samplesOf(readFileSync(other('out/a.wav'))))[50]).toBeCloseTo(level, 3);
  }
});

test('a minute of 55 Hz is transposed within a cent all the way', async () => {
  const at = scratch();
  const tone = Float64Array.from({ length: 60 * 8000 }, (_, n) => 0.5 * Math.sin((2 * Math.PI * 55 * n) / 8000));
  writeFileSync(at('low.wav'), await wav(tone, 8000));
  earmark(['convert', at('low.wav'), at('high.wav'), '--step', 'pitch 1']);
  const samples = await samplesOf(readFileSync(at('high.wav')));
  for (let start = 2000; start < 58 * 8000; start += 8000) {
    const semitones = 12 * Math.log2(hertzOf(samples.subarray(start, start + 8000), 8000) / 55);
    expect(Math.abs(semitones - 1)).toBeLessThan(0.01);
  }
});

describe.skipIf(!hasCorpus())("the corpus's clean loops", () => {
  const notes = join(corpus, 'notes');
  const areClean = (folder) =>
    earmark(['loops', 'check', folder, '--json'])
      .out.trim()
      .split('\n')
      .map((line) => JSON.parse(line).loops[0].seam.clean);

  test.each(['pitch 3', 'stretch 0.7', 'speed 1.26'])('stay clean through %s', (step) => {
    const at = scratch();
    expect(earmark(['batch', notes, at('out'), '--to', 'wav', '--step', step]).status).toBe(0);
    const [before, after] = [areClean(notes), areClean(at('out'))];
    const kept = after.filter((_, index) => before[index]);
    expect(kept.filter(Boolean).length / kept.length).toBeGreaterThanOrEqual(0.97);
  });
});
