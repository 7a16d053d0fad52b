import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { runBatch } from '../../../electron/index.ts';
import { converted, open } from '../../support/audio.ts';
import { earmark } from '../../support/command.ts';
import { aiff, au, comm, data, fmt, ssnd, tenKinds, wav } from '../../support/spec-bytes.ts';
import { options, folderWith, filesIn, statuses } from './batch-fixtures.ts';

const ofLength = (frames) => aiff(comm(frames), ssnd(frames));

test('it mirrors the tree, finds audio in any letter case, and passes over other files', async () => {
  const path = folderWith({
    'A.AIF': tenKinds(),
    'x/y/b.Snd': au(),
    'x/._b.aif': 'resource fork',
    'notes.txt': 'hi',
    'folder.wav/c.wav': wav(fmt(), data()),
  });
  await runBatch({ input: path('in'), outputFolder: path('out'), options });
  expect(filesIn(path('out'))).toEqual(['A.wav', 'folder.wav/c.wav', 'x/y/b.wav']);
  expect(readFileSync(path('out/A.wav')).equals(await converted(tenKinds(), options))).toBe(true);
});

test('with no container, each file keeps its name and what it is', async () => {
  const path = folderWith({ 'a.AIF': tenKinds(), 'really-au.wav': au() });
  expect(earmark(['batch', path('in'), path('out'), '--to', 'same']).status).toBe(0);
  expect([readFileSync(path('out/a.AIF')).equals(tenKinds()), readFileSync(path('out/really-au.wav'))]).toEqual([
    true,
    au(),
  ]);
});

test('it survives link loops, follows links that lead elsewhere, and lists each folder once', async () => {
  const path = folderWith({ 'z/a.aif': ofLength(1), '../elsewhere/b.aif': ofLength(2) });
  symlinkSync('..', path('in/z/loop'));
  symlinkSync('..', path('in/parent'));
  symlinkSync('z', path('in/alias'));
  symlinkSync('../elsewhere', path('in/more'));
  symlinkSync('self', path('in/self'));
  await runBatch({ input: path('in'), outputFolder: path('out'), options });
  expect(filesIn(path('out'))).toEqual(['more/b.wav', 'z/a.wav']);
});

test.each([
  ['in/out', ['a.aif', 'out/a.wav']],
  ['in', ['a.aif', 'a.wav']],
])('it never reads its own output in %s', async (output, expected) => {
  const path = folderWith({ 'a.aif': ofLength(1) });
  symlinkSync(path(output), path('in/shortcut'));
  for (let run = 0; run < 2; run++) {
    expect(
      statuses(await runBatch({ input: path('in'), outputFolder: path(output), options, existing: 'overwrite' })),
    ).toEqual(['written']);
  }
  expect(filesIn(path('in'))).toEqual(expected);
});

test('sources that would share a name all get written, under the same names on every run', async () => {
  const path = folderWith({
    'a.aif': ofLength(1),
    'a.aiff': ofLength(2),
    'a-aif.au': au({ count: 3 }),
    'Kick.aif': ofLength(4),
    'kick.aif': ofLength(5),
  });
  const sources = readdirSync(path('in')).length;
  const first = await runBatch({ input: path('in'), outputFolder: path('out'), options });
  const second = await runBatch({ input: path('in'), outputFolder: path('out'), options });
  expect(second.files.map(({ output, status }) => [output, status])).toEqual(
    first.files.map(({ output }) => [output, 'skipped']),
  );
  expect(new Set(filesIn(path('out')).map((name) => name.toLowerCase())).size).toBe(sources);
  for (const { input, output } of first.files)
    expect((await open(readFileSync(output))).track.frames).toBe((await open(readFileSync(input))).track.frames);
  expect((await open(readFileSync(path('out/a-aif.wav')))).track.frames).toBe(3);
});

test('one bad file fails alone, the exit status says so, and the report names it', () => {
  const path = folderWith({ '=bad.aif': 'not audio', 'good.aif': tenKinds() });
  const call = (...more) => earmark(['batch', '.', path('out'), '--to', 'WAV', ...more], { cwd: path('in') });
  const first = call('--json', '--report', path('report.csv'));
  expect([first.status, statuses(first.json()), filesIn(path('out'))]).toEqual([
    1,
    ['failed', 'written'],
    ['good.wav'],
  ]);
  expect(first.err).toMatch(/=bad.aif: it is not an AIFF/);
  expect(readFileSync(path('report.csv'), 'utf8')).toMatch(
    /^input,output,status,error,losses,warnings\n'=bad.aif,.*failed,.*\ngood.aif,.*written,,"?carried/,
  );
  call('--report', path('report.json'));
  expect(statuses(JSON.parse(readFileSync(path('report.json'), 'utf8')))).toEqual(['failed', 'skipped']);
});

test('a dry run gives sizes and losses, and makes nothing', async () => {
  const path = folderWith({ 'x/a.aif': tenKinds() });
  const { files } = await runBatch({ input: path('in'), outputFolder: path('out'), options, dryRun: true });
  expect(files).toMatchObject([
    { status: 'planned', size: (await converted(tenKinds(), options)).length, losses: [{ kind: 'carried' }] },
  ]);
  expect(existsSync(path('out'))).toBe(false);
});

test("in its own folder, a file that is no other's output is its own", async () => {
  const path = folderWith({ 'a.wav': wav(fmt(), data()) });
  const request = { input: path('in'), outputFolder: path('in'), options: { ...options, encoding: 'pcm24' } };
  expect([statuses(await runBatch(request)), statuses(await runBatch({ ...request, existing: 'overwrite' }))]).toEqual([
    ['failed'],
    ['written'],
  ]);
  expect((await open(readFileSync(path('in/a.wav')))).track.format.encoding).toBe('pcm24');
});
