import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { parseFolderList } from '../../../shared/marker-lists/index.ts';
import { brief, parsed } from './sample.ts';

const warningsOf = (list) => list.warnings.map(({ message }) => message);
const commentsOf = (list) => list.markers.map(({ comments }) => comments.map(({ text }) => text).join('|'));

describe("Pro Tools' text export", () => {
  const WIDTHS = { '#': 4, LOCATION: 13, 'TIME REFERENCE': 18, UNITS: 9, NAME: 33, 'TRACK NAME': 33, COMMENTS: 0 };
  function session(rows, { format = '25 Frame', start = '01:00:00:00', tracks = false } = {}) {
    const columns = Object.keys(WIDTHS).filter((name) => tracks || name !== 'TRACK NAME');
    const line = (cells) => cells.map((cell, place) => String(cell).padEnd(WIDTHS[columns[place]])).join('\t');
    return [
      `SESSION NAME:\tReel 1\nSAMPLE RATE:\t96000.000000\nSESSION START TIMECODE:\t${start}\nTIMECODE FORMAT:\t${format}\n`,
      `T R A C K  L I S T I N G\n${'1\t1\tClip\t01:00:00:00\n'.repeat(80)}`,
      'M A R K E R S  L I S T I N G',
      ...[columns, ...rows].map(line),
      '',
    ].join('\n');
  }
  const inTicks = (location) => [2, location, '9|1| 000', 'Ticks', 'B', ''];

  it("counts samples at the session's rate, and goes by the header", () => {
    const list = parsed(session([[1, '0:02', 192_000, 'Samples', 'Verse', 'Vox', 'again']], { tracks: true }));
    expect([brief(list), commentsOf(list), list.warnings]).toEqual([[[96_000, 0, 'Verse']], ['again'], []]);
  });

  it('keeps tabs and line ends in names and comments', () => {
    const rows = [
      [1, '0:00', 0, 'Samples', 'a\tb\nc', `d\te\n    \t  \t  \t  \t  \tf`],
      [2, '0:00', 2, 'Samples', 'A name that is longer than its column', 'g'],
    ];
    const list = parsed(session(rows).replaceAll('\n', '\r\n'));
    expect(list.markers.map(({ name }) => name)).toEqual(['a\tb\nc', 'A name that is longer than its column']);
    expect(commentsOf(list)).toEqual(['d\te\nf', 'g']);
  });

  it.each([
    ['01:00:02:05', {}, 105_600],
    ['01:00:02:05.50', {}, 106_560],
    ['00:00:01:00', { start: '23:59:59:00' }, 96_000],
    ['01:00:10:00', { format: '23.976 Frame' }, 480_480],
    ['01:01:00;02', { format: '29.97 Drop Frame' }, 2_882_880],
    ['1:02.500', {}, 3_000_000],
    ['192000', {}, 96_000],
    ['3+00', {}, 96_000],
  ])('places a row in ticks by its location %s', (location, settings, position) => {
    expect(brief(parsed(session([inTicks(location)], settings)))).toEqual([[position, 0, 'B']]);
  });

  it('finds the rate of feet and frames from a row in samples', () => {
    const rows = [[1, '25+00', 1_536_000, 'Samples', 'A', ''], inTicks('50+00')];
    expect(brief(parsed(session(rows)))[1]).toEqual([1_536_000, 0, 'B']);
  });

  it('names what it cannot place', () => {
    const first = [1, '1|1', 0, 'Samples', 'A', ''];
    const list = parsed(session([first, inTicks('1:05')]));
    expect(list.markers).toHaveLength(2);
    expect(warningsOf(list).join()).toMatch(/"B" is placed only to the second/);
    expect(() => parsed(session([first, inTicks('9|1')]))).toThrow('is in bars and beats');
    expect(() => parsed('SESSION NAME:\tA\nT R A C K  L I S T I N G\n1\t1\tClip')).toThrow('"Include Markers"');
  });

  it('reads the TextEdit form as Mac Roman', () => {
    const bytes = iconv.encode(session([[1, '0:00', 0, 'Samples', 'Wait — now', '']]), 'macroman');
    expect(parsed(bytes).markers[0].name).toBe('Wait — now');
  });
});

