// What becomes of a tab's edits and history when its file changes, moves, or cannot be kept.
import fs from 'node:fs';
import { expect, test, vi } from 'vitest';
import { saveFile } from '../../electron/jobs/save.ts';
import { exportFile } from '../../electron/jobs/export.ts';
import { editAudio } from '../../renderer/document/audio-edits.ts';
import { activeDocument, discard, documents } from '../../renderer/document/documents.ts';
import { reload } from '../../renderer/document/reloading.ts';
import { copy, paste } from '../../renderer/features/editing/clipboard.ts';
import { applyStep } from '../../renderer/features/steps/apply.ts';
import { notices } from '../../renderer/services/notices.ts';
import { amplify, fade } from '../../shared/audio/edits/levels.ts';
import { setLoop, setTag } from '../../shared/model/edits.ts';
import { emptyBroadcast } from '../../shared/model/metadata.ts';
import { vendorChunksOf } from '../support/audio.ts';
import { answerQuestions, startEditor } from '../support/editor-without-window.ts';
import { scratch } from '../support/scratch.ts';
import { cut, inFile, inTab, mark, metadataIn, take, writeTake } from '../support/takes.ts';

// The player needs a sound device.
vi.mock('../../renderer/features/playback/player.ts', () => ({ player: {} }));

const SAMPLES = take(4000);
const LOOP = { start: 100, end: 900, mode: 'forward' };

async function opened(metadata = {}, samples = SAMPLES) {
  const at = scratch();
  const path = await writeTake(at('a.wav'), samples, metadata);
  const editor = await startEditor(at('data'));
  return { at, path, editor, document: await editor.open(path) };
}

const set = (path, edit) => saveFile({ path, edits: ({ metadata }) => ({ metadata: edit(metadata) }) });
const retitle = (path) => set(path, (metadata) => setTag(metadata, 'title', 'Theirs'));
const convert = (path, options) => exportFile({ input: path, output: path, force: true, options });
const keptBytes = (at) =>
  fs
    .readdirSync(at('data', 'sources'), { recursive: true })
    .map((name) => fs.statSync(at('data', 'sources', name)))
    .reduce((sum, stats) => sum + (stats.isFile() ? stats.size : 0), 0);

async function afterCrash({ editor, at }, meanwhile) {
  await editor.crash();
  await meanwhile();
  return startEditor(at('data'));
}

test.each(['Keep my edits', 'a crash'])(
  'only what the user changed goes onto a trimmed file, after %s',
  async (way) => {
    const broadcast = { ...emptyBroadcast(), timeReference: 50_000 };
    const files = await opened({
      marks: [
        [500, 'gone'],
        [3000, 'old'],
      ],
      broadcast,
    });
    const { path, document } = files;
    const asked = answerQuestions();
    mark(document, 2500, 'mine');
    mark(document, 200, 'early');
    const change = async () => {
      await convert(path, { trim: { start: 2000 } });
      await set(path, (metadata) => setLoop(setTag(metadata, 'title', 'Theirs'), 0, LOOP));
    };
    let { editor } = files;
    if (way === 'a crash') editor = await afterCrash(files, change);
    else
      await editor
        .settled()
        .then(change)
        .then(() => reload(document, { keepEdits: true }));
    expect([...asked, ...activeDocument.value.recoveryProblems].join()).toContain('no place for the marker "early"');
    await editor.save(activeDocument.value);
    expect(await inFile(path)).toEqual({
      samples: SAMPLES.slice(2000),
      marks: [
        [500, 'mine'],
        [1000, 'old'],
      ],
      tags: { title: 'Theirs' },
    });
    expect(await metadataIn(path)).toMatchObject({ loops: [LOOP], broadcast: { timeReference: 52_000 } });
  },
);

test.each([
  ['had its middle deleted', {}, { delete: [{ start: 1000, end: 1500 }] }, 2000],
  ['was resampled', {}, { rate: 88_200 }, 5000],
  ['was relabelled', {}, { setRate: 48_000 }, 2500],
  ['was made quieter', {}, { gain: -6 }, 2500],
  ['was trimmed and made quieter', { marks: [[3000, 'old']] }, { trim: { start: 700 }, gain: -6 }, 1800],
  [
    'was trimmed and resampled',
    { broadcast: { ...emptyBroadcast(), timeReference: 9 } },
    { trim: { start: 700 }, rate: 88_200 },
    3600,
  ],
])('a marker keeps its sound in a file that %s', async (_, metadata, options, position) => {
  const { path, editor, document } = await opened(metadata);
  mark(document, 2500, 'mine');
  await editor.settled();
  await convert(path, options);
  await reload(document, { keepEdits: true });
  expect(document.metadata.markers[0]).toMatchObject({ name: 'mine', position });
});

test('cancelling the question leaves the tab as it was', async () => {
  const { path, editor, document } = await opened();
  answerQuestions(() => null);
  mark(document, 100, 'mine');
  await editor.settled();
  await convert(path, { trim: { start: 2000 } });
  await reload(document, { keepEdits: true });
  expect(await inTab(document)).toEqual({ samples: SAMPLES, marks: [[100, 'mine']], tags: {} });
});

