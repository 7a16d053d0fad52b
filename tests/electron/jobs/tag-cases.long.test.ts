// Files made after public bug reports on tags and imports. Other programs judge the results where they can.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { earmark, infoOf } from '../../support/command.ts';
import { corpus, has, hasCorpus, run } from '../../support/outside.ts';
import { scratch } from '../../support/scratch.ts';

const comments = (path) => String(run('metaflac', ['--export-tags-to=-', path]));
const ffmpeg = (...args) => run('ffmpeg', ['-v', 'error', ...args]);
const probe = (path) =>
  JSON.parse(run('ffprobe', ['-v', 'error', '-of', 'json', '-show_format', '-show_streams', path]));
const objectIn = (path, name) =>
  Buffer.from(String(run('metaflac', [`--show-tag=${name}`, path])).slice(name.length + 1), 'base64');
const image = (colour, codec) =>
  ffmpeg('-f', 'lavfi', '-i', `color=${colour}:s=16x16`, '-frames:v', '1', '-c:v', codec, '-f', 'image2pipe', '-');

function workspace() {
  const at = scratch();
  const call = (...args) => {
    const result = earmark(args, { cwd: at() });
    expect(result.status, result.err).toBe(0);
    return result;
  };
  return { at, call };
}

const CASES = {
  'id3-fields-reach-flac': [
    'convert in.wav o.flac',
    (at) => {
      for (const name of ['ALBUMARTIST', 'DISCNUMBER', 'ISRC', 'BPM'])
        expect(comments(at('o.flac'))).toMatch(new RegExp(`^${name}=.`, 'm'));
    },
  ],
  'several-artists-come-back': [
    'convert in.flac via.aiff; convert via.aiff o.flac',
    (at) => expect(comments(at('o.flac'))).toBe('ARTIST=Ann\nARTIST=Bob\n'),
  ],
  'second-artist-of-an-mp3': [
    'convert in.mp3 o.flac',
    (at) => expect(comments(at('o.flac')).match(/^ARTIST=./gm)).toHaveLength(2),
  ],
  'front-cover-stays-the-front': [
    'convert in.mp3 o.flac',
    (at) => {
      const pictures = (path) =>
        probe(path)
          .streams.slice(1)
          .map(({ index, tags }) => [
            tags.comment,
            ffmpeg('-i', path, '-map', `0:${index}`, '-c', 'copy', '-f', 'image2pipe', '-'),
          ]);
      expect(pictures(at('o.flac'))).toHaveLength(2);
      expect(pictures(at('o.flac'))).toEqual(pictures(at('in.mp3')));
    },
  ],
  'tempo-of-an-m4a': ['convert in.m4a o.flac', (at) => expect(comments(at('o.flac'))).toContain('BPM=123\n')],
  'aac-has-its-stated-length': ['convert in.m4a o.wav', (at) => expect(infoOf(at('o.wav')).frames).toBe(176400)],
  'chapters-of-a-late-sound-track': [
    'convert in.mkv o.wav',
    (at) => expect(infoOf(at('o.wav')).markers.map(({ position }) => position)).toEqual([0, 48000]),
  ],
  'timecode-of-a-video': [
    'convert in.mov o.wav --trim 1s..',
    (at) => expect(probe(at('o.wav')).format.tags.time_reference).toBe(String(3601 * 44100)),
  ],
  'edited-flac-passes-its-test': [
    'convert in.flac o.flac --trim 1s..; set o.flac --title New',
    (at) => expect(() => run('flac', ['-t', '-w', at('o.flac')])).not.toThrow(),
  ],
  'comments-longer-than-their-block': [
    'set in.flac --tag album=Live',
    (at) => expect(comments(at('in.flac'))).toBe('TITLE=Song\nARTIST=Ann\nALBUM=Live\n'),
  ],
  'chapter-links-survive-a-new-marker': [
    'markers add in.flac --at 1s --name Noon',
    (at) => expect(comments(at('in.flac'))).toContain('CHAPTER003NAME=Dusk\nCHAPTER003URL=https://example.org/dusk\n'),
  ],
  'dj-cues-in-flac-follow-a-trim': [
    'convert in.flac o.flac --trim 2s..',
    (at) => {
      const markers = Buffer.from(objectIn(at('o.flac'), 'SERATO_MARKERS_V2').subarray(44).toString(), 'base64');
      expect(markers.readUInt32BE(markers.indexOf('CUE') + 10)).toBe(1000);
      expect(JSON.parse(objectIn(at('o.flac'), 'CUEPOINTS')).cues[0].time).toBe(1000);
      // The first downbeat was at 0.1 s, and a bar at 125 BPM lasts 1.92 s.
      expect(objectIn(at('o.flac'), 'SERATO_BEATGRID').readFloatBE(48)).toBeCloseTo(0.02, 5);
    },
  ],
  'timed-lyrics-follow-a-trim': [
    'convert in.flac o.flac --trim 2s..',
    (at) => expect(comments(at('o.flac'))).toContain('LYRICS=[00:00.50]first\n[00:01.00]second'),
  ],
  'recorder-comment-follows-a-trim': [
    'convert in.wav o.wav --trim 3s..',
    (at) => expect(probe(at('o.wav')).format.tags.comment).toContain('at 22:00:03 01/05/2024'),
  ],
};

