import { describe, expect, test } from 'vitest';
import { readDocument } from '../../../shared/formats/containers.ts';
import { addMarkers, setTag } from '../../../shared/index.ts';
import { patchedSource } from '../../../shared/io/patched-source.ts';
import { converted, edited, open, pcm16Of, samplesOf } from '../../support/audio.ts';
import {
  aiff,
  au,
  be16,
  be32,
  bodyOf,
  bytes,
  chunksOf,
  comm,
  cue,
  data,
  fmt,
  hex,
  iffChunk,
  le16,
  le32,
  le64,
  mark,
  patched,
  pstring,
  ramp,
  riffChunk,
  ssnd,
  wav,
} from '../../support/spec-bytes.ts';

const plain = wav(fmt(), data());
const DATA_SIZE_AT = 40;
const info = (...entries) => riffChunk('LIST', 'INFO', ...entries);
const title = info(riffChunk('INAM', 'Door\0'));
const id3 = bytes('ID3', [3, 0, 0, 0, 0, 0, 15], 'TIT2', be32(5), [0, 0, 0], 'Door');
const id3v1 = bytes('TAG', Buffer.alloc(125, 'x'));
const ape = bytes(Buffer.alloc(300, 7), 'APETAGEX', le32(2000, 332, 1, 0, 0, 0));
const unpadded = (id, text) => bytes(id, le32(text.length), text);
const withDataSize = (file, size) => patched(file, DATA_SIZE_AT, le32(size));
const withSizes = (file, riff, size) => patched(withDataSize(file, size), 4, le32(riff));