test('a cut is kept beside the title and the marker that another program added', async () => {
  const { path, editor, document } = await opened();
  cut(document, 0, 1000);
  await writeTake(path, SAMPLES, { marks: [[3000, 'theirs']], tags: { title: 'Theirs' } });
  await expect(editor.save(document)).rejects.toThrow('changed on disk');
  await reload(document, { keepEdits: true });
  await editor.save(document);
  expect(await inFile(path)).toEqual({
    samples: SAMPLES.slice(1000),
    marks: [[2000, 'theirs']],
    tags: { title: 'Theirs' },
  });
});

test('a removed chunk stays removed after another program has moved it', async () => {
  const at = scratch();
  const withChunk = async (tags) => {
    const bytes = Buffer.concat([
      fs.readFileSync(await writeTake(at('b.wav'), SAMPLES, { tags })),
      Buffer.from('xtra\x04\0\0\0mine', 'latin1'),
    ]);
    bytes.writeUInt32LE(bytes.length - 8, 4);
    fs.writeFileSync(at('a.wav'), bytes);
  };
  await withChunk({});
  const editor = await startEditor(at('data'));
  const document = await editor.open(at('a.wav'));
  document.change('Remove chunk', { removedChunks: [document.facts.vendorChunks[0].key] });
  await withChunk({ title: 'Theirs' });
  await reload(document, { keepEdits: true });
  await editor.save(document);
  expect(await vendorChunksOf(fs.readFileSync(at('a.wav')))).toEqual([]);
});

test('after a crash, edits of a recording that was overwritten get an untitled tab', async () => {
  const files = await opened();
  const { at, path, document } = files;
  cut(document, 0, 1000);
  const other = fs.readFileSync(await writeTake(at('other.wav'), take(4000, 1)));
  await afterCrash(files, () => fs.writeFileSync(path, other));
  // They outlast a second crash too.
  await afterCrash({ at, editor: await startEditor(at('data')) }, () => {});
  const [{ file, dirty }] = documents.value;
  expect([documents.value.length, file.name, dirty]).toEqual([1, 'a (my edits).wav', true]);
  expect((await inTab(activeDocument.value)).samples).toEqual(SAMPLES.slice(1000));
});

test('markers whose recording is gone wait, and come back when it is found', async () => {
  const files = await opened();
  const { at, path, document } = files;
  mark(document, 100, 'mine');
  fs.copyFileSync(path, at('backup.wav'));
  const other = fs.readFileSync(await writeTake(at('other.wav'), take(3000, 1)));
  const editor = await afterCrash(files, () => fs.writeFileSync(path, other));
  expect(activeDocument.value.dirty).toBe(false);
  mark(activeDocument.value, 7, 'on the new one');
  await editor.settled();
  const [record] = await editor.main.unsavedWork.waiting();
  await editor.main.unsavedWork.moveTo(record, at('backup.wav'));
  expect((await inTab(await editor.open(at('backup.wav')))).marks).toEqual([[100, 'mine']]);
});

test.each([
  ['retitled', retitle],
  ['overwritten', (path) => fs.writeFileSync(path, fs.readFileSync(path).subarray(0, 2044))],
])('Undo reaches audio that was deleted and saved, after a reload of the %s file', async (_, change) => {
  const { path, editor, document } = await opened();
  cut(document, 0, 1000);
  await editor.save(document);
  await change(path);
  await reload(document, {});
  expect(document.history.undoLabel).toBe('Reload');
  document.undo();
  expect((await inTab(document)).samples).toEqual(SAMPLES.slice(1000));
  document.undo();
  await editor.save(document);
  expect((await inFile(path)).samples).toEqual(SAMPLES);
});

test('a paste from a large file is kept when that file is overwritten, and no other history ends', async () => {
  const { at, path, editor, document } = await opened();
  editor.main.sources.get(document.file.source).file.facts.size = 2 ** 30;
  document.selectRange(100, 200);
  copy(document);
  await retitle(path);
  const target = await editor.open(await writeTake(at('b.wav'), take(50, 1)));
  mark(target, 5, 'first');
  paste(target);
  await editor.settled();
  fs.writeFileSync(path, 'gone');
  await editor.save(target);
  expect((await inFile(at('b.wav'))).samples).toEqual([...SAMPLES.slice(100, 200), ...take(50, 1)]);
  expect(target.history.position).toBe(2);
});

/** The app's folder takes no copy, as when its disk is full. */
async function withoutRoom() {
  const files = await opened();
  fs.mkdirSync(files.at('data'), { recursive: true });
  fs.writeFileSync(files.at('data', 'sources'), 'in the way');
  cut(files.document, 0, 1000);
  return files;
}

