import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { exportFile } from '../../../electron/index.ts';
import { earmark, infoOf } from '../../support/command.ts';
import { corpus, corpusFiles, has, hasCorpus, run } from '../../support/outside.ts';
import { scratch } from '../../support/scratch.ts';

const ffmpeg = (...args) => run('ffmpeg', ['-v', 'error', ...args]);
const samplesOf = (path) => ffmpeg('-i', `file:${path}`, '-map', '0:a:0', '-f', 'f64le', '-');
/** Some versions of ffmpeg leave in the padding of an MP4, which states that its tone lasts 48,000 frames. */
const toneOf = (path) => samplesOf(path).subarray(0, /\.(m4a|mp4)$/.test(path) ? 8 * 48_000 : Infinity);
const TONE = ['-f', 'lavfi', '-i', 'sine=r=48000:d=1'];
const PICTURE = ['-f', 'lavfi', '-i', 'color=s=16x16:d=1'];
const METADATA =
  ';FFMETADATA1\ntitle=Ночь \\= day\ncomment=two\\\nlines\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=0\nEND=500\ntitle=A\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=500\nEND=1000\ntitle=B\n';

function workspace() {
  const path = scratch();
  mkdirSync(path('tmp'));
  const call = (args, env = {}, options = {}) =>
    earmark(args, {
      cwd: path(),
      env: { ...process.env, TMPDIR: path('tmp'), EARMARK_DATA_FOLDER: path(), ...env },
      ...options,
    });
  return { path, call };
}

