// Edits of long files over several threads, and edits beside sox.
import { createHash, randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { AudioEditor, describeFile, exportFile } from '../../../electron/index.ts';
import { largestDifference } from '../../shared/dsp/signals.ts';
import { samplesOf, sine, written } from '../../support/audio.ts';
import { has, run } from '../../support/outside.ts';
import { scratch } from '../../support/scratch.ts';
import { fmt, riffChunk, wav } from '../../support/spec-bytes.ts';

test('an edit list with two sources gives the same file and the same lowered level on one thread and on three', async () => {
  const path = scratch();
  const noise = (byteCount) => riffChunk('data', Buffer.alloc(byteCount, randomBytes(100_003)));
  writeFileSync(path('a.wav'), wav(fmt({ channels: 2 }), noise(200e6)));
  writeFileSync(path('b.wav'), wav(fmt({ bits: 24, rate: 48000 }), noise(6e6)));
  const [own, other] = await Promise.all(['a.wav', 'b.wav'].map((name) => describeFile({ path: path(name) })));
  const { edits } = AudioEditor.of(own)
    .delete({ start: 1001, end: 5003 }, { crossfade: 400 })
    .insert(30e6, path('b.wav'), other)
    .reverse({ start: 29e6, end: 31e6 })
    .gain(3, { start: 10e6, end: 14e6, channels: [2] });
  const outcomes = [];
  for (const threads of [1, 3]) {
    const { losses } = await exportFile(
      { input: path('a.wav'), output: path('out.wav'), edits, force: true },
      { threads },
    );
    outcomes.push({
      losses,
      digest: createHash('sha1')
        .update(readFileSync(path('out.wav')))
        .digest('hex'),
    });
  }
  expect(outcomes[1]).toEqual(outcomes[0]);
  expect(outcomes[0].losses.at(-1).message).toMatch(/^the level is lowered by/);
});

describe.skipIf(!has('sox'))('beside sox', () => {
  // sox's fade out ends a frame later than ours, so fades differ by up to one frame's share, and rounding.
  test.each([
    [{ delete: [{ start: 100, end: 900 }], reverse: true }, 'trim 0 =100s =900s reverse', 0],
    [{ pickChannels: [3, 1, 1] }, 'remix 3 1 1', 0],
    [{ gain: -7.5 }, 'gain -7.5', 2 ** -23],
    [{ fadeIn: 4000, fadeOut: 4000 }, 'fade t 4000s -0 4000s', 0.5 / 4000 + 2 ** -23],
    [{ fadeIn: 4000, fadeShape: 'equal-power' }, 'fade q 4000s', 2 ** -22],
    [{ fadeIn: 4000, fadeShape: 's-curve' }, 'fade h 4000s', 2 ** -22],
  ])('%j is its "%s"', async (options, effects, tolerance) => {
    const path = scratch();
    writeFileSync(path('in.wav'), await written({ container: 'wav', encoding: 'pcm24', channels: 3 }, sine(10_000, 3)));
    await exportFile({ input: path('in.wav'), output: path('ours.wav'), options });
    run('sox', [path('in.wav'), path('theirs.wav'), ...effects.split(' ')]);
    const [ours, theirs] = await Promise.all(
      ['ours.wav', 'theirs.wav'].map((name) => samplesOf(readFileSync(path(name)))),
    );
    expect(largestDifference(ours, theirs)).toBeLessThanOrEqual(tolerance);
  });
});
