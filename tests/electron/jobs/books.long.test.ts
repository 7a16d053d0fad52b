import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { withPictures } from '../../../shared/formats/tags/id3/pictures.ts';
import { converted, sine, written } from '../../support/audio.ts';
import { earmark, infoOf } from '../../support/command.ts';
import { has, run } from '../../support/outside.ts';
import { scratch } from '../../support/scratch.ts';
import { bytes } from '../../support/spec-bytes.ts';

const probe = (path) =>
  JSON.parse(run('ffprobe', ['-v', 'error', '-of', 'json', '-show_chapters', '-show_format', '-show_streams', path]));
const chaptersIn = (path) => probe(path).chapters.map(({ start_time, tags }) => [Number(start_time), tags.title]);
const part = (container, sampleRate, metadata) => written({ container, sampleRate }, sine(sampleRate), metadata);

function workspace(...folders) {
  const at = scratch();
  for (const name of ['tmp', ...folders]) mkdirSync(at(name));
  const call = (args, env = {}) =>
    earmark(args, { cwd: at(), env: { ...process.env, TMPDIR: at('tmp'), EARMARK_DATA_FOLDER: at('data'), ...env } });
  return { at, call };
}

describe.skipIf(!has('ffmpeg', 'ffprobe'))('through ffmpeg', () => {
  test('a folder joins into a book with a chapter for each file, its tags and its cover', async () => {
    const { at, call } = workspace('Book');
    const cover = run('ffmpeg', '-v error -f lavfi -i color=s=16x16 -frames:v 1 -c:v png -f image2pipe -'.split(' '));
    const tag = withPictures(null, [{ type: 3, mimeType: 'image/png', description: '', data: cover }]);
    const first = bytes(tag, await part('wav', 44100, { tags: { title: 'One; = #1\\', artist: 'Ann', track: '1' } }));
    writeFileSync(at('Book', 'part 2.mp3'), await converted(first, { to: 'mp3' }));
    writeFileSync(at('Book', 'part 9.ogg'), await part('ogg', 22050, { tags: { title: 'Zwölf', artist: 'Ann' } }));
    writeFileSync(at('Book', 'part 10.wav'), await part('wav', 44100, {}));
    // The second run must not take the first one's book for a chapter.
    const runs = [0, 1].map(() => [
      call(['join', 'Book', '-o', 'Book/all.m4b', '--force']),
      readFileSync(at('Book', 'all.m4b')),
    ]);
    expect(runs[0][0]).toMatchObject({ status: 0 });
    expect(runs[0][0].out).not.toContain('left out');
    expect(runs[1][1].equals(runs[0][1])).toBe(true);
    expect(chaptersIn(at('Book', 'all.m4b'))).toEqual([
      [0, 'One; = #1\\ '],
      [1, 'Zwölf'],
      [2, 'part 10'],
    ]);
    const { format, streams } = probe(at('Book', 'all.m4b'));
    expect(format.tags).toMatchObject({ major_brand: 'M4B ', title: 'Book', artist: 'Ann', media_type: '2' });
    expect(streams[0].duration_ts).toBe(3 * 44100);
    expect(readFileSync(at('Book', 'all.m4b')).includes(cover)).toBe(true);
    expect(readdirSync(at('tmp'))).toEqual([]);
  });

  test('an M4A keeps a late first chapter in its place, and names what it cannot hold', async () => {
    const { at, call } = workspace();
    const markers = [{ id: 1, position: 24000, length: 0, name: 'Half' }];
    writeFileSync(at('a.wav'), await part('wav', 48000, { markers, loops: [{ start: 0, end: 99, mode: 'forward' }] }));
    expect(call(['convert', 'a.wav', 'a.m4a', '--gain', '12']).out).toMatch(/lowered.*left out: .*loop/s);
    expect(chaptersIn(at('a.m4a'))).toEqual([
      [0, 'Start'],
      [0.5, 'Half'],
    ]);
    expect(call(['convert', 'a.wav', 'loud.m4a', '--loudness', '-16']).status).toBe(0);
    expect(call(['convert', 'a.wav', 'b.m4a'], { PATH: '' }).err).toMatch(
      /cannot write M4A without ffmpeg; install it/,
    );
    expect(call(['convert', 'a.wav', 'b.m4a'], { EARMARK_FFMPEG: '/bin/false' }).err).toContain(
      'ffmpeg cannot write it',
    );
    expect(readdirSync(at())).not.toContain('b.m4a');
  });

  test('a batch takes every file that can be read, and a master keeps its name and its audio', async () => {
    const { at, call } = workspace('in');
    const master = await part('wav', 44100, {});
    writeFileSync(at('in', 'a.wav'), master);
    for (const name of ['a.mp3', 'b.opus', 'c.m4a']) call(['convert', 'in/a.wav', `in/${name}`]);
    expect(call(['batch', 'in', 'out', '--to', 'flac']).status).toBe(0);
    expect(readdirSync(at('out'))).toEqual(['a-mp3.flac', 'a.flac', 'b.flac', 'c.flac']);
    expect(infoOf(at('out', 'a.flac')).bitsPerSample).toBe(16);
    for (const round of [1, 2]) {
      expect(call(['batch', 'in', 'in', '--to', 'wav', '--existing', 'overwrite']).status, `run ${round}`).toBe(0);
      expect(readdirSync(at('in'))).toEqual(['a.mp3', 'a.wav', 'b.opus', 'b.wav', 'c.m4a', 'c.wav']);
      expect(readFileSync(at('in', 'a.wav')).equals(master)).toBe(true);
    }
  });
});
