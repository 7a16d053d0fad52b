import { appendFileSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { runBatch } from '../../../electron/index.ts';
import { NATIVE_CONTAINERS } from '../../../shared/model/audio.ts';
import { earmark } from '../../support/command.ts';
import { data, fmt, tenKinds, wav } from '../../support/spec-bytes.ts';
import { filesIn, folderWith, statuses } from './batch-fixtures.ts';

async function afterFirstRun(options = { to: 'wav' }) {
  const path = folderWith({ 'a.aif': tenKinds(3000), 'b.aif': tenKinds(3000) });
  const request = { input: path('in'), outputFolder: path('out'), options, dataFolder: path('data') };
  const run = (more, control) => runBatch({ ...request, ...more }, control);
  await run();
  return { path, run };
}

/** Changes one sample, and puts the file's time back. */
function changeUnseen(file) {
  const [bytes, { atime, mtime }] = [readFileSync(file), statSync(file)];
  bytes[bytes.length >> 1] ^= 0x40;
  writeFileSync(file, bytes);
  utimesSync(file, atime, mtime);
}

test('a second run reads no audio, and leaves nothing but outputs in their folder', async () => {
  const { path, run } = await afterFirstRun();
  const steps = [];
  const { files } = await run({}, { onProgress: (step) => steps.push(step) });
  expect(files.map(({ upToDate }) => upToDate)).toEqual([true, true]);
  expect(steps.at(-1).bytesTotal).toBe(0);
  expect(filesIn(path('out'))).toEqual(['a.wav', 'b.wav']);
});

test.each(NATIVE_CONTAINERS)('with no cache, an output in %s is known by its bytes', async (to) => {
  const { path, run } = await afterFirstRun({ to, rate: 32000 });
  rmSync(path('data'), { recursive: true });
  const { files } = await run();
  expect(statuses({ files })).toEqual(['skipped', 'skipped']);
  appendFileSync(files[1].output, 'x');
  expect(statuses(await run())).toEqual(['skipped', 'failed']);
});

test.each(['in/b.aif', 'out/b.wav'])('a change in %s fails that file, and the output stays', async (changed) => {
  const { path, run } = await afterFirstRun();
  changeUnseen(path(changed));
  const before = readFileSync(path('out/b.wav'));
  expect(statuses(await run({ dryRun: true }))).toEqual(['skipped', 'failed']);
  expect(statuses(await run())).toEqual(['skipped', 'failed']);
  expect(statuses(await run({ existing: 'skip' }))).toEqual(['skipped', 'skipped']);
  expect(readFileSync(path('out/b.wav')).equals(before)).toBe(true);
  expect((await run({ existing: 'update' })).files.map(({ replaces }) => replaces)).toEqual([undefined, 'file']);
  expect(statuses(await run())).toEqual(['skipped', 'skipped']);
});

test.each(['wav', 'flac'])('an output in %s whose level was lowered is known by its bytes', async (to) => {
  const { path, run } = await afterFirstRun({ to, gain: 20 });
  rmSync(path('data'), { recursive: true });
  expect(statuses(await run())).toEqual(['skipped', 'skipped']);
});

test('outputs of other options are not done', async () => {
  const { run } = await afterFirstRun();
  expect(statuses(await run({ options: { to: 'wav', rate: 48000 } }))).toEqual(['failed', 'failed']);
});

test('an unrelated file under the name of an output fails the command', () => {
  const path = folderWith({ 'kick.aif': tenKinds(), 'kick.wav': wav(fmt(), data()) });
  const { status, err } = earmark(['batch', path('in'), path('in'), '--to', 'wav']);
  expect(status).toBe(1);
  expect(err).toMatch(/kick.aif: .*kick.wav exists already, and is not what this would write/);
});
