import { describe, expect, test } from 'vitest';
import {
  LOSSLESS_CONTAINERS,
  emptyMetadata,
  removeMarkers,
  setComment,
  setProduction,
  setTempo,
  setTimecode,
  setTrackName,
  timecodeAt,
  updateMarker,
  convertAudio,
  MemorySink,
} from '../../../shared/index.ts';
import { convert, converted, edited, open, written } from '../../support/audio.ts';
import { bodyOf, bytes, data, fmt, idsOf, le32, riffChunk, wav } from '../../support/spec-bytes.ts';
import {
  acidLoop,
  admFile,
  appleLoop,
  at8k,
  auditionFile,
  batCall,
  bext,
  cartFile,
  drumKit,
  EMBEDDING_FILES,
  IXML,
  podcast,
  START,
  take,
} from './embedded-files.ts';
import { dropped, metadataOf, textOf } from './embedded-readings.ts';

const values = (file, name, id = 'iXML') =>
  [...textOf(file, id).matchAll(new RegExp(`<${name}>([^<]*)<`, 'g'))].map((match) => match[1]);
const markersOf = async (file) =>
  (await metadataOf(file)).markers.map(({ name, position, length }) => [name, position, length]);
const named = (metadata, name) => metadata.markers.find((marker) => marker.name === name).id;
const warningsOf = async (file, options) => (await convertAudio(file, new MemorySink(), options)).warnings;

test.each(EMBEDDING_FILES.map((file) => [idsOf(file).join(), file]))(
  '%s keeps its bytes in a save, and its meaning in every container',
  async (_, file) => {
    const { metadata, container } = await open(file);
    expect(await edited(file, structuredClone)).toEqual(file);
    for (const to of LOSSLESS_CONTAINERS) {
      const there = await converted(file, { to });
      expect(await metadataOf(there)).toEqual(metadata);
      const back = await converted(there, { to: container });
      expect(await metadataOf(back)).toEqual(metadata);
      expect(idsOf(back)).not.toContain('emrk');
    }
  },
);

