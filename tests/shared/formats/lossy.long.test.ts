// MP3, Ogg Vorbis and Opus against the programs that made the formats, and against ffmpeg.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { exportFile } from '../../../electron/index.ts';
import { Reader } from '../../../shared/index.ts';
import { convert, converted, edited, open, samplesOf, sine, written } from '../../support/audio.ts';
import { earmark, infoOf } from '../../support/command.ts';
import { corpus, has, hasCorpus, run } from '../../support/outside.ts';
import { scratch } from '../../support/scratch.ts';

const ffmpeg = (...args) => run('ffmpeg', ['-v', 'error', '-y', ...args]);
const floats = (bytes) => new Float32Array(Uint8Array.from(bytes).buffer);
const byFfmpeg = (path, ...args) => floats(ffmpeg(...args, '-i', path, '-map', '0:a', '-f', 'f32le', '-'));
const byMpg123 = (path) => floats(run('mpg123', ['-q', '-s', '-e', 'f32', path]));
const probe = (path) =>
  JSON.parse(run('ffprobe', ['-v', 'error', '-of', 'json', '-show_chapters', '-show_format', '-show_streams', path]));
const maxDifference = (a, b) => a.reduce((max, sample, n) => Math.max(max, Math.abs(sample - b[n])), 0);
const sameSamples = (a, b) => Buffer.from(a.buffer).equals(Buffer.from(b.buffer));
/** Noise in bursts over a tone, so that encoders switch their windows and use the bit reservoir. */
const music = (seconds, rate, channels) => [
  ...['-f', 'lavfi', '-i'],
  `aevalsrc='${Array.from({ length: channels }, (_, n) => `0.2*sin(${900 + 700 * n}*t)+0.3*(random(${n})-0.5)*exp(-30*mod(t,0.37))`).join('|')}':s=${rate}:d=${seconds}`,
];
const hasPeers = has('ffmpeg', 'ffprobe', 'mpg123', 'oggenc', 'opusenc');

