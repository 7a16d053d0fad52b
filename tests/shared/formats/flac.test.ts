import { describe, expect, test } from 'vitest';
import { planExport } from '../../../shared/export/plan.ts';
import { editId3, readId3 } from '../../../shared/formats/tags/id3/index.ts';
import { addMarkers, MemorySink, Reader, setTag, Writer } from '../../../shared/index.ts';
import { convert, converted, edited, open, samplesOf, sine, vendorChunksOf, written } from '../../support/audio.ts';
import {
  block,
  commentsOf,
  flac,
  partsOf,
  retagged,
  silentFlac,
  trickyIntegers,
  vorbisComment,
} from '../../support/flac-bytes.ts';
import {
  be16,
  be32,
  bodyOf,
  bytes,
  comm,
  data,
  fmt,
  iffChunk,
  le32,
  mark,
  riffChunk,
  tenKinds,
  wav,
} from '../../support/spec-bytes.ts';

const metadataOf = async (file) => (await open(file)).metadata;
const blocksOf = (file, wanted) => partsOf(file).blocks.filter(({ type }) => type === wanted);
const titled = (title) => (metadata) => setTag(metadata, 'title', title);
const PNG = bytes([0x89], 'PNG', Buffer.alloc(12), be32(3, 2), [8, 6], 'pixels');
const picture = block(6, be32(3, 9), 'image/png', be32(5), 'Front', be32(3, 2, 32, 0, PNG.length), PNG);

const TAKE = {
  markers: [
    { id: 1, position: 55_125, length: 0, name: 'Tür' },
    { id: 2, position: 60_001, length: 500, name: 'Region' },
  ],
  loops: [{ start: 100, end: 900, mode: 'alternating' }],
  comments: [{ text: 'Windy', markerId: null, time: null }],
  tags: { title: 'Take', track: '3', mood: 'calm' },
};
const take = await written({ container: 'flac' }, sine(70_000), TAKE);

