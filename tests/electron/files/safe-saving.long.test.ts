import { execFile, spawnSync } from 'node:child_process';
import fs, { chmodSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { describeFile, runBatch, saveFile, setTag } from '../../../electron/index.ts';
import { cliPath, earmark } from '../../support/command.ts';
import { has, run } from '../../support/outside.ts';
import { scratch } from '../../support/scratch.ts';
import { tenKinds } from '../../support/spec-bytes.ts';

const BUSYBOX = '/bin/busybox';

const edits = ({ metadata }) => ({ metadata: setTag(metadata, 'title', 'New') });

function fileOnDisk(frames) {
  const at = scratch();
  writeFileSync(at('a.aif'), tenKinds(frames));
  return { at, path: at('a.aif') };
}

afterEach(() => (vi.restoreAllMocks(), vi.unstubAllEnvs()));

test.each([20_000, 600_000])('of many saves of %i frames at once, each counts or says why not', async (frames) => {
  const { at, path } = fileOnDisk(frames);
  const script = `
    const { addMarkers, saveFile } = await import(${JSON.stringify(new URL('../../../dist/lib/index.js', import.meta.url).href)});
    const [path, who] = process.argv.slice(1);
    for (let n = 0; n < 40; n++) {
      const name = who + n;
      await saveFile({ path, edits: ({ metadata }) => ({ metadata: addMarkers(metadata, [{ position: 1, name }]) }) })
        .then(() => console.log(name), (error) => console.error(error.message));
    }`;
  const runs = await Promise.all(
    ['A', 'B', 'C', 'D'].map(
      (who) =>
        new Promise((done) =>
          execFile(process.execPath, ['--input-type=module', '-e', script, path, who], (_, out, err) =>
            done({ out, err }),
          ),
        ),
    ),
  );
  const lines = (key) => runs.flatMap((each) => each[key].split('\n').filter(Boolean));
  const { metadata, warnings } = await describeFile({ path });
  expect(
    metadata.markers
      .filter(({ position }) => position === 1)
      .map(({ name }) => name)
      .sort(),
  ).toEqual(lines('out').sort());
  expect([lines('out').length + lines('err').length, warnings, readdirSync(at())]).toEqual([160, [], ['a.aif']]);
  expect(lines('err').filter((line) => !/changed on disk|being saved/.test(line))).toEqual([]);
});

test.skipIf(process.platform === 'win32').each([
  ['convert a.aif - --to aiff', 1024 * Math.floor(tenKinds().length / 1024)],
  ['markers list a.aif --as json', 512],
  ['info a.aif --json', 512],
  ['convert --help', 512],
])('"%s" fails, and says so once, if its last write is cut short', (line, mostBytes) => {
  const { at } = fileOnDisk();
  const script = `ulimit -f ${mostBytes / 512}; exec "$0" "$1" ${line} > out`;
  const { status, stderr } = spawnSync('sh', ['-c', script, process.execPath, cliPath], {
    cwd: at(),
    encoding: 'utf8',
  });
  expect([status, stderr]).toEqual([1, 'earmark: standard output: it is larger than this disk allows a file to be\n']);
});

describe.skipIf(process.platform !== 'linux' || !has('setfacl', 'setfattr'))('a file that is written anew', () => {
  const accessOf = (path) => `${run('getfacl', ['-cpn', path])}${run('getfattr', ['-d', '--absolute-names', path])}`;

  function sharedWithOneUser() {
    const file = fileOnDisk();
    chmodSync(file.path, 0o600);
    run('setfacl', ['-m', 'u:4242:rw', file.path]);
    run('setfattr', ['-n', 'user.rating', '-v', '5', file.path]);
    return file;
  }

  test('keeps its ACL and extended attributes', async () => {
    const { path } = sharedWithOneUser();
    const [before, { ino }] = [accessOf(path), statSync(path)];
    const { warnings } = await saveFile({ path, edits });
    expect([accessOf(path), warnings, statSync(path).ino === ino]).toEqual([before, [], false]);
    expect(before).toMatch(/user:4242:rw-\ngroup::---.*user.rating="5"/s);
  });

  test("does not take on its folder's default ACL", async () => {
    const { at, path } = fileOnDisk();
    run('setfacl', ['-d', '-m', 'u:4242:rw', at()]);
    const before = accessOf(path);
    await saveFile({ path, edits });
    expect(accessOf(path)).toBe(before);
  });

  test.runIf(fs.existsSync(BUSYBOX))("keeps its mode beside BusyBox's cp, unless it has an ACL", async () => {
    const [plain, shared] = [fileOnDisk(), sharedWithOneUser()];
    fs.chmodSync(plain.path, 0o660);
    fs.symlinkSync(BUSYBOX, plain.at('cp'));
    vi.spyOn(fs, 'existsSync').mockReturnValue(false);
    vi.stubEnv('PATH', `${plain.at()}:${process.env.PATH}`);
    expect((await saveFile({ path: plain.path, edits })).warnings).toEqual([]);
    expect(statSync(plain.path).mode & 0o777).toBe(0o660);
    expect((await saveFile({ path: shared.path, edits })).warnings).toMatchObject([{ code: 'attributes' }]);
    expect(statSync(shared.path).mode & 0o777).toBe(0o600);
  });

  test('gives its group nothing new where they cannot be copied, and says so', async () => {
    const { path } = sharedWithOneUser();
    vi.spyOn(fs, 'existsSync').mockReturnValue(false);
    vi.stubEnv('PATH', '/nowhere');
    const { warnings } = await saveFile({ path, edits });
    expect([statSync(path).mode & 0o777, warnings]).toMatchObject([0o600, [{ code: 'attributes' }]]);
  });
});

test('a batch in place that is killed at any of its steps trims each file once when it is run again', async () => {
  const NAMES = ['a.aif', 'b.aif'];
  const NODE_OPTIONS = `--require "${resolve('tests/support/kill-at.cjs')}"`;
  const seen = new Set();
  for (let nth = 1; ; nth++) {
    const at = scratch();
    for (const name of NAMES) writeFileSync(at(name), tenKinds());
    const frames = async () =>
      Promise.all(NAMES.map(async (name) => (await describeFile({ path: at(name) })).track.frames));
    const args = ['batch', at(), at(), '--to', 'same', '--trim', '100..', '--existing', 'overwrite'];
    if (earmark(args, { env: { ...process.env, NODE_OPTIONS, KILL_AT: String(nth) } }).status === 0) break;
    seen.add(String(await frames()));
    await runBatch({ input: at(), outputFolder: at(), options: { trim: { start: 100 } }, existing: 'overwrite' });
    expect([await frames(), readdirSync(at())], `at call ${nth}`).toEqual([[19_900, 19_900], NAMES]);
  }
  expect([...seen]).toEqual(['20000,20000', '19900,20000', '19900,19900']);
});