describe.skipIf(!hasPeers)('what we write', () => {
  const lengths = [1, 575, 576, 1152, 4608, 10_007];
  test.each([
    ['mp3', 44100, 2, {}],
    ['mp3', 22050, 1, { quality: 8 }],
    ['mp3', 8000, 1, { bitrate: 8 }],
    ['ogg', 44100, 2, {}],
    ['opus', 48000, 1, { bitrate: 32 }],
  ])(
    'as %s at %i Hz in %i channels with %o has its exact length everywhere',
    async (container, sampleRate, channels, coding) => {
      const path = scratch()(`a.${container}`);
      for (const frames of lengths) {
        const file = await written({ container, sampleRate, channels, ...coding }, sine(frames, channels));
        writeFileSync(path, file);
        expect((await samplesOf(file)).length / channels, 'Earmark').toBe(frames);
        if (container === 'mp3') expect(byMpg123(path).length / channels, 'mpg123').toBe(frames);
        if (container === 'ogg')
          expect(run('oggdec', ['-Q', '-R', '-o', '-', path]).length / 2 / channels, 'oggdec').toBe(frames);
        if (container === 'opus')
          expect(run('opusdec', ['--quiet', path, '-']).length / 2 / channels, 'opusdec').toBe(frames);
        // ffmpeg needs a few packets to know a file.
        if (frames > 4000) expect(byFfmpeg(path).length / channels, `ffmpeg, ${frames}`).toBe(frames);
      }
    },
  );

  test.each(['mp3', 'ogg', 'opus'])('as %s shows its chapters, loop, tags and cover to ffmpeg', async (to) => {
    const at = scratch();
    ffmpeg('-f', 'lavfi', '-i', 'nullsrc=s=200x200,geq=random(1)*255:128:128', '-frames:v', '1', at('cover.png'));
    ffmpeg(...music(2, 48000, 1), '-i', at('cover.png'), '-map', '0', '-map', '1', '-c:v', 'copy', at('a.mp3'));
    const markers = [0, 48_048].map((position, id) => ({ id, position, length: 0, name: `Teil ü${id}` }));
    const loops = [{ start: 5, end: 50_005, mode: 'forward' }];
    const file = await edited(
      readFileSync(at('a.mp3')),
      (old) => ({ ...old, markers, loops, tags: { title: 'Ночь' } }),
      { to },
    );
    writeFileSync(at(`b.${to}`), file);
    const { chapters, format, streams } = probe(at(`b.${to}`));
    expect(chapters.map(({ start_time, tags }) => [start_time, tags.title])).toEqual([
      ['0.000000', 'Teil ü0'],
      ['1.001000', 'Teil ü1'],
    ]);
    const tags = { ...format.tags, ...streams[0].tags };
    expect(tags).toMatchObject({ LOOPSTART: '5', LOOPLENGTH: '50000' });
    expect(tags.title ?? tags.TITLE).toBe('Ночь');
    const cover = ffmpeg('-i', at(`b.${to}`), '-map', '0:v', '-c', 'copy', '-f', 'image2pipe', '-');
    expect(cover.equals(readFileSync(at('cover.png')))).toBe(true);
    if (to !== 'mp3') expect(String(run(`${to}info`, [at(`b.${to}`)]))).not.toMatch(/warning/i);
  });

  test('an MP3 that is stretched and limited to a loudness is the same on any threads', async () => {
    const at = scratch();
    ffmpeg(...music(16, 44100, 2), at('a.wav'));
    const options = { steps: ['stretch 1.1'], loudness: -14, truePeak: -9, bitrate: 128 };
    const write = (threads) => exportFile({ input: at('a.wav'), output: at(`${threads}.mp3`), options }, { threads });
    await write(1);
    expect(JSON.stringify((await write(3)).losses)).toContain('the limiter reduces the gain');
    expect(readFileSync(at('1.mp3')).equals(readFileSync(at('3.mp3')))).toBe(true);
  });

  test.each([{ bitrate: 128 }, { quality: 6 }])(
    'a long MP3 at %o is the same on any threads, and has no seams',
    async (coding) => {
      const at = scratch();
      ffmpeg(...music(50, 44100, 2), at('a.wav'));
      for (const threads of [1, 3])
        await exportFile({ input: at('a.wav'), output: at(`${threads}.mp3`), options: coding }, { threads });
      expect(readFileSync(at('1.mp3')).equals(readFileSync(at('3.mp3')))).toBe(true);
      const [source, decoded] = [
        byFfmpeg(at('a.wav')),
        byFfmpeg(at('1.mp3'), '-xerror', '-err_detect', '+bitstream+explode'),
      ];
      expect(decoded.length).toBe(source.length);
      // The error of each burst. Those that hold a seam must be no worse than the others.
      const size = 2 * 0.37 * 44100;
      const errors = Array.from({ length: Math.floor(source.length / size) }, (_, n) =>
        Math.sqrt(
          source
            .subarray(n * size, (n + 1) * size)
            .reduce((sum, sample, k) => sum + (sample - decoded[n * size + k]) ** 2, 0),
        ),
      ).sort((a, b) => a - b);
      expect(errors.at(-1)).toBeLessThan(1.3 * errors[errors.length >> 1]);
    },
  );

  test('an MP3 of faint noise, whose parts often have no packet to be joined at, is whole', async () => {
    const noise = Float64Array.from({ length: 100 * 44100 }, (_, n) => 0.0002 * Math.sin(n * n * 12.9898));
    const path = scratch()('a.mp3');
    writeFileSync(path, await written({ container: 'mp3', quality: 6 }, noise));
    const decoded = byFfmpeg(path, '-xerror', '-err_detect', '+bitstream+explode');
    expect(decoded.length).toBe(noise.length);
    expect(maxDifference(decoded, noise)).toBeLessThan(0.001);
  });
});

