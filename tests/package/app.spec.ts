// The Linux packages, and the app of the deb, unpacked and started outside the checkout.
import { flipFuses, FuseV1Options, FuseVersion, getCurrentFuseWire } from '@electron/fuses';
import { listPackage } from '@electron/asar';
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EXTERNAL_CODECS } from '../../build/codec-packages.ts';
import { runNpm } from '../../build/script.ts';
import { sandboxSwitches } from '../../electron/cli/launch-editor.ts';
import { packageRoot } from '../../electron/package-files.ts';
import { expect, info, test } from '../e2e/editor.ts';
import { doTheMainJob } from '../e2e/main-job.ts';
import { followTheRecipes } from '../e2e/recipes.ts';
import { makeFile, marker, RATE, tone } from '../e2e/recordings.ts';

const folder = join(tmpdir(), `earmark-package-${process.pid}`);
const root = join(folder, 'root');
const shipped = join(root, 'opt/Earmark/earmark');
const drivable = `${shipped}-drivable`;
const built = (ending) =>
  join(
    folder,
    readdirSync(folder).find((name) => name.endsWith(ending)),
  );
const run = (program, ...args) => execFileSync(program, args, { encoding: 'utf8' });

test.skip(process.platform !== 'linux', 'only the Linux app is packaged here');
test.use({ executable: drivable });

test.beforeAll(async () => {
  test.setTimeout(600_000);
  runNpm(['run', '-s', 'package', '--', '--linux', 'deb', 'tar.gz', `-c.directories.output=${folder}`], packageRoot());
  run('dpkg-deb', '--extract', built('.deb'), root);
  // Playwright needs the inspector that the shipped executable refuses. This twin beside it runs the same archive.
  cpSync(shipped, drivable);
  await flipFuses(drivable, { version: FuseVersion.V1, [FuseV1Options.EnableNodeCliInspectArguments]: true });
});
test.afterAll(() => rmSync(folder, { recursive: true, force: true }));

test('the deb has a menu entry, an icon, the file types and the command', () => {
  const listing = run('dpkg-deb', '--contents', built('.deb'));
  expect(listing).toMatch(/^-rwxr-xr-x root\/root .* \.\/usr\/bin\/earmark$/m);
  expect(listing).toMatch(/^-rwsr-xr-x root\/root .*chrome-sandbox$/m);
  expect(listing).toContain('./usr/share/icons/hicolor/scalable/apps/earmark.svg');
  expect(run('dpkg-deb', '--field', built('.deb'), 'Depends')).toContain('libasound2t64 | libasound2');
  expect(run('apt-get', 'install', '--simulate', built('.deb'))).toContain('Inst earmark');

  const entry = join(root, 'usr/share/applications/earmark.desktop');
  expect(run('desktop-file-validate', entry)).toBe('');
  const configured = readFileSync(join(packageRoot(), 'electron-builder.yml'), 'utf8').match(/audio\/[\w-]+/g);
  expect(/^MimeType=(.*)/m.exec(readFileSync(entry, 'utf8'))[1].split(';')).toEqual(expect.arrayContaining(configured));
});

