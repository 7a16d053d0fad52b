import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { setTag } from '../../../shared/index.ts';
import { edited, open, samplesOf, sine, written } from '../../support/audio.ts';
import { bytes, hex } from '../../support/spec-bytes.ts';

const FRAMES = 4000;
const noise = (length) => createHash('shake128', { outputLength: length }).digest();
const FOREIGN = {
  'a JPEG': bytes(hex('ffd8ffe000104a46494600'), noise(18_000), hex('ffd9')),
  'a bitmap of one colour': bytes('BM', hex('36500000000000003600000028000000'), Buffer.alloc(20_000, 3)),
  'random bytes': noise(301),
  'a long text': Buffer.from('Recorded in the old mill. '.repeat(4000)),
  'a long run of one byte': Buffer.alloc(70_000, 1),
};

describe.each([
  { container: 'wav', encoding: 'pcm16', channels: 2 },
  { container: 'wav', encoding: 'float32' },
  { container: 'wav', encoding: 'ima-adpcm' },
  { container: 'aiff', encoding: 'pcm24' },
  { container: 'au', encoding: 'ulaw' },
])('behind a whole %j', (params) => {
  test.each(Object.entries(FOREIGN))('%s is no audio, and stays through a save', async (_, foreign) => {
    const file = bytes(await written(params, sine(FRAMES, params.channels)), foreign);
    const saved = await edited(file, (metadata) => setTag(metadata, 'title', 'New'));
    for (const each of [file, saved])
      expect(await open(each)).toMatchObject({ track: { frames: FRAMES }, damaged: false });
    expect(saved.subarray(-foreign.length).equals(foreign)).toBe(true);
  });
});

test('a picture behind loud noise is no audio either', async () => {
  const file = await written({ container: 'wav', encoding: 'pcm16' }, noise(2 * FRAMES));
  expect((await open(bytes(file, FOREIGN['a JPEG']))).track.frames).toBe(FRAMES);
});

test.each(['wav', 'aiff', 'au'])(
  'a %s recording that runs on past the last update of its header is whole',
  async (container) => {
    const params = { container, encoding: 'pcm16', channels: 2 };
    const [early, whole] = await Promise.all([1000, FRAMES].map((frames) => written(params, sine(frames, 2))));
    const file = bytes(early, whole.subarray(-4 * (FRAMES - 1000)));
    expect(await samplesOf(file)).toEqual(await samplesOf(whole));
  },
);