describe('iXML', () => {
  test('gives the production fields, the tracks by their channel, the timecode and the sync points', async () => {
    const metadata = await metadataOf(take());
    expect(metadata.production).toEqual({
      project: 'Tom & Jerry',
      scene: 'A101',
      take: '3',
      tape: '',
      note: '',
      tracks: ['Boom', 'Lav'],
    });
    expect(timecodeAt(metadata, 48000)).toBe('12:40:14:00');
    expect(await markersOf(take())).toEqual([
      ['Slate', 100, 0],
      ['Line', 3000, 500],
    ]);
  });

  test('an edit changes its copies in bext too, keeps text as text, and leaves all other bytes', async () => {
    const note = '</NOTE><a b="&amp;"> é $& ]]>';
    const file = await edited(take(), (metadata) =>
      setTrackName(setProduction(metadata, { scene: 'B2', note }), 1, 'Plant'),
    );
    const escaped = '&lt;/NOTE&gt;&lt;a b=&quot;&amp;amp;&quot;&gt; é $&amp; ]]&gt;';
    const lines = (text) =>
      `sSPEED=023.976-ND\r\nsTAKE=3\r\nsSCENE=B2\r\nsTRK3=Boom\r\nsTRK4=Plant\r\nsNOTE=${text}\r\n`;
    expect(textOf(file, 'iXML').trimEnd()).toBe(
      IXML.replace('>A101<', '>B2<')
        .replace('<NOTE/>', () => `<NOTE>${escaped}</NOTE>`)
        .replace('>Lav<', '>Plant<')
        .replace(/sSPEED[^<]*/, () => lines(escaped).replaceAll('\r', '')),
    );
    expect(textOf(file, 'bext').split('\0')[0]).toBe(lines(note));
    expect(idsOf(file)).toEqual(idsOf(take()));
    expect((await metadataOf(file)).production).toMatchObject({ scene: 'B2', note });
  });

  test('follows a trim, a new rate and a new depth', async () => {
    const result = await convert(take(), { trim: { start: 2002 }, rate: 24000, encoding: 'pcm24' });
    const { file } = result;
    const start = (START + 2002) / 2;
    for (const name of ['TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO', 'BWF_TIME_REFERENCE_LOW'])
      expect(values(file, name)).toEqual([`${start}`]);
    for (const name of ['FILE_SAMPLE_RATE', 'TIMESTAMP_SAMPLE_RATE']) expect(values(file, name)).toEqual(['24000']);
    expect(values(file, 'AUDIO_BIT_DEPTH')).toEqual(['24']);
    expect(['COUNT', 'LOW', 'EVENT_DURATION'].map((name) => values(file, `SYNC_POINT_${name}`))).toEqual([
      ['1'],
      [`${start + 499}`],
      ['250'],
    ]);
    expect(dropped(result)).toMatch(/"Slate"/);
    expect(idsOf(file)).not.toContain('cue ');
    const metadata = await metadataOf(file);
    expect(timecodeAt(metadata, 24000)).toBe('12:40:14:01');
    expect(metadata.broadcast.codingHistory).toBe('A=PCM,T=Recorder\r\nA=PCM,F=24000,W=24,M=stereo,T=Earmark\r\n');
  });

  test('keeps its timecode when the rate is relabelled', async () => {
    const file = await converted(take(), { setRate: 44100 });
    expect(values(file, 'FILE_SAMPLE_RATE')).toEqual(['44100']);
    expect(values(file, 'TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO')).toEqual([`${Math.round((START * 441) / 480)}`]);
    expect(timecodeAt(await metadataOf(file), 44100)).toBe('12:40:14:00');
    expect(await markersOf(file)).toEqual(await markersOf(take()));
  });

  test.each([
    [{ pickChannels: [2] }, ['Lav'], ['4'], 'sTRK1=Lav\r\nsNOTE'],
    [{ pickChannels: [2, 1] }, ['Lav', 'Boom'], ['4', '3'], 'sTRK1=Lav\r\nsTRK2=Boom\r\nsNOTE'],
    [{ channels: 1 }, [''], ['1'], 'A101\r\nsTRK1=\r\nsNOTE'],
  ])('lists the tracks that %j leaves', async (options, names, inputs, lines) => {
    const file = await converted(take(), { ...options, strict: true });
    expect(values(file, 'NAME')).toEqual(names);
    expect(values(file, 'CHANNEL_INDEX')).toEqual(inputs);
    expect(values(file, 'INTERLEAVE_INDEX')).toEqual(names.map((_, channel) => `${channel + 1}`));
    expect(values(file, 'TRACK_COUNT')).toEqual([`${names.length}`]);
    expect(textOf(file, 'bext')).toContain(lines);
  });

  test.each(LOSSLESS_CONTAINERS)(
    'is added to a plain %s that gets production fields, and follows an edit there',
    async (to) => {
      const edit = (metadata) =>
        setTimecode(setTrackName(setProduction(metadata, { scene: '7' }), 0, 'Boom'), '10:00:00:05', 8000);
      const file = await edited(await converted(at8k(9000), { to }), edit);
      const metadata = await metadataOf(await converted(file, { trim: { start: 8000 } }));
      expect(metadata.production).toMatchObject({ scene: '7', tracks: ['Boom'] });
      expect(timecodeAt(metadata, 8000)).toBe('10:00:01:05');
      expect(values(await converted(file, { to: 'wav' }), 'TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO')).toEqual([
        `${36000 * 8000 + 1600}`,
      ]);
      const made = await written({ container: to, sampleRate: 8000 }, new Int16Array(9), edit(emptyMetadata()));
      expect(await metadataOf(made)).toEqual(await metadataOf(file));
    },
  );

  test('without it, the lines in bext give the fields', async () => {
    const metadata = await metadataOf(wav(bext(), fmt({ rate: 48000, channels: 2 }), data()));
    expect(metadata.production).toMatchObject({ scene: 'A101', tracks: ['Boom', 'Lav'] });
    expect(timecodeAt(metadata, 48000)).toBe('12:40:14:00');
  });

  test('stays whole under metadata that was made without the later parts', async () => {
    const { tags, broadcast } = await metadataOf(take());
    const metadata = { markers: [], loops: [], instrument: null, comments: [], tags, broadcast, channelMask: null };
    expect(await converted(take(), { edits: { metadata } })).toEqual(take());
    const trimmed = await converted(take(), { edits: { metadata }, trim: { start: 50 } });
    expect(trimmed).toEqual(await converted(take(), { trim: { start: 50 } }));
  });

  test('stays gone when its chunk is removed', async () => {
    const [{ key }] = (await open(take())).vendorChunks;
    expect(idsOf(await converted(take(), { edits: { removedChunks: [key] } }))).toEqual(['bext', 'fmt ', 'data']);
  });
});