test('the tar.gz unpacks into one folder, with the app in it', () => {
  const listing = run('tar', '-tvf', built('.tar.gz'));
  expect(listing).toMatch(/^-rwx.* earmark-[\d.]+-linux-\w+\/earmark$/m);
  expect(listing.split('\n').filter((line) => line && !/ earmark-[\d.]+-linux-\w+\//.test(line))).toEqual([]);
});

test('its fuses are set, and its archive holds only what runs', async () => {
  const wire = await getCurrentFuseWire(shipped);
  const isOn = (name) => wire[FuseV1Options[name]] === '1'.charCodeAt(0);
  const names = [
    'RunAsNode',
    'EnableNodeOptionsEnvironmentVariable',
    'EnableNodeCliInspectArguments',
    'EnableCookieEncryption',
    'GrantFileProtocolExtraPrivileges',
    'OnlyLoadAppFromAsar',
    'EnableEmbeddedAsarIntegrityValidation',
  ];
  expect(names.filter(isOn)).toEqual(['OnlyLoadAppFromAsar', 'EnableEmbeddedAsarIntegrityValidation']);

  const resources = join(root, 'opt/Earmark/resources');
  const files = listPackage(join(resources, 'app.asar'), { isPack: false }).filter((name) => name.includes('.'));
  expect(readdirSync(resources)).toEqual(['app.asar', 'licenses', 'node_modules']);
  expect(
    files.filter((name) => !/^\/dist\/(main|preload|renderer|node)\/.*(\.(c?js|css|html)|LICENSES\.md)$/.test(name)),
  ).toEqual(['/package.json']);
});

test('its codecs lie unmodified beside the archive, with their licences', () => {
  const resources = join(root, 'opt/Earmark/resources');
  for (const name of [...EXTERNAL_CODECS, 'codec-parser'])
    expect(run('diff', '-r', join(packageRoot(), 'node_modules', name), join(resources, 'node_modules', name))).toBe(
      '',
    );
  expect(readdirSync(join(resources, 'licenses'))).toEqual(readdirSync(join(packageRoot(), 'build/licenses')));
  expect(readFileSync(join(resources, 'app.asar'), 'latin1')).not.toMatch(/mpeg_frame_decoder_create|enc_get_pcm/);
});

test('it writes and reads the lossy formats, by command and in the window', async ({ start, at }) => {
  // Long enough for threads to share the MP3.
  await makeFile(at('a.aif'), {}, tone(80 * RATE), { markers: [marker(1, 8, 'Hit')] });
  const call = (...args) => spawnSync(shipped, [...sandboxSwitches(), ...args], { cwd: at(), encoding: 'utf8' });
  for (const to of ['mp3', 'ogg', 'opus']) {
    expect(call('convert', 'a.aif', `a.${to}`)).toMatchObject({ status: 0 });
    expect(call('convert', `a.${to}`, `${to}.wav`, '--rate', '8000')).toMatchObject({ status: 0 });
    expect(info(at(`${to}.wav`)).frames).toBe(80 * 8000);
  }
  const editor = await start(at('a.mp3'));
  await editor.drawn();
  await editor.press('Mod+e');
  await editor.dialog.getByLabel('Container').selectOption('Opus');
  await editor.confirm('Export…', at('b.opus'));
  expect(info(at('b.opus')).frames).toBe(80 * 48000);
});

test('it has the speech model', async ({ at }) => {
  await makeFile(at('a.aif'), {}, tone(RATE));
  const args = [...sandboxSwitches(), 'convert', at('a.aif'), at('b.aif'), '--step', 'denoise-speech'];
  expect(run(shipped, ...args)).toContain('lowers what is not speech');
  expect(readFileSync(at('b.aif')).equals(readFileSync(at('a.aif')))).toBe(false);
});

test('it does the main job, resamples, and plays', async ({ start, at }) => {
  const source = await makeFile(at('library', 'tone.aif'), {}, tone(2 * RATE), { markers: [marker(1, 80000, 'Old')] });
  const editor = await doTheMainJob(start, at, source);
  await editor.press('Escape');
  await expect(editor.dialog).toBeHidden();
  await editor.waveform.focus();
  await editor.press('Home', 'Space');
  await expect.poll(editor.frame).toBeGreaterThan(5000);
  await editor.press('Mod+e');
  await editor.dialog.getByLabel('Sample rate').selectOption('22,050 Hz');
  await editor.confirm('Export…', at('low.au'));
  expect(info(at('low.au'))).toMatchObject({ sampleRate: 22050, frames: 44100 });
});

test('it runs the commands, with a display and without', async ({ at }) => {
  for (let count = 0; count < 40; count++)
    await makeFile(at('in', `${count}.aif`), {}, tone(RATE), { markers: [marker(1, 8, 'Hit')] });
  for (const [name, DISPLAY] of [
    ['with', process.env.DISPLAY],
    ['without', undefined],
  ]) {
    const call = (...args) =>
      spawnSync(shipped, [...sandboxSwitches(), ...args], {
        cwd: at(),
        env: { ...process.env, DISPLAY, WAYLAND_DISPLAY: undefined },
        encoding: 'utf8',
      });
    expect(call('batch', 'in', name, '--to', 'wav', '--rate', '22050', '--jobs', '2')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('40 written'),
    });
    expect(call('markers', 'list', `${name}/0.wav`, '--as', 'csv')).toMatchObject({
      status: 0,
      stdout: 'position,length,name,comment,sampleRate\n4,0,Hit,,22050\n',
    });
    expect(call('info', 'missing.wav')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('missing.wav: there is no such file'),
    });
  }
});

followTheRecipes();
