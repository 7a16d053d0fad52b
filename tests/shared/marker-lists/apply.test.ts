import { expect, it } from 'vitest';
import { applyMarkerList, LIST_FORMATS } from '../../../shared/marker-lists/index.ts';
import { brief, metadataWith, parsed, SAMPLE, written } from './sample.ts';

const apply = (metadata, text, replace = false) => applyMarkerList(metadata, parsed(text), { replace });
const OTHER = metadataWith({
  markers: [{ id: 1, position: 50_000, length: 0, name: 'Old' }],
  loops: [{ start: 1, end: 2, mode: 'forward' }],
  comments: [
    { text: 'on the marker', markerId: 1, time: null },
    { text: 'on the file', markerId: null, time: null },
  ],
});

it("adds JSON's markers, loops and comments to those that are there", () => {
  const { markers, loops, comments } = apply(OTHER, written('json'));
  expect(markers.map(({ id, name }) => `${id} ${name}`)).toEqual(['2 =1+1', '1 Old', '3 Café, über', '4 ']);
  expect(loops).toEqual([...OTHER.loops, ...SAMPLE.loops]);
  expect(comments).toEqual([
    OTHER.comments[0],
    { ...SAMPLE.comments[0], markerId: 3 },
    OTHER.comments[1],
    SAMPLE.comments[1],
  ]);
});

it.each(LIST_FORMATS)('changes nothing when a list in %s is imported again', (format) => {
  const once = apply(OTHER, written(format));
  expect(once.markers).toHaveLength(4);
  expect(apply(once, written(format))).toEqual(once);
});

it('keeps twins that the list itself has', () => {
  const twins = 'position,name\n5,A\n5,A';
  expect(apply(apply(metadataWith({}), twins), twins).markers).toHaveLength(2);
});

it('gives a marker that is already there its new comment, and knows its old ones in one cell', () => {
  const commented = apply(OTHER, 'position,name,comment\n50000,Old,more');
  expect(commented.comments.filter(({ markerId }) => markerId === 1).map(({ text }) => text)).toEqual([
    'on the marker',
    'more',
  ]);
  expect(apply(commented, written('csv', commented))).toEqual(commented);
});

it('replaces only what the list can state', () => {
  const fromLabels = apply(OTHER, written('audacity'), true);
  expect(brief(fromLabels)).toEqual(brief(SAMPLE));
  expect(fromLabels).toMatchObject({ loops: OTHER.loops, comments: [{ text: 'on the file' }] });
  expect(apply(OTHER, written('json'), true)).toMatchObject({
    loops: SAMPLE.loops,
    comments: [{ text: 'hammer noise' }, { text: 'take two' }],
  });
});
