import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addChannels, conform, pickChannels } from '../../../../shared/audio/edits/channels.ts';
import { copyAudio, withCopiedMarkers } from '../../../../shared/audio/edits/copies.ts';
import { amplify, blend, fade, invert, removeOffsets, silence } from '../../../../shared/audio/edits/levels.ts';
import {
  append,
  crop,
  inTurn,
  insertSilence,
  overwrite,
  remove,
  removeAll,
  replace,
  reverse,
} from '../../../../shared/audio/edits/timing.ts';
import { editListSchema } from '../../../../shared/model/edit-list-schema.ts';
import {
  fadeGain,
  isComputed,
  listChange,
  listFrames,
  listTimeMap,
  untouchedFrames,
  wholeSource,
} from '../../../../shared/model/edit-list.ts';
import { emptyMetadata } from '../../../../shared/model/metadata.ts';
import {
  composeMaps,
  identityMap,
  moveLoop,
  movePoint,
  moveRange,
  startShift,
  trimMap,
  withRate,
} from '../../../../shared/model/time-map.ts';
import {
  arbitraryStep,
  CURVES,
  difference,
  faded,
  mapped,
  reversed,
  spanOf,
  withChannels,
} from '../../../support/plain-edits.ts';

const noise = (frames, channels, seed) =>
  Array.from({ length: frames }, (_, at) =>
    Array.from({ length: channels }, (_, channel) => Math.sin(seed + at * 12.9 + channel * 78.2)),
  );
const SOURCES = [noise(64, 2, 1), noise(9, 1, 2), noise(13, 3, 3)];
const listOf = (source) =>
  wholeSource(
    { format: { sampleRate: 8000, channels: SOURCES[source][0].length }, frames: SOURCES[source].length },
    source,
  );
const long = (frames, sampleRate = 48000) => wholeSource({ format: { sampleRate, channels: 2 }, frames });

/** The formula at the top of edit-list.ts. */
const played = ({ clips, channels }) =>
  clips.flatMap(({ frames, layers }) =>
    Array.from({ length: frames }, (_, at) => {
      const frame = Array(channels).fill(0);
      for (const { source, start, reversed, routes, fades } of layers) {
        const level = fades.reduce((product, each) => product * fadeGain(each, at), 1);
        for (const { from, to, gain } of routes)
          frame[to] +=
            (source === null ? 1 : SOURCES[source][start + (reversed ? frames - 1 - at : at)][from]) * gain * level;
      }
      return frame;
    }),
  );

const silent = (frames, channels) => Array.from({ length: frames }, () => Array(channels).fill(0));
const spliced = (items, { start, end }, inserted = []) => items.toSpliced(start, end - start, ...inserted);
const none = (count) => Array(Math.max(0, count)).fill(null);
const padded = (frames, length) => [...frames, ...silent(length - frames.length, frames[0].length)];