describe("Raven's selection table", () => {
  const HEADER = 'Selection\tView\tChannel\tBegin Time (s)\tEnd Time (s)\tLow Freq (Hz)';

  it('gives one region for a selection in several views, named by any column of text', () => {
    const rows = ['1\tWaveform 1\t1\t1.5\t2\t0\t0.9\t\twren\tm', '1\tSpectrogram 1\t2\t1.5\t2\t90\t0.9\t\twren\tm'];
    const list = parsed(
      [`${HEADER}\tScore\tNotes\tVogel\tSex`, ...rows, '2\tWaveform 1\t1\t1.5\t2\t0\t1\tfar\twren'].join('\n'),
    );
    expect(brief(list)).toEqual(Array(2).fill([72_000, 24_000, 'wren']));
    expect(commentsOf(list)).toEqual(['Sex: m', 'far']);
  });

  it('gives each file of a sequence its own selections', () => {
    const text = `${HEADER}\tBegin Path\tFile Offset (s)\tSpecies\n1\tS\t1\t1\t2\t0\tD:\\a.wav\t1\towl\n2\tS\t1\t61\t63\t0\tD:\\b.wav\t1\tjay`;
    expect(parseFolderList(Buffer.from(text)).map(({ file, listAt }) => [file, brief(listAt(10))])).toEqual([
      ['a.wav', [[10, 10, 'owl']]],
      ['b.wav', [[10, 20, 'jay']]],
    ]);
    expect(() => parsed(text)).toThrow('the markers of 2 files');
  });
});

describe('a list of chapters', () => {
  it.each([
    '0:00 Hello, 2 all\n0:53 Part 2',
    'Episode 4\n\n00:00:00 - Hello, 2 all\n00:00:53 - Part 2\n',
    '00:00:00.000 Hello, 2 all\n00:00:53.000 Part 2',
    '1. [0:00] Hello, 2 all\n2. (0:53) – Part 2',
    '- 0:00: Hello, 2 all\n- 0:53: Part 2',
    'Hello, 2 all - 0:00\nPart 2 (0:53)',
    '0.0 Hello, 2 all\n53.0 Part 2',
    'CHAPTER01=00:00:00.000\nCHAPTER01NAME=Hello, 2 all\nCHAPTER02=00:00:53.000\nCHAPTER02NAME=Part 2',
    ';FFMETADATA1\ntitle=A\n[CHAPTER]\nSTART=0\ntitle=Hello\\, 2 all\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=53000\ntitle=Part 2',
  ])('reads %j', (text) => {
    const list = parsed(text);
    expect(brief(list)).toEqual([
      [0, 0, 'Hello, 2 all'],
      [2_544_000, 0, 'Part 2'],
    ]);
    expect(list.warnings).toEqual([]);
  });

  it('names the lines that it leaves out', () => {
    expect(warningsOf(parsed('0:0o A\n0:10 B\nthanks'))).toEqual([
      expect.stringMatching(/^line 1: "0:0o A" has no time/),
      expect.stringMatching(/^line 3: "thanks" has no time/),
    ]);
  });
});

describe('any table', () => {
  it.each([
    'start,length,name\n1.5,0.5,A',
    'Label;Start Time;End Time\nA;1,5;2',
    'id,onset,offset,species\n7,1.5,2.0,A',
    'start_ms,end_ms,title\n1500,2000,A',
    'Start (samples)\tDuration\tMarker Name\tSample rate\n144000\t48000\tA\t96000',
    'Position (s),Length (ms),Description\n1.5,500,A',
    'In,Out,Name,fps\n00:00:01:15,00:00:02:00,A,30',
    '#,Start,Duration,Label\n1,0:01.5,0:00.5,A',
    'Position,Time,Length,Title\n1,0:01.5,0:00.5,A',
    'Start\tEnd\tLabel\n1.5\t2\tA\n\\\t100\t200',
    '1.5 2.0 A',
    '0:01.5 - 0:02 A',
    'Name\tStart\tDuration\tTime Format\nA\t00:00:01:25\t00:00:00:25\t50 fps',
  ])('reads %j', (text) => {
    const list = parsed(text);
    expect([brief(list), list.warnings]).toEqual([[[72_000, 24_000, 'A']], []]);
  });

  it('keeps labels that look like times', () => {
    expect(brief(parsed('TIME,LABEL\n0.5,1.1\n1.0,1.2'))).toEqual([
      [24_000, 0, '1.1'],
      [48_000, 0, '1.2'],
    ]);
  });

  it.each([
    ['time,name,speaker\n1.5,A,Ann', 'line 1: markers have no place for "speaker"'],
    ['start,name\n12,A', 'line 2: whole numbers were taken for seconds'],
    ['Alku;Loppu;Nimi\n1,5;2;A', 'line 1: the columns under "Alku;Loppu;Nimi" were taken for start, end and name'],
  ])('says what it guessed or left out of %j', (text, message) => {
    expect(warningsOf(parsed(text))).toEqual([expect.stringContaining(message)]);
  });

  it.each([
    ['start,name\n48000,A', 'line 2: the start "48000" could be samples, milliseconds or seconds'],
    ['time,name\n00:00:01:12,A', 'is a timecode with no frame rate'],
    ['time,name,fps\n00:00:01:25,A,25', 'with ff below 25'],
    ['start,end\n2.5,1', 'line 2: the end "1" lies before the start'],
    ['#\tWHEN\tWHAT\n1\t2.5\tA', 'line 1: "#\\tWHEN\\tWHAT" names no column of times'],
    ['48000 96000 A', 'could be frames or seconds'],
  ])('refuses %j', (text, message) => expect(() => parsed(text)).toThrow(message));
});

