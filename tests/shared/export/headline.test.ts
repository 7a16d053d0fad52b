import { expect, test } from 'vitest';
import { planExport } from '../../../shared/export/plan.ts';
import { addMarkers, setComment, setLoop } from '../../../shared/model/edits.ts';
import { edited, open } from '../../support/audio.ts';
import { data, fmt, wav } from '../../support/spec-bytes.ts';

const looped = (metadata) => setLoop(metadata, 0, { start: 100, end: 900, mode: 'forward' });
const marked =
  (count, length = 0) =>
  (metadata) =>
    addMarkers(
      metadata,
      Array.from({ length: count }, (_, n) => ({ position: 10 * n, length, name: 'level' })),
    );
async function reportOf(edits, options) {
  const file = await edited(wav(fmt(), data()), (metadata) => edits.reduce((all, edit) => edit(all), metadata));
  return (await planExport(await open(file), {}, options, {})).report;
}

test.each([
  [[marked(2), looped], { to: 'au' }, 'other programs will not see 2 markers, the loop and the instrument data'],
  [[marked(9)], { to: 'au', rate: 22050 }, 'other programs will not see 9 markers'],
  [[marked(5, 3)], { to: 'aiff' }, 'other programs will not see 5 region ends'],
  [[marked(3)], { to: 'au', trim: { start: 15 } }, '2 items will be lost'],
  [[marked(2)], { to: 'au', loudness: -16, silence: [{}] }, expect.stringMatching(/^the level stays as it is/)],
  [[marked(2), looped], { to: 'aiff' }, undefined],
  [[], { to: 'aiff', encoding: 'pcm8' }, undefined],
])('the headline of case %# says what matters most', async (edits, options, headline) => {
  expect((await reportOf(edits, options)).headline).toEqual(headline);
});

test('a report has no line for the form of a comment, and no headline for its time', async () => {
  const commented = (time) => (metadata) => setComment(metadata, null, 'Good\ttake', time);
  expect((await reportOf([commented(null)], { to: 'au' })).losses).toEqual([]);
  expect((await reportOf([commented('2020-01-02T03:04:05Z')], { to: 'au' })).headline).toBeUndefined();
});
