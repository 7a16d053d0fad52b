import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Reader, setTag } from '../../../shared/index.ts';
import { converted, edited, inPieces, open, samplesOf, vendorChunksOf, written } from '../../support/audio.ts';
import { earmark, infoOf } from '../../support/command.ts';
import { partsOf, trickyIntegers } from '../../support/flac-bytes.ts';
import { corpus, corpusFiles, has, hasCorpus, run } from '../../support/outside.ts';
import { scratch } from '../../support/scratch.ts';
import { chunksOf, tenKinds } from '../../support/spec-bytes.ts';

const flac = (...args) => run('flac', ['-s', '-f', ...args]);
const RAW = ['--force-raw-format', '--endian=little', '--sign=signed'];
const load = (name) => readFileSync(join(corpus, name));

function onDisk(name, file) {
  const path = scratch()(name);
  writeFileSync(path, file);
  return path;
}

async function md5Of(input) {
  const reader = await Reader.open(input);
  const { bitsPerSample, sampleWidth } = reader.params;
  const pcm = Buffer.from(await reader.readBytes());
  for (let at = 0; bitsPerSample % 8 > 0 && at < pcm.length; at += sampleWidth)
    pcm.writeIntLE(pcm.readIntLE(at, sampleWidth) >> (8 * sampleWidth - bitsPerSample), at, sampleWidth);
  expect(reader.warnings).toEqual([]);
  return createHash('md5').update(pcm).digest('hex');
}

describe.skipIf(!hasCorpus() || !has('flac'))("the IETF's test files", () => {
  const names = hasCorpus() ? readdirSync(join(corpus, 'flac')).map((name) => `flac/${name}`) : [];
  const isRefused = (name) => name.includes('uncommon-02');

  test.each(names.filter((name) => !isRefused(name)))(
    '%s has its MD5, and is coded within 1.01 of flac -5',
    async (name) => {
      const file = load(name);
      const stated = file.toString('hex', 26, 42);
      expect([await md5Of(file), await md5Of(inPieces(file, 50_000))]).toEqual([stated, stated]);
      expect((await converted(file)).equals(file)).toBe(true);
      const ours = await converted(file, { flacLevel: 5 });
      const path = onDisk('ours.flac', ours);
      // Coding it again also checks it against its MD5.
      const theirs = flac('--lax', '-5', '-c', path);
      expect(ours.toString('hex', 26, 42)).toBe(stated);
      expect(partsOf(ours).audio.length / partsOf(theirs).audio.length).toBeLessThanOrEqual(1.01);
    },
  );

  test.each(names.filter(isRefused))('%s is refused', (name) =>
    expect(open(load(name))).rejects.toThrow(/changes midway/),
  );

  test("a sampler's file shows its root note", async () => {
    expect((await open(load('flac/riff-blocks-root-38.flac'))).metadata.instrument.rootNote).toBe(38);
  });
});

