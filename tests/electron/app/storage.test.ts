import { mkdirSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { PeakCache } from '../../../electron/app/peak-cache.ts';
import { Recovery } from '../../../electron/app/documents/recovery.ts';
import { Settings } from '../../../electron/app/settings.ts';
import { StoredFiles } from '../../../electron/app/stored-file.ts';
import { scratch } from '../../support/scratch.ts';

describe('stored files', () => {
  test('end as the last version that was put', async () => {
    const [at, files] = [scratch(), new StoredFiles(vi.fn())];
    for (const content of ['one', null, 'three']) files.put(at('new', 'a'), content);
    for (const content of ['one', null]) files.put(at('new', 'b'), content);
    await files.flush();
    expect(readdirSync(at('new'))).toEqual(['a']);
    expect(readFileSync(at('new', 'a'), 'utf8')).toBe('three');
  });

  test('report a failure with its file, and go on', async () => {
    const [at, onError] = [scratch(), vi.fn()];
    const files = new StoredFiles(onError);
    writeFileSync(at('blocked'), '');
    files.put(at('blocked', 'a'), 'lost');
    files.put(at('b'), 'kept');
    await files.flush();
    expect(onError).toHaveBeenCalledExactlyOnceWith(expect.stringContaining(at('blocked', 'a')));
    expect(readFileSync(at('b'), 'utf8')).toBe('kept');
  });
});

describe('settings', () => {
  const read = (text) => {
    const at = scratch();
    writeFileSync(at('settings.json'), text);
    return new Settings(at('settings.json'), new StoredFiles(vi.fn())).values;
  };

  test('lose only the value that does not fit', () => {
    const values = read('{"version":1,"recent":["/a"],"preferences":{"theme":"pink","snap":true}}');
    expect(values).toMatchObject({ window: null, recent: ['/a'], preferences: { theme: 'system', snap: true } });
  });

  test.each(['{"version":2,"recent":["/a"]}', '{"vers', ''])('are the defaults for %j', (text) => {
    expect(read(text)).toMatchObject({ version: 1, recent: [], preferences: { follow: true } });
  });
});

test('unsaved edits are found by path, and records of another version are left alone', async () => {
  const [at, files] = [scratch(), new StoredFiles(vi.fn())];
  mkdirSync(at('recovery'));
  writeFileSync(at('recovery', 'later.json'), '{"version":4,"path":"/c","stamp":"","time":0,"draft":""}');
  const recovery = new Recovery(at('recovery'), files);
  for (const path of ['/a', '/b']) recovery.keep({ path, stamp: 'then', sources: [], draft: `edits of ${path}` });
  recovery.forget({ path: '/b', stamp: 'then' });
  expect(await recovery.find('/a')).toMatchObject({ version: 3, stamp: 'then', draft: 'edits of /a' });
  expect((await recovery.all()).map(({ path }) => path)).toEqual(['/a']);
  expect(readdirSync(at('recovery'))).toContain('later.json');
});

describe('the peak cache', () => {
  const file = (path, stamp = 'then') => ({
    path,
    stamp,
    track: { frames: 2 ** 24 + 256 * 25, format: { channels: 1 } },
  });
  const peaks = Int16Array.from({ length: 2 ** 17 + 50 }, (_, n) => (n % 999) - 499);
  const segments = [peaks.subarray(0, 2 ** 17), peaks.subarray(2 ** 17)];
  const put = (cache, file) => Promise.all(segments.map((part, segment) => cache.gather(file, segment, part)));

  test('stores a scan once it is whole, in whatever order it came, also across a save', async () => {
    const cache = new PeakCache(scratch()());
    await cache.gather(file('/a'), 1, segments[1]);
    expect(await cache.get(file('/a'))).toBeNull();
    await cache.move(file('/a'), file('/a', 'later'));
    await cache.gather(file('/a', 'later'), 0, segments[0]);
    expect(await cache.get(file('/a', 'later'))).toEqual(peaks);
  });

  test('misses once the file has changed, or its entry is cut short', async () => {
    const at = scratch();
    const cache = new PeakCache(at());
    await put(cache, file('/a'));
    expect(await cache.get(file('/a'))).toEqual(peaks);
    expect(await cache.get(file('/a', 'later'))).toBeNull();
    writeFileSync(at(readdirSync(at())[0]), 'short');
    expect(await cache.get(file('/a'))).toBeNull();
  });

  test('drops the least recently used past its limit', async () => {
    const at = scratch();
    const cache = new PeakCache(at(), 2.5 * peaks.byteLength);
    for (const path of ['/a', '/b']) await put(cache, file(path));
    for (const name of readdirSync(at())) utimesSync(at(name), 1, 1);
    await cache.get(file('/a'));
    await put(cache, file('/c'));
    expect(await Promise.all(['/a', '/b', '/c'].map((path) => cache.get(file(path))))).toEqual([peaks, null, peaks]);
  });
});
