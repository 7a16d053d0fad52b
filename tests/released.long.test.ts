// What earlier releases stored must open whole, and what they offered must still be offered.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { Recovery } from '../electron/app/documents/recovery.ts';
import { Settings } from '../electron/app/settings.ts';
import { StoredFiles } from '../electron/app/stored-file.ts';
import * as library from '../electron/index.ts';
import { listPresets } from '../electron/jobs/presets.ts';
import { completeDraft } from '../electron/jobs/window/drafts.ts';
import { activeDocument } from '../renderer/document/documents.ts';
import * as formats from '../shared/index.ts';
import { open } from './support/audio.ts';
import { earmark } from './support/command.ts';
import { startEditor } from './support/editor-without-window.ts';
import { corpus, hasCorpus } from './support/outside.ts';
import { scratch } from './support/scratch.ts';
import { bodyOf } from './support/spec-bytes.ts';

const released = join(corpus, '../released');
const releases = hasCorpus()
  ? readdirSync(released).filter((name) => existsSync(join(released, name, 'expected.json')))
  : [];

/** Later releases may add keys to an object, but no tag and no item of a list. */
function expectToHold(actual, expected) {
  expect(actual).toMatchObject(expected);
  if (expected.tags) expect(actual.tags).toEqual(expected.tags);
}

async function audioOf(path) {
  const file = readFileSync(path);
  const { offset, byteLength } = (await open(file)).track;
  return file.subarray(offset, offset + byteLength).toString('latin1');
}

test.skipIf(!hasCorpus())('there are releases to check', () => expect(releases).not.toEqual([]));