describe.skipIf(!has('ffmpeg', 'ffprobe', 'flac', 'metaflac'))('tags and imports', () => {
  test.skipIf(!hasCorpus()).each(Object.entries(CASES))('%s', (name, [commands, check]) => {
    const { at, call } = workspace();
    cpSync(join(corpus, 'tags', name), at(), { recursive: true });
    run('chmod', ['-R', 'u+w', at()]);
    for (const command of commands.split('; ')) call(...command.split(' '));
    check(at);
  });

  test('lists, a cover and the length go through M4A and MP3, under the names that players read', () => {
    const { at, call } = workspace();
    ffmpeg('-f', 'lavfi', '-i', 'sine=d=1', '-bitexact', at('a.flac'));
    writeFileSync(at('cover.jpg'), image('red', 'mjpeg'));
    const tags = [
      'artist=Ann',
      'artist=Bob',
      'Album Artist=Both',
      'disc=1/2',
      'isrc=GBAAA2400001',
      'track=3',
      'tracktotal=12',
      'bpm=123',
    ];
    call('set', 'a.flac', '--cover', 'cover.jpg', ...tags.flatMap((tag) => ['--tag', tag]));
    for (const name of ['b.m4a', 'b.mp3']) {
      call('convert', 'a.flac', name);
      const { format, streams } = probe(at(name));
      expect(format.tags).toMatchObject({ album_artist: 'Both', disc: '1/2', track: '3/12' });
      expect(streams[1].disposition.attached_pic).toBe(1);
      call('convert', name, 'c.flac', '--force');
      expect(comments(at('c.flac'))).toContain('ARTIST=Ann\nARTIST=Bob\n');
      expect(comments(at('c.flac'))).toContain('ISRC=GBAAA2400001\n');
      expect(comments(at('c.flac'))).toContain('BPM=123\n');
      expect(infoOf(at('c.flac')).frames).toBe(44100);
      expect(run('metaflac', ['--export-picture-to=-', at('c.flac')])).toEqual(readFileSync(at('cover.jpg')));
    }
    expect(earmark(['set', at('a.flac'), '--cover', at('b.mp3')]).err).toContain('b.mp3: it is not a JPEG');
  });

  test('an import reads Ogg FLAC, ID3 and Wave64 with our own readers', () => {
    const { at, call } = workspace();
    ffmpeg('-f', 'lavfi', '-i', 'sine=d=1', at('a.wav'));
    run('flac', ['--ogg', '-T', 'ARTIST=Ann', '-T', 'ARTIST=Bob', at('a.wav')]);
    expect(infoOf(at('a.oga')).tagLists).toEqual({ artist: ['Ann', 'Bob'] });
    ffmpeg('-i', at('a.wav'), '-write_id3v2', '1', '-metadata', 'TSRC=X1', at('a.aac'));
    expect(infoOf(at('a.aac')).tags.isrc).toBe('X1');

    ffmpeg('-i', at('a.wav'), at('a.w64'));
    const bext = Buffer.alloc(24 + 608);
    bext.write('bext');
    bext.writeUInt32LE(bext.length, 16);
    bext.writeUInt32LE(12345, 24 + 338);
    const plain = readFileSync(at('a.w64'));
    const dataAt = plain.indexOf('data');
    writeFileSync(at('b.w64'), Buffer.concat([plain.subarray(0, dataAt), bext, plain.subarray(dataAt)]));
    call('convert', 'b.w64', 'b.wav');
    expect(probe(at('b.wav')).format.tags.time_reference).toBe('12345');
  });

  test('a chapter behind a gap stays on its sound, and drop-frame timecode counts a late start', () => {
    const { at, call } = workspace();
    writeFileSync(at('meta'), ';FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/10\nSTART=25\nEND=30\ntitle=Late\n');
    const sound = ['-f', 'lavfi', '-i', 'sine=r=48000:d=2:samples_per_frame=480'];
    ffmpeg(...sound, '-i', at('meta'), '-af', 'asetpts=PTS+gte(T\\,1)/TB', '-c:a', 'pcm_s16le', at('a.mka'));
    expect(call('convert', 'a.mka', 'a.wav').err).toContain('its sound has 1 gap');
    expect(infoOf(at('a.wav')).markers[0].position).toBe(72000);
    ffmpeg(
      '-f',
      'lavfi',
      '-i',
      'color=s=16x16:d=3:r=30000/1001',
      '-itsoffset',
      '1',
      ...sound,
      '-c:a',
      'pcm_s16le',
      '-timecode',
      '01:00:00;00',
      at('b.mov'),
    );
    expect(infoOf(at('b.mov')).broadcast.timeReference).toBeCloseTo(172_799_827 + 48_000, -1);
  });
});
