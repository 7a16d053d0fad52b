// Every row of the table, on audio at the edges of what a file can hold.
import { describe, expect, test } from 'vitest';
import { EarmarkError } from '../../../shared/errors.ts';
import { STEPS } from '../../../shared/steps/table.ts';
import { convert, open, samplesOf, written } from '../../support/audio.ts';
import { noise } from '../dsp/signals.ts';
import { peakOf } from '../processing/shaping-signals.ts';

/** A tone in bursts over a little noise, so that every step finds something to do. */
function sound(seconds, sampleRate, channels) {
  const samples = noise(Math.round(seconds * sampleRate) * channels).map((sample, index) => {
    const time = Math.floor(index / channels) / sampleRate;
    return 0.001 * sample + (time % 0.25 < 0.15 ? 0.5 * Math.sin(2 * Math.PI * 440 * time) : 0);
  });
  return { samples, sampleRate, channels };
}

const withOddSamples = (audio) => ({ ...audio, samples: audio.samples.fill(NaN, 900, 905).fill(Infinity, 2001, 2002) });

const AUDIO = {
  'NaN and infinity': withOddSamples(sound(0.6, 16_000, 2)),
  silence: { samples: new Float64Array(19_200), sampleRate: 16_000, channels: 2 },
  'one frame': { samples: Float64Array.of(0.25, -0.5), sampleRate: 44_100, channels: 2 },
  '8 kHz': sound(0.6, 8000, 1),
  '192 kHz': sound(0.45, 192_000, 1),
  'eight channels': sound(0.45, 16_000, 8),
};

/** For steps whose defaults do nothing, or that have none. */
const VALUES = {
  'insert-silence': { value: '0.1s', at: 0 },
  'pick-channels': { value: [1] },
  crop: { range: { start: 0, end: '0.3s' } },
  silence: { range: { start: 0, end: 1 } },
  tempo: { value: 120, from: 100 },
  'fold-tail': { end: '0.3s' },
  gain: { value: -3 },
  eq: { gain: 6 },
  'low-shelf': { gain: 6 },
  'high-shelf': { gain: -6 },
  limit: { value: -9 },
  speed: { value: 1.3 },
  stretch: { value: 1.3 },
  pitch: { value: 2 },
};

/** They need a loop or a second file, and refuse without. */
const NEEDS_MORE = ['crossfade', 'overlay'];

function stepFor(name, frames) {
  const { params, range } = STEPS[name];
  const required = Object.entries(params).filter(([, param]) => param.required);
  const start = Math.floor(frames / 20);
  return {
    step: name,
    ...Object.fromEntries(required.map(([key, param]) => [key, param.default])),
    ...(range === 'required' && { range: { start, end: start + Math.ceil(frames / 100) } }),
    ...VALUES[name],
  };
}

describe.each(Object.entries(AUDIO))('on %s', (kind, { samples, ...format }) => {
  const source = written({ container: 'wav', encoding: 'float32', ...format }, samples);
  const isOdd = (sample) => !Number.isFinite(sample);

  test.each(Object.keys(STEPS))('%s gives a sound result or a clear refusal', async (name) => {
    const step = stepFor(name, samples.length / format.channels);
    const result = await convert(await source, { steps: [step] }).catch((error) => error);
    if (result instanceof Error) {
      expect(result).toBeInstanceOf(EarmarkError);
      expect(['usage', 'conflict', 'unsupported']).toContain(result.code);
      expect(result.message).not.toMatch(/undefined|NaN|Infinity|\[object/);
      // A step that refuses ordinary audio has been called wrongly here, and would go untested.
      expect(kind === '192 kHz' && !NEEDS_MORE.includes(name) ? result.message : '').toBe('');
      return;
    }
    const output = await samplesOf(result.file);
    expect(output.length).toBeGreaterThan(0);
    expect((await open(result.file)).warnings).toEqual([]);
    expect(output.filter(isOdd).length).toBeLessThanOrEqual(samples.filter(isOdd).length);
    const peak = peakOf(output.filter((sample) => !isOdd(sample)));
    expect(peak).toBeLessThanOrEqual(kind === 'silence' ? 0 : 2);
    if (kind !== 'silence' && kind !== 'one frame') expect(peak).toBeGreaterThan(0.001);
    expect(result.losses.map(({ message }) => message).join()).not.toMatch(/undefined|NaN|Infinity/);
  });
});
