import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readId3 } from '../../../shared/formats/tags/id3/index.ts';
import { corpus, has, hasCorpus, run } from '../../support/outside.ts';
import { scratch } from '../../support/scratch.ts';
import { bytes, tag, frame2, frame3, frame4, edit } from './id3-fixtures.ts';

const FRAMES = { 2: frame2, 3: frame3, 4: frame4 };
const ALL_TAGS = {
  title: 'Étude 鳥 🎹',
  artist: 'AC/DC',
  album: 'Album',
  track: '3/12',
  genre: 'Ambient',
  date: '2024-03-05',
  copyright: '© Studio B',
  composer: 'Composer',
  software: 'Earmark',
};

describe.skipIf(!has('ffmpeg', 'ffprobe'))('beside ffmpeg', () => {
  const { software, ...sameNames } = ALL_TAGS;
  const silence = ['-f', 'lavfi', '-i', 'anullsrc', '-t', '0.01'];

  it.each(Object.keys(FRAMES))('ffprobe reads what we write in version %s', (version) => {
    const path = scratch()('tagged.wav');
    writeFileSync(
      path,
      bytes(edit(tag(Number(version), 0), ALL_TAGS), run('ffmpeg', [...silence, '-f', 'wav', '-bitexact', '-'])),
    );
    const seen = JSON.parse(run('ffprobe', ['-of', 'json', '-show_format', path])).format.tags;
    // ffprobe has no names of its own for some frames of version 2.
    const { composer, copyright, ...common } = sameNames;
    const rest =
      version === '2' ? { TCM: composer, TCR: copyright, TSS: software } : { composer, copyright, encoder: software };
    expect(seen).toEqual({ ...common, ...rest });
  });

  it.each(['3', '4'])('we read what ffmpeg writes in version %s', (version) => {
    const path = scratch()('tagged.aiff');
    const metadata = Object.entries(sameNames).flatMap(([key, value]) => ['-metadata', `${key}=${value}`]);
    run('ffmpeg', [...silence, ...metadata, '-write_id3v2', '1', '-id3v2_version', version, path]);
    const file = readFileSync(path);
    expect(readId3(file.subarray(file.indexOf('ID3 ') + 8)).tags).toMatchObject(sameNames);
  });
});

it.skipIf(!hasCorpus() || !has('ffprobe'))("reads Audacity's tag as ffprobe does", () => {
  const path = join(corpus, 'apps/Audacity-16bit.wav');
  const file = readFileSync(path);
  const { title, artist, album } = JSON.parse(run('ffprobe', ['-of', 'json', '-show_format', path])).format.tags;
  expect(readId3(file.subarray(file.indexOf('ID3'))).tags).toMatchObject({ title, artist, album });
});