/** Each gives the edit, the same done on the array, and what becomes of an array of each frame's first place. */
const STEPS = {
  remove(list, frames, span, { amount }) {
    if (span.end - span.start === frames.length) return null;
    const half = span.start === span.end ? 0 : Math.min(amount >> 1, span.start, frames.length - span.end);
    const seam = { start: span.start - half, end: span.start + half };
    const mixed = (_, at, channel) =>
      (frames[seam.start + at][channel] * (2 * half - 1 - at) + frames[span.end - half + at][channel] * (at + 1)) /
      (2 * half);
    return [remove(list, span, amount), mapped(spliced(frames, span), seam, mixed), (places) => spliced(places, span)];
  },
  crop: (list, frames, span) =>
    span.start < span.end && [
      crop(list, span),
      frames.slice(span.start, span.end),
      (places) => places.slice(span.start, span.end),
    ],
  insertSilence: (list, frames, { start }, { amount }) => [
    insertSilence(list, start, amount),
    frames.toSpliced(start, 0, ...silent(amount, list.channels)),
    (places) => places.toSpliced(start, 0, ...none(amount)),
  ],
  paste(list, frames, span, { amount }) {
    const other = SOURCES[amount % 3];
    return [
      replace(list, span, listOf(amount % 3)),
      spliced(frames, span, withChannels(other, list.channels)),
      (places) => spliced(places, span, none(other.length)),
    ];
  },
  repeat(list, frames, span) {
    const copy = withChannels(
      frames.slice(span.start, span.end).map((frame) => span.channels?.map((channel) => frame[channel]) ?? frame),
      list.channels,
    );
    return [
      append(list, copyAudio(list, emptyMetadata(), span).list),
      [...frames, ...copy],
      (places) => [...places, ...none(copy.length)],
    ];
  },
  overwrite(list, frames, { start, channels = [0] }) {
    const [span, length] = [{ start, end: start + 9, channels }, Math.max(frames.length, start + 9)];
    return [
      overwrite(list, start, channels, listOf(1)),
      mapped(padded(frames, length), span, (_, at) => SOURCES[1][at][0]),
      (places) => [...places, ...none(length - frames.length)],
    ];
  },
  reverse: (list, frames, span) => [
    reverse(list, span),
    reversed(frames, span),
    (places) => (span.channels ? places : spliced(places, span, places.slice(span.start, span.end).reverse())),
  ],
  silence: (list, frames, span) => [silence(list, span), mapped(frames, span, () => 0)],
  invert: (list, frames, span) => [invert(list, span), mapped(frames, span, (sample) => -sample)],
  amplify: (list, frames, span, { amount }) => [
    amplify(list, span, amount / 7),
    mapped(frames, span, (sample) => (sample * amount) / 7),
  ],
  fadeIn: (list, frames, span, { shape }) => [fade(list, span, 'in', shape), faded(frames, span, 'in', shape)],
  fadeOut: (list, frames, span, { shape }) => [fade(list, span, 'out', shape), faded(frames, span, 'out', shape)],
  removeOffsets(list, frames, span) {
    const offsets = frames[0].map((_, channel) => (channel + 1) / 50);
    return [
      removeOffsets(list, span, offsets),
      mapped(frames, span, (sample, _, channel) => sample - offsets[channel]),
    ];
  },
  blend(list, frames, { start, end }, { shape, amount }) {
    const [length, away] = [end - start, amount % 2];
    const mixed = (sample, at, channel) => {
      const own = (away ? length - 1 - at : at) / length;
      return sample * CURVES[shape](own) + frames[at][channel] * CURVES[shape](1 - own);
    };
    return [blend(list, { start, end }, 0, away ? 'away' : 'back', shape), mapped(frames, { start, end }, mixed)];
  },
  pick(list, frames, _span, { amount }) {
    const channels = [amount, amount + 1, 0].slice(0, 1 + (amount % 3)).map((channel) => channel % list.channels);
    return [pickChannels(list, channels), frames.map((frame) => channels.map((channel) => frame[channel]))];
  },
  addChannels(list, frames) {
    const length = Math.max(frames.length, 9);
    const other = padded(SOURCES[1], length);
    return [
      addChannels(list, listOf(1)),
      padded(frames, length).map((frame, at) => [...frame, ...other[at]]),
      (places) => [...places, ...none(length - frames.length)],
    ];
  },
};

test('any run of edits sounds as it does on a plain array, and its time map finds every frame', () => {
  fc.assert(
    fc.property(fc.array(arbitraryStep(Object.keys(STEPS)), { minLength: 1, maxLength: 10 }), (steps) => {
      let [list, frames, places, map] = [listOf(0), SOURCES[0], [...SOURCES[0].keys()], identityMap(64)];
      for (const step of steps) {
        const [edited, expected, move = (same) => same] =
          STEPS[step.kind](list, frames, spanOf(step, frames), step) || [];
        if (edited)
          [list, frames, places, map] = [edited.list, expected, move(places), composeMaps(map, edited.timeMap)];
      }
      expect(difference(played(editListSchema.parse(JSON.parse(JSON.stringify(list)))), frames)).toBeLessThan(1e-9);
      const found = (timeMap) =>
        SOURCES[0].map((_, frame) => moveRange(timeMap, { start: frame, end: frame + 1 })?.start ?? -1);
      expect(found(map)).toEqual(SOURCES[0].map((_, frame) => places.indexOf(frame)));
      expect([listTimeMap(list).pieces, listTimeMap(list).frames]).toEqual([map.pieces, map.frames]);

      let at = 0;
      for (const clip of list.clips) {
        const [own, untouched] = [frames.slice(at, (at += clip.frames)), untouchedFrames(list, clip)];
        const source = untouched && SOURCES[untouched.source].slice(untouched.start, untouched.start + clip.frames);
        if (source)
          expect(
            difference(
              own,
              source.map((frame) => frame.slice(0, list.channels)),
            ),
          ).toBeLessThan(1e-9);
      }
    }),
    { numRuns: 150 },
  );
});

