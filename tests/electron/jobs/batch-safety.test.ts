import { linkSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { describeFile, exportFile, runBatch, saveFile, setTag } from '../../../electron/index.ts';
import { writeReport } from '../../../electron/jobs/text-files.ts';
import { earmark } from '../../support/command.ts';
import { scratch } from '../../support/scratch.ts';
import { data, fmt, riffChunk, tenKinds, wav } from '../../support/spec-bytes.ts';

function folderWith(files) {
  const at = scratch();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(at(name)), { recursive: true });
    writeFileSync(at(name), content);
  }
  return at;
}
const statuses = ({ files }) => files.map(({ status }) => status);
const framesOf = (paths) => Promise.all(paths.map(async (path) => (await describeFile({ path })).track.frames));

describe('a batch in place', () => {
  const NAMES = ['a.aif', 'b.aif', 'c.aif'];

  function trimming(more = {}) {
    const at = folderWith({ ...Object.fromEntries(NAMES.map((name) => [name, tenKinds()])), ...more });
    const request = { input: at(), outputFolder: at(), options: { trim: { start: 100 } }, existing: 'overwrite' };
    const signal = {
      get aborted() {
        return !readFileSync(at('b.aif')).equals(tenKinds());
      },
    };
    return {
      at,
      request,
      interrupt: () => runBatch(request, { signal }),
      frames: () => framesOf(NAMES.map((name) => at(name))),
    };
  }

  test('resumes without trimming a file twice, even one tagged since, and then leaves no record', async () => {
    const { at, request, interrupt, frames } = trimming();
    expect([(await interrupt()).cancelled, await frames()]).toEqual([true, [19_900, 19_900, 20_000]]);
    await saveFile({ path: at('a.aif'), edits: ({ metadata }) => ({ metadata: setTag(metadata, 'title', 'Hi') }) });
    expect(statuses(await runBatch({ ...request, dryRun: true }))).toEqual(['skipped', 'skipped', 'planned']);
    const { out } = earmark([
      'batch',
      at(),
      at(),
      '--to',
      'same',
      '--trim',
      '100..',
      '--existing',
      'overwrite',
      '--jobs',
      '1',
    ]);
    expect([await frames(), readdirSync(at())]).toEqual([[19_900, 19_900, 19_900], NAMES]);
    expect(out).toContain('2 files left alone');
    await runBatch(request);
    expect(await frames()).toEqual([19_800, 19_800, 19_800]);
  });

  test('does again a file that was restored from a copy', async () => {
    const { at, request, interrupt, frames } = trimming();
    await interrupt();
    writeFileSync(at('a.aif'), tenKinds());
    expect([statuses(await runBatch(request)), await frames()]).toEqual([
      ['written', 'skipped', 'written'],
      [19_900, 19_900, 19_900],
    ]);
  });

  test('after a failure, does only the file that failed', async () => {
    const { at, request, frames } = trimming({ 'b.aif': 'not yet' });
    expect(statuses(await runBatch(request))).toEqual(['written', 'failed', 'written']);
    writeFileSync(at('b.aif'), tenKinds());
    await runBatch(request);
    expect([await frames(), readdirSync(at())]).toEqual([[19_900, 19_900, 19_900], NAMES]);
  });

  test.skipIf(process.platform === 'win32')('trims a file once, whatever links lead to it', async () => {
    const { at, request, frames } = trimming();
    symlinkSync('a.aif', at('soft.aif'));
    linkSync(at('b.aif'), at('hard.aif'));
    expect(statuses(await runBatch(request))).toEqual(['written', 'written', 'written', 'written', 'skipped']);
    expect([...(await frames()), ...(await framesOf([at('hard.aif')]))]).toEqual([19_900, 19_900, 19_900, 19_900]);
  });
});

