import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { describeFile, findLoops, findNoteInName, saveCells } from '../../../electron/index.ts';
import { earmark } from '../../support/command.ts';
import { scratch } from '../../support/scratch.ts';
import { fmt, riffChunk, wav } from '../../support/spec-bytes.ts';

/** A second of a sine at 8 kHz, with no metadata. */
function noteFile(name, note) {
  const step = (2 * Math.PI * 440 * 2 ** ((note - 69) / 12)) / 8000;
  const samples = Int16Array.from({ length: 8000 }, (_, frame) => 12000 * Math.sin(step * frame));
  const at = scratch();
  writeFileSync(at(name), wav(fmt({ rate: 8000 }), riffChunk('data', Buffer.from(samples.buffer))));
  return { folder: at(), path: at(name) };
}
const metadataOf = async (path) => (await describeFile({ path })).metadata;

test.each([
  ['Take_12.wav', 60, null],
  ['Piano_127_060.wav', 60, 60],
  ['Piano_127_060.wav', 64, null],
  ['C4_Hammond_B3.wav', 60, 60],
  ['C4_Hammond_B3.wav', 72, 60],
  ['C4_Hammond_B3.wav', 59, 59],
  ['C4_Hammond_B3.wav', 64, null],
  ['Piano_A3.wav', 64, 57],
])('%s, which plays note %s, names note %s', async (name, played, note) => {
  expect(await findNoteInName(noteFile(name, played))).toBe(note);
});

test('an unclear name changes nothing', () => {
  const { path } = noteFile('Take_12.wav', 60);
  const before = readFileSync(path);
  expect(earmark(['set', path, '--root-note', 'name']).err).toMatch(/might mean note 12/);
  expect(readFileSync(path).equals(before)).toBe(true);
});

test.each([
  ['loops find', ({ path }) => findLoops({ path, apply: true })],
  ['set', ({ path }) => earmark(['set', path, '--loop', '100..5000'])],
  ['the table', ({ folder }) => saveCells({ folder, edits: [{ file: 'a.wav', cells: { loop: '100..5000' } }] })],
])("a first loop from %s gets the audio's pitch as its root note", async (_, addLoop) => {
  const file = noteFile('a.wav', 52);
  await addLoop(file);
  expect((await metadataOf(file.path)).instrument.rootNote).toBe(52);
});

test('a found loop replaces one that clicks, and a clean one only by force', async () => {
  // 440 Hz has 11 whole periods in 200 frames.
  const { folder, path } = noteFile('a.wav', 69);
  const setLoop = (loop) => saveCells({ folder, edits: [{ file: 'a.wav', cells: { loop, rootNote: 40 } }] });
  await setLoop('1000..1200');
  expect((await findLoops({ path, apply: true })).applied).toBe(false);
  expect((await metadataOf(path)).loops).toMatchObject([{ start: 1000, end: 1200 }]);
  expect((await findLoops({ path, apply: true, force: true })).applied).toBe(true);
  await setLoop('1000..1209');
  expect((await findLoops({ path, apply: true })).applied).toBe(true);
  expect((await metadataOf(path)).instrument.rootNote).toBe(40);
});
