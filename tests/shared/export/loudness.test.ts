import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { AudioEditor, Reader } from '../../../shared/index.ts';
import { emptyBroadcast } from '../../../shared/model/parts/broadcast.ts';
import { convert, converted, edited, open, samplesOf, written } from '../../support/audio.ts';
import { bodyOf, bytes, fmt, idsOf, le16, ramp, riffChunk, wav } from '../../support/spec-bytes.ts';
import { measure, tones } from '../audio/analysis/level-signals.ts';

const RATE = 16_000;
const UNKNOWN = 0x7fff;

const toneFile = (stretches, { channels = 2, hertz = 1000, ...metadata } = {}) =>
  written(
    { container: 'wav', encoding: 'pcm24', sampleRate: RATE, channels },
    tones(stretches, { rate: RATE, channels, hertz }),
    metadata,
  );

async function levelsOf(file) {
  const { track, metadata } = await open(file);
  const { sampleRate: rate, channels } = track.format;
  return measure(await samplesOf(file), { rate, channels, layout: metadata.channelMask });
}

/** The five fields, from their place in EBU Tech 3285. */
const fieldsOf = (file) => [0, 1, 2, 3, 4].map((field) => bodyOf(file, 'bext').readInt16LE(412 + 2 * field));

async function expectTrueFields(file) {
  const { loudness, loudnessRange, truePeak, maxMomentary, maxShortTerm } = await levelsOf(file);
  const wanted = [loudness, loudnessRange, truePeak, maxMomentary, maxShortTerm];
  expect(fieldsOf(file)).toEqual(
    wanted.map((figure) => (figure === null ? UNKNOWN : expect.closeTo(100 * figure, -0.4))),
  );
  expect(bodyOf(file, 'bext').readUInt16LE(346)).toBe(2);
}

