import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Md5 } from '../../../shared/codecs/md5/md5.ts';
import { MemorySource, Reader } from '../../../shared/index.ts';
import { convert, converted, inPieces, open, samplesOf, written } from '../../support/audio.ts';
import {
  bits,
  constant,
  crc,
  flac,
  packet,
  partsOf,
  rice,
  streamInfo,
  trickyIntegers,
  verbatim,
} from '../../support/flac-bytes.ts';
import { bytes, hex, patched } from '../../support/spec-bytes.ts';

const integersOf = async (file, depth = 16) => Array.from(await samplesOf(file), (sample) => sample * 2 ** (depth - 1));
const same = (a, b) =>
  Buffer.from(a.buffer, a.byteOffset, a.byteLength).equals(Buffer.from(b.buffer, b.byteOffset, b.byteLength));
const flacOf = (integers, channels, depth) =>
  written(
    { container: 'flac', channels, bitsPerSample: depth },
    integers.map((value) => value / 2 ** (depth - 1)),
  );

test("the MD5 is Node's, however the bytes are cut up", () => {
  fc.assert(
    fc.property(fc.array(fc.uint8Array({ maxLength: 200, size: 'max' })), (parts) => {
      const ours = parts.reduce((md5, part) => md5.update(part), new Md5()).digest();
      expect(Buffer.from(ours)).toEqual(createHash('md5').update(Buffer.concat(parts)).digest());
    }),
  );
});

describe('decoding', () => {
  const [low, high] = [-(2 ** 31), 2 ** 31 - 1];
  const frames = [
    [high, low],
    [low, high],
    [-1, 2],
  ];
  const column = (pick) => frames.map(([left, right]) => pick(left, right));
  const side = verbatim(
    column((left, right) => left - right),
    33,
  );

  test.each([
    [
      'left and side',
      8,
      [
        verbatim(
          column((left) => left),
          32,
        ),
        side,
      ],
    ],
    [
      'side and right',
      9,
      [
        side,
        verbatim(
          column((_, right) => right),
          32,
        ),
      ],
    ],
    [
      'mid and side',
      10,
      [
        verbatim(
          column((left, right) => Math.floor((left + right) / 2)),
          32,
        ),
        side,
      ],
    ],
  ])('%s of 32 bits, where the side takes 33', async (_, assignment, subframes) => {
    const file = flac([streamInfo({ channels: 2, depth: 32 })], packet({ frames: 3, assignment }, ...subframes));
    expect(await integersOf(file, 32)).toEqual(frames.flat());
  });

  test('a predictor of 32 taps whose sums pass 32 bits, beside a fixed one with escaped partitions and wasted bits', async () => {
    const samples = Array.from(trickyIntegers(64, 1, 24, 1));
    const taps = Array.from({ length: 32 }, (_, tap) => (tap % 2 ? -16384 + tap : 16383 - 7 * tap));
    const residuals = samples.slice(32).map((sample, index) => {
      const sum = taps.reduce((total, tap, age) => total + BigInt(tap) * BigInt(samples[31 + index - age]), 0n);
      return sample - Number(sum >> 13n);
    });
    const warmUp = samples.slice(0, 32).map((sample) => bits(sample, 24));
    const linear = [
      '01111110',
      ...warmUp,
      bits(14, 4),
      bits(13, 5),
      ...taps.map((tap) => bits(tap, 15)),
      '01',
      bits(0, 4),
      bits(25, 5),
      rice(residuals, 25),
    ];
    // Order 1 with 2 wasted bits: 5, then 31 steps of nothing in 0 bits, then 32 steps of -2 in 3 bits.
    const fixed = [
      '0001001',
      '101',
      bits(5, 22),
      '00',
      bits(1, 4),
      '1111',
      bits(0, 5),
      '1111',
      bits(3, 5),
      bits(-2, 3).repeat(32),
    ];
    const file = flac(
      [streamInfo({ channels: 2, depth: 24 })],
      packet({ frames: 64, assignment: 1 }, ...linear, ...fixed),
    );
    expect(await integersOf(file, 24)).toEqual(
      samples.flatMap((sample, frame) => [sample, 4 * (5 - 2 * Math.max(0, frame - 31))]),
    );
  });

  test('Rice codes longer than a word', async () => {
    const residuals = [0, 500, -1, 1, -30, 29, 28, 0, -2000];
    const file = flac(
      [streamInfo()],
      packet({ frames: 9 }, '00010000', '00', bits(0, 4), bits(0, 4), rice(residuals, 0)),
    );
    expect(await integersOf(file)).toEqual(residuals);
  });

  test.each([
    ['that says so', true],
    ['of an early encoder, which does not', false],
  ])('packets of varying length in a stream %s', async (_, isVariable) => {
    const packets = [
      [0, 20],
      [20, 300],
      [320, 17],
    ].map(([number, length]) => packet({ number, frames: length, isVariable }, constant(number, 16)));
    const file = flac([streamInfo({ lengths: [17, 300] })], ...packets);
    expect(await integersOf(file)).toEqual([...Array(20).fill(0), ...Array(300).fill(20), ...Array(17).fill(320)]);
    expect((await open(file)).warnings).toEqual([]);
  });

  test('a stream that was joined midway, with no header', async () => {
    const whole = await flacOf(trickyIntegers(9000, 1, 16), 1, 16);
    const { audio } = partsOf(whole);
    const rest = audio.subarray(audio.indexOf(hex('fff8 c908 01')));
    expect(same(await samplesOf(rest), (await samplesOf(whole)).subarray(4096))).toBe(true);
  });

  test.each([0, 32])('refuses a stream whose channels change, with %i frames declared', async (declared) => {
    const stereo = packet({ number: 1, frames: 16, assignment: 1 }, constant(1, 16), constant(2, 16));
    const file = flac([streamInfo({ frames: declared })], packet({ frames: 16 }, constant(1, 16)), stereo);
    for (const input of [file, inPieces(file)])
      await expect(samplesOf(input)).rejects.toThrow(/changes midway, from 1 channel .* to 2 channels/);
  });

  test('believes the packets over a header that is wrong, and says so', async () => {
    const packets = [0, 1, 2].map((number) => packet({ number, frames: 16 }, constant(7, 16)));
    const { track, warnings } = await open(
      flac([streamInfo({ frames: 20, channels: 2, lengths: [8, 8] })], ...packets),
    );
    expect([track.frames, track.format.channels, warnings.map(({ code }) => code)]).toEqual([
      48,
      1,
      ['wrong-field', 'frame-count-mismatch'],
    ]);
  });
});

