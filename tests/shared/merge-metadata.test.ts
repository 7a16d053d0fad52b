import { expect, test } from 'vitest';
import { noChange } from '../../shared/model/audio-change.ts';
import { mergeMetadata } from '../../shared/model/merge-metadata.ts';
import { DEFAULT_INSTRUMENT, emptyBroadcast, emptyMetadata, normalizeMetadata } from '../../shared/model/metadata.ts';
import { trimMap } from '../../shared/model/time-map.ts';

const marker = (id, position, name) => ({ id, position, length: 0, name });
const loop = (start, end) => ({ start, end, mode: 'forward' });
const comment = (markerId, text) => ({ markerId, text, time: null });

/** The other program has trimmed 100 frames off the start. */
function merge(...versions) {
  const [before, changed, onto] = versions.map((parts) => normalizeMetadata({ ...emptyMetadata(), ...parts }));
  const change = { ...noChange({ sampleRate: 8000, channels: 1 }, 1000), timeMap: trimMap(1000, 100) };
  return mergeMetadata({ before, changed, onto, change, prefer: 'changed' });
}
const A = marker(1, 300, 'a');

test.each([
  [
    'a marker that we renamed and they moved',
    { markers: [A] },
    { markers: [marker(1, 300, 'b')] },
    { markers: [marker(9, 250, 'a')] },
    { markers: [marker(9, 250, 'b')] },
  ],
  [
    'a marker that we moved and they renamed',
    { markers: [A] },
    { markers: [marker(1, 400, 'a')] },
    { markers: [marker(9, 200, 'b')] },
    { markers: [marker(9, 300, 'b')] },
  ],
  ['a marker that we removed', { markers: [A] }, {}, { markers: [marker(9, 200, 'a')] }, { markers: [] }],
  ['a marker that they removed', { markers: [A] }, { markers: [A] }, {}, { markers: [] }],
  [
    'a marker that we removed and they renamed',
    { markers: [A] },
    {},
    { markers: [marker(9, 200, 'b')] },
    { markers: [marker(9, 200, 'b')] },
  ],
  [
    'a marker that both added',
    {},
    { markers: [A] },
    { markers: [marker(9, 200, 'a')] },
    { markers: [marker(9, 200, 'a')] },
  ],
  [
    'a comment on a marker with a new id',
    { markers: [A] },
    { markers: [A], comments: [comment(1, 'hiss')] },
    { markers: [marker(9, 200, 'a')] },
    { comments: [comment(9, 'hiss')] },
  ],
  [
    'a comment that we changed',
    { comments: [comment(null, 'x')] },
    { comments: [comment(null, 'y')] },
    { comments: [comment(null, 'x'), comment(null, 'z')] },
    { comments: [comment(null, 'z'), comment(null, 'y')] },
  ],
  [
    'our loop and their root note',
    {},
    { loops: [loop(200, 300)] },
    { instrument: { ...DEFAULT_INSTRUMENT, rootNote: 40 } },
    { loops: [loop(100, 200)], instrument: { rootNote: 40 } },
  ],
  [
    'a loop that we removed',
    { loops: [loop(200, 300)] },
    {},
    { loops: [loop(100, 200), loop(5, 9)] },
    { loops: [loop(5, 9)] },
  ],
  [
    'a tag that we removed and one that they added',
    { tags: { title: 'x' } },
    {},
    { tags: { title: 'x', artist: 'y' } },
    { tags: { artist: 'y' } },
  ],
  [
    'our description and their time reference',
    { broadcast: emptyBroadcast() },
    { broadcast: { ...emptyBroadcast(), description: 'x' } },
    { broadcast: { ...emptyBroadcast(), timeReference: 77 } },
    { broadcast: { description: 'x', timeReference: 77 } },
  ],
])('%s', (_, before, changed, onto, expected) => {
  const { metadata, unplaced, contested } = merge(before, changed, onto);
  expect(metadata).toMatchObject(expected);
  expect(metadata.tags).toEqual(expected.tags ?? {});
  expect([...unplaced, ...contested]).toEqual([]);
});

test('what both changed is named, and ours stays', () => {
  const { metadata, contested } = merge(
    {},
    { tags: { title: 'ours' }, loops: [loop(200, 300)] },
    { tags: { title: 'theirs' }, loops: [loop(1, 2)] },
  );
  expect(metadata).toMatchObject({ tags: { title: 'ours' }, loops: [loop(100, 200)] });
  expect(contested).toEqual(['the loop', 'the title']);
});

test('what was moved into audio that is gone is named, and stays where the file has it', () => {
  const onto = { markers: [marker(1, 200, 'a')], loops: [loop(100, 200)] };
  const { metadata, unplaced } = merge(
    { markers: [A], loops: [loop(200, 300)] },
    { markers: [marker(1, 50, 'a')], loops: [loop(50, 300)] },
    onto,
  );
  expect(metadata).toMatchObject(onto);
  expect(unplaced).toEqual(['the marker "a" at frame 50', 'the forward loop 50..300']);
});