describe('all the audio is found', () => {
  const damaged = {
    'with sizes of 0': withSizes(plain, 0, 0),
    'with a header from before the recording': withSizes(plain, 36, 0),
    'with sizes of 0xFFFFFFFF': withSizes(plain, -1, -1),
    "with sox's sizes for a pipe": withSizes(plain, 0x7ffff024, 0x7ffff000),
    'with a data size a little too small': withDataSize(plain, 1992),
    'with a data size that counts the header': withDataSize(plain, 2044),
    'with half a frame at the end': bytes(withSizes(plain, 36, 0), [1]),
    'with a size of 0 and tags behind the audio': withDataSize(wav(fmt(), data(), title), 0),
    'with a huge size and tags behind the audio': withDataSize(
      wav(fmt(), data(), title, riffChunk('abcd', 'odd')),
      1e9,
    ),
    'with a size that reaches into the next chunk': withDataSize(wav(fmt(), data(), title), 2008),
    'with a size that stops short of the next chunk': withDataSize(wav(fmt(), data(), title), 1990),
    'in an unfinished file with an ID3v1 tag': bytes(withSizes(plain, 36, 0), id3v1),
    'behind a chunk with no pad byte': wav(fmt(), unpadded('abcd', 'odd'), data()),
    'behind a chunk whose size is too large': wav(fmt(), patched(title, 4, le32(26)), data()),
    'behind a chunk whose size is huge': wav(fmt(), patched(title, 4, le32(-1)), data()),
    'behind stray bytes': wav(fmt(), [1, 2, 3, 200, 201, 202], data()),
    'in an AIFF with sizes of 0': patched(patched(aiff(comm(0), ssnd()), 4, be32(0)), 42, be32(0)),
    'in an AIFF that counts too many frames': aiff(comm(5000), ssnd()),
    'behind an empty data chunk': wav(fmt(), riffChunk('data'), data()),
    'behind a sound offset that points past it': aiff(comm(), patched(ssnd(), 8, be32(9999))),
    'before chunks that the size leaves out': bytes(plain, riffChunk('JUNK', 'pad'), title),
    'in an AU with a size of 0': au({ size: 0 }),
    'in an AU with too large a size': au({ size: 9999 }),
    'in an RF64 that was never finished': bytes(
      'RF64',
      le32(-1),
      'WAVE',
      riffChunk('ds64', Buffer.alloc(28)),
      fmt(),
      patched(data(), 4, le32(-1)),
    ),
  };
  const healthy = {
    'with the format behind it': wav(data(), fmt()),
    'with the format twice': wav(fmt(), fmt({ rate: 8000 }), data()),
    'with ids in another letter case': wav(patched(fmt(), 0, 'FMT '), patched(data(), 0, 'DATA')),
    'with zeros between the chunks': wav(fmt(), Buffer.alloc(10), data()),
    'with a wrong block alignment': wav(fmt({ align: 4 }), data()),
    'between tags of other formats': bytes(id3, plain, ape, id3v1),
    'before an ID3v2 tag': bytes(plain, id3),
    "before a disk's padding": bytes(plain, Buffer.alloc(2052)),
    'between chunks whose ids are not printable': wav(
      fmt(),
      riffChunk('\xa9ART', 'Me'),
      data(),
      riffChunk('ID\0\0', 'x'.repeat(400)),
    ),
    'before a page that a download appended': bytes(plain, '<p>Thank you for downloading</p>\n'.repeat(20)),
    "before a flash card's fill": bytes(plain, Buffer.alloc(960, 0xff)),
    "in libsndfile's little-endian AIFF-C": iffChunk(
      'FORM',
      'AIFC',
      comm(1000, { bits: 24 }, '42n1', pstring('')),
      iffChunk('SSND', be32(0, 0), ...ramp(1000).map((sample) => bytes([0], le16(sample)))),
    ),
    "in sox's byte-swapped AU": bytes('\0ds.', le32(24, 2000, 3, 44100, 1), le16(...ramp(1000))),
    'in RIFX': iffChunk(
      'RIFX',
      'WAVE',
      iffChunk('fmt ', be16(1, 1), be32(44100, 88200), be16(2, 16)),
      iffChunk('data', be16(...ramp(1000))),
    ),
    'in BW64': bytes(
      'BW64',
      le32(-1),
      'WAVE',
      riffChunk('ds64', le64(2072), le64(2000), le64(1000), le32(0)),
      fmt(),
      patched(data(), 4, le32(-1)),
    ),
    "behind AIFF's sound offset": aiff(comm(), iffChunk('SSND', be32(6, 512), 'unused', be16(...ramp(1000)))),
    'in a little-endian AU': bytes('dns.', le32(24, 2000, 3, 44100, 1), le16(...ramp(1000))),
    'in an AU of unknown size with no info field': au({ info: '', size: -1 }),
    'in an AU with a binary info field': au({ info: '\x01\x02\xff\0' }),
    'in an AU with a tag behind it': bytes(au(), id3v1),
  };

  test.each(Object.entries(damaged))('%s, with a warning, and saving repairs it', async (name, file) => {
    expect(await pcm16Of(file)).toEqual(ramp(1000));
    const before = await open(file);
    expect(before.warnings[0]).toMatchObject({ offset: expect.any(Number) });
    // Nothing tells such an AU from one that is cut short.
    const repaired = await converted(file, { salvage: name === 'in an AU with too large a size' });
    expect(await open(repaired)).toMatchObject({ warnings: [], metadata: before.metadata });
    expect(await pcm16Of(repaired)).toEqual(ramp(1000));
  });

  test.each(Object.entries(healthy))('%s, and saving keeps every byte', async (_, file) => {
    expect(await pcm16Of(file)).toEqual(ramp(1000));
    expect((await open(file)).warnings).toEqual([]);
    expect(await converted(file)).toEqual(file);
    const marked = await edited(file, (metadata) => addMarkers(metadata, [{ position: 3 }]));
    expect([await pcm16Of(marked), (await open(marked)).warnings]).toEqual([ramp(1000), []]);
  });

  test('in a WAV whose sizes wrapped past 4 GiB', async () => {
    const size = 44 + 2 ** 32 + 2000 + title.length;
    const noise = { size, seekable: true, read: async (at, target) => target.subarray(0, size - at).fill(0x91).length };
    const source = patchedSource(noise, [
      { offset: 0, bytes: wav(fmt(), data(), title).subarray(0, 44) },
      { offset: size - title.length, bytes: title },
    ]);
    expect(await readDocument(source)).toMatchObject({
      track: { frames: 2 ** 31 + 1000 },
      metadata: { tags: { title: 'Door' } },
      damaged: true,
    });
  });
});

test('a warning gives the offset, and the declared and the actual size', async () => {
  expect((await open(withDataSize(plain, 5000))).warnings).toEqual([
    { code: 'size-mismatch', message: 'chunk "data" declares 5000 bytes but has 2000', offset: DATA_SIZE_AT },
  ]);
});