describe('what we write', () => {
  test('has the tags, the first loop and the chapters as Vorbis comments', () => {
    expect(commentsOf(take)).toEqual([
      'Earmark',
      ...['TITLE=Take', 'TRACKNUMBER=3', 'MOOD=calm', 'COMMENT=Windy', 'LOOPSTART=100', 'LOOPLENGTH=800'],
      ...['CHAPTER001=00:00:01.250', 'CHAPTER001NAME=Tür', 'CHAPTER002=00:00:01.361', 'CHAPTER002NAME=Region'],
    ]);
  });

  test("holds a WAV's chunks a block each, with true sizes, and gives that WAV back byte for byte", async () => {
    const chunks = [fmt(), riffChunk('odd!', 'abc'), data(100), riffChunk('LIST', 'INFO', riffChunk('INAM', 'Name\0'))];
    const original = wav(...chunks);
    const file = await converted(original, { to: 'flac' });
    const stored = [original.subarray(0, 12), chunks[0], chunks[1], chunks[2].subarray(0, 8), chunks[3]];
    expect(blocksOf(file, 2).map(({ body }) => body)).toEqual(stored.map((chunk) => bytes('riff', chunk)));
    expect(await converted(file, { to: 'wav' })).toEqual(original);
  });

  test('gives back all that an AIFF had', async () => {
    const back = await converted(await converted(tenKinds(), { to: 'flac' }), { to: 'aiff' });
    expect([await metadataOf(back), await vendorChunksOf(back)]).toEqual([
      await metadataOf(tenKinds()),
      await vendorChunksOf(tenKinds()),
    ]);
  });

  test.each([
    [2, 0x30, ['0x0030']],
    [6, 0x3f, ['0x003F']],
    [3, null, ['0x0000']],
    [2, null, []],
  ])('states the layout of %i channels with the mask %s', async (channels, channelMask, stated) => {
    const file = await written({ container: 'flac', channels }, sine(20, channels), { channelMask });
    expect(commentsOf(file).slice(1)).toEqual(stated.map((mask) => `WAVEFORMATEXTENSIBLE_CHANNEL_MASK=${mask}`));
    expect((await metadataOf(file)).channelMask).toBe(channelMask);
    expect((await metadataOf(retagged(file, () => []))).channelMask).toBe({ 3: 0x7, 6: 0x60f }[channels] ?? null);
  });

  test('has nothing but the audio when no metadata is wanted, which is not coded again', async () => {
    const bare = await converted(take, { metadata: 'none' });
    expect([partsOf(bare).blocks.map(({ type }) => type), commentsOf(bare)]).toEqual([[0, 4, 1], ['Earmark']]);
    expect(partsOf(bare).audio.equals(partsOf(take).audio)).toBe(true);
  });

  test('takes metadata that outgrows its padding after the audio is written', async () => {
    const sink = new MemorySink();
    const writer = new Writer(sink, { container: 'flac', channels: 1, sampleRate: 8000 });
    await writer.write(new Int16Array(300_000).fill(5), { patchHeader: true });
    // Before it is closed, the file has the packets that are whole, and states no length.
    expect(await open(sink.bytes)).toMatchObject({ track: { frames: 73 * 4096 }, warnings: [] });
    for (let position = 0; position < 1200; position++) writer.setMarker({ position, name: `m${position}` });
    await writer.close();
    expect(await open(sink.bytes)).toMatchObject({
      track: { frames: 300_000 },
      metadata: writer.metadata,
      warnings: [],
    });
  });

  test('reports floats as reduced, and refuses what it cannot hold with what to choose', async () => {
    const floats = await written({ container: 'wav', encoding: 'float32' }, sine(100));
    const { file, losses } = await convert(floats, { to: 'flac' });
    expect([(await Reader.open(file)).params.bitsPerSample, losses]).toEqual([
      24,
      [{ kind: 'changed', message: '32-bit float is reduced to 24-bit PCM' }],
    ]);
    await expect(convert(floats, { to: 'flac', encoding: 'float32' })).rejects.toThrow(
      /choose from pcm8, pcm16, pcm24, pcm32/,
    );
    await expect(convert(wav(fmt({ channels: 9 }), data(90)), { to: 'flac' })).rejects.toThrow(
      /8 channels at most, not 9; pick some/,
    );
    await expect(convert(wav(fmt({ rate: 2 ** 20 }), data()), { to: 'flac' })).rejects.toThrow(
      /to 1048575 Hz, not 1048576/,
    );
  });

  test('keeps bits below the valid ones where they are set, and the stated depth where they are not', async () => {
    const depthOf = async (file) => (await open(file)).track.format.bitsPerSample;
    const dirty = wav(fmt({ bits: 12, align: 2 }), data());
    const file = await converted(dirty, { to: 'flac' });
    expect([await depthOf(file), await samplesOf(file)]).toEqual([16, await samplesOf(dirty)]);
    const clean = wav(fmt({ bits: 12, align: 2 }), riffChunk('data', le32(0x7ff00010)));
    expect(await depthOf(await converted(clean, { to: 'flac' }))).toBe(12);
  });

  test('stores a very long tag once', async () => {
    const tags = { lyrics: 'la'.repeat(40_000) };
    const file = await written({ container: 'flac' }, sine(9), { tags });
    expect([(await metadataOf(file)).tags, file.length < 100_000]).toEqual([tags, true]);
  });
});

