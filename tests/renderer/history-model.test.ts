// Random runs of edits, saves, changes by another program and crashes, against a model that is a list of plain states.
import fc from 'fast-check';
import { utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { activeDocument, discard, documents } from '../../renderer/document/documents.ts';
import { reload } from '../../renderer/document/reloading.ts';
import { setTag } from '../../shared/model/edits.ts';
import { answerQuestions, startEditor } from '../support/editor-without-window.ts';
import { scratch } from '../support/scratch.ts';
import { cut, inFile, inTab, mark, take, writeTake } from '../support/takes.ts';

// A state is `{ samples, marks, tags }`. Here a mark is a sample's value and a name, so it follows any edit by itself.
// Cuts lie on multiples of ten, and marks between them.
const placed = ({ samples, marks, tags }) => ({
  samples,
  marks: marks
    .map(([sample, name]) => [samples.indexOf(sample), name])
    .filter(([position]) => position >= 0)
    .sort((a, b) => a[0] - b[0]),
  tags,
});
const withSamples = (state, samples) => ({
  ...state,
  samples,
  marks: state.marks.filter(([at]) => samples.includes(at)),
});
const hasMark = ({ marks }, [, name]) => marks.some((other) => other[1] === name);

function merged(saved, mine, theirs, isSameRecording) {
  const tagOf = (key) => (mine.tags[key] === saved.tags[key] ? theirs : mine).tags[key];
  const tags = Object.fromEntries(['title', 'artist'].flatMap((key) => (tagOf(key) ? [[key, tagOf(key)]] : [])));
  if (mine.samples !== saved.samples) return { ...mine, tags };
  const marks = [
    ...theirs.marks.filter((each) => hasMark(mine, each) || !hasMark(saved, each)),
    ...mine.marks.filter((each) => !hasMark(saved, each) && isSameRecording && theirs.samples.includes(each[0])),
  ];
  return { samples: theirs.samples, marks, tags };
}

const OUTSIDE = {
  touch: (state) => ({ ...state }),
  retitle: (state, name) => ({ ...state, tags: { ...state.tags, title: name } }),
  trim: (state) => withSamples(state, state.samples.slice(40, -20)),
  replace: (state, _name, number) => ({ samples: take(state.samples.length + 10, number), marks: [], tags: {} }),
};

const step = fc.record({
  kind: fc.constantFrom(
    ...['mark', 'tag', 'cut', 'cut', 'save', 'save', 'save', 'undo', 'undo', 'undo', 'redo', 'discard', 'crash'],
    ...Object.keys(OUTSIDE),
  ),
  part: fc.nat(99),
  answer: fc.constantFrom('keep', 'reload', 'crash'),
});

test('the tab, its history and the file always hold what a plain list of states does', async () => {
  const at = scratch();
  answerQuestions();
  let runs = 0;
  const property = fc.asyncProperty(fc.array(step, { minLength: 8, maxLength: 16 }), async (steps) => {
    const [data, path] = [at(`data ${++runs}`), at(`${runs}.wav`)];
    let saved = { samples: take(1200), marks: [[take(1200)[605], 'first']], tags: {} };
    const write = (state) => writeTake(path, state.samples, { marks: placed(state).marks, tags: state.tags });
    await write(saved);
    let editor = await startEditor(data);
    let document = await editor.open(path);
    let [states, index] = [[saved], 0];
    const push = (state) => states.splice(++index, Infinity, state);

    function addMark(part, name) {
      const { samples, marks } = states[index];
      let position = 10 * Math.floor((part * samples.length) / 1000) + 5;
      while (marks.some(([sample]) => sample === samples[position])) position = (position + 10) % samples.length;
      mark(document, position, name);
      push({ ...states[index], marks: [...marks, [samples[position], name]] });
    }
    async function restart() {
      editor = await startEditor(data);
      await editor.open(path);
      document = documents.value.find(({ file }) => file.path === path);
    }
    async function expectUntitled(state) {
      const untitled = documents.value.find(({ file }) => file.untitled);
      expect(await inTab(untitled)).toEqual(placed(state));
      await discard(untitled);
    }

    async function changeOutside(kind, answer, name, number) {
      const changesAudio = kind === 'trim' || kind === 'replace';
      // With nothing unsaved, the editor keeps no hold on the old audio.
      if (changesAudio && !document.dirty) addMark(50, `${name} before`);
      const [mine, before, { dirty }] = [states[index], saved, document];
      await (answer === 'crash' ? editor.crash() : editor.settled());
      saved = OUTSIDE[kind](before, name, number);
      if (kind !== 'touch') await write(saved);
      utimesSync(path, 1e9 + number, 1e9 + number);
      const isApart = changesAudio && (mine.samples !== before.samples || (kind === 'replace' && answer === 'crash'));
      const kept = dirty && answer !== 'reload' && !isApart ? [merged(before, mine, saved, kind !== 'replace')] : [];
      if (answer === 'crash') {
        await restart();
        states = [saved, ...(document.recoveryProblems.length > 0 ? [mine] : []), ...kept];
      } else {
        await reload(document, { keepEdits: answer === 'keep' });
        states = [...(states.length > 1 ? states.slice(0, index + 1) : []), saved, ...kept];
      }
      index = states.length - 1;
      if (isApart && answer !== 'reload') await expectUntitled(mine);
    }

    for (const [number, { kind, part, answer }] of steps.entries()) {
      const [state, name] = [states[index], `${kind} ${number}`];
      if (kind in OUTSIDE) await changeOutside(kind, answer, name, number + 1);
      else if (kind === 'mark') addMark(part, name);
      else if (kind === 'tag') {
        const key = part % 2 ? 'title' : 'artist';
        document.edit('Edit tag', setTag(document.metadata, key, name));
        push({ ...state, tags: { ...state.tags, [key]: name } });
      } else if (kind === 'cut') {
        const start = 10 * Math.floor((part * (state.samples.length - 30)) / 1000);
        cut(document, start, start + 20);
        push(withSamples(state, state.samples.toSpliced(start, 20)));
      } else if (kind === 'undo' || kind === 'redo') {
        document[kind]();
        index = Math.max(0, Math.min(states.length - 1, index + (kind === 'undo' ? -1 : 1)));
      } else if (kind === 'discard') {
        document.discardEdits();
        push(saved);
      } else if (kind === 'save') {
        await editor.save(document);
        saved = state;
      } else {
        states = document.dirty ? [saved, state] : [saved];
        await editor.crash();
        await restart();
        index = states.length - 1;
      }
      expect(await inTab(document)).toEqual(placed(states[index]));
      expect(await inFile(path)).toEqual(placed(saved));
      // A step that happens to equal the file may count as saved or not.
      if (states[index] === saved) expect(document.dirty).toBe(false);
      if (!document.dirty) expect(placed(states[index])).toEqual(placed(saved));
    }
    // Every step can still be reached and heard, and the oldest can be saved.
    while (index > 0) {
      document.undo();
      expect(await inTab(document)).toEqual(placed(states[--index]));
    }
    await editor.save(document);
    expect(await inFile(path)).toEqual(placed(states[0]));
    await discard(activeDocument.value);
    await editor.crash();
  });
  await fc.assert(property, { numRuns: Number(process.env.EARMARK_RUNS ?? 8) });
});
