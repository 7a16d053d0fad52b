// The rows of MP3, Ogg Vorbis and Opus, each beside ffmpeg at the same setting.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import { join } from 'node:path';
import { race } from './measure.ts';
import { talkFile } from './steps.ts';

const ROUNDS = 2;
const TALK = 600;

/** `from` is the format that the talk is first brought into. */
export const LOSSY_ROWS = [
  {
    name: 'lossy: 10 min of talk, a high-pass and -16 LUFS, as MP3',
    to: 'mp3',
    ours: ['--step', 'highpass 80', '--loudness', '-16', '--bitrate', '128'],
    theirs: '-af highpass=80,loudnorm=I=-16:TP=-1 -ar 48000 -b:a 128k',
    goal: 0.5,
  },
  { name: 'lossy: 1,000 files of 1 s to Ogg', files: 1000, seconds: 1, to: 'ogg', theirs: '-q:a 5', goal: 0.5 },
  { name: 'lossy: 10 min to MP3', to: 'mp3', ours: ['--bitrate', '128'], theirs: '-b:a 128k' },
  { name: 'lossy: 10 min to Ogg Vorbis', to: 'ogg', theirs: '-q:a 5' },
  { name: 'lossy: 10 min to Opus', to: 'opus', ours: ['--bitrate', '64'], theirs: '-b:a 64k' },
  ...['mp3', 'ogg', 'opus'].map((from) => ({
    name: `lossy: 10 min from ${from}`,
    from,
    to: 'wav',
    theirs: '-c:a pcm_f32le',
  })),
];

/** Gives Earmark's result, and then ffmpeg's. */
export function raceLossy(folder, cli, { files = 1, seconds = TALK, from = 'wav', to, ours = [], theirs }) {
  const run = (...args) => execFileSync(process.execPath, [cli, ...args], { cwd: folder, encoding: 'utf8' });
  const framesOf = (path) => JSON.parse(run('info', path, '--json')).frames;
  const talk = talkFile(folder, seconds);
  const names = Array.from({ length: files }, (_, number) => `${number}`);
  fs.rmSync(join(folder, 'lossy'), { recursive: true, force: true });
  fs.mkdirSync(join(folder, 'lossy'));
  run('convert', talk, `lossy/0.${from}`);
  for (const name of names.slice(1))
    fs.copyFileSync(join(folder, `lossy/0.${from}`), join(folder, `lossy/${name}.${from}`));
  const job = files > 1 ? ['batch', 'lossy', 'out', '--to', to] : ['convert', `lossy/0.${from}`, `out/0.${to}`];
  const check = () => assert.equal(framesOf(`out/${names.at(-1)}.${to}`), framesOf(talk));
  const ffmpeg = `ffmpeg -v error -nostdin -i lossy/{}.${from} ${theirs} out/{}.${to}`.split(' ');
  const peer = { argv: ['xargs', `-P${os.availableParallelism()}`, '-I{}', ...ffmpeg], stdin: names.join('\n') };
  return race(folder, [{ argv: [process.execPath, cli, ...job, ...ours], check }, peer], ROUNDS);
}
