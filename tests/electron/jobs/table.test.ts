import { mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import {
  describeFile,
  importTable,
  listPresets,
  listTable,
  removePreset,
  saveCells,
  savePreset,
} from '../../../electron/index.ts';
import { renameFiles } from '../../../electron/jobs/table/names.ts';
import { readTable } from '../../../electron/jobs/table/read.ts';
import { converted } from '../../support/audio.ts';
import { earmark } from '../../support/command.ts';
import { scratch } from '../../support/scratch.ts';
import { tenKinds } from '../../support/spec-bytes.ts';

async function library() {
  const at = scratch();
  mkdirSync(at('d/deep'), { recursive: true });
  writeFileSync(at('d/a.aif'), tenKinds());
  writeFileSync(at('d/deep/b.wav'), await converted(tenKinds(), { to: 'wav' }));
  writeFileSync(at('d/bad.wav'), 'text');
  const env = { ...process.env, EARMARK_DATA_FOLDER: at('data') };
  const fingerprint = () => ['a.aif', 'deep/b.wav'].map((name) => statSync(at('d', name), { bigint: true }).ctimeNs);
  const importing = (csv) => (
    writeFileSync(at('list.csv'), csv),
    importTable({ folder: at('d'), list: at('list.csv') })
  );
  return { at, fingerprint, importing, call: (...args) => earmark(args, { cwd: at(), env }) };
}
const metadataOf = async (path) => (await describeFile({ path })).metadata;
const statuses = ({ files }) => files.map(({ status }) => status);

test('a list has a row for a damaged file, writes nothing when unchanged, and then only the edited file', async () => {
  const { at, call, fingerprint, importing } = await library();
  const [listed, before, old] = [call('table', 'list', 'd'), fingerprint(), await metadataOf(at('d/a.aif'))];
  expect(listed.out).toMatch(
    /^file,title,.*,error\na.aif,Piano A3,.*\nbad.wav,,+"?it is not an AIFF.*\ndeep\/b.wav,Piano A3,/,
  );
  expect([statuses(await importing(listed.out)), fingerprint()]).toEqual([['skipped', 'skipped', 'skipped'], before]);

  writeFileSync(at('list.csv'), listed.out.replace('Piano A3', "'=1+1"));
  expect([call('table', 'import', 'd', 'list.csv', '--dry-run').out, fingerprint()]).toEqual([
    'planned: a.aif\n  title: "Piano A3" -> "=1+1"\n3 files: 1 planned, 2 unchanged\n',
    before,
  ]);
  expect(statuses(call('table', 'import', 'd', 'list.csv', '--json').json())).toEqual([
    'written',
    'skipped',
    'skipped',
  ]);
  expect([await metadataOf(at('d/a.aif')), fingerprint()[1]]).toEqual([
    { ...old, tags: { ...old.tags, title: '=1+1' } },
    before[1],
  ]);
});

describe.each([undefined, ['title', 'loop']])('a list of the columns %s, whose file has changed since', (columns) => {
  async function listedBefore(cells) {
    const { at, importing } = await library();
    const { csv } = await listTable({ folder: at('d'), columns });
    await saveCells({ folder: at('d'), edits: [{ file: 'a.aif', cells }] });
    return { at, csv, importing };
  }

  test('applies only the edited cells', async () => {
    const { at, csv, importing } = await listedBefore({ loop: '5..500', artist: '', album: 'New' });
    const { files, warnings } = await importing(csv.replace('Piano A3', 'Organ'));
    expect(files[0].changes).toEqual([{ column: 'title', from: 'Piano A3', to: 'Organ' }]);
    expect((await metadataOf(at('d/a.aif'))).loops[0]).toMatchObject({ start: 5, end: 500 });
    expect(warnings.map(({ code }) => code)).toEqual(['outdated-cell']);
  });

  test('is refused where a cell has changed on both sides', async () => {
    const { at, csv, importing } = await listedBefore({ title: 'Harp' });
    await expect(importing(csv.replaceAll('Piano A3', 'Organ'))).rejects.toThrow(/row 2, column title: .*"Harp"/);
    expect((await metadataOf(at('d/deep/b.wav'))).tags.title).toBe('Piano A3');
    expect(statuses(await importing(csv.replace('Piano A3', 'Harp')))).toEqual(['skipped', 'skipped', 'skipped']);
  });

  test('gives no loop to audio of another length', async () => {
    const { at, csv, importing } = await listedBefore({});
    writeFileSync(at('d/a.aif'), tenKinds(30_000));
    await expect(importing(csv.replace('4000..16000', '10..90'))).rejects.toThrow(/changed its length/);
  });

  test('counts whole without its fingerprints, and is refused with a cut one', async () => {
    const { csv, importing } = await listedBefore({ title: 'Harp' });
    await expect(importing(csv.replace(/v1-./, 'v1-'))).rejects.toThrow(/row 2, column fingerprint/);
    expect((await importing(csv.replace(/v1-\w+/g, ''))).files[0].changes).toMatchObject([{ to: 'Piano A3' }]);
  });
});

test('chosen columns come in their order, and are measured where they need it', async () => {
  const { at } = await library();
  const { columns, rows } = await listTable({ folder: at('d'), columns: ['Root note', 'markers', 'seam', 'loudness'] });
  expect(columns).toEqual(['file', 'rootNote', 'markers', 'seam', 'loudness']);
  expect(rows[0]).toMatchObject({ rootNote: 57, markers: 3, seam: expect.any(String), loudness: expect.any(Number) });
});

test('one wrong cell stops all writing, while a missing file fails alone', async () => {
  const { fingerprint, importing } = await library();
  const before = fingerprint();
  await expect(importing('file,rootNote\na.aif,60\ndeep/b.wav,high')).rejects.toThrow(
    /list.csv: .*row 3, column rootNote/,
  );
  await expect(importing('file,title\na.aif,x\nA.AIF,y')).rejects.toThrow(/row 3, column file: row 2 gives/);
  expect(fingerprint()).toEqual(before);
  expect(statuses(await importing('file,title\ndeep\\B.wav,x\ngone.wav,x'))).toEqual(['written', 'failed']);
});

test.skipIf(process.platform === 'win32')('a list does not reach outside its folder through a link', async () => {
  const { at, importing } = await library();
  writeFileSync(at('outside.aif'), tenKinds());
  symlinkSync('../outside.aif', at('d/link.aif'));
  expect(statuses(await importing('file,title\nlink.aif,x'))).toEqual(['failed']);
  const edits = [{ file: '../outside.aif', cells: { title: 'x' } }];
  expect(statuses(await saveCells({ folder: at('d'), edits }))).toEqual(['failed']);
  expect(readFileSync(at('outside.aif')).equals(tenKinds())).toBe(true);
});

test('a file that changed since its row was read is named, and the others are saved', async () => {
  const { at } = await library();
  const rows = (await readTable({ folder: at('d') })).filter(({ content }) => content);
  writeFileSync(at('d/a.aif'), tenKinds(30_000));
  const edits = rows.map(({ file, stamp }) => ({ file, stamp, cells: { loop: '5..500' } }));
  expect((await saveCells({ folder: at('d'), edits })).files).toMatchObject([
    { file: 'a.aif', status: 'failed', errorCode: 'conflict' },
    { file: 'deep/b.wav', status: 'written', changes: [{ column: 'loop', from: '4000..16000', to: '5..500' }] },
  ]);
  expect((await metadataOf(at('d/deep/b.wav'))).markers).toHaveLength(3);
});

test('fields come from names and names from fields', async () => {
  const { at, call } = await library();
  call('table', 'fill', 'd', '{album}/{title}');
  expect(call('table', 'rename', 'd', '{album} {title} {rootNote}').out).toBe(
    'renamed: deep/b.wav -> deep/deep b A3.wav\n',
  );
  expect(readdirSync(at('d/deep'))).toEqual(['deep b A3.wav']);
});

test('renames wait for the names that they take, and replace no file that has appeared since the preview', async () => {
  const at = scratch();
  for (const name of ['a', 'b', 'x', 'y']) writeFileSync(at(name), name);
  const renames = ['ab', 'bc', 'xy'].map(([file, to]) => ({ file, to, problem: null }));
  expect((await renameFiles({ folder: at(), renames })).map(({ to, problem }) => [to, problem !== null])).toEqual([
    ['b', false],
    ['c', false],
    ['x', true],
  ]);
  expect(readdirSync(at()).map((name) => name + readFileSync(at(name)))).toEqual(['ba', 'cb', 'xx', 'yy']);
});

test("a preset gives the options that flags and the output's name leave open", async () => {
  const { at, call } = await library();
  call('presets', 'save', 'Lo-fi', '--to', 'au', '--rate', '8000', '--encoding', 'pcm8', '--no-dither');
  expect(listPresets(at('data'))).toEqual([
    { name: 'Lo-fi', options: { to: 'au', rate: 8000, encoding: 'pcm8', dither: false } },
  ]);
  call('batch', 'd/deep', 'out', '--preset', 'lo-fi');
  call('convert', 'd/a.aif', 'out/a.wav', '--rate', '11025', '--preset', 'Lo-fi');
  expect(await Promise.all(['b.au', 'a.wav'].map((name) => describeFile({ path: at('out', name) })))).toMatchObject([
    { container: 'au', track: { format: { sampleRate: 8000, encoding: 'pcm8' } } },
    { container: 'wav', track: { format: { sampleRate: 11025, encoding: 'pcm8' } } },
  ]);
  expect(call('batch', 'd', 'out', '--preset', 'hi-fi')).toMatchObject({
    status: 2,
    err: expect.stringContaining('"Lo-fi"'),
  });
});

test('presets that this release cannot read are never lost', async () => {
  const at = scratch();
  const later = { name: 'Later', options: { sparkle: true } };
  writeFileSync(at('presets.json'), JSON.stringify({ version: 1, presets: [later] }));
  expect(await savePreset({ name: 'CD', options: { rate: 44100 } }, at())).toEqual([
    { name: 'CD', options: { rate: 44100 } },
  ]);
  expect(await removePreset('cd', at())).toEqual([]);
  expect(JSON.parse(readFileSync(at('presets.json'), 'utf8'))).toEqual({ version: 1, presets: [later] });
  for (const text of ['{"version":2}', '{"vers']) {
    writeFileSync(at('presets.json'), text);
    await expect(savePreset({ name: 'CD', options: {} }, at())).rejects.toThrow(at('presets.json'));
    expect(readFileSync(at('presets.json'), 'utf8')).toBe(text);
  }
});
