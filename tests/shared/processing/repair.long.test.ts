// The repairs on recorded speech, music and instruments.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { measureDamage } from '../../../shared/audio/analysis/measure.ts';
import { Reader } from '../../../shared/formats/reader.ts';
import { emptyFigures } from '../../../shared/processing/figures.ts';
import { createDeclicker } from '../../../shared/processing/repair/declick.ts';
import { createDeclipper } from '../../../shared/processing/repair/declip.ts';
import { createDehummer } from '../../../shared/processing/repair/dehum.ts';
import { createDenoiser } from '../../../shared/processing/repair/denoise.ts';
import { createGapFiller } from '../../../shared/processing/repair/fill-gaps.ts';
import { open } from '../../support/audio.ts';
import { corpus, hasCorpus } from '../../support/outside.ts';
import { changedPlaces, chords, clipped, gainOf, gapsIn, withClicks, withGaps, withHiss, withHum } from './damage.ts';
import { firstDifference, shaped } from './shaping-signals.ts';

const SECONDS = 4;

async function firstChannel(folder, start) {
  const name = readdirSync(join(corpus, folder)).find((each) => each.startsWith(start));
  const file = readFileSync(join(corpus, folder, name));
  const { channels, sampleRate: rate } = (await open(file)).track.format;
  const samples = await (await Reader.open(file)).readFloats();
  return {
    rate,
    clean: Float64Array.from(samples.filter((_, index) => index % channels === 0).slice(0, SECONDS * rate)),
  };
}

/** Notes that follow each other twice a second, `voices` at a time. */
async function played(names, voices) {
  const notes = await Promise.all(names.map((name) => firstChannel('notes', name)));
  const rate = 44_100;
  const clean = new Float64Array(SECONDS * rate + rate);
  for (let beat = 0; beat < 2 * SECONDS; beat++) {
    for (let voice = 0; voice < voices; voice++) {
      const note = notes[(beat + voice) % notes.length].clean.subarray(0, 0.6 * rate);
      note.forEach(
        (sample, index) =>
          (clean[(beat * rate) / 2 + index] += (sample * Math.min(1, (note.length - index) / 4000)) / 4),
      );
    }
  }
  return { rate, clean: clean.subarray(0, SECONDS * rate) };
}

const MATERIAL = {
  speech: () => Promise.all(['0870', '0890', '0920', '0930'].map((name) => firstChannel('speech', `reading-${name}`))),
  music: () => Promise.all(['01', '07', '12'].map((name) => firstChannel('flac', `subset-${name}`))),
  instruments: () =>
    Promise.all([
      played(['oboe-d5', 'english-horn-e4', 'oboe-ds4', 'english-horn-fs5'], 1),
      played(['church-organ-c4', 'flute-g4', 'violin-gs5', 'church-organ-c3'], 2),
    ]),
};

/** Each gives the steps, the audio as it should be and the damaged audio. */
const DAMAGES = {
  declip: ({ clean }) => ['declip', clean, clipped(clean)],
  declick: ({ clean, rate }) => ['declick', clean, withClicks(clean, rate)],
  repair({ clean, rate }) {
    const gaps = gapsIn(clean.length, rate);
    return [gaps.map(({ start, end }) => `repair range=${start}..${end}`), clean, withGaps(clean, gaps)];
  },
  dehum: ({ clean, rate }) => ['dehum', clean, withHum(clean, rate, 50.1)],
  denoise: ({ clean }) => ['denoise 30', clean, withHiss(clean)],
};

/** In dB, for speech, music and instruments: the figures of docs/processing.md. */
const GAINS = {
  declip: [11.6, 15.9, 20.2],
  declick: [15.6, 15.2, 28.9],
  repair: [5, 4.4, 26.6],
  dehum: [34.4, 37.4, 51.1],
  denoise: [7.3, 8.6, 13.1],
};
const TOLERANCE = 0.3;

describe.skipIf(!hasCorpus()).each(Object.keys(MATERIAL))('%s', (kind) => {
  test.each(Object.keys(DAMAGES))('%s gains what the manual says', async (step) => {
    const excerpts = await MATERIAL[kind]();
    let gain = 0;
    for (const excerpt of excerpts) {
      const [steps, clean, damaged] = DAMAGES[step](excerpt);
      gain += gainOf(clean, damaged, (await shaped(damaged, steps, { rate: excerpt.rate })).samples) / excerpts.length;
    }
    expect(gain).toBeGreaterThan(GAINS[step][Object.keys(MATERIAL).indexOf(kind)] - TOLERANCE);
  });

  test('undamaged audio is found so, and declick changes under 0.1% of it', async () => {
    for (const { clean, rate } of await MATERIAL[kind]()) {
      const reader = {
        read: async (start, target) => (target.set(clean.subarray(start, start + target.length)), target.length),
      };
      const audio = { format: { channels: 1, sampleRate: rate }, startFrame: 0, endFrame: clean.length };
      expect(await measureDamage(reader, audio)).toEqual({ clipLevel: null, dropoutCount: 0, hum: null });
      const { samples } = await shaped(clean, 'declick', { rate });
      expect(changedPlaces(clean, samples).length / clean.length).toBeLessThan(0.001);
    }
  });
});