describe('metadata is read', () => {
  const smpl = (note, fraction, ...loops) =>
    riffChunk(
      'smpl',
      le32(0, 0, 0, note, fraction, 0, 0, loops.length, 0),
      ...loops.map((loop) => le32(0, ...loop, 0, 0)),
    );
  const labelled = (label, ...before) =>
    wav(fmt(), ...before, data(), cue([1, 5]), riffChunk('LIST', 'adtl', riffChunk('labl', le32(1), label, [0])));
  const at = (...positions) => ({ markers: positions.map((position) => ({ position })) });

  test.each([
    [
      'from entries with no pad byte',
      wav(fmt(), data(), info(unpadded('IART', 'Me\0'), riffChunk('INAM', 'Door\0'))),
      { tags: { artist: 'Me', title: 'Door' } },
    ],
    [
      'from two lists',
      wav(fmt(), info(riffChunk('IART', 'Me\0')), data(), title),
      { tags: { artist: 'Me', title: 'Door' } },
    ],
    ['from a tag behind the container', bytes(plain, id3), { tags: { title: 'Door' } }],
    ['from cues with only a position', wav(fmt(), data(), cue([1, 300, 0], [2, 700, 0])), at(300, 700)],
    ['from cues whose position is their order', wav(fmt(), data(), cue([1, 1, 0], [2, 2, 700])), at(0, 700)],
    ['from a cue chunk that stands twice', wav(fmt(), cue([1, 9]), data(), cue([1, 9], [2, 5000])), at(9, 5000)],
    ['from a cue chunk that counts too many', wav(fmt(), data(), patched(cue([1, 9]), 8, le32(4e9))), at(9)],
    [
      'from markers that share an id',
      aiff(comm(), mark([1, 9, 'a'], [1, 12, 'b']), ssnd()),
      { markers: [{ id: 1 }, { id: 2, name: 'b' }] },
    ],
    [
      'with an inclusive loop end',
      wav(fmt(), data(), smpl(48, 0, [2, 200, 799])),
      { loops: [{ start: 200, end: 800, mode: 'backward' }] },
    ],
    [
      'with a sharp sample tuned down',
      wav(fmt(), data(), smpl(48, 2 ** 30)),
      { instrument: { rootNote: 48, detune: -25 } },
    ],
    [
      'with a flat sample tuned up',
      wav(fmt(), data(), smpl(48, 3 * 2 ** 30)),
      { instrument: { rootNote: 49, detune: 25 } },
    ],
    [
      'from tables with spare rows',
      wav(
        fmt(),
        data(),
        riffChunk('cue ', le32(3), cue([1, 9]).subarray(12), Buffer.alloc(48)),
        smpl(60, 0, [0, 0, 0]),
      ),
      { ...at(9), loops: [] },
    ],
    ['in Windows-1252', labelled('\x80 \x93x\x94'), { markers: [{ name: '€ “x”' }] }],
    [
      'in a declared code page',
      labelled('\xcc\xe8\xf0', riffChunk('CSET', le16(1251, 0, 0, 0))),
      { markers: [{ name: 'Мир' }] },
    ],
    ['in Mac Roman', aiff(comm(), mark([1, 0, 'D\x8ebut']), ssnd()), { markers: [{ name: 'Début' }] }],
    [
      'from an annotation of several strings',
      aiff(comm(), iffChunk('ANNO', 'a: 1\0b: 2\0'), ssnd()),
      { comments: [{ text: 'a: 1\nb: 2' }] },
    ],
    [
      "from AU's lines",
      au({ info: 'title=Door\nSlams\0\0\0\0' }),
      { tags: { title: 'Door' }, comments: [{ text: 'Slams' }] },
    ],
  ])('%s', async (_, file, expected) => {
    expect((await open(file)).metadata).toMatchObject(expected);
  });

  test('in the encoding that the user names', async () => {
    expect((await open(labelled(hex('93fa967b')), { textEncoding: 'shift_jis' })).metadata.markers[0].name).toBe(
      '日本',
    );
  });

  test('and unedited text is saved in its own bytes, beside new text in UTF-8', async () => {
    const file = await edited(aiff(comm(), mark([1, 0, 'D\x8ebut']), ssnd()), (metadata) =>
      addMarkers(metadata, [{ position: 1, name: 'é' }]),
    );
    expect(bodyOf(file, 'MARK')).toEqual(mark([1, 0, 'D\x8ebut'], [2, 1, '\xc3\xa9']).subarray(8));
  });
});

test("QuickTime's sign-extended rate is 44,100", async () => {
  expect((await open(au({ rate: 0xffffac44 }))).track.format.sampleRate).toBe(44100);
});

test('a rate of 0 opens with a warning, and setRate mends it', async () => {
  expect((await open(au({ rate: 0 }))).warnings).toMatchObject([{ code: 'no-sample-rate' }]);
  expect(await converted(au({ rate: 0, info: '\0'.repeat(8) }), { setRate: 8000 })).toEqual(
    au({ rate: 8000, info: '\0'.repeat(8) }),
  );
});

