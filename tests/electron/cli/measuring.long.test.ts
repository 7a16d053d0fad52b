// The figures beside ffmpeg's, and the checksums beside flac's.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { analyzeFile, exportFile, verifyChecksums } from '../../../electron/index.ts';
import { ffmpegFigures } from '../../support/ebur128.ts';
import { corpus, has, hasCorpus, run } from '../../support/outside.ts';
import { scratch } from '../../support/scratch.ts';

/** Noise that swells and fades, at another level in each channel. */
function makeNoise(path, { rate, layout, channels, colour = 'pink' }) {
  const sources = Array.from({ length: channels }, (_, channel) => {
    const noise = `anoisesrc=d=8:r=${rate}:c=${colour}:seed=${channel + 1}:a=${0.1 + 0.08 * channel}`;
    return ['-f', 'lavfi', '-i', `${noise},tremolo=f=0.13:d=0.8`];
  });
  const merge = `${channels > 1 ? `amerge=inputs=${channels},` : ''}channelmap=channel_layout=${layout}`;
  run('ffmpeg', ['-v', 'error', ...sources.flat(), '-filter_complex', merge, '-c:a', 'pcm_s24le', path]);
  return path;
}

async function expectAgreement(path) {
  const [ours, theirs] = [await analyzeFile({ path }), ffmpegFigures(path)];
  // The tolerances of EBU Tech 3341 and 3342. A true peak may read 0.4 dB low, as ffmpeg's does in bright noise.
  expect(Math.abs(ours.loudness - theirs.loudness)).toBeLessThan(0.1);
  expect(Math.abs(ours.loudnessRange - theirs.loudnessRange)).toBeLessThan(1);
  expect(theirs.truePeak - ours.truePeak).toSatisfy((difference) => difference > -0.4 && difference < 0.2);
}

describe.skipIf(!has('ffmpeg'))('beside ffmpeg', () => {
  test.each([
    { rate: 8000, layout: 'mono', channels: 1 },
    { rate: 22_050, layout: 'stereo', channels: 2 },
    { rate: 44_100, layout: 'stereo', channels: 2, colour: 'violet' },
    { rate: 96_000, layout: 'stereo', channels: 2, colour: 'brown' },
    { rate: 48_000, layout: 'quad', channels: 4 },
    { rate: 48_000, layout: '5.1', channels: 6 },
    { rate: 32_000, layout: '5.1(side)', channels: 6 },
  ])('noise as %j reads the same', (audio) => expectAgreement(makeNoise(scratch()('noise.wav'), audio)));

  test.each([
    [{ loudness: -23 }, 'wav'],
    [{ loudness: -18, rate: 22_050, encoding: 'pcm16', channels: 1 }, 'aiff'],
    [{ loudness: -30, encoding: 'ima-adpcm' }, 'wav'],
    [{ loudness: -20 }, 'flac'],
  ])('an export with %j has that loudness', async (options, extension) => {
    const at = scratch();
    const input = makeNoise(at('noise.wav'), { rate: 44_100, layout: 'stereo', channels: 2 });
    await exportFile({ input, output: at(`out.${extension}`), options });
    expect(ffmpegFigures(at(`out.${extension}`)).loudness).toBe(options.loudness);
  });

  test.skipIf(!hasCorpus())('music reads the same, and keeps under a ceiling', async () => {
    const music = readdirSync(join(corpus, 'flac')).filter((name) => /^subset-(01|11|16)-/.test(name));
    expect(music).toHaveLength(3);
    for (const name of music) {
      // The percentiles of a few seconds depend on how a meter rounds their ranks.
      const path = scratch()('repeated.wav');
      run('ffmpeg', ['-v', 'error', '-stream_loop', '3', '-i', join(corpus, 'flac', name), path]);
      await expectAgreement(path);
      const output = scratch()('loud.wav');
      await exportFile({ input: path, output, options: { loudness: -3, truePeak: -2, limit: false } });
      expect(ffmpegFigures(output).truePeak).toBeLessThanOrEqual(-2);
      expect(ffmpegFigures(output).truePeak).toBeGreaterThanOrEqual(-2.2);
    }
  });
});

test.skipIf(!hasCorpus())('the MD5 that a FLAC of any depth states is verified', async () => {
  const { files } = await verifyChecksums({ paths: [join(corpus, 'flac')] });
  const sound = files.filter(({ path }) => /subset-/.test(path));
  expect(sound.length).toBeGreaterThan(10);
  expect(sound.filter(({ status }) => status !== 'ok')).toEqual([]);
});