describe.skipIf(!hasCorpus())('denoise-speech', () => {
  test('gains what the manual says', async () => {
    let gain = 0;
    for (const { clean, rate } of await MATERIAL.speech()) {
      const noisy = withHiss(clean);
      gain += gainOf(clean, noisy, (await shaped(noisy, 'denoise-speech', { rate })).samples) / 4;
    }
    expect(gain).toBeGreaterThan(6.6 - TOLERANCE);
  });

  test('cleans a quiet and a loud channel at another rate, over more than one part', async () => {
    const speech = (await MATERIAL.speech()).slice(0, 3).flatMap(({ clean }) => [...clean].slice(0, 48_000));
    const { samples: clean } = await shaped(Float64Array.from(speech), `speed ${16_000 / 44_100}`, { rate: 16_000 });
    const noisy = withHiss(clean);
    const gains = [0.002, 1];
    const stereo = Float64Array.from({ length: 2 * noisy.length }, (_, at) => gains[at % 2] * noisy[at >> 1]);
    const { samples } = await shaped(stereo, 'denoise-speech', { rate: 44_100, channels: 2 });
    for (const [channel, gain] of gains.entries())
      expect(
        gainOf(
          clean,
          noisy,
          clean.map((_, frame) => samples[2 * frame + channel] / gain),
        ),
      ).toBeGreaterThan(7);
  });
});

test.each([
  [22_050, 'declip', 20],
  [96_000, 'declip', 20],
  [96_000, 'declick', 20],
  [192_000, 'declick', 20],
  [96_000, 'dehum', 25],
  [192_000, 'denoise', 11],
])('at %i Hz, %s mends the damaged channel of two, and leaves the other', async (rate, step, least) => {
  const [steps, clean, damaged] = DAMAGES[step]({ clean: chords(2 * rate, rate), rate });
  const sound = chords(2 * rate, rate, 2);
  const stereo = Float64Array.from({ length: 4 * rate }, (_, index) => (index % 2 ? damaged : sound)[index >> 1]);
  const { samples } = await shaped(stereo, steps, { rate, channels: 2 });
  const [left, right] = [0, 1].map((channel) => samples.filter((_, index) => index % 2 === channel));
  expect(gainOf(clean, damaged, right)).toBeGreaterThan(least);
  expect(firstDifference(left, sound)).toBe(-1);
});

const FLAT_NOISE = { floor: new Float32Array(129).fill(1e-3), tones: new Float32Array(129) };

test.each([
  ['declip', createDeclipper, {}],
  ['declick', createDeclicker, {}],
  ['repair', createGapFiller, {}],
  ['dehum', createDehummer, { hertz: 50 }],
  ['denoise', createDenoiser, { profiles: [FLAT_NOISE], size: 256, minGain: 0.1 }],
])('the parts of %s are the same in any order', async (step, create, settings) => {
  const [rate, frames] = [8000, 20 * 8000];
  const damaged = DAMAGES[step]({ clean: chords(frames, rate), rate })[2];
  const input = { read: async (start, target) => target.set(target.map((_, index) => damaged[start + index] ?? 0)) };
  const setup = { channels: 1, sampleRate: rate, span: { start: 0, end: frames }, outputFrames: frames, isLoop: false };
  const [forward, backward] = [0, 1].map(() => new Float64Array(frames));
  for (const output of [forward, backward]) {
    const processor = await create({ ...settings, frames }, setup);
    const { partFrames } = processor;
    const starts = Array.from({ length: Math.ceil(frames / partFrames) }, (_, index) => index * partFrames);
    for (const start of output === forward ? starts : starts.toReversed())
      output.set(
        await processor.render(input, { start, end: Math.min(frames, start + partFrames) }, emptyFigures()),
        start,
      );
  }
  expect(firstDifference(forward, damaged)).not.toBe(-1);
  expect(firstDifference(forward, backward)).toBe(-1);
});