it("reads a cue sheet's pregaps, further indexes and performers", () => {
  const list = parsed(
    'PERFORMER "All"\nFILE "a.wav" WAVE\nTRACK 01 AUDIO\nTITLE "A"\nPERFORMER "All"\nINDEX 01 00:00:00\nINDEX 02 00:01:00\n' +
      'TRACK 02 AUDIO\nTITLE "B"\nPERFORMER "Guest"\nINDEX 00 00:02:00\nINDEX 01 00:03:00',
  );
  expect(brief(list)).toEqual([
    [0, 0, 'A'],
    [48_000, 0, 'A (index 2)'],
    [96_000, 0, 'B (pregap)'],
    [144_000, 0, 'B'],
  ]);
  expect(list.markers.map(({ track }) => track.tags.artist)).toEqual(['All', undefined, undefined, 'Guest']);
});

describe('a list is not half read in silence', () => {
  it.each([
    'filename\tonset\toffset\tevent_label\nsub/a.wav\t1.5\t2.5\tDog\nb.wav\t0.5\t1.0\tCat',
    'Start (s),End (s),Latin,Common name,File\n1.5,2.5,Canis,Dog,sub\\a.wav\n0.5,1.0,Felis,Cat,/data/b.wav',
  ])('a table of several files gives each its own markers: %j', (text) => {
    expect(parseFolderList(Buffer.from(text)).map(({ file, listAt }) => [file, brief(listAt(10))])).toEqual([
      ['sub/a.wav', [[15, 10, 'Dog']]],
      ['b.wav', [[5, 5, 'Cat']]],
    ]);
    expect(() => parsed(text)).toThrow('the markers of 2 files');
  });

  it("Raven's offsets into files that it does not name are not mixed up", () => {
    const list = parsed('Begin Time (s)\tEnd Time (s)\tFile Offset (s)\tSpecies\n1\t2\t1\towl\n61\t62\t1\tjay');
    expect(list.markers.map(({ position }) => position)).toEqual([48_000, 61 * 48_000]);
    expect(warningsOf(list)).toEqual([expect.stringContaining('has no "Begin File"')]);
  });

  it.each([
    ['1\t12.5\tIntro\n2\t30.25\tVerse', 'line 1: the first column could be row numbers'],
    ['1,0:10,Intro\n2,1:05,Verse', 'line 1: the first column could be row numbers'],
    ['CHAPTER01=0:01\nCHAPTER01NAME=A\nCHAPTER01=0:09', 'line 3: CHAPTER01 comes twice'],
  ])('%j is refused', (text, message) => expect(() => parsed(text)).toThrow(message));

  it.each([
    ['CHAPTER01 = 0:01\nCHAPTER01NAME=A\nCHAPTR02=0:09', 'line 3: "CHAPTR02=0:09"'],
    ['TRACK 01 AUDIO\nTITLE "A"\nFLAGS DCP\nINDEX 01 00:01:00\nINDX 02 00:09:00', 'line 5: "INDX"'],
    [
      'M A R K E R S  L I S T I N G\n#\tLOCATION\tNAME\tNOTES\n1\t0:01.000\tA \tloud',
      'line 2: markers have no place for "NOTES"',
    ],
  ])('%j names what it leaves out', (text, message) => {
    const list = parsed(text);
    expect([brief(list), warningsOf(list)]).toEqual([[[48_000, 0, 'A']], [expect.stringContaining(message)]]);
  });

  it.each([
    [';FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/1\nSTART=1\ntitle=A\\\nSTART\\=2 \\\\\nEND=3', 'A\nSTART=2 \\'],
    ['Intro\t0:01', 'Intro'],
  ])('%j has its whole name', (text, name) => expect(brief(parsed(text))).toEqual([[48_000, 0, name]]));
});