describe('chapters', () => {
  const chaptersOf = (file) =>
    [
      ...bodyOf(file, 'id3 ')
        .toString('latin1')
        .matchAll(/CHAP[^]{6}(\w+)\0([^]{8})/g),
    ].map(([, id, times]) => [id, bytes(times).readUInt32BE(0), bytes(times).readUInt32BE(4)]);

  test('follow a trim in the tag, whose other stale frames go', async () => {
    const result = await convert(podcast(), { trim: { start: 3000, end: 6000 } });
    const tag = textOf(result.file, 'id3 ');
    expect(chaptersOf(result.file)).toEqual([
      ['b', 0, 125],
      ['c', 125, 375],
    ]);
    for (const kept of ['toc\0\x03\x02b\0c\0', 'link', 'calm', '\x00375']) expect(tag).toContain(kept);
    expect(tag).not.toMatch(/Hello|REPLAYGAIN|Serato/);
    expect(dropped(result)).toMatch(/"Hello"[^]*ReplayGain[^]*Serato/);
    expect(idsOf(result.file)).toEqual(['fmt ', 'data', 'id3 ']);
  });

  test.each([
    [
      { setRate: 4000 },
      [
        ['a', 0, 500],
        ['b', 500, 1000],
        ['c', 1000, 2000],
      ],
    ],
    [
      { reverse: true },
      [
        ['c', 0, 500],
        ['b', 500, 750],
        ['a', 750, 1000],
      ],
    ],
    [
      { rate: 11025 },
      [
        ['a', 0, 250],
        ['b', 250, 500],
        ['c', 500, 1000],
      ],
    ],
  ])('follow %j', async (options, expected) => {
    const file = await converted(podcast(), options);
    expect(chaptersOf(file)).toEqual(expected);
    expect(idsOf(file)).toEqual(['fmt ', 'data', 'id3 ']);
  });

  test('are moved, renamed and removed in their own place', async () => {
    const file = await edited(podcast(), (metadata) =>
      removeMarkers(updateMarker(metadata, named(metadata, 'Talk'), { position: 801, name: 'Rede ü' }), [
        named(metadata, 'Bye'),
      ]),
    );
    expect(await markersOf(file)).toEqual([
      ['Hello', 0, 0],
      ['Rede ü', 800, 0],
    ]);
    expect(idsOf(file)).toEqual(['fmt ', 'data', 'id3 ']);
    expect(textOf(file, 'id3 ')).not.toContain('Bye');
  });

  test('one with a comment is a cue point too, and is shown once', async () => {
    const file = await edited(podcast(), (metadata) => setComment(metadata, named(metadata, 'Talk'), 'cut?', null));
    const metadata = await metadataOf(file);
    expect(await markersOf(file)).toEqual(await markersOf(podcast()));
    expect(metadata.comments).toEqual([{ text: 'cut?', markerId: named(metadata, 'Talk'), time: null }]);
  });
});

describe('tempo', () => {
  test.each([
    [{}, 120, 2],
    [{ trim: { end: 4000 } }, 120, 1],
    [{ rate: 16000 }, 120, 2],
    [{ setRate: 12000 }, 180, 2],
    [{ trim: { end: 5000 } }, 120, 0],
  ])('in acid follows %j', async (options, bpm, beats) => {
    const result = await convert(acidLoop(), options);
    const body = bodyOf(result.file, 'acid');
    expect([body.readFloatLE(20), body.readUInt32LE(12), body[4]]).toEqual([bpm, beats, 57]);
    expect((await metadataOf(result.file)).tempo).toEqual({
      bpm,
      beats: beats || null,
      metre: { numerator: 6, denominator: 8 },
    });
    expect(dropped(result)).toMatch(beats ? /^$/ : /2 beats/);
  });

  test.each(LOSSLESS_CONTAINERS)('is set and removed in %s', async (to) => {
    const file = await edited(await converted(at8k(8000), { to }), (metadata) =>
      setTempo(metadata, { bpm: 180.5, beats: 3 }),
    );
    expect((await metadataOf(file)).tempo).toEqual({ bpm: 180.5, beats: 3, metre: { numerator: 4, denominator: 4 } });
    expect((await metadataOf(await edited(file, (metadata) => setTempo(metadata, null)))).tempo).toBeNull();
  });
});