describe.skipIf(!has('ffmpeg'))('importing through ffmpeg', () => {
  test("the tags of a Matroska's sound track are named as left out, but not its statistics", () => {
    const { path, call } = workspace();
    ffmpeg(...TONE, '-metadata:s:a', 'ARTIST=Ann', path('a.mka'));
    expect(call(['convert', 'a.mka', 'out.wav']).err).toMatch(
      /left out of the import: its sound track's "ARTIST" tag$/m,
    );
  });

  test.each(['m4a', 'oga', 'mkv'])('%s comes with its samples, tags and chapters', (extension) => {
    const { path, call } = workspace();
    // A name that a shell, or ffmpeg itself, could take for something else.
    const name = `concat:a $(b) %d.${extension}`;
    writeFileSync(path('meta'), METADATA);
    // ffmpeg's own chapters in Ogg are missing or misplaced, so they are given as comments.
    const chapters = ['CHAPTER001=00:00:00.000', 'CHAPTER001NAME=A', 'CHAPTER002=00:00:00.500', 'CHAPTER002NAME=B'];
    const forOgg =
      extension === 'oga' ? ['-map_chapters', '-1', ...chapters.flatMap((line) => ['-metadata', line])] : [];
    ffmpeg(...TONE, '-i', path('meta'), '-map_metadata', '1', ...forOgg, `file:${path(name)}`);
    expect(call(['convert', name, 'out.wav'])).toMatchObject({
      status: 0,
      err: expect.stringContaining('imported through ffmpeg'),
    });
    expect(samplesOf(path('out.wav')).equals(toneOf(path(name)))).toBe(true);
    const { tags, comments, markers } = infoOf(path('out.wav'));
    expect([tags.title, comments[0].text]).toEqual(['Ночь = day', 'two\nlines']);
    expect(markers.map(({ position, name }) => [Math.round(position / 2400), name])).toEqual([
      [0, 'A'],
      [10, 'B'],
    ]);
    expect(readdirSync(path('tmp'))).toEqual([]);
  });

  test.each([
    ['a.caf', ['-c:a', 'pcm_s24be'], 'pcm24'],
    ['a.w64', [], 'pcm16'],
    ['a.aac', [], 'float32'],
    ['a.mp4', PICTURE, 'float32'],
  ])('%s keeps its depth, also from a pipe', (name, args, encoding) => {
    const { path, call } = workspace();
    ffmpeg(...TONE, ...args, path(name));
    expect(call(['convert', '-', 'out.wav'], {}, { input: readFileSync(path(name)) }).status).toBe(0);
    expect(infoOf(path('out.wav')).encoding).toBe(encoding);
    expect(samplesOf(path('out.wav')).equals(toneOf(path(name)))).toBe(true);
  });

  test.each(['oga', 'mka'])('the loop in the tags of an %s is a loop, and follows a trim', (extension) => {
    const { path, call } = workspace();
    ffmpeg(...TONE, '-metadata', 'LOOPSTART=12000', '-metadata', 'LOOPLENGTH=24000', path(`a.${extension}`));
    expect(call(['convert', `a.${extension}`, 'out.flac', '--trim', '2000..']).status).toBe(0);
    expect(String(ffmpeg('-i', path('out.flac'), '-f', 'ffmetadata', '-'))).toContain(
      'LOOPSTART=10000\nLOOPLENGTH=24000\n',
    );
    expect(infoOf(path('out.flac')).tags).toEqual({});
  });

  test('the cover comes along', () => {
    const { path, call } = workspace();
    ffmpeg(...PICTURE, '-frames:v', '1', path('cover.png'));
    ffmpeg(
      ...TONE,
      '-i',
      path('cover.png'),
      '-map',
      '0',
      '-map',
      '1',
      '-c:v',
      'copy',
      '-disposition:v',
      'attached_pic',
      path('a.m4a'),
    );
    call(['convert', 'a.m4a', 'a.wav']);
    expect(readFileSync(path('a.wav')).includes(readFileSync(path('cover.png')))).toBe(true);
  });

  test('MP3 inside a WAV is decoded with the markers that we read, and is never written over', () => {
    const { path, call } = workspace();
    ffmpeg(...TONE, '-c:a', 'libmp3lame', path('a.wav'));
    call(['markers', 'add', 'a.wav', '--at', '100', '--length', '50', '--name', 'Hit']);
    const before = readFileSync(path('a.wav'));
    expect(call(['convert', 'a.wav', 'b.aiff', '--encoding', 'pcm16']).status).toBe(0);
    expect(infoOf(path('b.aiff')).markers).toMatchObject([{ position: 100, length: 50, name: 'Hit' }]);
    expect(call(['convert', 'a.wav', 'a.wav', '--encoding', 'pcm16', '--force'])).toMatchObject({
      status: 1,
      err: expect.stringContaining('is never written over'),
    });
    expect(readFileSync(path('a.wav')).equals(before)).toBe(true);
    expect(call(['join', 'b.aiff', 'a.wav', '--output', 'c.wav']).status).toBe(0);
    expect(infoOf(path('c.wav')).frames).toBe(2 * infoOf(path('b.aiff')).frames);
  });

  test.skipIf(!hasCorpus())("the corpus's MACE, QDesign and QCELP give ffmpeg's samples", async () => {
    const path = scratch();
    const names = corpusFiles('toisto').filter((name) => /mac[36]|qdm|qclp/i.test(name));
    expect(names.length).toBeGreaterThan(3);
    for (const name of names) {
      await exportFile({ input: join(corpus, name), output: path('a.wav'), force: true });
      expect(samplesOf(path('a.wav')).equals(samplesOf(join(corpus, name))), name).toBe(true);
    }
  });

  test('what cannot be imported gets a message that names the file and the cause', () => {
    const { path, call } = workspace();
    ffmpeg(...TONE, path('a.aac'));
    ffmpeg(...PICTURE, path('silent.mp4'));
    writeFileSync(path('cut.ogg'), 'OggS and no more');
    writeFileSync(path('list.mp3'), "ffconcat version 1.0\nfile 'a.aac'\n");
    const failure = (name, env?) => call(['convert', name, 'out.wav'], env).err;
    expect(failure('a.aac', { PATH: '' })).toMatch(/a\.aac: it is AAC, .* without ffmpeg; install it/);
    expect(failure('silent.mp4')).toContain('silent.mp4: it is MP4 or QuickTime, and has no sound');
    expect(failure('cut.ogg')).toContain('cut.ogg: its Ogg headers are damaged or cut short');
    expect(failure('list.mp3')).toContain('list.mp3: it is not an');
    expect(call(['set', 'a.aac', '--title', 'A']).err).toContain('it is AAC, which Earmark only imports');
    expect([existsSync(path('out.wav')), readdirSync(path('tmp'))]).toEqual([false, []]);
  });

  test.skipIf(process.platform === 'win32')('the settings name the program, and cancelling ends it', async () => {
    const { path, call } = workspace();
    ffmpeg(...TONE, path('a.aac'));
    writeFileSync(
      path('settings.json'),
      JSON.stringify({ version: 1, ffmpeg: String(run('which', ['ffmpeg'])).trim() }),
    );
    expect(call(['convert', 'a.aac', 'a.wav'], { PATH: '' }).status).toBe(0);

    writeFileSync(path('slow'), '#!/bin/sh\nexec sleep 600\n');
    chmodSync(path('slow'), 0o755);
    process.env.EARMARK_FFMPEG = path('slow');
    const request = { input: path('a.aac'), output: path('b.wav') };
    const outcome = exportFile(request, { signal: AbortSignal.timeout(1000) }).finally(
      () => delete process.env.EARMARK_FFMPEG,
    );
    await expect(outcome).rejects.toMatchObject({ code: 'cancelled' });
  });
});
