// Runs the manual's examples against the built package.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { runInNewContext } from 'node:vm';
import { build } from 'vite';
import { expect, test } from 'vitest';
import { converted } from '../support/audio.ts';
import { cliPath } from '../support/command.ts';
import { scratch } from '../support/scratch.ts';
import { aiff, comm, mark, ssnd, tenKinds } from '../support/spec-bytes.ts';

const root = resolve(import.meta.dirname, '../..');
const blocksOf = (page, language) =>
  [...readFileSync(resolve(root, page), 'utf8').matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map(
    ([, code]) => code,
  );

async function workspace() {
  const path = scratch();
  for (const folder of ['node_modules', 'samples']) mkdirSync(path(folder));
  symlinkSync(root, path('node_modules/earmark'), 'junction');
  for (const name of ['piano.aif', 'samples/piano.aif']) writeFileSync(path(name), tenKinds());
  for (const name of ['take.wav', 'talk.wav']) writeFileSync(path(name), await converted(tenKinds(), { to: 'wav' }));
  cpSync(path('samples'), path('processed'), { recursive: true });
  cpSync(path('take.wav'), path('day4/take.wav'));
  writeFileSync(path('side.flac'), await converted(tenKinds(), { to: 'flac', metadata: 'none' }));
  writeFileSync(
    path('side.cue'),
    'FILE "side.flac" WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nINDEX 01 00:00:15\n',
  );
  writeFileSync(path('sleeve.txt'), 'Ann - Morning\nBob - Evening\n');
  return path;
}

test.each(
  ['docs/library.md', 'docs/editing.md', 'docs/table.md', 'docs/measuring.md'].flatMap((page) => blocksOf(page, 'js')),
)("the library's example %# prints what its comments say", async (code) => {
  const path = await workspace();
  writeFileSync(path('example.mjs'), code);
  const stated = [...code.matchAll(/; \/\/ (.*)$/gm)].map(([, line]) => `${line}\n`).join('');
  expect(
    execFileSync(process.execPath, ['example.mjs'], {
      cwd: path(),
      encoding: 'utf8',
      env: { ...process.env, FORCE_COLOR: '0' },
    }),
  ).toBe(stated);
});

test
  .skipIf(process.platform === 'win32')
  .each([
    'README.md',
    'docs/command-line.md',
    'docs/editing.md',
    'docs/table.md',
    'docs/measuring.md',
    'docs/marker-lists.md',
  ])('the commands of %s succeed', async (page) => {
  const commands = blocksOf(page, 'sh')
    .flatMap((code) => code.split('\n'))
    .map((line) => line.replace(/^npm start -- (?=convert|batch|markers|info|instrument)/, 'earmark '))
    .filter((line) => line.startsWith('earmark '));
  const script = `earmark() { "$NODE" "$CLI" "$@"; echo ran >> ran; }\n${commands.join('\n')}`;
  const path = await workspace();
  execFileSync('sh', ['-ec', script], {
    cwd: path(),
    env: { ...process.env, NODE: process.execPath, CLI: cliPath, EARMARK_DATA_FOLDER: path('data') },
    stdio: 'pipe',
  });
  expect(readFileSync(path('ran'), 'utf8')).toBe('ran\n'.repeat(commands.length));
});

test("earmark/formats, bundled for a browser, runs with none of Node's globals", async () => {
  const entry = resolve(root, 'dist/lib/formats.js');
  const [{ output }] = await build({
    configFile: false,
    logLevel: 'silent',
    build: { write: false, lib: { entry, name: 'earmark', formats: ['iife'] } },
  });
  const page = { TextDecoder, TextEncoder, atob, btoa, input: [...aiff(comm(), mark([1, 5, 'D\x8ebut']), ssnd())] };
  const script = `globalThis.self = globalThis; ${output[0].code}
    (async () => {
      const sink = new earmark.MemorySink();
      await earmark.convertAudio(Uint8Array.from(input), sink, { to: 'au', rate: 88200 });
      const { metadata, params } = await earmark.Reader.open(sink.bytes);
      const list = earmark.formatMarkerList('csv', { metadata, ...params, fileName: 'a.au' });
      return JSON.stringify(earmark.parseMarkerList(new TextEncoder().encode(list), params).markers);
    })()`;
  expect(JSON.parse(await runInNewContext(script, page))).toMatchObject([{ position: 10, name: 'Début' }]);
});
