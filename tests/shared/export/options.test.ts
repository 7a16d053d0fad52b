import { describe, expect, test } from 'vitest';
import { EXPORT_OPTIONS } from '../../../shared/model/export-options.ts';
import { safeStem } from '../../../shared/export/file-names.ts';
import { addMarkers } from '../../../shared/index.ts';
import { emptyBroadcast } from '../../../shared/model/metadata.ts';
import { convert, converted, edited, open, pcm16Of, samplesOf, sine, written } from '../../support/audio.ts';
import {
  aiff,
  bodyOf,
  comm,
  data,
  fmt,
  idsOf,
  iffChunk,
  le32,
  ramp,
  riffChunk,
  ssnd,
  tenKinds,
  wav,
} from '../../support/spec-bytes.ts';

const kinds = ({ losses }, kind) => losses.filter((loss) => loss.kind === kind).map(({ message }) => message);

test.each([
  ['aifc', 'float32', { to: 'aiff' }, 'aifc', 'float32'],
  ['au', 'ulaw', { to: 'aiff' }, 'aiff', 'pcm16'],
  ['au', 'ulaw', { to: 'wav' }, 'wav', 'ulaw'],
  ['aifc', 'ima4', { to: 'wav' }, 'wav', 'pcm16'],
  ['au', 'g721', { to: 'aifc' }, 'aifc', 'pcm16'],
  ['wav', 'pcm8', { to: 'au' }, 'au', 'pcm8'],
  ['wav', 'ms-adpcm', { to: 'rf64' }, 'rf64', 'ms-adpcm'],
  ['wav', 'ima-adpcm', { metadata: 'none' }, 'wav', 'ima-adpcm'],
  ['wav', 'pcm24', { to: 'aiff', littleEndian: true }, 'aifc', 'pcm24'],
])('%s in %s with %j becomes %s in %s, with the same samples', async (container, encoding, options, ...expected) => {
  const source = await written({ container, encoding }, sine(3000));
  const { file, losses } = await convert(source, options);
  const document = await open(file);
  expect([document.container, document.track.format.encoding, losses]).toEqual([...expected, []]);
  expect(await samplesOf(file)).toEqual(await samplesOf(source));
});

describe('fewer bits', () => {
  test('are dithered the same way each time, unless that is turned off', async () => {
    const source = await written({ container: 'wav', encoding: 'pcm24' }, sine(1000));
    const [first, again, plain] = await Promise.all(
      [{}, {}, { dither: false }].map((more) => convert(source, { encoding: 'pcm16', ...more })),
    );
    expect([first.file.equals(again.file), first.file.equals(plain.file)]).toEqual([true, false]);
    expect(kinds(first, 'changed')).toEqual(['24-bit PCM is reduced to 16-bit PCM, with dither']);
    const exact = await pcm16Of(source);
    expect((await pcm16Of(plain.file)).filter((sample, n) => Math.abs(sample - exact[n]) > 0.5)).toEqual([]);
  });

  test.each(['pcm24', 'float32'])('are not dithered where %s holds only 16', async (encoding) => {
    const source = wav(fmt(), data());
    expect(await convert(await converted(source, { encoding }), { encoding: 'pcm16' })).toEqual({
      file: source,
      losses: [],
    });
  });

  test('have their clipped samples counted, if they may clip', async () => {
    const source = await written({ container: 'wav', encoding: 'float32' }, Float64Array.of(0.5, 1.5, -2, -1));
    expect(kinds(await convert(source, { encoding: 'pcm16', clip: true }), 'changed')).toEqual([
      expect.stringContaining('2 samples clipped'),
    ]);
    await expect(convert(source, { encoding: 'pcm16', strict: true })).rejects.toThrow(/strict.*lowered/);
  });
});

test('channels mix down to mono and copy up from it, and nothing else', async () => {
  const stereo = await written({ container: 'wav', channels: 2, encoding: 'float32' }, Float64Array.of(0.5, 0.25), {
    channelMask: 0x30,
  });
  const mono = await converted(stereo, { channels: 1 });
  expect([[...(await samplesOf(mono))], (await open(mono)).metadata.channelMask]).toEqual([[0.375], null]);
  expect([...(await samplesOf(await converted(mono, { channels: 3 })))]).toEqual([0.375, 0.375, 0.375]);
  await expect(converted(stereo, { channels: 3 })).rejects.toThrow(/mixed down to 1/);
});

test.each([
  [0, 'pcm16'],
  [-6, 'pcm24'],
  [-1, 'float32'],
])('normalising to %d dBFS in %s reaches that peak and clips nothing', async (normalize, encoding) => {
  const { file, losses } = await convert(await written({ container: 'wav', encoding }, sine(3000, 1, 0.1)), {
    normalize,
  });
  const peak = Math.max(...(await samplesOf(file)).map(Math.abs));
  expect([Math.abs(20 * Math.log10(peak) - normalize) < 0.001, losses]).toEqual([true, []]);
});

