// The npm package, installed into an empty folder as a user would.
import { expect, test } from '@playwright/test';
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packageRoot } from '../../electron/package-files.ts';
import { tenKinds } from '../support/spec-bytes.ts';

let folder;
// npm passes its own project's settings on to scripts.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(package|config_local_prefix)|ELECTRON_)/.test(name)),
);
const attempt = (program, args, cwd = folder) => spawnSync(program, args, { cwd, env, encoding: 'utf8' });
function run(program, args, cwd?) {
  const { status, stdout, stderr } = attempt(program, args, cwd);
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}
const bin = () => join(folder, 'node_modules/.bin/earmark');

test.beforeAll(() => {
  test.setTimeout(600_000);
  folder = mkdtempSync(join(tmpdir(), 'earmark-tarball-'));
  run('npm', ['pack', '--pack-destination', folder], packageRoot());
  const [tarball] = readdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  run('npm', ['install', '--prefer-offline', `./${tarball}`, '@types/node@20']);
  mkdirSync(join(folder, 'in'));
  // Enough files for the batch to start its threads.
  for (let count = 0; count < 60; count++) writeFileSync(join(folder, 'in', `${count}.aif`), tenKinds());
});
test.afterAll(() => rmSync(folder, { recursive: true, force: true }));

test('convert, batch and markers work', () => {
  run(bin(), ['convert', 'in/0.aif', 'a.wav', '--rate', '22050']);
  run(bin(), ['markers', 'add', 'a.wav', '--at', '7', '--name', 'New']);
  expect(run(bin(), ['markers', 'list', 'a.wav', '--as', 'csv'])).toContain(
    '7,0,New,,22050\n50,0,Attack,hammer noise,22050',
  );
  expect(run(bin(), ['batch', 'in', 'out', '--to', 'au', '--jobs', '2'])).toContain('60 written');
});

test('the lossy codecs work by command and in the library, and their licences come along', () => {
  const source = `import { exportFile } from 'earmark';
    await exportFile({ input: process.argv[1], output: process.argv[2] });`;
  for (const [to, next] of Object.entries({ mp3: 'ogg', ogg: 'opus', opus: 'mp3' })) {
    run(bin(), ['convert', 'in/0.aif', `a.${to}`]);
    run(bin(), ['convert', `a.${to}`, `${to}.wav`]);
    run(process.execPath, ['--input-type=module', '-e', source, `a.${to}`, `${to}.${next}`]);
    expect(run(bin(), ['markers', 'list', `${to}.wav`])).toContain('Attack');
  }
  expect(readdirSync(join(folder, 'node_modules/earmark/build/licenses'))).toContain('LGPL-2.1.txt');
});

test('both entries import with their types', () => {
  const source = `import { EarmarkError, openReader, runBatch, type Marker } from 'earmark';
    import { EarmarkError as Same, field, Layout } from 'earmark/formats';
    const markers: Marker[] = (await openReader('in/0.aif')).markers;
    const { count } = new Layout({ count: field.u8 }).decode(Uint8Array.of(7));
    // @ts-expect-error The field's type follows from the layout.
    const wrong: string = count;
    const { files } = await runBatch({ input: 'in', outputFolder: 'library', options: { to: 'wav' }, jobs: 2 });
    console.log(markers[0].name, wrong, EarmarkError === Same, files.filter(({ status }) => status === 'written').length);`;
  writeFileSync(join(folder, 'use.ts'), source);
  const compiler = join(packageRoot(), 'node_modules/typescript/bin/tsc');
  run(process.execPath, [
    compiler,
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2023',
    '--types',
    'node',
    'use.ts',
  ]);
  expect(run(process.execPath, ['use.js']).replace(/\p{Cc}\[\d+m/gu, '')).toBe('Attack 7 true 60\n');
});

test('without Electron, opening a file says in one line what to install', () => {
  expect(attempt(bin(), ['in/0.aif'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^earmark: .*npm install electron.*\n$/),
  });
});