test('an edit costs the same at any length, and leaves the rest untouched', () => {
  const { list } = inTurn(long(2 ** 45), [
    (each) => remove(each, { start: 1000, end: 2 ** 44 }),
    (each) => fade(each, { start: 0, end: 100, channels: [1] }, 'in'),
  ]);
  expect(list.clips.map((clip) => untouchedFrames(list, clip)?.start)).toEqual([undefined, 100, 2 ** 44]);
  expect([0, 1].map((channel) => isComputed(list, list.clips[0], channel))).toEqual([false, true]);
});

test('a list tells whether samples or levels changed', () => {
  const format = { encoding: 'pcm16', sampleRate: 48000, channels: 2 };
  const changed = ({ list }) =>
    (({ samplesChanged, levelChanged }) => [samplesChanged, levelChanged])(listChange(list, format));
  const span = { start: 5, end: 9 };
  expect(changed(amplify(long(20), span, 1))).toEqual([false, false]);
  expect(changed(remove(long(20), span))).toEqual([true, false]);
  expect(changed(pickChannels(long(20), [1, 0]))).toEqual([true, false]);
  expect(changed(pickChannels(long(20), [0]))).toEqual([true, false]);
  expect(changed(silence(long(20), span))).toEqual([true, true]);
  expect(changed(fade(long(20), span, 'out'))).toEqual([true, true]);
});

test('positions follow a delete: those inside go, those on its edges meet, and a region shrinks', () => {
  const { timeMap } = removeAll(long(100), [
    { start: 25, end: 40 },
    { start: 20, end: 30 },
  ]);
  expect([19, 20, 21, 39, 40, 100, 130].map((point) => movePoint(timeMap, point))).toEqual([
    19,
    20,
    null,
    null,
    20,
    80,
    110,
  ]);
  expect(moveRange(timeMap, { start: 10, end: 50 })).toEqual({ start: 10, end: 30, lostFrames: 20, intact: false });
  expect(moveRange(timeMap, { start: 20, end: 40 })).toBeNull();
});

test('a position p of N reversed frames becomes N - p, and the edges of a reversed part stay', () => {
  const moved = (span, points) => points.map((point) => movePoint(reverse(long(100), span).timeMap, point));
  expect(moved({ start: 0, end: 100 }, [0, 1, 30, 100, 101])).toEqual([100, 99, 70, 0, null]);
  expect(moved({ start: 20, end: 40 }, [20, 25, 40])).toEqual([20, 35, 40]);
});

test('a trim and a change of rate round a loop by its length, and shift the start', () => {
  const map = withRate(trimMap(1000, 10, 900), 48000 / 44100);
  expect(moveRange(map, { start: 15, end: 120 })).toMatchObject({ start: 5, end: 120 });
  expect(moveLoop(map, { start: 15, end: 120 })).toMatchObject({ start: 5, end: 119, intact: true });
  expect([startShift(map), startShift(insertSilence(long(9), 0, 4).timeMap)]).toEqual([10, -4]);
});

test('a copy brings the markers inside it, with their comments, at the rate of its new place', () => {
  const marker = (id, position, length = 0) => ({ id, position, length, name: `m${id}` });
  const from = {
    ...emptyMetadata(),
    markers: [marker(1, 50, 100), marker(2, 100), marker(3, 120, 30), marker(4, 200)],
    comments: [{ text: 'note', markerId: 3, time: null }],
  };
  const copy = copyAudio(long(400, 24000), from, { start: 100, end: 200 });
  const { metadata } = withCopiedMarkers({ ...emptyMetadata(), markers: [marker(3, 0)] }, copy, 1000, 48000);
  expect(metadata.markers).toEqual([marker(3, 0), { ...marker(2, 1000), id: 4 }, { ...marker(3, 1040, 60), id: 5 }]);
  expect(metadata.comments).toEqual([{ text: 'note', markerId: 5, time: null }]);
  const converted = conform(copy.list, long(1));
  expect([listFrames(converted), converted.clips[0].layers[0].start]).toEqual([200, 200]);
  expect(conform(converted, copy.list).clips[0].layers).toEqual(copy.list.clips[0].layers);
});

test('a range outside the audio, an unknown channel and removing everything are refused', () => {
  expect(() => silence(long(10), { start: 5, end: 11 })).toThrow(
    '5..11 reaches outside the audio, which has 10 frames',
  );
  expect(() => pickChannels(long(10), [2])).toThrow('there is no channel 3');
  expect(() =>
    removeAll(long(10), [
      { start: 0, end: 6 },
      { start: 6, end: 10 },
    ]),
  ).toThrow('remove all of the audio');
});
