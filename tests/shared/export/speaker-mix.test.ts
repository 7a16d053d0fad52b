import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { joinFiles } from '../../../electron/index.ts';
import { AudioEditor } from '../../../shared/index.ts';
import { converted, open, samplesOf, written } from '../../support/audio.ts';
import { scratch } from '../../support/scratch.ts';

const [STEREO, QUAD, FIVE_ONE, FIVE_ONE_SIDE, SEVEN_ONE] = [null, 0x33, 0x3f, 0x60f, 0x63f];
const H = 0.707;

/** Frame n sounds only in channel n, so each frame of a mix shows where that channel went. */
const eachInTurn = (channels, metadata = {}, container = 'wav') =>
  written(
    { container, encoding: container === 'wav' ? 'float32' : 'pcm24', channels },
    Float64Array.from({ length: channels ** 2 }, (_, n) => (n % (channels + 1) === 0 ? 0.5 : 0)),
    metadata,
  );

async function gainsIn(file, from = 0) {
  const [samples, { channels }] = [await samplesOf(file), (await open(file)).track.format];
  const gains = Array.from(samples, (sample) => Math.round(2000 * sample) / 1000);
  return Array.from({ length: gains.length / channels }, (_, n) => gains.slice(n * channels, (n + 1) * channels)).slice(
    from,
  );
}

// prettier-ignore
const FIVE_ONE_AS_STEREO = [[1, 0], [0, 1], [H, H], [0, 0], [H, 0], [0, H]];

test.each([{ channels: 2 }, { steps: ['mix stereo'] }])('%j mixes 5.1 as ITU-R BS.775 does', async (options) => {
  for (const channelMask of [FIVE_ONE, FIVE_ONE_SIDE, null]) {
    const mixed = await converted(await eachInTurn(6, { channelMask }), options);
    expect(await gainsIn(mixed)).toEqual(FIVE_ONE_AS_STEREO);
    expect((await open(mixed)).metadata.channelMask).toBeNull();
  }
});

test.each([{ channels: 1 }, { steps: ['mix mono'] }])(
  '%j has the same proportions, or is the mean',
  async (options) => {
    const gainsOf = async (...file) => (await gainsIn(await converted(await eachInTurn(...file), options))).flat();
    expect(await gainsOf(6, { channelMask: FIVE_ONE })).toEqual([0.5, 0.5, H, 0, 0.354, 0.354]);
    expect(await gainsOf(2)).toEqual([0.5, 0.5]);
    expect(await gainsOf(5)).toEqual([0.2, 0.2, 0.2, 0.2, 0.2]);
  },
);

test('channels keep their speakers through a pick, and in any order', async () => {
  const picked = await converted(await eachInTurn(6, { channelMask: FIVE_ONE }), {
    pickChannels: [3, 1, 2],
    channels: 2,
  });
  expect((await gainsIn(picked)).slice(0, 3)).toEqual(FIVE_ONE_AS_STEREO.slice(0, 3));
  const filmOrder = await eachInTurn(6, { speakers: [1, 4, 2, 16, 32, 8] }, 'aiff');
  expect(await gainsIn(await converted(filmOrder, { channels: 2 }))).toEqual(
    [0, 2, 1, 4, 5, 3].map((n) => FIVE_ONE_AS_STEREO[n]),
  );
});

// prettier-ignore
test.each([
  ['5.1 into stereo', 6, FIVE_ONE, 2, STEREO, FIVE_ONE_AS_STEREO],
  ['mono into stereo', 1, null, 2, STEREO, [[1, 1]]],
  ['mono into 5.1', 1, null, 6, FIVE_ONE, [[0, 0, 1, 0, 0, 0]]],
  ['quad into 5.1', 4, QUAD, 6, FIVE_ONE_SIDE, [[1, 0, 0, 0, 0, 0], [0, 1, 0, 0, 0, 0], [0, 0, 0, 0, 1, 0], [0, 0, 0, 0, 0, 1]]],
  ['7.1 into stereo', 8, SEVEN_ONE, 2, STEREO, [...FIVE_ONE_AS_STEREO, [H, 0], [0, H]]],
])('inserting %s goes by speakers', async (_, from, fromMask, to, toMask, gains) => {
  const [added, own] = [await eachInTurn(from, { channelMask: fromMask }), await eachInTurn(to, { channelMask: toMask })];
  const { edits } = AudioEditor.of(await open(own)).append(added, await open(added));
  expect(await gainsIn(await converted(own, { edits }), to)).toEqual(gains);
});

test('a join takes the layout of its widest file, or mixes each file down', async () => {
  const at = scratch();
  writeFileSync(at('stereo.wav'), await eachInTurn(2));
  writeFileSync(at('surround.wav'), await eachInTurn(6, { channelMask: FIVE_ONE_SIDE }));
  const inputs = [at('stereo.wav'), at('surround.wav')];
  await joinFiles({ inputs, output: at('wide.wav') });
  const wide = readFileSync(at('wide.wav'));
  expect((await open(wide)).metadata.channelMask).toBe(FIVE_ONE_SIDE);
  expect((await gainsIn(wide)).map((frame) => frame.indexOf(1))).toEqual([0, 1, 0, 1, 2, 3, 4, 5]);
  await joinFiles({ inputs, output: at('narrow.wav'), options: { channels: 2 } });
  expect(await gainsIn(readFileSync(at('narrow.wav')), 2)).toEqual(FIVE_ONE_AS_STEREO);
});
