// Edits of the audio in the editor's document, saved to real files, with no window.
import fc from 'fast-check';
import { createHash } from 'node:crypto';
import { existsSync, linkSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { watch } from 'vue';
import { activeDocument, discard, documents } from '../../renderer/document/documents.ts';
import { editingActions } from '../../renderer/features/editing/actions.ts';
import { stepActions } from '../../renderer/features/steps/actions.ts';
import { applyToSelection } from '../../renderer/features/steps/apply.ts';
import { notices } from '../../renderer/services/notices.ts';
import { addMarkers } from '../../shared/model/edits.ts';
import { open, samplesOf, vendorChunksOf, written } from '../support/audio.ts';
import { framesOf, heardFrames, startEditor } from '../support/editor-without-window.ts';
import { arbitraryStep, difference, faded, mapped, reversed, spanOf, withChannels } from '../support/plain-edits.ts';
import { scratch } from '../support/scratch.ts';

// The player needs a sound device.
vi.mock('../../renderer/features/playback/player.ts', () => ({ player: {} }));

const noise = (frames, channels, seed = 0) =>
  Array.from({ length: frames }, (_, at) =>
    Array.from({ length: channels }, (_, channel) => Math.round(16000 * Math.sin(seed + at * at + channel)) / 32768),
  );
const marker = (position, name = `at ${position}`) => ({ id: position + 1, position, length: 0, name });

async function make(path, frames, markers = [], params = {}) {
  const format = { container: 'wav', channels: frames[0].length, ...params };
  writeFileSync(path, await written(format, Float64Array.from(frames.flat()), { markers }));
  return path;
}

async function onDisk(path) {
  const bytes = readFileSync(path);
  const { track, metadata } = await open(bytes);
  return { frames: framesOf(await samplesOf(bytes), track.format.channels), marks: marksOf(metadata) };
}

const marksOf = ({ markers }) => markers.map(({ position, name }) => [position, name]);
const sorted = (marks) => marks.map(String).sort();
const said = () => notices.value.map(({ text }) => text).join('\n');
const copies = (at) => (existsSync(at('data', 'sources')) ? readdirSync(at('data', 'sources')) : []);

function act(action, start = 0, end = start) {
  activeDocument.value.selectRange(start, end);
  activeDocument.value.cursor = start;
  return (editingActions[action] ?? stepActions[`step:${action}`]).run();
}

/** Marks after `inserted` frames take the place of `start` to `end`. A mark goes with the frame after it, or else the one before. */
const splicedMarks = (marks, { start, end }, inserted, length) =>
  marks.flatMap(([at, name]) => {
    if (at >= end && at < length) return [[at - (end - start) + inserted, name]];
    if (at <= start && (at > 0 || start > 0)) return [[at, name]];
    return at === length && end < length ? [[at - (end - start) + inserted, name]] : [];
  });

const without = ({ frames, marks }, span) => ({
  frames: frames.toSpliced(span.start, span.end - span.start),
  marks: splicedMarks(marks, span, 0, frames.length),
});

const isInside =
  ({ start, end }, length) =>
  ([at]) =>
    at >= start && (at < end || (at === end && end === length));

/** What each action does to `{ frames, marks }`. Null leaves the step out. */
const PLAIN = {
  remove(state, span) {
    if (span.channels) return PLAIN.silence(state, span);
    return span.end - span.start < state.frames.length ? without(state, span) : null;
  },
  cut(state, span, model) {
    if (!span.channels && span.end - span.start === state.frames.length) return null;
    PLAIN.copy(state, span, model);
    const taken = isInside(span, state.frames.length);
    return PLAIN.remove({ ...state, marks: state.marks.filter((mark) => span.channels || !taken(mark)) }, span);
  },
  copy(state, { start, end, channels }, model) {
    const { frames, marks } = state;
    model.clipboard = {
      frames: frames.slice(start, end).map((frame) => channels?.map((channel) => frame[channel]) ?? frame),
      marks: channels
        ? []
        : marks.filter(isInside({ start, end }, frames.length)).map(([at, name]) => [at - start, name]),
    };
    return state;
  },
  paste({ frames, marks }, span, { clipboard }) {
    if (!clipboard || span.channels) return null;
    return {
      frames: frames.toSpliced(span.start, span.end - span.start, ...withChannels(clipboard.frames, frames[0].length)),
      marks: [
        ...splicedMarks(marks, span, clipboard.frames.length, frames.length),
        ...clipboard.marks.map(([at, name]) => [at + span.start, name]),
      ],
    };
  },
  crop: ({ frames, marks }, { start, end }) => ({
    frames: frames.slice(start, end),
    marks: marks.filter(([at]) => at >= start && at <= end).map(([at, name]) => [at - start, name]),
  }),
  reverse({ frames, marks }, span) {
    const turns = (at) =>
      !span.channels &&
      (at > span.start || span.start === 0) &&
      (at < span.end || span.end === frames.length) &&
      at >= span.start &&
      at <= span.end;
    return {
      frames: reversed(frames, span),
      marks: marks.map(([at, name]) => [turns(at) ? span.start + span.end - at : at, name]),
    };
  },
  silence: (state, span) => ({ ...state, frames: mapped(state.frames, span, () => 0) }),
  invert: (state, span) => ({ ...state, frames: mapped(state.frames, span, (sample) => -sample) }),
  fadeIn: (state, span) => ({ ...state, frames: faded(state.frames, span, 'in', 'linear') }),
  fadeOut: (state, span) => ({ ...state, frames: faded(state.frames, span, 'out', 'linear') }),
  swapChannels: (state) => ({ ...state, frames: state.frames.map((frame) => frame.toReversed()) }),
};

test('any run of edits, undos, saves and crashes gives the samples and markers that a plain array does', async () => {
  const at = scratch();
  let runs = 0;
  const kinds = [
    ...Object.keys(PLAIN),
    'paste',
    'mark',
    'undo',
    'undo',
    'undo',
    'redo',
    'save',
    'save',
    'save',
    'crash',
  ];
  const property = fc.asyncProperty(fc.array(arbitraryStep(kinds), { minLength: 6, maxLength: 16 }), async (steps) => {
    const [data, path] = [at(`data ${++runs}`), at(`${runs}.wav`)];
    const markers = [0, 12, 24, 30, 48].map((position) => marker(position));
    await make(path, noise(48, 2), markers, { encoding: 'float64' });
    let editor = await startEditor(data);
    let document = await editor.open(path);
    let saved = { frames: noise(48, 2), marks: marksOf({ markers }) };
    const model = { states: [saved], index: 0, clipboard: null };
    const push = (state) => model.states.splice(++model.index, Infinity, state);

    for (const step of [...steps, { kind: 'save' }]) {
      const state = model.states[model.index];
      if (step.kind === 'undo' || step.kind === 'redo') {
        document[step.kind]();
        model.index = Math.max(0, Math.min(model.states.length - 1, model.index + (step.kind === 'undo' ? -1 : 1)));
      } else if (step.kind === 'save') {
        await editor.save(document);
        saved = state;
        const found = await onDisk(path);
        expect(difference(found.frames, state.frames)).toBeLessThan(1e-12);
        expect([sorted(found.marks), document.dirty]).toEqual([sorted(state.marks), false]);
      } else if (step.kind === 'crash') {
        const states = document.dirty ? [saved, state] : [saved];
        Object.assign(model, { states, index: states.length - 1, clipboard: null });
        await editor.crash();
        editor = await startEditor(data);
        document = await editor.open(path);
      } else if (step.kind === 'mark') {
        const position = spanOf(step, state.frames).start;
        document.edit('Add marker', addMarkers(document.metadata, [{ position, name: 'new' }]));
        push({ ...state, marks: [...state.marks, [position, 'new']] });
      } else {
        const span = spanOf(step, state.frames);
        const next = (span.start < span.end || step.kind === 'paste') && PLAIN[step.kind](state, span, model);
        if (!next) continue;
        document.chooseChannels(span.channels ?? []);
        await act(step.kind, span.start, span.end);
        if (step.kind !== 'copy') push(next);
      }
      const { frames, marks } = model.states[model.index];
      expect(difference(await heardFrames(document), frames)).toBeLessThan(1e-7);
      expect(sorted(marksOf(document.metadata))).toEqual(sorted(marks));
    }
    await discard(document);
    await editor.crash();
  });
  await fc.assert(property, { numRuns: Number(process.env.EARMARK_RUNS ?? 20) });
});

async function twoFiles() {
  const at = scratch();
  const editor = await startEditor(at('data'));
  const [a, b] = [noise(100, 1), noise(60, 1, 5)];
  const from = await editor.open(await make(at('a.wav'), a, [marker(25, 'word')]));
  await act('copy', 20, 40);
  await make(at('b.wav'), b);
  return { at, editor, from, a, pasted: b.toSpliced(10, 0, ...a.slice(20, 40)) };
}

test.each([
  [
    'closed and deleted',
    async ({ at, editor, from }) => (await discard(from), await editor.settled(), rmSync(at('a.wav'))),
  ],
  ['saved over', async ({ editor, from }) => (await act('silence'), editor.save(from))],
  [
    'saved with a new marker',
    ({ editor, from }) => (from.edit('Add', addMarkers(from.metadata, [{ position: 1 }])), editor.save(from)),
  ],
  [
    'overwritten in place by another program',
    async ({ at, editor }) => (await editor.settled(), make(at('a.wav'), noise(9, 1))),
  ],
])('audio from a file that was then %s is pasted, recovered and saved', async (_, meanwhile) => {
  const files = await twoFiles();
  const { at, pasted } = files;
  await meanwhile(files);
  await files.editor.open(at('b.wav'));
  await act('paste', 10);
  await files.editor.crash();

  const editor = await startEditor(at('data'));
  expect([documents.value.length, activeDocument.value.recovery]).toEqual([1, 'restored']);
  await editor.save(activeDocument.value);
  expect(await onDisk(at('b.wav'))).toEqual({ frames: pasted, marks: [[15, 'word']] });
  await discard(activeDocument.value);
  await editor.settled();
  expect(copies(at)).toEqual([]);
});

test('pasted audio that is lost for good comes back as silence, and the user is told', async () => {
  const { at, editor, pasted } = await twoFiles();
  await editor.open(at('b.wav'));
  await act('paste', 10);
  await editor.crash();
  for (const path of [at('data', 'sources'), at('a.wav')]) rmSync(path, { recursive: true });
  await startEditor(at('data'));
  expect(await heardFrames(activeDocument.value)).toEqual(mapped(pasted, { start: 10, end: 30 }, () => 0));
  expect(activeDocument.value.recoveryProblems.join()).toContain('silence stands in');
});

test('a copy pasted as a new file survives a crash before it has a name', async () => {
  const { at, editor, a } = await twoFiles();
  await editingActions.pasteAsNew.run();
  await editor.crash();
  await startEditor(at('data'));
  const { file, metadata } = activeDocument.value;
  expect([file.name, file.untitled, marksOf(metadata)]).toEqual(['Untitled.wav', true, [[5, 'word']]]);
  expect(await heardFrames(activeDocument.value)).toEqual(a.slice(20, 40));
});

test.each(['can be linked', 'has another name'])(
  'a chunk that was removed and saved comes back with Undo, from a file that %s',
  async (kind) => {
    const at = scratch();
    const bytes = Buffer.concat([
      readFileSync(await make(at('a.wav'), noise(10, 1))),
      Buffer.from('xtra\x04\0\0\0mine', 'latin1'),
    ]);
    bytes.writeUInt32LE(bytes.length - 8, 4);
    writeFileSync(at('a.wav'), bytes);
    if (kind === 'has another name') linkSync(at('a.wav'), at('other.wav'));
    const editor = await startEditor(at('data'));
    const document = await editor.open(at('a.wav'));
    document.change('Remove chunk', { removedChunks: [document.facts.vendorChunks[0].key] });
    await editor.save(document);
    expect([await vendorChunksOf(readFileSync(at('a.wav'))), statSync(at('a.wav')).nlink]).toEqual([[], 1]);
    writeFileSync(at('other.wav'), 'changed through the other name');
    document.undo();
    await editor.save(document);
    expect(readFileSync(at('a.wav'))).toEqual(bytes);
  },
);

test('the user is told what an edit dropped, converted or clipped', async () => {
  const { at, editor, from, a } = await twoFiles();
  await act('remove', 20, 30);
  expect(said()).toContain('word');
  from.undo();
  from.deselect();
  await applyToSelection(from, { step: 'gain', value: 12 });
  expect(said()).toContain(`${a.filter(([sample]) => Math.abs(sample) * 10 ** 0.6 > 1).length} samples will clip`);
  await applyToSelection(from, { step: 'normalize', value: -6 });
  expect(Math.max(...(await heardFrames(from)).flat().map(Math.abs))).toBeCloseTo(10 ** -0.3, 6);

  const other = await editor.open(await make(at('c.wav'), noise(10, 2), [], { sampleRate: 88200 }));
  await act('paste', 10);
  expect([other.frames, marksOf(other.metadata)]).toEqual([50, [[20, 'word']]]);
  expect(said()).toContain('resampled from 44100 Hz to 88200 Hz and converted from mono to stereo');
  await expect(act('remove', 0, 50)).rejects.toThrow('remove all of the audio');
});

test('a watcher that reads as soon as the audio changes gets the new audio', async () => {
  const { from, a } = await twoFiles();
  const reads = [];
  const stopWatching = watch(
    () => from.audio,
    () => reads.push(heardFrames(from)),
    { flush: 'sync' },
  );
  await act('remove', 0, 90);
  from.undo();
  stopWatching();
  expect(await Promise.all(reads)).toEqual([a.slice(90), a]);
});

test('edits that were stored as version 1 come back, and can be edited further and saved', async () => {
  const at = scratch();
  const path = await make(at('a.wav'), noise(30, 1));
  const { ino, size, mtimeMs } = statSync(path, { bigint: true });
  const metadata = {
    markers: [marker(20)],
    loops: [],
    instrument: null,
    comments: [],
    tags: {},
    broadcast: null,
    channelMask: null,
  };
  const draft = JSON.stringify({ metadata, removedChunks: [], options: {} });
  mkdirSync(at('data', 'recovery'), { recursive: true });
  writeFileSync(
    at('data', 'recovery', `${createHash('sha256').update(path).digest('hex')}.json`),
    JSON.stringify({ version: 1, time: 0, path, stamp: `${ino}:${size}:${mtimeMs}`, draft }),
  );
  const editor = await startEditor(at('data'));
  expect(activeDocument.value.recovery).toBe('restored');
  await act('remove', 0, 5);
  await editor.save(activeDocument.value);
  expect(await onDisk(path)).toEqual({ frames: noise(30, 1).slice(5), marks: [[15, 'at 20']] });
});

test('5.1 that is pasted into stereo is mixed by its speakers', async () => {
  const { at, editor } = await twoFiles();
  const filmOrder = { speakers: [1, 4, 2, 16, 32, 8] };
  writeFileSync(
    at('centre.aiff'),
    await written({ container: 'aiff', channels: 6 }, Float64Array.of(0, 0.5, 0, 0, 0, 0.5), filmOrder),
  );
  await editor.open(at('centre.aiff'));
  await act('copy', 0, 1);
  const stereo = await editor.open(await make(at('stereo.wav'), noise(10, 2)));
  await act('paste', 0);
  expect((await heardFrames(stereo))[0]).toEqual([expect.closeTo(0.354, 3), expect.closeTo(0.354, 3)]);
});
