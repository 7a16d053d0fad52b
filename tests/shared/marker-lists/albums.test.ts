import { describe, expect, it } from 'vitest';
import {
  applyMarkerList,
  formatMarkerList,
  importWarnings,
  parseMarkerList,
} from '../../../shared/marker-lists/index.ts';
import { noChange } from '../../../shared/model/audio-change.ts';
import { addMarkers } from '../../../shared/model/edits.ts';
import { mergeMetadata } from '../../../shared/model/merge-metadata.ts';
import { emptyMetadata } from '../../../shared/model/metadata.ts';
import { setTimecode, setTimecodeRate } from '../../../shared/model/production-edits.ts';
import { parseTimecode, TIMECODE_RATES } from '../../../shared/model/timecode.ts';
import { withTrackTag } from '../../../shared/model/tracks.ts';
import { SHEET } from '../../support/album.ts';

const RATE = 7500;
const read = (text, asTracks = false) => parseMarkerList(Buffer.from(text), { sampleRate: RATE, asTracks });
const imported = (text, onto = emptyMetadata(), asTracks = false) => applyMarkerList(onto, read(text, asTracks));
const listed = (format, metadata) =>
  formatMarkerList(format, { metadata, sampleRate: RATE, frames: 5000 * RATE, fileName: 'in.wav' });
const marked = (...seconds) =>
  addMarkers(
    emptyMetadata(),
    seconds.map((second) => ({ position: second * RATE })),
  );
const brief = ({ markers }) => markers.map(({ position, name, track }) => [position / RATE, name, track?.tags.artist]);

describe('a cue sheet', () => {
  it('comes back whole', () => expect(listed('cue', imported(SHEET))).toBe(SHEET));

  it('comes back whole through our JSON', () => {
    const album = imported(SHEET);
    expect(imported(listed('json', album)).markers).toEqual(album.markers);
  });

  it('changes nothing the second time', () => expect(imported(SHEET, imported(SHEET))).toEqual(imported(SHEET)));

  it('changes nothing in the file of plain markers that it was listed from', () => {
    const plain = { ...marked(1, 2), tags: { title: 'Talk', artist: 'Ann' } };
    expect(imported(listed('cue', plain), plain)).toEqual(plain);
  });

  it("gives the album's fields to the file", () =>
    expect(imported(SHEET).tags).toEqual({
      album: 'Long Player',
      artist: 'Various',
      barcode: '0123456789012',
      date: '1999',
      genre: 'Folk',
    }));

  it('names what it leaves out', () => {
    const list = read(`REM ripped by me\nCDTEXTFILE "a.cdt"\n${SHEET}`);
    expect(importWarnings({ ...emptyMetadata(), tags: { date: '2001' } }, list).map(({ message }) => message)).toEqual([
      'line 1: the remark "ripped by me" is no field that we know, and is left out',
      'line 2: the CD-Text file "a.cdt" is not read',
      'the file keeps its date "2001", and the list\'s "1999" is left out',
    ]);
  });

  it('names the unnamed markers that its tracks start on', () =>
    expect(imported(SHEET, marked(0, 2)).markers.map(({ id, name }) => [id, name])).toEqual([
      [1, 'One'],
      [3, 'Two (pregap)'],
      [2, 'Two'],
      [4, 'Two (index 2)'],
    ]));

  it("keeps a track's edited artist where another program has changed the file", () => {
    const before = imported(SHEET);
    const changed = { ...before, markers: before.markers.with(0, withTrackTag(before.markers[0], 'artist', 'Cy')) };
    const onto = { ...before, tags: {} };
    expect(
      brief(
        mergeMetadata({
          before,
          changed,
          onto,
          change: noChange({ sampleRate: RATE, channels: 1 }, 4 * RATE),
          prefer: 'changed',
        }).metadata,
      )[0][2],
    ).toBe('Cy');
  });
});