describe('an export to a loudness', () => {
  test.each([
    {},
    { channels: 1 },
    { rate: 22_050, encoding: 'pcm16' },
    { setRate: 48_000 },
    { trim: { start: '1s' }, fadeOut: '0.5s' },
    { encoding: 'pcm8' },
    { encoding: 'ms-adpcm' },
    { to: 'flac' },
  ])('reaches it with %j', async (options) => {
    const source = await toneFile([[1, [-30, -20]], [1, -14]]); // prettier-ignore
    const { file } = await convert(source, { ...options, loudness: -24, strict: true });
    expect(Math.abs((await levelsOf(file)).loudness + 24)).toBeLessThan(0.05);
  });

  test('counts every copy of mono, and no LFE', async () => {
    const copies = await converted(await toneFile([[1, -20]], { channels: 1 }), { channels: 2, loudness: -16 });
    const surround = await toneFile([[1, [-30, -30, -30, -20, -25, -25]]], { channels: 6, channelMask: 0x60f });
    for (const file of [copies, await converted(surround, { loudness: -16 })])
      expect((await levelsOf(file)).loudness).toBeCloseTo(-16, 2);
  });

  test.each([undefined, -3, 0])('without the limiter, stops at a ceiling of %s dBTP, and says so', async (truePeak) => {
    const source = await toneFile([[1, -30], [0.01, -6], [1, -30]]); // prettier-ignore
    const { file, losses } = await convert(source, { loudness: -10, truePeak, limit: false, encoding: 'pcm16' });
    const below = (truePeak ?? -1) - (await levelsOf(file)).truePeak;
    expect([below >= 0, below < 0.02]).toEqual([true, true]);
    expect(losses.map(({ message }) => message)).toEqual([
      expect.stringContaining('reduced'),
      expect.stringMatching(/ceiling of .* dBTP .* lowers the gain.* not -10.0 LUFS/),
    ]);
    await expect(convert(source, { loudness: -10, truePeak, limit: false, strict: true })).rejects.toThrow(/ceiling/);
  });

  const peaky = () => toneFile([[0.5, -30], [0.01, -12], [0.5, -30]]); // prettier-ignore

  test.each([
    {},
    { rate: 11_025, channels: 1, encoding: 'pcm16', truePeak: -3, loudness: -19 },
    { encoding: 'pcm8', to: 'aiff' },
    { steps: ['highpass 80'], fillLoudness: true },
  ])('limits the peaks to reach it with %j, and says by how much', async (given) => {
    const options = { loudness: -14, truePeak: -1, ...given };
    const { file, losses } = await convert(await peaky(), { ...options, strict: true });
    const { loudness, truePeak } = await levelsOf(file);
    expect(Math.abs(loudness - options.loudness)).toBeLessThan(0.1);
    expect(truePeak).toBeLessThanOrEqual(options.truePeak);
    expect(truePeak).toBeGreaterThan(options.truePeak - 0.3);
    expect(losses.at(-1).message).toMatch(/the limiter reduces the gain by up to [3-5]\.\d dB/);
    if (options.fillLoudness) await expectTrueFields(file);
  });

  test('fails where that takes more than 12 dB of limiting', async () => {
    await expect(convert(await peaky(), { loudness: -5 })).rejects.toThrow(
      /-5.0 LUFS would take more than 12 dB.*--no-limit/,
    );
  });

  test('is a step too, for a part of the audio', async () => {
    const source = await toneFile([[0.5, -30], [0.01, -12], [0.5, -30], [0.2, -40]]); // prettier-ignore
    const { file, losses } = await convert(source, { steps: ['loudness -14 range=..1s'] });
    const { loudness, truePeak } = await levelsOf(await converted(file, { trim: { end: '1s' } }));
    expect(Math.abs(loudness + 14)).toBeLessThan(0.2);
    expect(truePeak).toBeLessThanOrEqual(-1);
    expect(losses.map(({ message }) => message)).toEqual([
      expect.stringContaining('a gain of 1'),
      expect.stringContaining('limiter'),
    ]);
    expect(
      bodyOf(file, 'data')
        .subarray(6 * RATE)
        .equals(bodyOf(source, 'data').subarray(6 * RATE)),
    ).toBe(true);
  });

  test('leaves audio that has no loudness as it is, and says so', async () => {
    for (const source of [await toneFile([[0.3, -Infinity]]), await toneFile([[1, -Infinity]])]) {
      const { file, losses } = await convert(source, { loudness: -16 });
      expect(bodyOf(file, 'data').equals(bodyOf(source, 'data'))).toBe(true);
      expect(losses).toEqual([{ kind: 'changed', message: expect.stringContaining('no loudness') }]);
    }
  });

  test('measures a sound under 0.4 s whole', async () => {
    const file = await converted(await toneFile([[0.05, -30], [0.15, -Infinity]]), { loudness: -23, strict: true }); // prettier-ignore
    // A stereo tone has the loudness of its peak, and this one sounds for a quarter of the time.
    expect((await levelsOf(file)).truePeak).toBeCloseTo(-17, 0.5);
  });

  test('refuses options that contradict it', async () => {
    for (const options of [{ loudness: -16, normalize: -1 }, { truePeak: -1 }, { together: true }, { loudness: 16 }])
      await expect(convert(await toneFile([[0.1, -20]]), options)).rejects.toMatchObject({ code: 'usage' });
  });
});

