import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { launchEditor } from '../../../electron/cli/launch-editor.ts';
import { packageRoot } from '../../../electron/package-files.ts';
import { scratch } from '../../support/scratch.ts';

function program(path, script) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return path;
}

describe.skipIf(process.platform !== 'linux')('launching the editor', () => {
  beforeEach(() => {
    vi.stubEnv('DISPLAY', ':0');
    vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  });
  afterEach(() => {
    vi.unstubAllEnvs();
    vi.restoreAllMocks();
  });

  it.each([
    [0, ['--no-sandbox']],
    [1000, []],
  ])('gives user %i the switches %j, then the package and absolute paths', async (user, switches) => {
    const at = scratch();
    vi.spyOn(process, 'getuid').mockReturnValue(user);
    vi.stubEnv('ELECTRON_RUN_AS_NODE', '1');
    vi.stubEnv('ELECTRON_OVERRIDE_DIST_PATH', at());
    program(at('electron'), `printf '%s\\n' "$@" "as node: $ELECTRON_RUN_AS_NODE" > "$0.args"; exit 7`);
    expect(await launchEditor(['--a b.aif'])).toBe(7);
    const args = readFileSync(at('electron.args'), 'utf8').trim().split('\n');
    expect(args).toEqual([...switches, packageRoot(), resolve('--a b.aif'), 'as node:']);
  });

  it('reports death by a signal as a shell does', async () => {
    expect(await launchEditor([], program(scratch()('electron'), 'kill -TERM $$'))).toBe(143);
  });

  it('shows the command-line way when there is no display', async () => {
    vi.stubEnv('DISPLAY', '');
    vi.stubEnv('WAYLAND_DISPLAY', '');
    await expect(launchEditor([])).rejects.toThrow(/needs a display.* convert in.aif out.wav$/);
  });

  it('names the libraries that are missing', async () => {
    const at = scratch();
    program(at('bin/ldd'), `echo '\tlibgtk-3.so.0 => not found\n\tlibc.so.6 => /lib/libc.so.6'`);
    vi.stubEnv('PATH', at('bin'));
    await expect(launchEditor([], program(at('electron'), ''))).rejects.toThrow(/lacks libgtk-3.so.0 \(.*apt install/);
  });

  it('explains a failure of the sandbox', async () => {
    const electron = program(scratch()('electron'), 'echo "The SUID sandbox helper binary was found" >&2; exit 1');
    await expect(launchEditor([], electron)).rejects.toThrow(/chmod 4755 '.*chrome-sandbox'/);
  });

  it('says where it looked for an Electron that is not there', async () => {
    const electron = scratch()('electron');
    await expect(launchEditor([], electron)).rejects.toThrow(`there is none at ${electron}`);
  });
});
