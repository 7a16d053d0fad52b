import fs, {
  chmodSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { resolve } from 'node:path';
import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { useBlockingCalls } from '../../../electron/files/descriptor.ts';
import {
  addMarkers,
  describeFile,
  exportFile,
  removeMarkers,
  saveFile,
  setComment,
  setTag,
} from '../../../electron/index.ts';
import { converted, open } from '../../support/audio.ts';
import { earmark } from '../../support/command.ts';
import { has, hasPythonAudio, python, run } from '../../support/outside.ts';
import { scratch } from '../../support/scratch.ts';
import { chunksOf, tenKinds } from '../../support/spec-bytes.ts';

const LARGE_FRAMES = 600_000;
const audioOf = async (file) =>
  (({ offset, byteLength }) => file.subarray(offset, offset + byteLength))((await open(file)).track);
const edit =
  (name) =>
  ({ metadata }) => ({ metadata: setTag(addMarkers(metadata, [{ position: 7, length: 3, name }]), 'title', name) });

async function fileOnDisk(to, frames, earlierSaves = 0) {
  const path = scratch();
  const file = path(`take.${to}`);
  writeFileSync(file, await converted(tenKinds(frames), { to }));
  // Two saves leave a gap behind the audio, which the third takes once it has less to write.
  if (earlierSaves)
    await saveFile({
      path: file,
      edits: ({ metadata }) => ({ metadata: setComment(metadata, null, 'long '.repeat(900), null) }),
    });
  if (earlierSaves)
    await saveFile({ path: file, edits: ({ metadata }) => ({ metadata: setComment(metadata, null, 'short', null) }) });
  return { file, folder: path(), before: readFileSync(file) };
}

const WAYS = [
  ...['aiff', 'wav', 'au'].map((to) => [`a small ${to}`, to, 20_000, 0]),
  ...['aiff', 'wav', 'rf64', 'au'].map((to) => [`a large ${to}`, to, LARGE_FRAMES, 0]),
  ...['aiff', 'wav', 'rf64'].map((to) => [`a large ${to} with a gap`, to, LARGE_FRAMES, 2]),
];

/** Makes the nth change to the disk fail; a write first does half its work. A `fatal` failure stops all later ones too. */
function failAt(nth, { fatal }) {
  const state = { calls: 0 };
  for (const name of ['writeSync', 'fsyncSync', 'ftruncateSync', 'renameSync']) {
    const real = fs[name];
    vi.spyOn(fs, name).mockImplementation((...args) => {
      if (++state.calls < nth || (state.calls > nth && !fatal)) return real(...args);
      // The disk does not tear a write of a few bytes.
      if (name === 'writeSync' && state.calls === nth && args[3] > 16)
        real(args[0], args[1], args[2], args[3] >> 1, args[4]);
      throw Object.assign(new Error('injected'), { code: 'ENOSPC' });
    });
  }
  return state;
}

useBlockingCalls();
afterEach(() => vi.restoreAllMocks());

describe.each(WAYS)('saving %s', (_, to, frames, earlierSaves) => {
  test.each([[false], [true]])(
    'loses nothing, whichever write, sync or rename fails (and all after it: %s)',
    async (fatal) => {
      const { file, folder, before } = await fileOnDisk(to, frames, earlierSaves);
      const old = (await open(before)).metadata;
      const fresh = edit('New')({ metadata: old }).metadata;
      const seen = new Set();
      for (let nth = 1; ; nth++) {
        writeFileSync(file, before);
        const { stamp } = await describeFile({ path: file });
        const state = failAt(nth, { fatal });
        const error = await saveFile({ path: file, edits: edit('New') }).then(
          () => null,
          (thrown) => thrown,
        );
        vi.restoreAllMocks();

        const after = readFileSync(file);
        const { metadata, warnings } = await open(after);
        const isNew = metadata.tags.title === 'New';
        seen.add(isNew);
        expect([metadata, warnings, readdirSync(folder)], `at call ${nth}`).toEqual([
          isNew || !error ? fresh : old,
          [],
          [`take.${to}`],
        ]);
        expect((await audioOf(after)).equals(await audioOf(before))).toBe(true);
        if (to !== 'au') chunksOf(after, { allowTrailing: true });
        if (error) expect(error.message).toContain(`${file}: the disk is full`);

        // The next save starts from whatever the failure left, with the old stamp where the failure was taken back.
        await saveFile({ path: file, edits: edit('Next'), stamp: fatal || isNew ? undefined : stamp });
        expect(await open(readFileSync(file))).toMatchObject({
          metadata: edit('Next')({ metadata }).metadata,
          warnings: [],
          unfinishedSave: [],
        });
        if (state.calls < nth) break;
      }
      expect([...seen]).toEqual([false, true]);
    },
  );

  test('loses nothing when the process is killed, and the next save clears what it left', async () => {
    const { file, folder, before } = await fileOnDisk(to, frames, earlierSaves);
    const env = { ...process.env, NODE_OPTIONS: `--require "${resolve('tests/support/kill-at.cjs')}"` };
    const names = [];
    // Every third call, as a process is slow to start; the test above visits them all.
    for (let nth = 1, status = null; status !== 0; nth += frames < LARGE_FRAMES ? 1 : 3) {
      writeFileSync(file, before);
      ({ status } = earmark(['markers', 'add', file, '--at', '20000', '--name', 'New'], {
        env: { ...env, KILL_AT: String(nth) },
      }));
      const { metadata, warnings } = await open(readFileSync(file));
      names.push(metadata.markers.at(-1).name);
      expect([status || 0, warnings, (await audioOf(readFileSync(file))).equals(await audioOf(before))]).toEqual([
        0,
        [],
        true,
      ]);
      await saveFile({ path: file, edits: edit('Next') });
      expect(readdirSync(folder)).toEqual([`take.${to}`]);
    }
    expect([...new Set(names)]).toEqual(['Loop out', 'New']);
  });
});

describe.skipIf(!has('sox', 'ffmpeg', 'sndfile-info') || !hasPythonAudio())('halfway through a save in place', () => {
  test.each(['aiff', 'wav', 'au'])('other programs read all the audio of a %s', async (to) => {
    const { file, before } = await fileOnDisk(to, LARGE_FRAMES);
    const pcm = run('sox', [file, '-t', 's16', '-L', '-']);
    let last = before;
    for (let nth = 1, calls = nth; calls >= nth - 1; nth++) {
      writeFileSync(file, before);
      const state = failAt(nth, { fatal: true });
      await saveFile({ path: file, edits: edit('New') }).catch(() => undefined);
      vi.restoreAllMocks();
      ({ calls } = state);
      if (last.equals((last = readFileSync(file)))) continue;
      expect(run('sox', [file, '-t', 's16', '-L', '-']).equals(pcm), `sox at ${nth}`).toBe(true);
      expect(run('ffmpeg', ['-v', 'error', '-i', file, '-f', 's16le', '-']).equals(pcm), `ffmpeg at ${nth}`).toBe(true);
      expect(String(run('sndfile-info', [file]))).toMatch(/^Frames +: 600000$/m);
      const module = { aiff: 'aifc', wav: 'wave' }[to];
      if (module)
        expect(
          String(
            python(`import ${module},sys; print(len(${module}.open(sys.argv[1]).readframes(10**6)))`, file),
          ).trim(),
        ).toBe('1200000');
    }
    if (to === 'wav')
      expect(String(run('ffprobe', ['-v', 'error', '-show_chapters', file]))).toMatch(/title=New.*title=Attack/s);
  });
});

describe.each(['aiff', 'wav', 'rf64', 'au'])('a large %s', (to) => {
  test('is edited without copying its audio, and repeated saves reuse their space', async () => {
    const { file, before } = await fileOnDisk(to, LARGE_FRAMES);
    const { ino } = statSync(file);
    const writes = vi.spyOn(fs, 'writeSync');
    for (let count = 0; count < 40; count++)
      await saveFile({ path: file, edits: edit(`Take ${count}`), options: { setRate: 40_000 + count } });
    expect(writes.mock.calls.reduce((sum, call) => sum + call[3], 0) / 40).toBeLessThan(LARGE_FRAMES / 10);
    const { metadata, track } = await describeFile({ path: file });
    expect([statSync(file).ino, metadata.markers.length, track.format.sampleRate]).toEqual([ino, 43, 40_039]);
    const compact = (
      await converted(await converted(readFileSync(file), { to: to === 'wav' ? 'aiff' : 'wav' }), { to })
    ).length;
    expect(statSync(file).size - before.length).toBeLessThanOrEqual(4 * (compact - 2 * LARGE_FRAMES));
  });

  test('holds exactly the last of any series of edits, and nothing of what was deleted', async () => {
    const { file } = await fileOnDisk(to, LARGE_FRAMES);
    const steps = fc.array(fc.record({ remove: fc.nat(8), size: fc.nat(700), setsTitle: fc.boolean() }), {
      maxLength: 4,
    });
    await fc.assert(
      fc.asyncProperty(steps, async (series) => {
        for (const { remove, size, setsTitle } of series) {
          const old = (await describeFile({ path: file })).metadata;
          const added = addMarkers(
            removeMarkers(
              old,
              old.markers.slice(0, remove).map(({ id }) => id),
            ),
            [{ position: size, name: 'x'.repeat(size) }],
          );
          const metadata = setsTitle ? setTag(old, 'title', 't'.repeat(size)) : added;
          await saveFile({ path: file, edits: { metadata } });
          expect(await describeFile({ path: file })).toMatchObject({ metadata, warnings: [] });
        }
      }),
    );
    expect(readFileSync(file).includes('hammer noise')).toBe(false);
  });
});

test.skipIf(!has('sox'))('sox reads an AIFF in which a chunk of odd size has been retired', async () => {
  const { file } = await fileOnDisk('aiff', LARGE_FRAMES);
  await saveFile({ path: file, edits: ({ metadata }) => ({ metadata: setTag(metadata, 'copyright', 'Free') }) });
  expect(String(run('sox', ['--info', '-s', file])).trim()).toBe(String(LARGE_FRAMES));
});

test('a large AU is written anew only when its room runs out', async () => {
  const { file } = await fileOnDisk('au', LARGE_FRAMES);
  const inodes = [statSync(file).ino];
  for (const count of [2000, 1]) {
    await saveFile({
      path: file,
      edits: ({ metadata }) => ({ metadata: addMarkers(metadata, Array(count).fill({ position: 1 })) }),
    });
    inodes.push(statSync(file).ino);
  }
  expect([inodes[0] === inodes[1], inodes[1] === inodes[2]]).toEqual([false, true]);
});

describe.each([20_000, LARGE_FRAMES])('a save of %i frames', (frames) => {
  test.skipIf(process.platform === 'win32')('keeps permissions and follows a symbolic link', async () => {
    const { file } = await fileOnDisk('wav', frames);
    chmodSync(file, 0o640);
    symlinkSync('take.wav', `${file}.link`);
    await saveFile({ path: `${file}.link`, edits: edit('New') });
    expect([lstatSync(`${file}.link`).isSymbolicLink(), statSync(file).mode & 0o777]).toEqual([true, 0o640]);
    expect((await describeFile({ path: file })).metadata.tags.title).toBe('New');
  });

  test('refuses a read-only file, and one that changed since it was opened or while it was being saved', async () => {
    const { file, before } = await fileOnDisk('wav', frames);
    const { stamp } = await describeFile({ path: file });
    utimesSync(file, 1, 1);
    await expect(saveFile({ path: file, edits: edit('New'), stamp })).rejects.toMatchObject({ code: 'conflict' });
    const meddling = (document) => (utimesSync(file, 2, 2), edit('New')(document));
    await expect(saveFile({ path: file, edits: meddling })).rejects.toThrow(/changed on disk/);
    chmodSync(file, 0o444);
    await expect(saveFile({ path: file, edits: edit('New') })).rejects.toThrow(`${file}: it is read-only`);
    expect(readFileSync(file).equals(before)).toBe(true);
  });

  test('onto itself, as another format, is safe', async () => {
    const { file, before } = await fileOnDisk('aiff', frames);
    await exportFile({ input: file, output: file, options: { to: 'wav' }, force: true });
    expect(readFileSync(file).equals(await converted(before, { to: 'wav' }))).toBe(true);
  });
});

test('two saves in place at once never mix their writes', async () => {
  const { file } = await fileOnDisk('wav', LARGE_FRAMES);
  const outcomes = await Promise.allSettled(['A', 'B'].map((name) => saveFile({ path: file, edits: edit(name) })));
  const saved = outcomes.filter(({ status }) => status === 'fulfilled').length;
  const { metadata, warnings } = await describeFile({ path: file });
  expect([saved, metadata.markers.length, warnings]).toEqual([1, 4, []]);
});