test('the preview and the report say which files are replaced, and how many were passed over', () => {
  const sound = wav(fmt(), data());
  const at = folderWith({
    'd/kick.aif': tenKinds(),
    'd/kick.wav': sound,
    'd/room.amb': sound,
    'd/a.pdf': '',
    'd/a.txt': '',
  });
  const call = (...more) =>
    earmark(['batch', 'd', 'd', '--to', 'wav', '--existing', 'overwrite', ...more], { cwd: at() });
  expect(call('--dry-run').out).toMatch(/would be replaced: d.kick.wav\n.*room.amb.*passed over 2 files/s);
  expect(call('--json', '--report', 'report.csv').json()).toMatchObject({
    passedOver: 2,
    files: [{ replaces: 'source' }, {}],
  });
  expect(readFileSync(at('report.csv'), 'utf8')).toMatch(/,replaces\nd.kick.aif,.*,source\nd.room.amb,.*,\n$/);
});

describe.skipIf(process.platform === 'win32')('a source is not written over', () => {
  const overwriting = { options: { encoding: 'pcm8' }, existing: 'overwrite' };

  test.each([symlinkSync, linkSync])('through an output that is a link to it or to another', async (link) => {
    const at = folderWith({ 'in/a.aif': tenKinds(), 'in/b.aif': tenKinds(), 'out/c.txt': '' });
    link(at('in/a.aif'), at('out/a.aif'));
    link(at('in/a.aif'), at('out/b.aif'));
    const result = await runBatch({ input: at('in'), outputFolder: at('out'), ...overwriting });
    expect([statuses(result), readFileSync(at('in/a.aif')).equals(tenKinds())]).toEqual([['failed', 'failed'], true]);
  });

  test('where its folder has a second spelling', async () => {
    const at = folderWith({ 'd/Sub/x.aif': tenKinds(), 'd/Sub/sub/x.aif': tenKinds(30_000) });
    symlinkSync('Sub', at('d/sub'));
    const result = await runBatch({ input: at('d/Sub'), outputFolder: at('d'), ...overwriting });
    expect([statuses(result), readFileSync(at('d/Sub/x.aif')).equals(tenKinds())]).toEqual([
      ['failed', 'written'],
      true,
    ]);
  });

  test.each([symlinkSync, linkSync])('by a report', async (link) => {
    const at = folderWith({ 'a.aif': tenKinds() });
    link(at('a.aif'), at('report.csv'));
    await expect(writeReport({ path: at('report.csv'), files: [] })).rejects.toMatchObject({ code: 'usage' });
  });
});

describe('files of one size', () => {
  const clip = (name, samples) =>
    wav(fmt(), riffChunk('note', name), riffChunk('data', Buffer.from(Int16Array.from(samples).buffer)));
  const quiet = (seed) => Array.from({ length: 200 }, (_, n) => 256 * (((n * seed) % 50) - 25));
  const clipping = Array.from({ length: 200 }, (_, n) => (n % 20 < 10 ? 32767 : -32768));
  const clips = [quiet(1), quiet(2), clipping, quiet(3).map((sample) => sample + 1), quiet(4), quiet(5), quiet(6)];

  test.each([
    { to: 'aiff' },
    { to: 'flac' },
    { rate: 48000 },
    { encoding: 'pcm8' },
    { normalize: -1 },
    { trimSilence: true },
    {},
  ])('each get the bytes and the report that they get alone, with %j', async (options) => {
    const at = folderWith(
      Object.fromEntries(clips.map((samples, n) => [`in/${n}.wav`, clip(n === 5 ? 'mine' : 'same', samples)])),
    );
    const { files } = await runBatch({ input: at('in'), outputFolder: at('out'), options });
    expect(files).toHaveLength(clips.length);
    for (const result of files) {
      const { input, output } = result;
      const bytes = readFileSync(output);
      rmSync(output);
      expect([await exportFile({ input, output, options }), readFileSync(output).equals(bytes)]).toEqual([
        result,
        true,
      ]);
    }
  });
});
