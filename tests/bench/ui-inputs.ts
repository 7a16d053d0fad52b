import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { saveFile } from '../../electron/jobs/save.ts';
import { addMarkers } from '../../shared/model/edits.ts';
import { wavHeader } from '../e2e/recordings.ts';

const RATE = 48000;

/** A 16-bit stereo WAV of noise that swells and fades, with evenly spread markers. Every tenth is a region. */
export async function makeRecording(path, seconds, markers) {
  const frames = seconds * RATE;
  const blocks = Array.from({ length: 37 }, (_, block) =>
    Int16Array.from({ length: 2 * RATE }, (_, n) => Math.sin(n * n) * 800 * (block + 1) * Math.exp(-n / RATE)),
  );
  const file = fs.openSync(path, 'w');
  fs.writeSync(file, wavHeader({ channels: 2, rate: RATE, riffSize: 36 + 4 * frames, dataSize: 4 * frames }));
  for (let second = 0; second < seconds; second++) fs.writeSync(file, blocks[((second ** 2) >> 8) % blocks.length]);
  fs.fsyncSync(file);
  fs.closeSync(file);
  const added = Array.from({ length: markers }, (_, n) => ({
    position: Math.floor(((n + 0.5) * frames) / markers),
    length: n % 10 === 9 ? 5000 : 0,
    name: `Event ${n + 1}`,
  }));
  await saveFile({ path, edits: ({ metadata }) => ({ metadata: addMarkers(metadata, added) }) });
  return path;
}

/** Takes a file out of the system's cache. False where GNU dd is not there to do it. */
export const evict = (path) => spawnSync('dd', [`if=${path}`, 'iflag=nocache', 'count=0']).status === 0;

/** The seconds that one thread takes to read a file in blocks of 1 MiB, doing nothing else. */
export function secondsToRead(path) {
  const [file, block, start] = [fs.openSync(path, 'r'), Buffer.alloc(1 << 20), performance.now()];
  while (fs.readSync(file, block) > 0);
  fs.closeSync(file);
  return (performance.now() - start) / 1000;
}