describe('what another program has changed since wins', () => {
  const changed = (from, to) => metadataOf(retagged(take, (lines) => lines.map((line) => line.replace(from, to))));
  const removed = (pattern) => metadataOf(retagged(take, (lines) => lines.filter((line) => !pattern.test(line))));

  test('a tag or a comment', async () => {
    expect((await changed('TITLE=Take', 'title=New')).tags).toEqual({ ...TAKE.tags, title: 'New' });
    expect(await removed(/^(TITLE|MOOD|COMMENT)/)).toEqual({
      ...(await metadataOf(take)),
      tags: { track: '3' },
      comments: [],
    });
  });

  test('a tag with a tilde in its name, which RFC 9639 allows', async () => {
    expect((await changed('TITLE=Take', 'MY~TAG=Take')).tags['my~tag']).toBe('Take');
  });

  test('the loop, which keeps its mode', async () => {
    expect((await changed('LOOPSTART=100', 'LOOPSTART=7')).loops).toEqual([
      { start: 7, end: 807, mode: 'alternating' },
    ]);
    expect((await removed(/^LOOP/)).loops).toEqual([]);
  });

  test('a chapter, while the others keep their frame and their length', async () => {
    expect((await changed('=Region', '=Named')).markers).toEqual([
      TAKE.markers[0],
      { ...TAKE.markers[1], name: 'Named' },
    ]);
    expect((await changed('01.250', '00.500')).markers).toEqual([
      { ...TAKE.markers[0], id: 3, position: 22_050 },
      TAKE.markers[1],
    ]);
    expect((await removed(/^CHAPTER001/)).markers).toEqual([TAKE.markers[1]]);
  });

  test("and reaches a WAV's own chunks", async () => {
    const file = await converted(
      retagged(take, () => ['TITLE=New']),
      { to: 'wav', metadata: 'all' },
    );
    expect([bodyOf(file, 'LIST/INFO').includes('New'), bodyOf(file, 'cue ')]).toEqual([true, undefined]);
  });
});