describe.skipIf(!has('flac', 'metaflac', 'ffprobe'))('the flac program', () => {
  test.each(Array.from({ length: 29 }, (_, index) => [4 + index, 1 + ((index * 5) % 8), index % 9]))(
    'accepts %i bits in %i channels at level %i, and we read what it makes of them',
    async (depth, channels, flacLevel) => {
      for (const count of new Set([channels, 2])) {
        const floats = trickyIntegers(9 * 4096 + depth, count, depth, depth).map((value) => value / 2 ** (depth - 1));
        const params = {
          container: 'flac',
          channels: count,
          bitsPerSample: depth,
          sampleRate: [8000, 11_025, 17_000, 705_600, 1_000_001][depth % 5],
        };
        const path = onDisk('ours.flac', await converted(await written(params, floats), { flacLevel }));
        flac('-t', '-w', path);
        const back = await samplesOf(flac('--lax', `-${8 - flacLevel}`, '-c', path));
        expect(Buffer.from(back.buffer).equals(Buffer.from(floats.buffer))).toBe(true);
      }
    },
  );

  test.each([0, 1, 15])('accepts a file of %i frames', async (frames) => {
    const file = await written({ container: 'flac' }, new Int16Array(frames).fill(9));
    flac('-t', onDisk('short.flac', file));
    expect(await open(file)).toMatchObject({ track: { frames }, warnings: [] });
  });

  test.each([[{}], [{ encoding: 'pcm24' }], [{ encoding: 'pcm8', trim: { end: 19_999 } }], [{ channels: 6 }]])(
    'restores a whole WAV with the markers and loops from an AIFF converted with %j',
    async (options) => {
      const file = await converted(tenKinds(), { to: 'flac', ...options });
      const path = onDisk('take.flac', file);
      flac('-d', '--keep-foreign-metadata', path);
      const restored = readFileSync(path.replace(/flac$/, 'wav'));
      expect(chunksOf(restored).map(({ id }) => id)).toEqual(expect.arrayContaining(['cue ', 'smpl']));
      const [before, after] = [await open(file), await open(restored)];
      expect([{ ...after.metadata, channelMask: null }, after.warnings]).toEqual([before.metadata, []]);
      expect(await samplesOf(restored)).toEqual(await samplesOf(file));
    },
  );

  test.each(['aiff', 'wav', 'rf64'])('stores the chunks of a %s, and we read them', async (to) => {
    const source = await converted(tenKinds(), { to });
    const path = onDisk(`take.${to}`, source);
    flac('--keep-foreign-metadata', path, '-o', `${path}.flac`);
    const file = readFileSync(`${path}.flac`);
    const { metadata, warnings } = await open(file);
    expect([metadata, warnings, await vendorChunksOf(file)]).toEqual([
      (await open(source)).metadata,
      [],
      await vendorChunksOf(source),
    ]);
    expect((await open(await converted(file, { to }))).metadata).toEqual(metadata);
    flac('-t', onDisk('edited.flac', await edited(file, (old) => setTag(old, 'title', 'New'))));
  });

  test('and ffprobe see the tags, the chapters and the loop; what metaflac changes, we see', async () => {
    const file = await converted(tenKinds(), { to: 'flac' });
    const path = onDisk('take.flac', file);
    const { markers, loops, tags } = (await open(file)).metadata;
    const probed = JSON.parse(run('ffprobe', ['-v', 'error', '-show_format', '-show_chapters', '-of', 'json', path]));
    expect(probed.format.tags).toMatchObject({
      TITLE: tags.title,
      LOOPSTART: `${loops[0].start}`,
      LOOPLENGTH: `${loops[0].end - loops[0].start}`,
    });
    expect(probed.chapters.map((chapter) => [chapter.start, chapter.tags.title])).toEqual(
      markers.map(({ position, name }) => [Math.round(position / 44.1), name]),
    );
    run('metaflac', ['--remove-tag=TITLE', '--set-tag=ALBUM=Theirs', path]);
    expect((await open(readFileSync(path))).metadata).toMatchObject({ markers, tags: { album: 'Theirs' } });
    expect((await open(readFileSync(path))).metadata.tags.title).toBeUndefined();
  });

  describe('and a file that is long enough for threads', async () => {
    const second = Int16Array.from(trickyIntegers(44_100, 2, 16, 8, 9000));
    const pcm = Buffer.concat(Array(200).fill(Buffer.from(second.buffer)));
    const source = await written({ container: 'wav', channels: 2 }, pcm);
    const single = await converted(source, { to: 'flac' });

    test('has the same bytes from threads and down a pipe, with a seek table that it can follow', () => {
      const path = onDisk('long.wav', source);
      expect(earmark(['convert', path, `${path}.flac`]).status).toBe(0);
      expect(readFileSync(`${path}.flac`).equals(single)).toBe(true);
      expect(earmark(['convert', path, '-', '--to', 'flac']).bytes.equals(single)).toBe(true);
      expect(String(run('metaflac', ['--list', `${path}.flac`]))).toContain('seek points: 20');
      expect(flac('-d', '-c', ...RAW, '--skip=8000001', `${path}.flac`).equals(pcm.subarray(4 * 8_000_001))).toBe(true);
      expect(earmark(['convert', '-', '-', '--to', 'wav'], { input: single }).bytes.equals(source)).toBe(true);
    });

    test.each([[], ['--to', 'aiff'], ['--encoding', 'pcm24']])(
      'is checked against its MD5 by threads, with %s',
      (...flags) => {
        const path = onDisk('long.flac', single);
        expect(earmark(['convert', path, `${path}.good.wav`, ...flags]).status).toBe(0);
        writeFileSync(path, Buffer.from(single).fill(7, 26, 28));
        const { status, err } = earmark(['convert', path, `${path}.bad.wav`, ...flags]);
        expect(status).toBe(1);
        expect(err).toContain('does not match the MD5');
      },
    );

    test('is salvaged by threads, with one warning for a damaged packet', () => {
      const damaged = Buffer.from(single);
      damaged[damaged.length >> 1] ^= 1;
      const path = onDisk('long.flac', damaged);
      const { status, err } = earmark(['convert', path, `${path}.wav`, '--salvage']);
      const places = [...err.matchAll(/damaged from frame (\d+) to (\d+)/g)];
      expect([status, places.length]).toEqual([0, 1]);
      const expected = Buffer.from(pcm).fill(0, 4 * places[0][1], 4 * places[0][2]);
      expect([places[0][2] - places[0][1], readFileSync(`${path}.wav`).subarray(-pcm.length).equals(expected)]).toEqual(
        [4096, true],
      );
    });

    test('is saved in place, and is whole wherever the process is killed', () => {
      const path = onDisk('long.flac', single);
      const { ino } = statSync(path);
      const env = { ...process.env, NODE_OPTIONS: `--require "${resolve('tests/support/kill-at.cjs')}"` };
      const counts = [];
      for (let nth = 1, status = null; status !== 0; nth++) {
        writeFileSync(path, single);
        ({ status } = earmark(['markers', 'add', path, '--at', '5'], { env: { ...env, KILL_AT: String(nth) } }));
        counts.push(infoOf(path).markers.length);
        expect(String(run('metaflac', ['--show-tag=CHAPTER001', path])) !== '').toBe(counts.at(-1) > 0);
        expect(partsOf(readFileSync(path)).audio.equals(partsOf(single).audio)).toBe(true);
      }
      flac('-t', '-w', path);
      expect([[...new Set(counts)], statSync(path).ino, statSync(path).size]).toEqual([[0, 1], ino, single.length]);
    });
  });
});

describe.skipIf(!hasCorpus() || !has('flac'))("other programs' files", () => {
  test.each(['field', 'apps', 'kits'].flatMap(corpusFiles))(
    '%s comes back from FLAC with all its metadata',
    async (name) => {
      const before = await open(load(name));
      if (!before.decodable || before.track.format.sampleRate === 0 || before.track.format.channels > 8)
        return expect(converted(load(name), { to: 'flac' })).rejects.toThrow();
      const file = await converted(load(name), { to: 'flac' });
      flac('-t', onDisk('copy.flac', file));
      const back = await converted(file, { to: before.container });
      expect([(await open(file)).metadata, (await open(back)).metadata]).toEqual([before.metadata, before.metadata]);
      expect((await open(back)).id3?.subarray(0, before.id3?.length).join()).toBe(before.id3?.join());
      if (before.track.format.encoding.startsWith('float')) return;
      expect(await vendorChunksOf(back)).toEqual(await vendorChunksOf(load(name)));
      const [was, now] = [await samplesOf(load(name)), await samplesOf(file)];
      expect(Buffer.from(now.buffer).equals(Buffer.from(was.buffer))).toBe(true);
    },
  );
});