describe.skipIf(!hasPeers)('what others write', () => {
  const withFfmpeg =
    (...args) =>
    (wav, out) =>
      ffmpeg('-i', wav, ...args, out);
  const oggenc = (wav, out) => run('oggenc', ['-Q', '-o', out, wav]);
  const opusenc =
    (...args) =>
    (wav, out) =>
      run('opusenc', ['--quiet', ...args, wav, out]);
  test.each([
    ['constant.mp3', 44100, 2, withFfmpeg('-b:a', '128k')],
    ['variable.mp3', 48000, 1, withFfmpeg('-q:a', '4')],
    ['no-length.mp3', 32000, 2, withFfmpeg('-b:a', '32k', '-write_xing', '0')],
    ['mpeg2.mp3', 24000, 2, withFfmpeg('-b:a', '8k')],
    ['ffmpeg.ogg', 44100, 2, withFfmpeg()],
    ['oggenc.ogg', 22050, 1, oggenc],
    ['surround.ogg', 48000, 6, oggenc],
    ['music.opus', 48000, 2, opusenc()],
    ['speech.opus', 48000, 1, opusenc('--bitrate', '12', '--framesize', '60')],
    ['surround.opus', 48000, 6, opusenc()],
  ])(
    '%s decodes as elsewhere, the same after any seek, and after a new title',
    async (name, rate, channels, encode) => {
      const at = scratch();
      ffmpeg(...music(channels > 2 ? 1 : 9.01, rate, channels), at('a.wav'));
      encode(at('a.wav'), at(name));
      const file = readFileSync(at(name));
      const ours = await samplesOf(file);
      const isOpus = name.endsWith('opus');
      const decoder = isOpus ? ['-c:a', 'libopus', '-request_sample_fmt', 'flt'] : [];
      const theirs = name.endsWith('mp3') ? byMpg123(at(name)) : byFfmpeg(at(name), ...decoder);
      expect(ours.length).toBe(name === 'no-length.mp3' ? theirs.length : byFfmpeg(at('a.wav')).length);
      expect(maxDifference(theirs.subarray(0, ours.length), ours)).toBeLessThan(isOpus ? 2e-3 : 1e-5);

      const reader = await Reader.open(file);
      for (const share of [0.9, 0.1, 0.47, 0, 0.46, 0.7, 0.99]) {
        const frame = Math.floor(share * reader.params.frames);
        reader.seek(frame);
        expect(
          sameSamples(await reader.readFloats(300), ours.slice(frame * channels, (frame + 300) * channels)),
          `${share}`,
        ).toBe(true);
      }

      expect((await converted(file)).equals(file)).toBe(true);
      expect(earmark(['set', at(name), '--title', 'x'.repeat(30_000), '--artist', 'y'.repeat(40_000)]).status).toBe(0);
      const after = name.endsWith('mp3') ? byMpg123(at(name)) : byFfmpeg(at(name), ...decoder);
      expect(sameSamples(after, theirs)).toBe(true);
      if (!name.endsWith('mp3'))
        expect(String(run(isOpus ? 'opusinfo' : 'ogginfo', [at(name)]))).not.toMatch(/sequence|hole/i);
    },
  );

  test.each(['mp3', 'ogg', 'opus'])(
    'damage within an %s stops an export; salvaged, the rest stays in its place',
    async (extension) => {
      const at = scratch();
      ffmpeg(...music(9, 48000, 1), '-b:a', '96k', at(`a.${extension}`));
      const file = readFileSync(at(`a.${extension}`));
      const sound = await samplesOf(file);
      const damaged = Buffer.from(file).fill(0, file.length >> 1, (file.length >> 1) + 2000);
      await expect(convert(damaged, { to: 'wav' })).rejects.toThrow(/damaged from frame/);
      const salvaged = await samplesOf(await converted(damaged, { to: 'wav', salvage: true }));
      expect(salvaged.length).toBe(sound.length);
      expect(maxDifference(salvaged.subarray(-48000), sound.subarray(-48000))).toBeLessThan(1e-3);
    },
  );

  test("a chapter's link stays when a marker is added, and an MP3's chapters are a WAV's markers", async () => {
    const at = scratch();
    writeFileSync(
      at('meta'),
      ';FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=500\nEND=2000\ntitle=A\nlink=https://example.org/a\n',
    );
    ffmpeg(...music(2, 48000, 1), '-i', at('meta'), '-map_chapters', '1', at('a.mp3'));
    earmark(['markers', 'add', at('a.mp3'), '--at', '50001', '--name', 'B']);
    expect(probe(at('a.mp3')).chapters.map(({ tags }) => tags)).toEqual([
      { title: 'A', link: 'https://example.org/a' },
      { title: 'B' },
    ]);
    earmark(['convert', at('a.mp3'), at('a.wav')]);
    expect(infoOf(at('a.wav')).markers.map(({ position, length }) => [position, length])).toEqual([
      [24000, 0],
      [50001, 0],
    ]);
    const wav = readFileSync(at('a.wav'));
    expect(wav.readUInt32LE(wav.indexOf('cue ') + 8)).toBe(2);
  });

  test('streams that were joined under one serial number are all read', async () => {
    const at = scratch();
    const parts = [3, 40].map((seconds) => {
      ffmpeg(...music(seconds, 22050, 1), '-fflags', '+bitexact', at('a.ogg'));
      return readFileSync(at('a.ogg'));
    });
    for (const order of [parts, parts.toReversed()])
      expect((await open(Buffer.concat(order))).track.frames).toBe(43 * 22050);
  });
});

test.skipIf(!hasCorpus())('a mono stream before a stereo one does not make that mono', async () => {
  const at = scratch();
  const { status, err } = earmark(['convert', join(corpus, 'tags/chained-ogg-keeps-its-stereo/in.ogg'), at('a.wav')], {
    env: { ...process.env, PATH: '' },
  });
  expect(status).toBe(0);
  expect(err).toContain('chain of 2 streams in different formats');
  expect(infoOf(at('a.wav'))).toMatchObject({ channels: 2, sampleRate: 44100, frames: 8 * 44100 });
});