describe('the loudness fields of bext', () => {
  const filled = async (options?) => converted(await toneFile([[2, -30], [2, -20]], options), { fillLoudness: true }); // prettier-ignore

  test('are filled in, and marked unknown where there is no figure', async () => {
    await expectTrueFields(await filled());
    const short = await converted(await toneFile([[1, -23]]), { fillLoudness: true });
    // In hundredths, with the tolerance of EBU Tech 3341.
    const tone = expect.toSatisfy((figure) => Math.abs(figure + 2300) <= 10);
    expect(fieldsOf(short)).toEqual([tone, UNKNOWN, tone, tone, UNKNOWN]);
  });

  test.each([
    { gain: -6 },
    { gain: 30 },
    { trim: { end: '2s' } },
    { loudness: -16 },
    { channels: 1 },
    { setRate: 48_000 },
  ])('are true after %j', async (options) => expectTrueFields(await converted(await filled(), options)));

  test('are true after a lower rate takes the sound away, and after an edit of the audio', async () => {
    await expectTrueFields(await converted(await filled({ hertz: 6000 }), { rate: 8000 }));
    const source = await filled();
    const { edits } = AudioEditor.of(await Reader.open(source)).gain(-10, { start: '2s' });
    await expectTrueFields(await converted(source, { edits, strict: true }));
  });

  test('keep another meter’s figures through a change that does not move them', async () => {
    const broadcast = { ...emptyBroadcast(), version: 2, loudness: [-2001, 1, -1990, -1999, UNKNOWN] };
    const source = await toneFile([[1, -20]], { broadcast });
    for (const options of [{ encoding: 'pcm16' }, { rate: 48_000 }])
      expect(fieldsOf(await converted(source, options))).toEqual(broadcast.loudness);
  });
});

describe('the MD5 chunk', () => {
  const reversedMd5 = (body) => createHash('md5').update(body).digest().reverse();
  const audio = le16(...ramp(3000));
  const sealed = wav(fmt(), riffChunk('MD5 ', reversedMd5(audio)), riffChunk('data', audio));
  const expectTrueMd5 = (file) => {
    expect(idsOf(file).filter((id) => id === 'MD5 ')).toHaveLength(1);
    expect(bodyOf(file, 'MD5 ')).toEqual(reversedMd5(bodyOf(file, 'data')));
  };

  test.each([{}, { encoding: 'pcm8' }, { metadata: 'none' }, { to: 'rf64' }])('is stored with %j', async (options) => {
    expectTrueMd5(await converted(wav(fmt(), riffChunk('data', le16(...ramp(3001)))), { ...options, storeMd5: true }));
    expectTrueMd5(await converted(sealed, { ...options, storeMd5: true }));
  });

  test.each([{ trim: { start: 1 } }, { gain: -1 }, { rate: 8000 }, { encoding: 'pcm24' }, { encoding: 'ima-adpcm' }])(
    'is renewed by %j, also on the way through FLAC',
    async (options) => {
      expectTrueMd5(await converted(sealed, { ...options, strict: true }));
      if (options.encoding !== 'ima-adpcm')
        expectTrueMd5(await converted(await converted(sealed, { ...options, to: 'flac' }), { to: 'wav' }));
    },
  );

  test('is true whether a partial frame stays or is left out', async () => {
    const body = bytes(audio, [7]);
    const source = wav(fmt(), riffChunk('data', body), riffChunk('MD5 ', reversedMd5(body)));
    expectTrueMd5(await edited(source, (metadata) => ({ ...metadata, tags: { title: 'New' } })));
    expectTrueMd5(await converted(await converted(source, { to: 'flac' }), { to: 'wav' }));
    for (const metadata of ['all', 'standard'])
      expectTrueMd5(await converted(wav(fmt(), riffChunk('data', body)), { storeMd5: true, metadata }));
  });

  test('stays through salvaging, even where it is wrong, and storing does not hide that', async () => {
    const wrong = wav(fmt(), riffChunk('MD5 ', reversedMd5('other')), riffChunk('data', audio));
    const titled = await edited(wrong, (metadata) => ({ ...metadata, tags: { title: 'New' } }), { salvage: true });
    const travelled = await converted(await converted(titled, { to: 'aiff', salvage: true }), {
      to: 'wav',
      salvage: true,
    });
    expect(bodyOf(travelled, 'MD5 ')).toEqual(reversedMd5('other'));
    await expect(convert(wrong, { storeMd5: true })).rejects.toThrow(/does not match/);
    await expect(convert(sealed, { storeMd5: true, to: 'aiff' })).rejects.toThrow(/AIFF has no place/);
  });
});
