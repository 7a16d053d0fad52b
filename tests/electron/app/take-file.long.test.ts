import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { TakeFile } from '../../../electron/app/documents/take-file.ts';
import { openReader } from '../../../electron/index.ts';

const { write } = fs;
afterEach(() => vi.restoreAllMocks());

async function newTake() {
  const folder = fs.mkdtempSync(join(tmpdir(), 'earmark-take-'));
  const path = join(folder, 'take.wav');
  const file = await TakeFile.create(path, { channels: 2, sampleRate: 48000 });
  onTestFinished(() => file.close().then(() => fs.rmSync(folder, { recursive: true })));
  return { path, file };
}

/** `limit` gives the count of bytes that a write really stores, and may throw. */
function limitWrites(limit) {
  vi.spyOn(fs, 'write').mockImplementation((fd, bytes, from, length, position, done) => {
    const { stored, reported } = limit(length, position);
    write(fd, bytes, from, stored, position, (error) => done(error, { bytesWritten: reported }));
  });
}

test('a disk that fills within a write keeps what came before it, and takes no more', async () => {
  const { path, file } = await newTake();
  const samples = new Float32Array(2000).fill(0.25);
  await file.append(samples);
  const room = fs.statSync(path).size + 101;
  limitWrites((length, position) => {
    if (position >= room) throw Object.assign(new Error('no space'), { code: 'ENOSPC' });
    return { stored: room - position, reported: room - position };
  });
  await expect(file.append(samples)).rejects.toThrow('the disk is full');
  vi.restoreAllMocks();
  await expect(file.append(samples)).rejects.toThrow('the disk is full');
  const reader = await openReader(path);
  expect(await reader.readFloats(1000)).toEqual(Float64Array.from(samples));
  await reader.close();
});

test('a take that passes 4 GiB is whole before it is closed', { timeout: 120_000 }, async () => {
  const { path, file } = await newTake();
  // The silence is left as holes in the file.
  limitWrites((length) => ({ stored: length > 4096 ? 0 : length, reported: length }));
  const silence = new Float32Array(2 ** 20);
  for (let part = 0; part < 2 ** 10; part++) await file.append(silence);
  await file.append(Float32Array.of(0.25, -0.5));
  const reader = await openReader(path);
  expect([reader.params.frames, reader.warnings]).toEqual([2 ** 29 + 1, []]);
  await reader.seek(2 ** 29);
  expect([...(await reader.readFloats())]).toEqual([0.25, -0.5]);
  await reader.close();
});