describe('encoding', () => {
  test('gives back any samples, at any depth and level, under their MD5 and with the right CRC', async () => {
    const shape = [fc.integer({ min: 1, max: 8 }), fc.oneof(fc.integer({ min: 4, max: 32 }), fc.constant(32))];
    const lengths = fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 1, max: 4096 }), fc.constant(4096));
    await fc.assert(
      fc.asyncProperty(...shape, lengths, fc.nat(63), fc.nat(8), async (channels, depth, frames, seed, flacLevel) => {
        const integers = trickyIntegers(frames, channels % 3 ? channels : 2, depth, seed);
        const file = await converted(await flacOf(integers, channels % 3 ? channels : 2, depth), { flacLevel });
        expect(
          same(
            (await samplesOf(file)).map((sample) => sample * 2 ** (depth - 1)),
            integers,
          ),
        ).toBe(true);
        const width = Math.ceil(depth / 8);
        const pcm = Buffer.alloc(integers.length * width);
        integers.forEach((value, index) => pcm.writeIntLE(value, index * width, width));
        expect(file.subarray(26, 42)).toEqual(createHash('md5').update(pcm).digest());
        expect(crc(partsOf(file).audio, 16, 0x8005)).toBe(0);
      }),
      { numRuns: 60 },
    );
  });

  test('makes a smaller file at a higher level', async () => {
    const source = await flacOf(trickyIntegers(8192, 2, 16, 0, 8192), 2, 16);
    const sizes = await Promise.all(
      [0, 3, 8].map(async (flacLevel) => (await converted(source, { flacLevel })).length),
    );
    expect([sizes[0] > sizes[1], sizes[1] > sizes[2]]).toEqual([true, true]);
    await expect(converted(source, { flacLevel: 9 })).rejects.toThrow('9 is no FLAC level; give 0 to 8');
  });
});

describe('a long stream', async () => {
  const FRAMES = 100 * 4096 + 77;
  const file = await flacOf(trickyIntegers(FRAMES, 1, 16, 1, 30_000), 1, 16);
  const whole = await samplesOf(file);
  const packetAt = (number) => file.indexOf(bytes(hex('fff8'), number < 100 ? hex('c908') : hex('6908'), [number]));
  const silenced = (start, end) => whole.slice().fill(0, start, end);

  test('is sought by reading a small part of it', async () => {
    const source = new MemorySource(file);
    let readBytes = 0;
    const read = (offset, target) => ((readBytes += target.length), source.read(offset, target));
    const reader = await Reader.open({ size: file.length, seekable: true, read });
    for (const frame of [FRAMES - 10, 5, 300_000, 200_001, 204_800, 100_000]) {
      readBytes = 0;
      reader.seek(frame);
      expect(same(await reader.readFloats(50), whole.subarray(frame, frame + 50))).toBe(true);
      expect(readBytes).toBeLessThan(file.length * 0.7);
    }
  });

  test.each([
    ['a bit of a packet', () => patched(file, packetAt(7) + 20, [file[packetAt(7) + 20] ^ 4]), 7, 8],
    ["a packet's header", () => patched(file, packetAt(0), [0]), 0, 1],
    ['a stretch of zeros', () => patched(file, packetAt(50) + 9, Buffer.alloc(packetAt(70) - packetAt(50))), 50, 71],
    ['bytes that are lost', () => bytes(file.subarray(0, packetAt(3) + 9), file.subarray(packetAt(5))), 3, 5],
    ['the last checksum', () => patched(file, file.length - 1, [~file.at(-1)]), 100, 101],
  ])('with damage in %s has silence of that length, and a warning with its place', async (_, damage, first, next) => {
    const [start, end] = [first * 4096, Math.min(next * 4096, FRAMES)];
    const reader = await Reader.open(damage());
    reader.seek(end - 1);
    expect([...(await reader.readFloats(1))]).toEqual([0]);
    reader.rewind();
    expect(same(await reader.readFloats(), silenced(start, end))).toBe(true);
    expect(reader.warnings).toEqual([
      {
        code: 'damaged-audio',
        message: expect.stringContaining(`from frame ${start} to ${end}`),
        offset: packetAt(first),
      },
    ]);
  });

  test('that is cut opens with its whole packets, from a file and from a stream, and salvaging mends it', async () => {
    const cut = file.subarray(0, packetAt(9) + 500);
    for (const input of [cut, inPieces(cut)]) {
      const reader = await Reader.open(input);
      expect(same(await reader.readFloats(), whole.subarray(0, 9 * 4096))).toBe(true);
      expect(reader.warnings).toMatchObject([{ message: expect.stringContaining('cut short') }]);
    }
    expect(await open((await convert(cut, { salvage: true })).file)).toMatchObject({
      track: { frames: 9 * 4096 },
      warnings: [],
      vendorChunks: [],
    });
  });
});