describe("others' files", () => {
  test.each([
    [['LOOPSTART=10', 'LOOPLENGTH=90'], [[10, 100]]],
    [['LoopStart=10', 'LoopEnd=90'], [[10, 90]]],
    [['LOOP_START=0:00.5', 'LOOP_END=0:00.75'], [[22_050, 33_075]]],
    [['LOOPSTART=10'], [[10, 44_100]]],
    [['LOOPSTART=soon'], []],
  ])('show the loop of %j', async (lines, loops) => {
    const { metadata, warnings } = await open(silentFlac(vorbisComment('x', ...lines)));
    expect([metadata.loops.map(({ start, end }) => [start, end]), metadata.tags, warnings.length]).toEqual([
      loops,
      {},
      1 - loops.length,
    ]);
  });

  test('keep their audio, their blocks and the lines that an edit does not touch', async () => {
    const lines = ['Artist=A', 'Artist=B', 'MUSICBRAINZ_ID=7', 'no name', 'LOOP_START=5', 'LOOP_END=50'];
    const others = [block(3, Buffer.alloc(18)), picture, block(2, 'abcd', 'private'), block(99, 'future')];
    const file = silentFlac(vorbisComment('their encoder', 'TITLE=Old', ...lines), ...others);
    expect((await metadataOf(file)).tags).toEqual({ title: 'Old', artist: 'A; B', musicbrainz_id: '7' });
    expect(await convert(file)).toEqual({ file, losses: [] });
    const metadata = titled('New')(await metadataOf(file));
    const { file: saved, losses } = await convert(file, { edits: { metadata } });
    expect([await metadataOf(saved), losses]).toEqual([metadata, []]);
    expect(commentsOf(saved)).toEqual(['their encoder (metadata by Earmark)', ...lines, 'TITLE=New']);
    expect(partsOf(saved)).toMatchObject({ blocks: expect.arrayContaining(others), audio: partsOf(file).audio });
    expect(saved.indexOf('pixels')).toBe(saved.lastIndexOf('pixels'));
  });

  test('take their picture and their blocks through a WAV', async () => {
    const between = await converted(silentFlac(picture, block(2, 'abcd', 'private')), { to: 'wav' });
    expect(readId3((await open(between)).id3).pictures).toMatchObject([
      { type: 3, mimeType: 'image/png', description: 'Front' },
    ]);
    const back = await converted(between, { to: 'flac' });
    expect(partsOf(back).blocks).toEqual(expect.arrayContaining([picture, block(2, 'abcd', 'private')]));
    const { blocks, audio } = partsOf(back);
    expect(
      (
        await open(
          flac(
            blocks.filter(({ type }) => type !== 6),
            audio,
          ),
        )
      ).id3,
    ).toBe(null);
  });

  test("show an AIFF's chunks, which become a WAV's on an edit", async () => {
    const chunks = [
      bytes('FORM', be32(0), 'AIFF'),
      comm(44_100),
      mark([4, 300, 'Hit']),
      iffChunk('odd!', 'abc'),
      bytes('SSND', be32(88_208, 0, 0)),
    ];
    const file = silentFlac(...chunks.map((chunk) => block(2, 'aiff', chunk)));
    expect(await open(file)).toMatchObject({
      metadata: { markers: [{ id: 4, position: 300, name: 'Hit' }] },
      warnings: [],
    });
    const saved = await edited(file, titled('New'));
    expect([await metadataOf(saved), await vendorChunksOf(saved)]).toEqual([
      titled('New')(await metadataOf(file)),
      await vendorChunksOf(file),
    ]);
    expect(saved.includes('riffcue ')).toBe(true);
  });

  test('keep foreign blocks that hold no whole file, with a warning', async () => {
    const stray = block(2, 'riff', 'RIFF', le32(4), 'WAVE');
    const file = silentFlac(stray);
    expect((await open(file)).warnings).toMatchObject([{ message: expect.stringContaining('no whole file') }]);
    const saved = await edited(file, (metadata) => addMarkers(metadata, [{ position: 9, length: 5, name: 'x' }]));
    expect(await open(saved)).toMatchObject({
      metadata: { markers: [{ length: 5 }] },
      vendorChunks: [{ id: 'FRGN', size: 16 }],
    });
  });

  test('show a cue sheet as markers, which stay there and follow edits', async () => {
    const track = (start, number, ...indexes) =>
      bytes(
        be32(0, start),
        [number],
        Buffer.alloc(26),
        [indexes.length],
        ...indexes.map(([at, index]) => bytes(be32(0, at), [index], be16(0), [0])),
      );
    const sheet = block(
      5,
      Buffer.alloc(395),
      [3],
      track(0, 1, [0, 1]),
      track(5880, 2, [0, 0], [588, 1]),
      track(44_100, 170),
    );
    const shown = async (file) => (await metadataOf(file)).markers.map(({ position, name }) => `${position} ${name}`);
    const saved = await edited(silentFlac(sheet), titled('New'));
    expect([await shown(saved), blocksOf(saved, 5), saved.includes('CHAPTER')]).toEqual([
      ['0 Track 01', '5880 Track 02, gap', '6468 Track 02'],
      [sheet],
      false,
    ]);
    expect(await shown(await converted(saved, { to: 'wav' }))).toEqual(await shown(saved));
    const trimmed = await converted(saved, { trim: { start: 6000 } });
    const cut = block(5, Buffer.alloc(395), [2], track(0, 2, [0, 0], [468, 1]), track(38_100, 170));
    expect([await shown(trimmed), blocksOf(trimmed, 5)]).toEqual([['0 Track 02, gap', '468 Track 02'], [cut]]);
    const withTrack = await edited(saved, (metadata) =>
      addMarkers(metadata, [{ position: 11_760, track: { index: 1, tags: {} } }]),
    );
    const tracks = [track(0, 1, [0, 1]), track(5880, 2, [0, 0], [588, 1]), track(11_760, 3, [0, 1])];
    expect(blocksOf(withTrack, 5)).toEqual([block(5, Buffer.alloc(395), [4], ...tracks, track(44_100, 170))]);
    const late = block(
      5,
      Buffer.alloc(395),
      [3],
      track(0, 1, [0, 1]),
      track(4880, 2, [0, 0], [588, 1]),
      track(43_100, 170),
    );
    const trim = { start: 1000 };
    expect(await shown(await converted(saved, { trim, to: 'wav' }))).toContain('0 Track 01');
    expect(blocksOf(await converted(saved, { trim }), 5)).toEqual([late]);
    const renamed = await edited(saved, (metadata) => ({
      ...metadata,
      markers: metadata.markers.map((marker) => ({ ...marker, name: 'Song' })),
    }));
    expect(blocksOf(await converted(renamed, { trim }), 5)).toEqual([late]);
    const moved = await edited(saved, ({ markers, ...rest }) => ({
      ...rest,
      markers: markers.with(2, { ...markers[2], position: 7000 }),
    }));
    const later = block(
      5,
      Buffer.alloc(395),
      [3],
      track(0, 1, [0, 1]),
      track(5880, 2, [0, 0], [1120, 1]),
      track(44_100, 170),
    );
    expect([blocksOf(moved, 5), moved.includes('CHAPTER')]).toEqual([[later], false]);
    expect(await shown(await edited(saved, (metadata) => ({ ...metadata, markers: [] })))).toEqual([]);
  });

  test('show an ID3 tag before the stream, and keep it in step; a tag behind it stays too', async () => {
    const tail = bytes('TAG', Buffer.alloc(125));
    const file = bytes(editId3(null, { title: 'Old', album: 'A' }, []), silentFlac(), tail);
    expect(await open(file)).toMatchObject({ metadata: { tags: { title: 'Old', album: 'A' } }, warnings: [] });
    const saved = await edited(file, titled('New'));
    expect([readId3(saved).tags, (await metadataOf(saved)).tags]).toEqual(Array(2).fill({ title: 'New', album: 'A' }));
    expect(saved.subarray(-128)).toEqual(tail);
  });

  test('open past a block of the wrong length', async () => {
    const file = silentFlac(vorbisComment('x', 'TITLE=T'), block(1, Buffer.alloc(10)));
    file[file.indexOf('TITLE=T') + 8] = 9;
    expect(await open(file)).toMatchObject({
      track: { frames: 44_100 },
      metadata: { tags: { title: 'T' } },
      damaged: true,
    });
  });
});