describe.each([
  ['MP3', wav(fmt({ tag: 0x55, bits: 0, align: 1 }, le16(4), 'more'), data()), 'au'],
  ['MACE 3:1', iffChunk('FORM', 'AIFC', comm(500, {}, 'MAC3', pstring('')), iffChunk('wave', 'setup'), ssnd()), 'wav'],
  ['Some codec (xyzw)', iffChunk('FORM', 'AIFC', comm(500, {}, 'xyzw', pstring('Some codec')), ssnd()), 'wav'],
  ['AES', au({ encoding: 28 }), 'aiff'],
])('audio in %s', (name, file, other) => {
  test('is named where its samples are needed', async () => {
    await expect(samplesOf(file)).rejects.toMatchObject({
      code: 'unsupported',
      message: expect.stringContaining(name),
    });
    for (const options of [{ to: other }, { rate: 8000 }, { encoding: 'pcm16' }])
      await expect(converted(file, options)).rejects.toThrow(name);
  });

  test.each(['all', 'standard'])(
    'keeps its bytes and its header through an edit, with metadata %s',
    async (metadata) => {
      const [before, saved] = [
        await open(file),
        await edited(file, (old) => setTag(old, 'title', 'New'), { metadata }),
      ];
      const after = await open(saved);
      expect(after).toMatchObject({
        encodingName: before.encodingName,
        warnings: [],
        metadata: { tags: { title: 'New' } },
      });
      expect(saved.subarray(after.track.offset).subarray(0, 2000)).toEqual(file.subarray(-2000));
      if (before.container !== 'au')
        expect(chunksOf(saved).map(({ body }) => body)).toEqual(
          expect.arrayContaining(chunksOf(file).map(({ body }) => body)),
        );
    },
  );
});

test.each([
  ['nothing', bytes(), 'malformed', /empty/],
  ['text', bytes('Dear diary, today I recorded a door.'), 'unsupported', /not an AIFF, AU, WAV, FLAC, MP3 or Ogg/],
  ['a video', riffChunk('RIFF', 'AVI '), 'unsupported', /AVI/],
  ['a WAV with no format', wav(data()), 'malformed', /fmt chunk.*missing/],
  ['no channels', au({ channels: 0 }), 'malformed', /no channels/],
  ['1,025 channels', au({ channels: 1025 }), 'limit', /1,024 channels/],
  [
    'too many markers',
    wav(fmt(), riffChunk('cue ', le32(1e6 + 1), Buffer.alloc(24e6 + 24))),
    'limit',
    /1,000,000 markers/,
  ],
  ['too many chunks', wav(fmt(), Buffer.alloc(8e6 + 8, riffChunk('abcd'))), 'limit', /1,000,000 chunks/],
])('%s is refused', async (_, file, code, message) => {
  await expect(open(file)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
});

test('more than 256 MiB of metadata is refused before it is read', async () => {
  const head = bytes('RIFF', le32(3e8 + 36), 'WAVE', fmt(), 'bext', le32(3e8));
  const read = async (at, target) => {
    expect(target.length).toBeLessThan(1 << 20);
    target.fill(0).set(head.subarray(at, at + target.length));
    return target.length;
  };
  await expect(readDocument({ size: 3e8 + 44, seekable: true, read })).rejects.toThrow(/256 MiB/);
});

test('more than 65,535 markers are refused for AIFF only', async () => {
  const file = await edited(plain, (metadata) => addMarkers(metadata, Array(65_536).fill({ position: 1 })));
  await expect(converted(file, { to: 'aiff' })).rejects.toThrow(/65,535 markers/);
});

test('audio that spells a chunk where a stale size ends is still audio', async () => {
  const file = withSizes(patched(plain, 1044, bytes('abcd', le32(100))), 36, 1000);
  expect((await open(file)).track.frames).toBe(1000);
});

test.each([
  ['a second ID3 tag', wav(fmt(), data(), riffChunk('id3 ', id3), riffChunk('id3 ', patched(id3, 21, 'Gate'))), 'Gate'],
  ['a binary annotation', aiff(comm(), iffChunk('ANNO', [1, 2, 0], 'setup'), ssnd()), '\x01\x02\0setup'],
  ['a chunk whose id is not printable', aiff(comm(), ssnd(), iffChunk('\xa9nam', 'Door')), '\xa9nam\0\0\0\x04Door'],
])('%s comes back from an AU', async (_, file, text) => {
  const back = await converted(await converted(file, { to: 'au' }), { to: (await open(file)).container });
  expect(back.toString('latin1')).toContain(text);
});
