// Runs the commands of docs/recipes.md on audio that fits each, and checks what the page promises.
import { execFileSync, spawnSync } from 'node:child_process';
import { appendFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { makeFile, RATE, repeatingTune, tone, TUNE_FRAMES } from '../e2e/recordings.ts';
import { samplesOf } from '../support/audio.ts';
import { cliPath, earmark, infoOf } from '../support/command.ts';
import { scratch } from '../support/scratch.ts';
import { tenKinds } from '../support/spec-bytes.ts';

const page = readFileSync(resolve(import.meta.dirname, '../../docs/recipes.md'), 'utf8');
const WAV = { container: 'wav' };

function follow(heading, path) {
  const [, commands] = /```sh\n(.*?)```/s.exec(page.split(`## ${heading}\n`)[1]);
  const env = { ...process.env, NODE: process.execPath, CLI: cliPath };
  return execFileSync('sh', ['-ec', `earmark() { "$NODE" "$CLI" "$@"; }\n${commands}`], {
    cwd: path(),
    env,
    encoding: 'utf8',
  });
}

const PNG = readFileSync(resolve(import.meta.dirname, '../../build/icon.png'));

describe.skipIf(process.platform === 'win32')('the recipe', () => {
  test('for a folder keeps its markers, and can be run again', async () => {
    const path = scratch();
    mkdirSync(path('aiffs'));
    writeFileSync(path('aiffs/piano.aif'), tenKinds());
    follow('Convert a folder of AIFFs with their markers', path);
    const placed = (file) => infoOf(path(file)).markers.map(({ position, name }) => [position, name]);
    expect(placed('wavs/piano.wav')).not.toEqual([]);
    expect(placed('wavs/piano.wav')).toEqual(placed('aiffs/piano.aif'));
    expect(follow('Convert a folder of AIFFs with their markers', path)).toContain('1 skipped');
  });

  test('for a podcast shortens the pause, moves the chapters, and passes its check', async () => {
    const path = scratch();
    await makeFile(path('episode.wav'), WAV, tone(12 * RATE).fill(0, 4 * RATE, 7 * RATE));
    writeFileSync(path('chapters.txt'), '0:01 Hello\n0:08 The interview\n');
    writeFileSync(path('cover.png'), PNG);
    follow('Record, tighten and deliver a podcast', path);
    expect(earmark(['check', path('episode.mp3'), '--for', 'podcast']).status).toBe(0);
    const { markers, tags } = infoOf(path('episode.mp3'));
    expect(tags.title).toBe('Episode 12');
    expect(markers.map(({ position }) => Math.round((10 * position) / RATE) / 10)).toEqual([1, 5.6]);
    expect(readFileSync(path('episode.mp3')).includes(PNG)).toBe(true);
  });

  test('for a record mends its click, and tags each track', async () => {
    const path = scratch();
    const [clean, side] = [tone(6 * RATE), tone(6 * RATE)];
    side[RATE] += 0.4;
    await makeFile(path('side.wav'), WAV, side);
    writeFileSync(path('tracks.txt'), '0:00 First Song\n0:03 Second Song\n');
    writeFileSync(path('cover.png'), PNG);
    follow('Restore a record and split it into tagged tracks', path);
    expect(readdirSync(path('album'))).toEqual(['01 First Song.flac', '02 Second Song.flac']);
    const second = path('album/02 Second Song.flac');
    expect(infoOf(second).tags).toMatchObject({ title: 'Second Song', artist: 'The Band', album: 'The Album' });
    expect(readFileSync(second).includes(PNG)).toBe(true);
    expect((await samplesOf(readFileSync(path('album/01 First Song.flac'))))[RATE]).toBeCloseTo(clean[RATE], 2);
  });

  test('for notes gives a looped zone for each', async () => {
    const path = scratch();
    for (const [name, hertz] of Object.entries({ low: 220, high: 440 }))
      await makeFile(path('notes', `${name}.wav`), WAV, tone(2 * RATE, RATE / hertz));
    follow('Make an instrument from notes', path);
    const regions = readFileSync(path('organ.sfz'), 'utf8').match(/lokey.*/g);
    expect(regions).toEqual([
      expect.stringMatching(/^lokey=0 hikey=62 pitch_keycenter=57 .*loop_continuous/),
      expect.stringMatching(/^lokey=63 hikey=127 pitch_keycenter=69 .*loop_continuous/),
    ]);
  });

  test('for a game loops whole repeats of the music', async () => {
    const path = scratch();
    await makeFile(path('theme.wav'), WAV, repeatingTune());
    follow('Loop music for a game', path);
    const length = Number(/LOOPLENGTH=(\d+)/.exec(readFileSync(path('theme.ogg'), 'latin1'))[1]);
    expect(length).toBeGreaterThan(0);
    expect(length % TUNE_FRAMES).toBe(0);
  });

  test('for a day gives a report, and a manifest that notices damage', async () => {
    const path = scratch();
    await makeFile(path('day4/T01.wav'), WAV, tone(RATE));
    earmark(['set', path('day4/T01.wav'), '--scene', '12A', '--take', '3']);
    expect(follow("Check and hand over a day's recordings", path)).toMatch(/T01\.wav,12A,3,.*none/);
    expect(readFileSync(path('report.html'), 'utf8')).toContain('12A');
    const verify = () => spawnSync('md5sum', ['-c', 'checksums.md5'], { cwd: path('day4') }).status;
    expect(verify()).toBe(0);
    appendFileSync(path('day4/T01.wav'), '!');
    expect(verify()).toBe(1);
  });
});