test('a save in place leaves the old file or the new one halfway through each write and after it', async () => {
  const noise = trickyIntegers(2 ** 18, 1, 32, 1, Infinity).map((value) => value / 2 ** 31);
  let file = await written({ container: 'flac', encoding: 'pcm32' }, noise, TAKE);
  const { audio } = partsOf(file);
  const stated = (state) => partsOf(state).blocks.filter(({ type }) => type !== 1);
  const commits = [];
  for (const title of ['First secret', 'Two', 'A third, which is longer', 'Four']) {
    const document = await open(file);
    const plan = (await planExport(document, { metadata: titled(title)(document.metadata) }, {})).file.inPlace();
    const [before, after] = [stated(file), stated(await edited(file, titled(title)))];
    file = Buffer.from(file);
    const apply = (steps, expected) => {
      for (const { offset, bytes: patch } of steps.filter((step) => step !== 'sync')) {
        for (const part of [patch.subarray(0, patch.length >> 1), patch]) {
          file.set(part, offset);
          expect(stated(file)).toEqual(expected);
        }
      }
    };
    apply(plan.prepare, before);
    file.set(plan.commit.bytes, plan.commit.offset);
    commits.push(plan.commit.bytes[0]);
    apply(plan.finish, after);
    expect(blocksOf(file, 1).every(({ body }) => body.every((byte) => byte === 0))).toBe(true);
  }
  expect([new Set(commits).size, file.includes('secret'), partsOf(file).audio.equals(audio)]).toEqual([2, false, true]);
  expect((await samplesOf(file)).length).toBe(noise.length);
});
