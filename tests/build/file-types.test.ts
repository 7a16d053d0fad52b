import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const textOf = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');

test("Windows' installer offers to open the extensions that the other packages do", () => {
  const configured = [...textOf('electron-builder.yml').matchAll(/\{ ext: \[?(.*?)\]?, name/g)];
  const offered = [...textOf('build/installer.nsh').matchAll(/\$\{ACTION\} (\w+)/g)].map(([, extension]) => extension);
  expect(offered).toContain('wav');
  expect(offered).toEqual(configured.flatMap(([, extensions]) => extensions.split(', ')));
});
