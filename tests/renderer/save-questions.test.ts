import { readFileSync, truncateSync } from 'node:fs';
import { expect, test } from 'vitest';
import { editAudio } from '../../renderer/document/audio-edits.ts';
import { activeDocument } from '../../renderer/document/documents.ts';
import { amplify } from '../../shared/audio/edits/levels.ts';
import { answerQuestions, startEditor } from '../support/editor-without-window.ts';
import { scratch } from '../support/scratch.ts';
import { inFile, mark, writeTake } from '../support/takes.ts';

test.each([
  ['Lower the level', [8192, 32767, -16384]],
  ['Clip', [16384, 32767, -32768]],
  [null, [4096, 16384, -8192]],
])('a save of recovered edits that would clip stops first: %s', async (answer, samples) => {
  const at = scratch();
  const path = await writeTake(at('a.wav'), [4096, 16384, -8192]);
  const first = await startEditor(at('data'));
  const document = await first.open(path);
  editAudio(document, 'Gain', (list) => amplify(list, document.span, 4));
  await first.crash();
  const editor = await startEditor(at('data'));
  const asked = answerQuestions(() => answer);
  await editor.save(activeDocument.value).catch(({ code }) => expect(code).toBe('cancelled'));
  expect(asked).toEqual([expect.stringContaining('format Its peak is 6.02 dB above full scale')]);
  // To within the dither.
  expect((await inFile(path)).samples).toEqual(samples.map((sample) => expect.closeTo(sample, -1)));
  expect(activeDocument.value.dirty).toBe(answer === null);
});

test.each(['Salvage', null])('a save of audio that is cut short stops first: %s', async (answer) => {
  const at = scratch();
  const path = await writeTake(at('a.wav'), Array(100).fill(7));
  truncateSync(path, 144);
  const before = readFileSync(path);
  const editor = await startEditor(at('data'));
  const document = await editor.open(path);
  mark(document, 5, 'mine');
  const asked = answerQuestions(() => answer);
  await editor.save(document).catch(({ code }) => expect(code).toBe('cancelled'));
  expect(asked).toEqual([expect.stringContaining('The audio is damaged')]);
  expect(readFileSync(path).equals(before)).toBe(answer === null);
  expect((await inFile(path)).marks).toEqual(answer ? [[5, 'mine']] : []);
});