test('relabelling the rate leaves samples and positions alone', async () => {
  const file = await converted(tenKinds(), { setRate: 48000 });
  expect(await open(file)).toMatchObject({
    track: { format: { sampleRate: 48000 } },
    metadata: (await open(tenKinds())).metadata,
  });
  expect(bodyOf(file, 'SSND').equals(bodyOf(tenKinds(), 'SSND'))).toBe(true);
});

describe('positions move with the audio', () => {
  const metadata = {
    markers: [
      { id: 1, position: 50, length: 0, name: 'early' },
      { id: 2, position: 80, length: 120, name: 'across' },
      { id: 3, position: 301, length: 0, name: 'inside' },
    ],
    loops: [
      { start: 101, end: 204, mode: 'forward' },
      { start: 400, end: 900, mode: 'forward' },
    ],
    comments: [{ text: 'goes', markerId: 1, time: null }],
    broadcast: { ...emptyBroadcast(), timeReference: 1000 },
  };
  const source = () => written({ container: 'wav' }, Int16Array.from(ramp(1000)), metadata);

  test('in a trim, which reports what falls outside', async () => {
    const result = await convert(await source(), { trim: { start: 100, end: 500 } });
    expect(await pcm16Of(result.file)).toEqual(ramp(500).slice(100));
    expect((await open(result.file)).metadata).toMatchObject({
      markers: [{ position: 0, length: 100 }, { position: 201 }],
      loops: [{ start: 1, end: 104 }],
      comments: [],
      broadcast: { timeReference: 1100 },
    });
    expect(kinds(result, 'dropped')).toEqual(
      [/400\.\.900/, /"early"/, /"goes"/].map((pattern) => expect.stringMatching(pattern)),
    );
    expect(kinds(result, 'changed')).toEqual([expect.stringContaining('"across"')]);
  });

  test("at another rate, where a loop's length is rounded by itself", async () => {
    const file = await converted(await source(), { rate: 22050 });
    expect(await open(file)).toMatchObject({
      track: { frames: 500 },
      metadata: {
        markers: [{ position: 25 }, { position: 40, length: 60 }, { position: 151 }],
        loops: [
          { start: 51, end: 103 },
          { start: 200, end: 450 },
        ],
        broadcast: { timeReference: 500 },
      },
    });
    expect(bodyOf(file, 'smpl').readUInt32LE(8)).toBe(45351);
  });

  test("and an AIFF's loop keeps its own markers", async () => {
    const file = await converted(tenKinds(), { rate: 32001 });
    const { loops, markers } = (await open(file)).metadata;
    expect([loops[0].start, loops[0].end, idsOf(file).includes('APPL')]).toEqual([
      markers[1].position,
      markers[2].position,
      false,
    ]);
  });
});

test('chunks that describe the old samples are dropped and reported, and only then', async () => {
  const source = aiff(
    comm(),
    ssnd(),
    iffChunk('LGWV', 'old'),
    iffChunk('hash', 'old'),
    iffChunk('strc', 'old'),
    iffChunk('cate', 'stays'),
  );
  expect(idsOf(await converted(source, { to: 'aifc' })).slice(3)).toEqual(['LGWV', 'hash', 'strc', 'cate']);
  expect(idsOf(await converted(source, { normalize: -3 })).slice(2)).toEqual(['strc', 'cate']);
  const trimmed = await convert(source, { trim: { start: 1 } });
  expect([idsOf(trimmed.file).slice(2), kinds(trimmed, 'dropped').length]).toEqual([['cate'], 3]);
});

test('metadata standard and none leave out what they say, and report it without failing a strict export', async () => {
  const source = await converted(wav(fmt(), riffChunk('JUNK', 'pad'), data(), riffChunk('iXML', '<a/>')), {
    edits: { metadata: (await open(tenKinds())).metadata },
  });
  const standard = await convert(source, { metadata: 'standard', strict: true });
  expect(idsOf(standard.file)).toEqual(['fmt ', 'cue ', 'LIST/adtl', 'smpl', 'inst', 'LIST/INFO', 'data']);
  expect(kinds(standard, 'dropped')).toEqual(
    expect.arrayContaining([expect.stringContaining('iXML'), expect.stringContaining('the time of')]),
  );
  const none = await convert(source, { metadata: 'none', strict: true });
  expect([none.file, kinds(none, 'dropped').length]).toEqual([wav(fmt(), data()), 11]);
});

test('a name past 255 bytes is cut between characters in AIFF, reported, and refused by strict', async () => {
  const source = await edited(wav(fmt(), data()), (metadata) =>
    addMarkers(metadata, [{ position: 1, name: 'é'.repeat(200) }]),
  );
  const result = await convert(source, { to: 'aiff' });
  expect([bodyOf(result.file, 'MARK')[8], kinds(result, 'changed').length]).toEqual([254, 1]);
  await expect(convert(source, { to: 'aiff', strict: true })).rejects.toMatchObject({ code: 'conflict' });
  expect(kinds(await convert(tenKinds(), { to: 'au', strict: true }), 'carried')).not.toEqual([]);
});

