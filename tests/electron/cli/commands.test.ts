import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { converted } from '../../support/audio.ts';
import { earmark, infoOf } from '../../support/command.ts';
import { scratch } from '../../support/scratch.ts';
import { aiff, comm, data, fmt, le32, mark, patched, ssnd, tenKinds, wav } from '../../support/spec-bytes.ts';

function workspace() {
  const path = scratch();
  writeFileSync(path('piano.aif'), tenKinds());
  return { path, call: (line, ...more) => earmark([...line.split(' '), ...more], { cwd: path() }) };
}

test('info --json prints the stated names, one file a line', () => {
  const { call } = workspace();
  const lines = call('info piano.aif piano.aif --json').out.trimEnd().split('\n');
  expect(lines).toHaveLength(2);
  expect(JSON.parse(lines[0])).toMatchObject({
    path: 'piano.aif',
    format: 'aiff',
    encoding: 'pcm16',
    decodable: true,
    sampleRate: 44100,
    channels: 1,
    bitsPerSample: 16,
    frames: 20000,
    markers: [{ id: 1, position: 100, length: 0, name: 'Attack' }, { id: 2 }, { id: 3 }],
    loops: [{ start: 4000, end: 16000, mode: 'forward' }],
    instrument: { rootNote: 57, detune: -12, lowNote: 50, highNote: 64, lowVelocity: 20, highVelocity: 110, gain: -3 },
    comments: [
      { text: 'hammer noise', markerId: 1, time: '2024-01-01T00:00:00Z' },
      { text: 'close miked', markerId: null, time: null },
    ],
    tags: { title: 'Piano A3', artist: 'Studio B', copyright: '2024 Studio B' },
    warnings: [],
  });
});

test("a file's text cannot steer the terminal", () => {
  const { path, call } = workspace();
  writeFileSync(path('a.aif'), aiff(comm(), mark([1, 0, '\x1b[2Jhi']), ssnd()));
  for (const command of ['info a.aif', 'markers list a.aif']) expect(call(command).out).toContain('\\x1b[2Jhi');
});

test('chunks prints the tree', () => {
  const [root] = workspace().call('chunks piano.aif --json').json();
  expect([root.id, root.type, root.children[0]]).toEqual([
    'FORM',
    'AIFF',
    { id: 'COMM', type: null, offset: 12, size: 18, children: [] },
  ]);
});

describe('convert', () => {
  test('reports as JSON, plans with --dry-run, and replaces only with --force', async () => {
    const { path, call } = workspace();
    expect([call('convert piano.aif out.WAV --dry-run --json').json().status, existsSync(path('out.WAV'))]).toEqual([
      'planned',
      false,
    ]);
    expect(call('convert piano.aif out.WAV --json').json()).toMatchObject({
      input: 'piano.aif',
      output: 'out.WAV',
      status: 'written',
      losses: [{ kind: 'carried' }],
      warnings: [],
      error: null,
    });
    const refused = call('convert piano.aif out.WAV --encoding PCM8 --json');
    expect([refused.status, refused.json().status, refused.err]).toEqual([
      1,
      'failed',
      expect.stringMatching(/out.WAV: it exists.*--force/),
    ]);
    expect(readFileSync(path('out.WAV')).equals(await converted(tenKinds(), { to: 'wav' }))).toBe(true);
    expect([
      call('convert piano.aif out.WAV --encoding PCM8 --normalize -1 --trim 0.1s.. --force').status,
      infoOf(path('out.WAV')).frames,
    ]).toEqual([0, 15590]);
  });

  test.each(['wav', 'aiff', 'au'])('reads and writes pipes as it does files, in %s', async (to) => {
    const result = earmark(['convert', '-', '-', '--to', to, '--json'], { input: tenKinds() });
    expect(result.bytes.equals(await converted(tenKinds(), { to }))).toBe(true);
    expect(JSON.parse(result.err)).toMatchObject({ input: '-', output: '-', status: 'written' });
  });

  test('warns of an unfinished recording, and gives a healthy file', () => {
    const { path, call } = workspace();
    writeFileSync(path('died.wav'), patched(wav(fmt(), data()), 40, le32(0)));
    expect(call('convert died.wav fixed.wav')).toMatchObject({
      status: 0,
      err: expect.stringMatching(/warning: died.wav: .*declares 0 bytes but has 2000/),
    });
    expect(readFileSync(path('fixed.wav'))).toEqual(wav(fmt(), data()));
  });

  test('with --strict writes nothing where something would change', () => {
    const { path, call } = workspace();
    expect([call('convert piano.aif out.wav --set-rate 100.5 --strict').status, readdirSync(path())]).toEqual([
      1,
      ['piano.aif'],
    ]);
  });
});

test.each([
  ['missing.aif', /no such file/],
  ['empty.aif', /empty/],
  ['text.aif', /not an AIFF, AU, WAV, FLAC, MP3 or Ogg/],
  ['folder.aif', /folder/],
])('%s gets a message that names it and the cause, and nothing is written', (name, cause) => {
  const { path, call } = workspace();
  writeFileSync(path('empty.aif'), '');
  writeFileSync(path('text.aif'), 'These are my notes.');
  mkdirSync(path('folder.aif'));
  const before = readdirSync(path());
  for (const line of [`info ${name}`, `convert ${name} out.wav`, `markers add ${name} --at 0`, `split ${name} out`]) {
    const { status, out, err } = call(line);
    expect([status, out, err.split('\n').length], line).toEqual([1, '', 2]);
    expect(err).toMatch(new RegExp(`^earmark: ${name}: .*${cause.source}`));
  }
  expect(readdirSync(path())).toEqual(before);
});