describe('Apple Loops', () => {
  const transientsOf = (file) =>
    Array.from({ length: bodyOf(file, 'trns').readUInt32BE(72) }, (_, n) =>
      bodyOf(file, 'trns').readUInt32BE(80 + 24 * n),
    );

  test('keep their beats, tempo and transients true, and out of MARK', async () => {
    const file = await converted(appleLoop(), { trim: { start: 2205, end: 6615 }, setRate: 22050 });
    expect(transientsOf(file)).toEqual([0, 2205, 4410]);
    expect(bodyOf(file, 'basc').readUInt32BE(4)).toBe(2);
    expect([bodyOf(file, 'MARK').readUInt16BE(0), textOf(file, 'MARK').includes('Tempo: 600')]).toEqual([1, true]);
    expect(idsOf(file)).toEqual(idsOf(appleLoop()));
    expect(transientsOf(await converted(appleLoop(), { trim: { end: 5000 }, reverse: true }))).toEqual([
      0, 590, 2795, 5000,
    ]);
  });

  test('have plain cue points in a WAV, whose edits reach the transients', async () => {
    const file = await converted(appleLoop(), { to: 'wav' });
    expect(bodyOf(file, 'cue ').readUInt32LE(0)).toBe(5);
    const back = await edited(
      file,
      (metadata) => updateMarker(metadata, metadata.markers.at(-1).id, { position: 7000 }),
      { to: 'aiff' },
    );
    expect(transientsOf(back)).toEqual([0, 2205, 4410, 7000, 8820]);
    expect(bodyOf(back, 'MARK').readUInt16BE(0)).toBe(1);
  });
});

test("an OP-1's slices are regions, and each key follows its own", async () => {
  expect(await markersOf(drumKit())).toEqual([
    ['Key 1', 0, 1000],
    ['Key 2', 1000, 1000],
    ['Key 3', 2000, 1000],
  ]);
  const file = await converted(drumKit(), { trim: { start: 1500 } });
  const kit = JSON.parse(textOf(file, 'APPL').slice(4));
  const frames = (list) => [0, 1, 2, 23].map((key) => Math.round((list[key] * 529200) / 2 ** 31));
  expect([frames(kit.start), frames(kit.end), kit.name]).toEqual([[0, 0, 500, 500], [0, 499, 1499, 1499], 'kit']);
  expect(idsOf(file)).toEqual(['COMM', 'APPL', 'SSND']);
});

test("cart's timers move, or go and are reported", async () => {
  const result = await convert(cartFile(), { trim: { start: 1000 }, rate: 4000, encoding: 'pcm24' });
  expect(bodyOf(result.file, 'cart').subarray(680, 700)).toEqual(bytes(le32(2 ** 23, 0, 0), 'SEG ', le32(2500)));
  expect(dropped(result)).toMatch(/INTe/);
});

test('GUANO states the real rate, length and time under a time expansion', async () => {
  const file = await converted(batCall(), { trim: { start: 4000 }, rate: 4000 });
  expect(textOf(file, 'guan').trim()).toBe(
    'GUANO|Version: 1.0\nTimestamp: 2025-01-01T00:00:00.030+02:00\nTE: 10\nSamplerate: 40000\nLength: 0.05',
  );
});

