import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { cacheHeadOf, cachePathOf, compilePart, readCache, requirePart } from '../../electron/cached-require.ts';
import { builtScript } from '../../electron/package-files.ts';
import { scratch } from '../support/scratch.ts';

const require = createRequire(import.meta.url);

test('V8 accepts the cache that the build made', () => {
  const path = builtScript('part-cli');
  const source = fs.readFileSync(path);
  expect(compilePart(path, source, readCache(path, source)).cachedDataRejected).toBe(false);
});

test('a part loads once, with the parts beside it and with no cache', () => {
  const path = scratch();
  fs.writeFileSync(path('a.cjs'), "exports.name = require('node:path').basename(__filename) + require('./b.cjs');");
  fs.writeFileSync(path('b.cjs'), "module.exports = ' and b'; // with no line end");
  expect(requirePart(path('a.cjs'), require)).toEqual({ name: 'a.cjs and b' });
  expect(requirePart(path('a.cjs'), require)).toBe(requirePart(path('a.cjs'), require));
});

test('a deferred part loads when it is first used', () => {
  const path = scratch();
  fs.writeFileSync(path('a.cjs'), "const b = require('./part-deferred-b.cjs'); exports.read = () => b.value;");
  const { read } = requirePart(path('a.cjs'), require);
  fs.writeFileSync(path('part-deferred-b.cjs'), 'exports.value = 7;');
  expect(read()).toBe(7);
});

test('converting a plain file loads no deferred part', () => {
  const path = scratch();
  const spy = `const fs = require('node:fs'), read = fs.readFileSync;
    fs.readFileSync = (path, ...rest) => (console.error(path), read(path, ...rest));`;
  fs.writeFileSync(path('spy.cjs'), spy);
  fs.writeFileSync(path('a.au'), Buffer.from('2e736e640000001800000002000000030000ac44000000010001', 'hex'));
  const args = ['-r', path('spy.cjs'), builtScript('cli'), 'convert', path('a.au'), path('a.wav')];
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  expect(status).toBe(0);
  expect(stderr).toContain('part-convert');
  expect(stderr).not.toContain('part-deferred');
});

test.each([
  ['of other code of the same length', 'module.exports = 1;', Infinity],
  ['that is cut short', 'module.exports = 2;', -20],
])('a cache %s is not used', (_, code, end) => {
  const path = scratch()('part.cjs');
  const source = Buffer.from(code);
  const cache = Buffer.concat([cacheHeadOf(source), compilePart(path, source).createCachedData()]);
  fs.writeFileSync(cachePathOf(path), cache.subarray(0, end));
  fs.writeFileSync(path, 'module.exports = 2;');
  expect(requirePart(path, require)).toBe(2);
});