describe.each(releases)('release %s', (release) => {
  const stored = (name) => join(released, release, name);
  const json = (name, folder = '') => JSON.parse(readFileSync(stored(name), 'utf8').replaceAll('FOLDER', folder));
  const expected = json('expected.json');

  test.each(Object.keys(expected))('%s reads as it did, also after a save that finishes any journal', async (name) => {
    const path = scratch()(name);
    writeFileSync(path, readFileSync(stored(name)));
    const info = () => earmark(['info', path, '--json']).json();
    expectToHold(info(), { ...expected[name], warnings: [] });

    await library.saveFile({
      path,
      edits: ({ metadata }) => ({ metadata: library.setTag(metadata, 'title', 'Later') }),
    });
    expectToHold(info(), { ...expected[name], tags: { ...expected[name].tags, title: 'Later' }, warnings: [] });
    expect((await open(readFileSync(path))).unfinishedSave).toEqual([]);
    expect((await audioOf(path)) === (await audioOf(stored(name)))).toBe(true);
  });

  test('its JSON marker list gives its markers, loops and comments', () => {
    const { sampleRate, markers, loops, comments } = json('markers.json');
    const list = library.parseMarkerList(readFileSync(stored('markers.json')), { sampleRate });
    const metadata = library.applyMarkerList(library.emptyMetadata(), list, { replace: true });
    // An import numbers the markers anew.
    const byName = (content) => ({
      markers: content.markers.map(({ position, length, name }) => ({ position, length, name })),
      loops: content.loops,
      comments: content.comments.map(({ text, time, markerId }) => [
        text,
        time,
        content.markers.find(({ id }) => id === markerId)?.name,
      ]),
    });
    expect([byName(metadata), list.warnings]).toEqual([byName({ markers, loops, comments }), []]);
  });

  test('its settings are kept, also those that are not the defaults', () => {
    const at = scratch();
    const usual = json('settings.json', at());
    delete usual.version;
    const preferences = { ...usual.preferences, theme: 'dark', snap: true, batchOptions: { to: 'aiff' } };
    for (const values of [usual, { ...usual, preferences }]) {
      writeFileSync(at('settings.json'), JSON.stringify({ ...json('settings.json'), ...values }));
      expect(new Settings(at('settings.json'), new StoredFiles(vi.fn())).values).toMatchObject(values);
    }
  });

  test('its unsaved edits come back, and can be saved', async () => {
    const at = scratch();
    const record = json('recovery.json', at());
    mkdirSync(at('recovery'));
    writeFileSync(
      at('recovery', `${createHash('sha256').update(record.path).digest('hex')}.json`),
      JSON.stringify(record),
    );
    const recovery = new Recovery(at('recovery'), new StoredFiles(vi.fn()));
    expect(await recovery.all()).toMatchObject([{ path: record.path, stamp: record.stamp }]);

    const draft = JSON.parse(await completeDraft({ draft: (await recovery.find(record.path)).draft, base: 1 }));
    const { metadata } = JSON.parse(record.draft);
    expect(draft).toMatchObject(JSON.parse(record.draft));
    writeFileSync(record.path, readFileSync(stored('sampler.aiff')));
    // The stored metadata also stands for a caller's literal that has none of the later parts.
    await library.saveFile({ path: record.path, edits: { metadata } });
    expectToHold((await library.describeFile({ path: record.path })).metadata, metadata);
  });

  test.runIf(existsSync(stored('recovery-of-audio.json')))(
    'its unsaved edits of audio come back, and can be saved',
    async () => {
      const at = scratch();
      const record = json('recovery-of-audio.json', at());
      // The file that was edited had the sampler's audio, under another header.
      writeFileSync(record.path, readFileSync(stored('sampler.aiff')));
      const sampler = await library.describeFile({ path: record.path });
      const { edits } = library.AudioEditor.of(sampler)
        .fadeIn({ start: 500, end: 900 })
        .delete({ start: 1000, end: 2000 });
      const { options, metadata } = JSON.parse(record.draft);
      await library.exportFile({ input: record.path, output: at('wanted.aiff'), edits, options });

      mkdirSync(at('data', 'recovery'), { recursive: true });
      writeFileSync(
        at('data', 'recovery', `${createHash('sha256').update(record.path).digest('hex')}.json`),
        JSON.stringify(record).replaceAll(record.stamp, sampler.stamp),
      );
      const editor = await startEditor(at('data'));
      await editor.save(activeDocument.value);
      expect((await audioOf(record.path)) === (await audioOf(at('wanted.aiff')))).toBe(true);
      expectToHold((await library.describeFile({ path: record.path })).metadata, metadata);
    },
  );

  const conversions = existsSync(stored('conversions.json')) ? Object.entries(json('conversions.json')) : [];
  const md5OfData = (path) =>
    createHash('md5')
      .update(bodyOf(readFileSync(path), 'data'))
      .digest('hex');

  test.each(conversions)('converting with %s gives the samples that it gave', (flags, md5) => {
    const output = scratch()('out.wav');
    expect(earmark(['convert', stored('sampler.aiff'), output, ...flags.split(' ')]).status).toBe(0);
    expect(md5OfData(output)).toBe(md5);
  });

  test.runIf(existsSync(stored('presets.json')))('its preset gives the samples that its flags gave', async () => {
    const at = scratch();
    writeFileSync(at('presets.json'), readFileSync(stored('presets.json')));
    const presets = listPresets(at());
    expect(presets).toEqual(json('presets.json').presets);
    await library.exportFile({ input: stored('sampler.aiff'), output: at('out.wav'), options: presets[0].options });
    expect(md5OfData(at('out.wav'))).toBe(conversions[0][1]);
  });

  test("the library's exports and methods are there", () => {
    const missing = json('interface.json').exports.filter((entry) => {
      const [entryPoint, name, member] = entry.split(/[ #]/);
      // Names of one letter were the bundler's own, and no type declaration had them.
      if (name.length === 1) return false;
      const value = { earmark: library, 'earmark/formats': formats }[entryPoint][name];
      return value === undefined || (member !== undefined && !(member in value.prototype));
    });
    expect(missing).toEqual([]);
  });

  test("the commands' flags are there", () => {
    const helps = new Map();
    const missing = json('interface.json').flags.filter((entry) => {
      const words = entry.split(' ');
      const flag = words.pop();
      if (!helps.has(String(words))) helps.set(String(words), earmark([...words, '--help']).out);
      return !new RegExp(`^ +(-\\w, )?${flag}[ \\n]`, 'm').test(helps.get(String(words)));
    });
    expect(missing).toEqual([]);
  });
});
