// Values worked out from the standards, which need no other program.
import { describe, expect, test } from 'vitest';
import { codecOf, framesInBytes } from '../../../shared/codecs/table.ts';
import { decode, encode, formatOf } from './coding.ts';

const decoded = async (format, bytes) => [...(await decode(format, Uint8Array.from(bytes)))];
const everyByte = Array.from({ length: 256 }, (_, byte) => byte);

describe('G.711', () => {
  test('mu-law has the values of table 2, times 4', async () => {
    const bytes = [0xff, 0xfe, 0xef, 0x80, 0x7f, 0x7e, 0x00];
    expect(await decoded(formatOf('ulaw'), bytes)).toEqual([0, 8, 132, 32124, 0, -8, -32124]);
  });

  test('A-law has the values of table 1, times 8', async () => {
    expect(await decoded(formatOf('alaw'), [0xd5, 0xc5, 0xaa, 0x55, 0x2a])).toEqual([8, 264, 32256, -8, -32256]);
  });

  test("decoding and encoding gives every code back, but for mu-law's second zero", async () => {
    const again = async (format) => [...encode(format, await decoded(format, everyByte))];
    expect(await again(formatOf('alaw'))).toEqual(everyByte);
    expect(await again(formatOf('ulaw'))).toEqual(everyByte.with(0x7f, 0xff));
  });
});

describe('IMA', () => {
  // At step 7, code 7 adds 0 + 7 + 3 + 1 and moves to step 16. There, code 9 takes away 2 + 4.
  test('DVI has the high nibble first, and one state for both channels', async () => {
    expect(await decoded(formatOf('dvi-adpcm', 2), [0x79])).toEqual([11, 5]);
    expect([...encode(formatOf('dvi-adpcm', 2), [11, 5])]).toEqual([0x79]);
  });

  test("WAV's block starts with its header's sample, and has the low nibble first", async () => {
    const format = formatOf('ima-adpcm', 1, { blockBytes: 5 });
    expect(await decoded(format, [0x9c, 0xff, 0, 0, 0x97])).toEqual([-100, -89, -95]);
  });

  test("IMA4 keeps the last sample's low bits only where the next header agrees with it", async () => {
    // Code 1 at step 7 adds 1, and code 0 nothing.
    const packet = (high) => [high, 0, 0x01, ...Array(31).fill(0)];
    const values = await decoded(formatOf('ima4'), [...packet(1), ...packet(1), ...packet(2)]);
    expect([values[63], values[64], values[128]]).toEqual([257, 258, 513]);
  });
});

describe('MS ADPCM', () => {
  const block = (predictor) => [predictor, 16, 0, 20, 0, 10, 0, 0x7f];
  const format = formatOf('ms-adpcm', 1, { blockBytes: 8 });

  // 2 * 20 - 10 + 7 * 16 is 142, and the step becomes 16 * 614 / 256, or 38. Then 2 * 142 - 20 - 38.
  test('gives the older header sample first, then the high nibble', async () => {
    expect(await decoded(format, block(1))).toEqual([10, 20, 142, 226]);
  });

  test("uses the file's predictors, and the first for a number that it lacks", async () => {
    const own = { ...format, coefficients: [[128, 0]] };
    expect(await decoded(own, block(0))).toEqual([10, 20, 122, 23]);
    expect(await decoded(own, block(9))).toEqual([10, 20, 122, 23]);
  });
});

// At the first scale of 544 a level L gives 2 ^ ((L + 136) / 128) with a linear mantissa, and samples are 4 times that.
test.each([
  ['g723-24', 0b011, 60],
  ['g721', 0b0111, 88],
  ['g721', 0b1000, -88],
  ['g723-40', 0b01111, 188],
])('%s takes its first code, %i, from the lowest bits and gives %i', async (encoding, code, value) => {
  expect((await decoded(formatOf(encoding), [code]))[0]).toBe(value);
});

test('G.722 codes the start of silence as the smallest positive steps that its first scales allow', () => {
  // With a scale of 32, three of the lower band's thresholds round to 0, so the code is 61 - 3.
  expect([...encode(formatOf('g722'), [0, 0])]).toEqual([0b11_111010]);
});

describe('blocks', () => {
  test.each([
    ['dvi-adpcm', 2, {}, 1, 1],
    ['dvi-adpcm', 3, {}, 3, 2],
    ['g723-24', 1, {}, 3, 8],
    ['g723-40', 2, {}, 5, 4],
    ['g722', 2, {}, 2, 2],
    ['gsm610', 1, {}, 33, 160],
    ['gsm610', 1, { blockBytes: 65 }, 65, 320],
    ['gsm610', 2, { blockBytes: 130 }, 130, 320],
    ['ima-adpcm', 1, { blockBytes: 256 }, 256, 505],
    ['ima-adpcm', 1, { blockBytes: 255 }, 255, 503],
    ['ima-adpcm', 2, { blockBytes: 1030 }, 1030, 1017],
    ['ima-adpcm', 1, { blockBytes: 256, blockFrames: 500 }, 256, 500],
    ['ima-adpcm', 1, { blockBytes: 256, blockFrames: 506 }, 256, 505],
    ['ms-adpcm', 2, { blockBytes: 1024, blockFrames: 0 }, 1024, 1012],
    ['ms-adpcm', 1, { blockBytes: 256, blockFrames: 1 }, 256, 500],
  ])('%s in %i channels with %j has %i bytes and %i frames', (encoding, channels, more, bytes, frames) => {
    const format = formatOf(encoding, channels, more);
    expect(codecOf(format).block(format)).toEqual({ bytes, frames });
  });

  test.each([
    ['dvi-adpcm', 3, undefined, 2, 1],
    ['g723-24', 1, undefined, 2, 5],
    ['ima4', 1, undefined, 5, 6],
    ['ima4', 2, undefined, 36, 0],
    ['ima4', 2, undefined, 37, 2],
    ['ima-adpcm', 2, 512, 7, 0],
    ['ima-adpcm', 2, 512, 12, 1],
    ['ima-adpcm', 2, 512, 21, 11],
    ['ms-adpcm', 2, 512, 13, 0],
    ['ms-adpcm', 2, 512, 17, 5],
    ['gsm610', 1, 33, 11, 0],
    ['gsm610', 1, 33, 12, 40],
    ['gsm610', 1, 65, 33, 160],
    ['gsm610', 1, 65, 64, 280],
  ])(
    '%s in %i channels (block size %s), cut to %i bytes, keeps %i frames',
    (encoding, channels, blockBytes, cut, frames) => {
      expect(framesInBytes(formatOf(encoding, channels, { blockBytes }), cut)).toBe(frames);
    },
  );

  test.each([
    ['ima-adpcm', 7],
    ['ima-adpcm', 0],
    ['ms-adpcm', 13],
    ['ms-adpcm', 65536],
    ['gsm610', 64],
  ])('stereo %s refuses a block of %i bytes, and says so', (encoding, blockBytes) => {
    const format = formatOf(encoding, 2, { blockBytes });
    expect(() => codecOf(format).block(format)).toThrow(
      expect.objectContaining({ name: 'EarmarkError', message: expect.stringContaining(`${blockBytes} bytes`) }),
    );
  });
});