test('a vendor chunk can be removed, from the file or from the carrier', async () => {
  for (const to of ['wav', 'aiff']) {
    const source = await converted(wav(fmt(), data(), riffChunk('iXML', '<a/>')), { to });
    const removedChunks = (await open(source)).vendorChunks.map(({ key }) => key);
    expect(await converted(source, { to: 'wav', edits: { removedChunks } })).toEqual(wav(fmt(), data()));
  }
});

test.each([
  { rate: 0 },
  { rate: NaN },
  { channels: 1.5 },
  { normalize: 3 },
  { encoding: 'gsm610' },
  { to: 'wma' },
  { bitrate: 128_000 },
  { quality: 11 },
  { bitrate: 128, quality: 5 },
  { trim: { start: 5000 } },
  { trim: { end: 'soon' } },
  { textEncoding: 'klingon' },
])('%j is a wrong call', async (options) => {
  await expect(convert(wav(fmt(), data()), options)).rejects.toMatchObject({ code: 'usage' });
});

test.each(Object.keys(EXPORT_OPTIONS))('%s as null is either absent or a wrong call', async (key) => {
  const source = tenKinds();
  const file = await converted(source, { trimSilence: true, [key]: null }).catch(({ code }) => code);
  if (file !== 'usage') expect(file).toEqual(await converted(source, { trimSilence: true, [key]: undefined }));
});

test.each([
  ['../../etc/passwd', '_.._etc_passwd'],
  ['a:b*c?\n', 'a_b_c__'],
  ['con', '_con'],
  ['NUL.take', '_NUL.take'],
  ['-rf', '_rf'],
  [' end. ', 'end'],
  ['...', ''],
  ['🎧'.repeat(99), '🎧'.repeat(50)],
])('%j is safe as the file name %j', (name, stem) => expect(safeStem(name)).toBe(stem));

describe("smpl's further fields", () => {
  const source = wav(
    fmt(),
    data(),
    riffChunk(
      'smpl',
      le32(0, 0, 22676, 60, 12345678, 0, 0, 2, 0),
      le32(7, 0, 100, 199, 0, 3),
      le32(8, 0, 600, 899, 0, 0),
    ),
  );

  test.each([[{}], [{ rate: 88200 }]])(
    'stay with their own loop when a trim drops another, with %j',
    async (options) => {
      const body = bodyOf(await converted(source, { trim: { start: 500 }, ...options }), 'smpl');
      expect([body.readUInt32LE(16), body.readUInt32LE(28), body.readUInt32LE(36), body.readUInt32LE(56)]).toEqual([
        12345678, 1, 8, 0,
      ]);
    },
  );

  test('stay in a standard WAV, and are reported where a standard file has no place for them', async () => {
    expect(bodyOf(await converted(source, { metadata: 'standard' }), 'smpl')).toEqual(bodyOf(source, 'smpl'));
    expect(kinds(await convert(source, { to: 'aiff', metadata: 'standard' }), 'dropped')).toEqual([
      expect.stringContaining('smpl'),
    ]);
  });
});

test("iXML's time stamp and rates move with the audio", async () => {
  const ixml = (rate, high, low) =>
    `<BWFXML><SPEED><FILE_SAMPLE_RATE>${rate}</FILE_SAMPLE_RATE><DIGITIZER_SAMPLE_RATE>44100</DIGITIZER_SAMPLE_RATE><TIMESTAMP_SAMPLE_RATE>${rate}</TIMESTAMP_SAMPLE_RATE>` +
    `<TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_HI>${high}</TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_HI><TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO>${low}</TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO></SPEED><NOTE>\xe9</NOTE></BWFXML>`;
  const file = await converted(wav(riffChunk('iXML', ixml(44100, 0, 2 ** 31)), fmt(), data()), {
    trim: { start: 10 },
    rate: 88200,
  });
  expect([idsOf(file), bodyOf(file, 'iXML').toString('latin1').trimEnd()]).toEqual([
    ['iXML', 'fmt ', 'data'],
    ixml(88200, 1, 20),
  ]);
});

test('loudness values are measured anew and reported when the level changes', async () => {
  const source = await written({ container: 'wav' }, sine(100), {
    broadcast: { ...emptyBroadcast(), version: 2, loudness: [-2300, 5, 0, 0, 0] },
  });
  const result = await convert(source, { normalize: -20 });
  expect([(await open(result.file)).metadata.broadcast.loudness, kinds(result, 'changed').length]).toEqual([
    // It is too short for all but a true peak, which its abrupt end lifts above the samples.
    [0x7fff, 0x7fff, expect.toSatisfy((peak) => peak >= -2000 && peak < -1850), 0x7fff, 0x7fff],
    1,
  ]);
});

test('naming the encoding makes all its bits valid, and so the header plain', async () => {
  const source = await written({ container: 'wav', bitsPerSample: 12, frames: 1000 }, Int16Array.from(ramp(1000)));
  expect(await converted(source, { encoding: 'pcm16' })).toEqual(wav(fmt(), data()));
});