test.each([
  'covnert piano.aif out.wav',
  '--what',
  'convert piano.aif',
  'convert piano.aif out.wma',
  'convert piano.aif out.wav --encoding ima4',
  'convert piano.aif out.wav --rate fast',
  'convert piano.aif out.wav --trim 5',
  'batch . out',
  'batch . out --to wav --report piano.aif',
  'batch . out --to wav --jobs 0',
  'markers add piano.aif --at soon',
  'markers add piano.aif --at 20001',
  'markers remove piano.aif 1 99',
  'set piano.aif',
  'set piano.aif --root-note 128',
  'set piano.aif --loop 9..3',
])('"%s" is a wrong call, and changes nothing', (line) => {
  const { path, call } = workspace();
  expect(call(line)).toMatchObject({ status: 2, out: '', err: expect.stringMatching(/^earmark: /) });
  expect([readdirSync(path()), readFileSync(path('piano.aif')).equals(tenKinds())]).toEqual([['piano.aif'], true]);
});

test('markers add, list and remove edit in place', () => {
  const { path, call } = workspace();
  expect(call('markers add piano.aif --at 0:00.100 --length 0.1s --name =1+1 --comment', 'a, "b"').out).toBe('4\n');
  expect(call('markers remove piano.aif 1').status).toBe(0);
  expect(call('markers list piano.aif').out).toMatch(/^4 +4410 +0:00.100 +4410 +=1\+1 +a, "b"$/m);
  expect(call('markers list piano.aif --as audacity').out).toContain('0.100000\t0.200000\t=1+1');
  expect(infoOf(path('piano.aif')).comments.map(({ text }) => text)).toEqual(['a, "b"', 'close miked']);
});

test('set changes what it is given, and empty text removes', () => {
  const { path, call } = workspace();
  expect(
    call('set piano.aif --title Neu --root-note 60 --loop 10..0.25s --set-rate 48000 --comment hi --artist', '').status,
  ).toBe(0);
  const { tags, ...rest } = infoOf(path('piano.aif'));
  expect(tags).toEqual({ title: 'Neu', copyright: '2024 Studio B' });
  expect(rest).toMatchObject({
    sampleRate: 48000,
    loops: [{ start: 10, end: 12000 }],
    instrument: { rootNote: 60, lowNote: 50 },
    comments: [{ markerId: 1 }, { text: 'hi' }],
  });
});

describe('markers import', () => {
  test('adds or replaces, and leaves the file alone over a bad row', () => {
    const { path, call } = workspace();
    writeFileSync(path('bad.txt'), '0.1\t0.1\tfine\nsoon\t0.2\tbad\n');
    expect(call('markers import piano.aif bad.txt')).toMatchObject({
      status: 1,
      err: expect.stringMatching(/bad.txt: .*line 2/),
    });
    expect(readFileSync(path('piano.aif')).equals(tenKinds())).toBe(true);
    writeFileSync(path('good.txt'), '0.1\t0.1\tfine\n');
    const names = (flags) => (
      call(`markers import piano.aif good.txt${flags}`),
      infoOf(path('piano.aif')).markers.map(({ name }) => name)
    );
    expect([names(''), names(' --replace')]).toEqual([['Attack', 'Loop in', 'fine', 'Loop out'], ['fine']]);
  });

  test.each(['audacity', 'reaper', 'audition', 'cue', 'csv', 'json'])(
    "of a file's own %s list changes nothing",
    (format) => {
      const { path, call } = workspace();
      writeFileSync(path('list'), call(`markers list piano.aif --as ${format}`).out);
      expect([
        call('markers import piano.aif list').status,
        readFileSync(path('piano.aif')).equals(tenKinds()),
      ]).toEqual([0, true]);
    },
  );

  test("never gives a file the markers of another's entry, and takes an end for a length", () => {
    const { path, call } = workspace();
    writeFileSync(path('list'), 'file,position,end,name\npiano.wav,1,2,theirs\npiano.aif,5,9,ours\n');
    expect(call('markers import . list --replace').status).toBe(1);
    expect(infoOf(path('piano.aif')).markers).toMatchObject([{ position: 5, length: 4, name: 'ours' }]);
  });

  test.each(['csv', 'json'])("puts a folder's %s list on processed copies, scaled to their rate", (format) => {
    const { path, call } = workspace();
    mkdirSync(path('in/deep'), { recursive: true });
    for (const name of ['deep/a.aif', 'deep/a.aiff', 'b.aif']) writeFileSync(path('in', name), tenKinds());
    writeFileSync(path('list'), call(`markers list in --as ${format}`).out);
    call('batch in out --to wav --rate 22050 --metadata none');
    expect(call('markers import out list').status).toBe(0);
    for (const name of ['deep/a-aif.wav', 'deep/a-aiff.wav', 'b.wav']) {
      const { markers, loops } = infoOf(path('out', name));
      expect([markers.map(({ position }) => position), loops]).toEqual([
        [50, 2000, 8000],
        format === 'json' ? [{ start: 2000, end: 8000, mode: 'forward' }] : [],
      ]);
    }
    expect(call('markers import out/deep list')).toMatchObject({
      status: 1,
      err: expect.stringContaining('b.aif: the folder has no file'),
    });
  });
});
