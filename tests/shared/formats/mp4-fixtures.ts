import { bytes, size } from './id3-fixtures.ts';

export const box = (type, ...parts) => bytes(size(8 + bytes(...parts).length, 8), type, ...parts);
const item = (type, kind, value) => box(type, box('data', size(kind, 8), size(0, 8), value));
const clock = (type, scale, duration) => box(type, Buffer.alloc(12), size(scale, 8), size(duration, 8));

/** The body of a `moov` with a sound track and three items. */
export const movie = bytes(
  clock('mvhd', 1000, 1001),
  box(
    'trak',
    box('edts', box('elst', size(0, 8), size(1, 8), size(1001, 8), size(1024, 8), size(0, 8))),
    box('mdia', clock('mdhd', 44100, 45130), box('hdlr', Buffer.alloc(8), 'soun')),
  ),
  box(
    'udta',
    box(
      'meta',
      size(0, 8),
      box('ilst', item('gnre', 0, [0, 18]), item('disk', 0, [0, 0, 0, 1, 0, 2]), item('xyzw', 0, 'ab')),
    ),
  ),
);