test('a save that would end Undo asks first', async () => {
  const { path, editor, document } = await withoutRoom();
  const asked = answerQuestions(() => null);
  await expect(editor.save(document)).rejects.toMatchObject({ code: 'cancelled' });
  expect(asked).toEqual([expect.stringContaining('give up Undo')]);
  expect((await inFile(path)).samples).toEqual(SAMPLES);
});

test('a marker that is added during such a save stays, and an edit of the audio must wait', async () => {
  const { editor, document } = await withoutRoom();
  answerQuestions();
  const { saveAnew } = editor.saver;
  vi.spyOn(editor.saver, 'saveAnew').mockImplementation((...input) => {
    mark(document, 5, 'during');
    expect(() => cut(document, 0, 1)).toThrow('until this save has ended');
    return saveAnew.apply(editor.saver, input);
  });
  await editor.save(document);
  expect(await inTab(document)).toEqual({ samples: SAMPLES.slice(1000), marks: [[5, 'during']], tags: {} });
  expect([document.dirty, document.history.position]).toEqual([true, 1]);
});

test.each([
  ['renamed, with no edit', () => {}, 'b.wav'],
  ['moved, with a new marker', (document) => mark(document, 5, 'mine'), 'data/b.wav'],
  ['moved, with a cut', (document) => cut(document, 0, 5), 'data/b.wav'],
])('Save as works for a file that was %s', async (_, edit, name) => {
  const { at, path, editor, document } = await opened();
  edit(document);
  const shown = await inTab(document);
  await editor.settled();
  fs.renameSync(path, at(name));
  const output = { path: at('new.wav'), force: false };
  await editor.saver.saveAnew(editor.main.get(document.handle), document.draftJson(), {}, output);
  expect(await inFile(at('new.wav'))).toEqual(shown);
});

test('the edits of a deleted file wait, and can be opened or discarded', async () => {
  const files = await opened();
  mark(files.document, 5, 'mine');
  const editor = await afterCrash(files, () => fs.rmSync(files.path));
  const { unsavedWork } = editor.main;
  const untitled = await editor.open((await unsavedWork.openUntitled((await unsavedWork.waiting())[0])).path);
  expect(await inTab(untitled)).toEqual({ samples: SAMPLES, marks: [[5, 'mine']], tags: {} });
  expect(await unsavedWork.waiting()).toEqual([]);
  await discard(untitled);
  await editor.settled();
  expect(keptBytes(files.at)).toBe(0);
});

test('many saves keep one old version, and Undo gives back each file as it was', async () => {
  const { at, path, editor, document } = await opened();
  const versions = [fs.readFileSync(path)];
  for (let round = 0; round < 6; round++) {
    const span = { start: 500 * round, end: 500 * round + 200 };
    if (round % 3 === 0) cut(document, span.start, span.end);
    else editAudio(document, 'Level', (list) => (round % 3 === 1 ? fade(list, span, 'in') : amplify(list, span, 0.3)));
    await editor.save(document);
    versions.push(fs.readFileSync(path));
  }
  await editor.settled();
  expect(keptBytes(at)).toBe(versions[0].length);
  for (const version of versions.toReversed().slice(1)) {
    document.undo();
    await editor.save(document);
    expect(fs.readFileSync(path).equals(version)).toBe(true);
  }
});

test('audio that a step has rendered outlasts saves, Undo and a crash, and goes with its tab', async () => {
  const files = await opened();
  const { at, path, editor, document } = files;
  await applyStep(document, { step: 'lowpass', value: 1000 });
  expect(document.sources.some((id) => id !== document.file.source)).toBe(true);
  const rendered = await inTab(document);
  await editor.save(document);
  cut(document, 0, 1000);
  await editor.save(document);
  document.undo();
  const again = await afterCrash(files, () => {});
  expect(await inTab(activeDocument.value)).toEqual(rendered);
  await again.save(activeDocument.value);
  expect((await inFile(path)).samples).toHaveLength(SAMPLES.length);
  await discard(activeDocument.value);
  await again.settled();
  expect(keptBytes(at)).toBe(0);
});

test('a message names a copy as the file that it stands for', async () => {
  const at = scratch();
  const { main } = await startEditor(at('Zoë’s (data)'));
  for (const folder of ['sources/12', 'sources/12/.link', 'untitled/3f-a2'])
    expect(main.withoutOwnFolders(`${at('Zoë’s (data)', folder, 'a.wav')}: it is damaged`)).toBe(
      'a.wav: it is damaged',
    );
});

test('a reload that puts steps out of reach says so, and keeps the others', async () => {
  const { path, editor, document } = await opened();
  editor.main.sources.get(document.file.source).file.facts.size = 2 ** 30;
  cut(document, 0, 1000);
  await editor.settled();
  fs.writeFileSync(path, fs.readFileSync(path).subarray(0, 2044));
  const asked = answerQuestions();
  await reload(document, {});
  expect(asked).toEqual([expect.stringContaining('Drop your edits?')]);
  expect(notices.value.map(({ text }) => text)).toEqual([expect.stringContaining('Undo no longer reaches 1 step')]);
});