test('XMP and the playlist follow the audio and the edits of their markers', async () => {
  const trimmed = await converted(auditionFile(), { trim: { start: 1000 }, rate: 16000 });
  expect(textOf(trimmed, '_PMX')).toMatch(
    /Rate="16000"[^]*>f16000<[^]*<rdf:Seq>\n<rdf:li><rdf:Description xmpDM:startTime="6000" xmpDM:duration="2000"/,
  );
  expect(bodyOf(trimmed, 'plst')).toEqual(le32(1, 2, 2000, 3));
  const file = await edited(auditionFile(), (metadata) =>
    removeMarkers(updateMarker(metadata, 1, { position: 7, name: '<1>' }), [2]),
  );
  expect(['startTime', 'name'].map((name) => values(file, `xmpDM:${name}`, '_PMX'))).toEqual([['7'], ['&lt;1&gt;']]);
  expect(textOf(file, '_PMX')).not.toContain('Two');
  expect(bodyOf(file, 'plst')).toEqual(le32(1, 1, 50, 1));
});

test("ADM's tracks follow the channels, or go with a model that cannot", async () => {
  expect(bodyOf(await converted(admFile(), { pickChannels: [2] }), 'chna')).toEqual(
    bytes([1, 0, 1, 0, 1, 0], 'ATU_00000002', Buffer.alloc(26)),
  );
  const timed = admFile('<a><audioObject start="00:00:00.1"/><audioTrackUID sampleRate="8000"/></a>');
  expect(textOf(await converted(timed, { rate: 16000 }), 'axml')).toContain('sampleRate="16000"');
  const result = await convert(timed, { trim: { start: 10 } });
  expect(idsOf(result.file)).toEqual(['fmt ', 'data']);
  expect(dropped(result)).toMatch(/chna[^]*axml/);
  expect(idsOf(await converted(admFile('<isrc>X</isrc>'), { trim: { start: 10 } }))).toContain('axml');
});

test.each(['wav', 'aiff'])("smpl's SMPTE offset moves with the start, in %s", async (to) => {
  const file = at8k(9000, riffChunk('smpl', le32(0, 0, 125000, 60, 0, 25, 0x013b3b18, 0, 0)));
  const trimmed = await converted(await converted(file, { to, trim: { start: 8320 } }), { to: 'wav' });
  expect(bodyOf(trimmed, 'smpl').readUInt32LE(24)).toBe(0x02000100);
});

test('an unknown chunk keeps its bytes, with a warning that a strict export allows', async () => {
  const file = at8k(100, riffChunk('abcd', 'who knows'));
  expect(await warningsOf(file, { trim: { start: 1 }, strict: true })).toMatchObject([
    { message: expect.stringMatching(/old audio.*"abcd"/) },
  ]);
  expect(await warningsOf(file, { to: 'aiff' })).toEqual([]);
});

test.each([
  ['iXML', '<BWFXML><SCENE>1</TAKE></BWFXML>'],
  ['iXML', `<BWFXML>${'<a>'.repeat(30000)}${'</a>'.repeat(30000)}</BWFXML>`],
  ['iXML', `<BWFXML>${'<a/>'.repeat(200001)}</BWFXML>`],
  ['acid', 'short'],
  ['cart', 'short'],
  ['_PMX', '<open>'],
  ['plst', 'many'],
])('a malformed %s warns once, and keeps its bytes through an edit', async (id, body) => {
  const file = at8k(100, riffChunk(id, body));
  const options = { trim: { start: 1 }, strict: true };
  expect(await warningsOf(file, options)).toMatchObject([{ code: 'embedded-unreadable' }]);
  expect(textOf(await converted(file, options), id)).toBe(body);
});

test('entities that a document declares are not expanded', async () => {
  const xml = '<!DOCTYPE BWFXML [<!ENTITY a "boom">]><BWFXML><SCENE>&a;&#x41;<![CDATA[<&lt;]]></SCENE></BWFXML>';
  expect((await metadataOf(at8k(9, riffChunk('iXML', xml)))).production.scene).toBe('&a;A<&lt;');
});

test('a second smpl stays while positions do, and is dropped and reported when they move', async () => {
  const smpl = riffChunk('smpl', le32(0, 0, 125000, 60, 0, 0, 0, 1, 0, 1, 0, 50, 79, 0, 0));
  const file = at8k(100, smpl, smpl);
  const count = (output) => idsOf(output).filter((id) => id === 'smpl').length;
  expect(count(await converted(file, { encoding: 'pcm24' }))).toBe(2);
  const result = await convert(file, { trim: { start: 10 } });
  expect([count(result.file), dropped(result)]).toEqual([1, expect.stringMatching(/"smpl"/)]);
});
