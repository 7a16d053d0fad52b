// The two rewritings of an edit list that must not change its sound: packing it, and inlining a file that was saved from another.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pickChannels } from '../../../../shared/audio/edits/channels.ts';
import { inlineSource } from '../../../../shared/audio/edits/inline-source.ts';
import { amplify, fade, silence } from '../../../../shared/audio/edits/levels.ts';
import { remove, reverse } from '../../../../shared/audio/edits/timing.ts';
import { packedListSchema } from '../../../../shared/model/edit-list-schema.ts';
import { fadeGain, listFrames, listSources, listTimeMap, wholeSource } from '../../../../shared/model/edit-list.ts';
import { packList, unpackList } from '../../../../shared/model/packed-list.ts';
import { composeMaps } from '../../../../shared/model/time-map.ts';

const whole = (frames, source = 0) => wholeSource({ format: { sampleRate: 8000, channels: 2 }, frames }, source);

const EDITS = [
  (list, span) => fade(list, span, 'in'),
  (list, span) => fade(list, span, 'out', 's-curve'),
  (list, span) => amplify(list, span, 0.3),
  silence,
  reverse,
  (list, { start }) => remove(list, { start, end: start + 2 }, 4),
  (list) => pickChannels(list, [1, 0]),
];
const edits = fc.array(
  fc.tuple(fc.constantFrom(...EDITS), fc.nat(20), fc.nat(20), fc.constantFrom(undefined, [0], [1])),
);
const applied = (first, all) =>
  all.reduce(
    (list, [edit, start, length, channels]) =>
      edit(list, { start, end: Math.min(listFrames(list), start + 1 + length), channels }).list,
    first,
  );

/** By the formula of edit-list.ts. */
const played = ({ clips }, sampleOf) =>
  clips.flatMap(({ frames, layers }) =>
    Array.from({ length: frames }, (_, at) => {
      const frame = [0, 0];
      for (const { start, reversed, routes, fades } of layers) {
        const level = fades.reduce((product, each) => product * fadeGain(each, at), 1);
        for (const { from, to, gain } of routes)
          frame[to] += sampleOf(reversed ? start + frames - 1 - at : start + at, from) * gain * level;
      }
      return frame;
    }),
  );

test('a packed list is the same list again', () => {
  fc.assert(
    fc.property(edits, (all) => {
      const list = applied(whole(80), all);
      const stored = packedListSchema.parse(JSON.parse(JSON.stringify(packList(list))));
      expect(JSON.stringify(unpackList(stored))).toBe(JSON.stringify(packedListSchema.parse(list)));
    }),
    { numRuns: 40 },
  );
});

test('ten times as many overlapping fades take at most twelve times the text', () => {
  function textOf(count) {
    let list = whole(1e7);
    for (let n = 1; n <= count; n++) {
      const start = 1e6 + ((n * 7919) % 1000) * 1000;
      list = fade(list, { start, end: start + 5e6 }, n % 2 ? 'in' : 'out').list;
    }
    return JSON.stringify(packList(list));
  }
  expect(textOf(300).length).toBeLessThan(12 * textOf(30).length);
});

test('a packed list that names a fade which it lacks is refused', () => {
  const list = whole(10);
  list.clips[0].layers[0].fades = [[0, 0, 1]];
  expect(() => unpackList(list)).toThrow('names a fade');
});

test('a list with a saved file inlined has the same samples, and its positions go through both', () => {
  const original = (frame, channel) => Math.sin(frame * frame + channel);
  fc.assert(
    fc.property(edits, edits, (before, after) => {
      const content = applied(whole(80), before);
      const list = applied(whole(listFrames(content), 1), after);
      const inlined = inlineSource(list, 1, content, true);
      const file = played(content, original);
      const expected = played(list, (frame, channel) => file[frame][channel]).flat();
      const errors = played(inlined, original)
        .flat()
        .map((sample, at) => Math.abs(sample - expected[at]));
      expect(errors).toHaveLength(expected.length);
      expect(Math.max(...errors)).toBeLessThan(1e-12);
      expect(listSources(inlined)).not.toContain(1);
      expect(listTimeMap(inlined).pieces).toEqual(composeMaps(listTimeMap(content), listTimeMap(list)).pieces);
    }),
    { numRuns: 40 },
  );
});