describe('a track list', () => {
  const TRACKS = [
    [0, 'One', 'Ann'],
    [200, '1999', 'Bob'],
  ];

  it.each([
    'Ann - One\nBob - 1999',
    'Long Player\r\n\r\n1. Ann – One\r\n2. Bob – 1999\r\n',
    'Side A\nA1 Ann - One 3:20\nSide B\nB1 Bob - 1999 2:10',
    '1\tOne\tAnn\n2\t1999\tBob',
    '1.\u00a0Ann\u00a0-\u00a0One\n2.\u00a0Bob\u00a0-\u00a01999',
    '01 - Ann - One\n02 - Bob - 1999',
  ])('names the markers in their order: %j', (text) => {
    expect(brief(imported(text, marked(0, 200), true))).toEqual(TRACKS);
    expect(brief(imported(text, marked(200), true))).toEqual(TRACKS);
  });

  it.each([
    '0:00 Ann - One\n3:20 Bob - 1999',
    '1. [0:00] Ann - One\n2. [3:20] Bob - 1999',
    'Ann - One 0:00\nBob - 1999 3:20',
    '1. Ann - One (3:20)\n2. Bob - 1999 (4:10)',
  ])('places its tracks by their starts or lengths: %j', (text) =>
    expect(brief(imported(text, emptyMetadata(), true))).toEqual(TRACKS),
  );

  it('keeps a dash that only some titles have', () =>
    expect(brief(imported('1. One - Live\n2. Two', marked(0, 9)))).toEqual([
      [0, 'One - Live', undefined],
      [9, 'Two', undefined],
    ]));

  it('is not made of the lines of fenced JSON', () =>
    expect(() => read('```\n{"chapters":[]}\n```', true)).toThrow('starts no list that we know'));

  it('is refused where it does not fit the markers', () =>
    expect(() => imported('One\nTwo', marked(0, 1, 2), true)).toThrow('2 titles for 3 markers'));
});

describe('chapters', () => {
  const talk = addMarkers(emptyMetadata(), [
    { position: 0, name: 'Intro' },
    { position: 494_250, length: RATE, name: 'Two\nlines' },
    { position: 3725 * RATE, name: 'End' },
  ]);

  it('are lines for a description', () =>
    expect(listed('chapters', talk)).toBe('0:00 Intro\n1:05 Two lines\n1:02:05 End\n'));

  it('are the JSON of Podcasting 2.0', () =>
    expect(JSON.parse(listed('podcast', talk))).toEqual({
      version: '1.2.0',
      chapters: [
        { startTime: 0, title: 'Intro' },
        { startTime: 65.9, endTime: 66.9, title: 'Two\nlines' },
        { startTime: 3725, title: 'End' },
      ],
    }));

  it('come back from that JSON', () => expect(imported(listed('podcast', talk))).toEqual(talk));

  it("are an album's tracks, without its gaps", () =>
    expect(listed('chapters', imported(SHEET))).toBe('0:00 Ann - One\n0:02 Bob - Two\n'));

  it.each(['chapters', 'podcast'])('add nothing to the file that they were listed from as %s', (format) =>
    expect(imported(listed(format, imported(SHEET)), imported(SHEET))).toEqual(imported(SHEET)),
  );
});

describe('a semicolon in a timecode means that labels are dropped', () => {
  // 107,892 pictures, which end within frame 172,799,827.
  const HOUR = 172_799_828;

  it('where it is set', () => {
    const metadata = setTimecode(setTimecodeRate(emptyMetadata(), TIMECODE_RATES.get('29.97')), '01:00:00;00', 48_000);
    expect([metadata.broadcast.timeReference, metadata.timecode.dropFrame]).toEqual([HOUR, true]);
  });

  it('where it is typed', () => expect(parseTimecode('01:00:00;00', 48_000, TIMECODE_RATES.get('29.97'))).toBe(HOUR));

  it('in a list', () =>
    expect(read('time,name,fps\n01:00:00;00,A,29.97').markers[0].position).toBe(Math.round(3599.9964 * RATE)));

  it('but not at a rate that drops none', () =>
    expect(parseTimecode('01:00:00;00', 48_000, TIMECODE_RATES.get('25'))).toBe(3600 * 48_000));
});
