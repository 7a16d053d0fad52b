// The audio files among the corpus's cases after public bug reports, through the built command.
import { copyFileSync, chmodSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { open, samplesOf } from '../../support/audio.ts';
import { withCarriedText } from '../../support/carried-text.ts';
import { earmark } from '../../support/command.ts';
import { corpus, has, hasCorpus, run } from '../../support/outside.ts';
import { scratch } from '../../support/scratch.ts';
import { bodyOf } from '../../support/spec-bytes.ts';

const metadataOf = async (path) => (await open(readFileSync(path))).metadata;
const chunkOf = (path, id) => bodyOf(readFileSync(path), id);

function succeed(...args) {
  const result = earmark(args);
  expect(result.status, result.err).toBe(0);
  return result;
}

function copyOf(name, folder = scratch()()) {
  const path = join(folder, name);
  copyFileSync(join(corpus, 'reports', name), path);
  chmodSync(path, 0o644);
  return path;
}

function convert(path, extension, ...flags) {
  succeed('convert', path, `${path}.${extension}`, ...flags);
  return `${path}.${extension}`;
}

const probedTags = (path) => JSON.parse(run('ffprobe', ['-show_format', '-of', 'json', path])).format.tags;

describe.skipIf(!hasCorpus() || !has('ffmpeg'))('the reported case', () => {
  it.each(['24-bits-low-in-4-bytes.wav', 'float-under-pcm-tag.wav', 'little-endian-by-enda.aifc'])(
    '%s',
    async (name) => {
      const path = copyOf(name);
      const decoded = run('ffmpeg', ['-i', convert(path, 'aiff'), '-f', 'f64le', '-']);
      const expected = [0.5, 0.25, -0.5, -0.125];
      expect([0, 8, 16, 24].map((at) => decoded.readDoubleLE(at))).toEqual(expected);
      expect([...(await samplesOf(readFileSync(path))).subarray(0, 4)]).toEqual(expected);
      expect(succeed('info', path).err !== '').toBe(name.endsWith('.wav'));
    },
  );

  it('film-order.aiff', async () => {
    const path = copyOf('film-order.aiff');
    const output = convert(path, 'wav');
    const [before, after] = await Promise.all([path, output].map((each) => samplesOf(readFileSync(each))));
    expect([...after.subarray(0, 6)]).toEqual([1, 3, 2, 6, 4, 5].map((channel) => before[channel - 1]));
    expect(chunkOf(output, 'fmt ').readUInt32LE(20)).toBe(0x3f);
  });

  it('shift-jis.wav', async () => {
    const back = convert(convert(copyOf('shift-jis.wav'), 'aiff'), 'wav');
    const { tags, markers } = await metadataOf(back);
    expect([tags.title, markers[0].name]).toEqual(['夜の歌', '開始']);
    expect(probedTags(back).title).toBe(probedTags(copyOf('shift-jis.wav')).title);
  });

  it.each([
    ['info-utf-16.wav', 'Morning'],
    ['info-question-marks.wav', 'Ночь'],
  ])('%s', async (name, title) => {
    expect((await metadataOf(copyOf(name))).tags.title).toBe(title);
  });

  it('comment-in-id3.wav', () => {
    const path = copyOf('comment-in-id3.wav');
    succeed('set', path, '--comment', '9B');
    expect(chunkOf(path, 'id3 ').toString('latin1')).toContain('COMM\0\0\0\x07\0\0\0eng\x009B');
  });

  it('info-with-album.wav', () => {
    const tag = chunkOf(convert(copyOf('info-with-album.wav'), 'aiff'), 'ID3 ').toString('latin1');
    for (const frame of [/TIT2.{7}Song/s, /TPE1.{7}Band/s, /TALB.{7}LP/s]) expect(tag).toMatch(frame);
  });

  it('smpl-and-inst-disagree.wav', async () => {
    const path = copyOf('smpl-and-inst-disagree.wav');
    const pitches = (each) => [chunkOf(each, 'smpl').subarray(12, 20), chunkOf(each, 'inst')];
    const expected = pitches(path);
    expect(pitches(convert(convert(path, 'aiff'), 'wav'))).toEqual(expected);
    succeed('set', path, '--loop', '200..3000');
    expect([(await metadataOf(path)).loops[0].start, pitches(path)]).toEqual([200, expected]);
  });

  it('region-with-text.wav', () => {
    const path = convert(copyOf('region-with-text.wav'), 'aiff');
    expect(withCarriedText(readFileSync(path))).toContain('PRIVATE text');
    succeed('markers', 'remove', path, '2');
    expect(withCarriedText(readFileSync(path))).not.toContain('PRIVATE');
  });

  it('id3-chapters.wav', async () => {
    const path = copyOf('id3-chapters.wav');
    expect((await metadataOf(path)).markers).toMatchObject([
      { name: 'Hello', position: 0 },
      { name: 'Talk', position: 48000 },
    ]);
    const { chapters } = JSON.parse(
      run('ffprobe', ['-show_chapters', '-of', 'json', convert(path, 'wav', '--trim', '4s..')]),
    );
    expect(Number(chapters.find(({ tags }) => tags.title === 'Talk').start_time)).toBe(2);
  });

  it('cart-timer.wav', () => {
    const cart = chunkOf(convert(copyOf('cart-timer.wav'), 'wav', '--rate', '24000'), 'cart');
    expect(cart.readUInt32LE(cart.indexOf('SEG') + 4)).toBe(20000);
  });

  it('guano.wav', () => {
    const text = chunkOf(convert(copyOf('guano.wav'), 'wav', '--trim', '1s..', '--rate', '48000'), 'guan').toString();
    for (const line of [/Samplerate: ?48000$/m, /Length: ?1(\.0*)?$/m, /T22:00:01/]) expect(text).toMatch(line);
  });

  it('acid-beats.wav', () => {
    const acid = chunkOf(convert(copyOf('acid-beats.wav'), 'wav', '--trim', '0..2s'), 'acid');
    expect([acid.readUInt32LE(12), acid.readFloatLE(20)]).toEqual([4, 120]);
  });

  it('ambisonic.amb', () => {
    const [input, output] = [scratch()('in'), scratch()('out')];
    mkdirSync(input);
    copyOf('ambisonic.amb', input);
    writeFileSync(join(input, 'notes.txt'), 'text');
    const { out, err } = succeed('batch', input, output, '--to', 'aiff');
    expect(readdirSync(output)).toContain('ambisonic.aiff');
    expect(out + err).toMatch(/passed over 1|1 .*passed over/);
  });
});
