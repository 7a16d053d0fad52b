import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  formatFolderList,
  formatMarkerList,
  parseFolderList,
  parseMarkerList,
} from '../../../shared/marker-lists/index.ts';
import { LIST_FORMATS } from '../../../shared/marker-lists/list-formats.ts';
import { addMarkers } from '../../../shared/model/edits.ts';
import { emptyMetadata } from '../../../shared/model/metadata.ts';
import { brief, metadataWith, parsed, SAMPLE, written } from './sample.ts';

const LAYOUTS = {
  audacity: '0.200000\t0.200000\t=1+1\n1.600000\t2.000000\tCafé, über\n6250.000000\t6250.000000\t\n',
  reaper: `#,Name,Start,End,Length
M1,'=1+1,0:00.200,,
R1,"Café, über",0:01.600,0:02.000,0:00.400
M2,,1:44:10.000,,
`,
  audition: `Name\tStart\tDuration\tTime Format\tType\tDescription
'=1+1\t0:00.200\t0:00.000\tdecimal\tCue\t
Café, über\t0:01.600\t0:00.400\tdecimal\tCue\thammer noise
\t1:44:10.000\t0:00.000\tdecimal\tCue\t
`,
  cue: `FILE "piano.aif" AIFF
  TRACK 01 AUDIO
    TITLE "=1+1"
    INDEX 00 00:00:00
    INDEX 01 00:00:15
  TRACK 02 AUDIO
    TITLE "Café, über"
    INDEX 01 00:01:45
  TRACK 03 AUDIO
    TITLE ""
    INDEX 01 104:10:00
`,
  csv: `position,length,name,comment,sampleRate\n9600,0,'=1+1,,48000\n76800,19200,"Café, über",hammer noise,48000\n300000000,0,,,48000\n`,
};

const markersNamed = (name) =>
  fc
    .array(fc.record({ position: fc.nat(3e8), length: fc.oneof(fc.constant(0), fc.nat(1e7)), name }), {
      minLength: 1,
    })
    .map((markers) => metadataWith({ markers: markers.map((marker, id) => ({ id, ...marker })) }));
const awkwardText = fc.oneof(
  fc.string({ unit: fc.constantFrom(...`a1é鳥"',;|\t\n\r =-@`) }),
  fc.constantFrom('position', 'TRACK 01 AUDIO'),
);

describe("a file's list", () => {
  it.each(Object.entries(LAYOUTS))('has the layout of %s, by which it is known again', (format, text) => {
    expect(written(format)).toBe(text);
    expect(parsed(text).format).toBe(format);
    expect(brief(parsed(text))).toEqual(
      brief(SAMPLE).map(([at, length, name]) => [at, format === 'cue' ? 0 : length, name]),
    );
  });

  it('states a version and the rate in JSON', () => {
    const { markers, loops, comments } = SAMPLE;
    expect(JSON.parse(written('json'))).toEqual({ version: 1, sampleRate: 48_000, markers, loops, comments });
  });

  it.each(['csv', 'json'])('gives back any markers exactly from %s', (format) => {
    const name = awkwardText.filter((text) => !text.includes('\r\r\n'));
    fc.assert(
      fc.property(markersNamed(name), (metadata) => {
        expect(brief(parsed(written(format, metadata)))).toEqual(brief(metadata));
      }),
      { numRuns: 300 },
    );
  });

  it.each([
    ['audacity', 0],
    ['reaper', 24],
    ['audition', 24],
    ['cue', 320],
  ])('gives back names from %s, and positions to within %i frames', (format, error) => {
    const name = fc.string({ unit: fc.constantFrom(...`a1é鳥',;| =-@`) }).map((text) => text.trim());
    fc.assert(
      fc.property(markersNamed(name), (metadata) => {
        const { markers } = parsed(written(format, metadata));
        expect(markers.map((marker) => marker.name)).toEqual(metadata.markers.map((marker) => marker.name));
        const errors = markers.map((marker, index) => Math.abs(marker.position - metadata.markers[index].position));
        expect(Math.max(...errors)).toBeLessThanOrEqual(error);
      }),
    );
  });

  it.each(['audacity', 'audition', 'cue'])('keeps a name from starting a line of its own in %s', (format) => {
    const metadata = metadataWith({ markers: [{ id: 1, position: 0, length: 0, name: 'a\n5\t6\tb' }] });
    expect(brief(parsed(written(format, metadata)))).toEqual([[0, 0, 'a 5 6 b']]);
  });

  it('keeps the last track of a cue sheet inside the audio', () => {
    const metadata = metadataWith({ markers: [{ id: 1, position: 47_999, length: 0, name: '' }] });
    expect(formatMarkerList('cue', { metadata, sampleRate: 48_000, frames: 48_000, fileName: 'a.wav' })).toContain(
      'INDEX 01 00:00:74',
    );
  });

  it('refuses 100 tracks, and times at a rate of 0', () => {
    const markers = Array.from({ length: 100 }, (_, id) => ({ id, position: id, length: 0, name: '' }));
    expect(() => written('cue', metadataWith({ markers }))).toThrow('limit of 99 tracks');
    expect(() => written('audacity', SAMPLE, 0)).toThrow('the sample rate is 0');
  });
});

describe("a folder's list", () => {
  const files = [
    { file: 'keys/piano.aif', metadata: SAMPLE, sampleRate: 48_000 },
    { file: '=b.wav', metadata: SAMPLE, sampleRate: 96_000 },
  ];
  const read = (text) => parseFolderList(Buffer.from(text), {});

  it('names the file and its rate in each row of a CSV', () => {
    expect(formatFolderList('csv', files)).toMatch(
      /^file,position,length,name,comment,sampleRate\nkeys\/piano.aif,9600,0,'=1\+1,,48000\n/,
    );
  });

  it.each(['csv', 'json'])("scales each file's markers from its own rate in %s", (format) => {
    const regions = read(formatFolderList(format, files)).map(({ file, listAt }) => [file, brief(listAt(44_100))[1]]);
    expect(regions).toEqual([
      ['keys/piano.aif', [70_560, 17_640, 'Café, über']],
      ['=b.wav', [35_280, 8820, 'Café, über']],
    ]);
  });

  it("rounds a loop's start and length, not its end", () => {
    expect(read(formatFolderList('json', files))[0].listAt(24_000).loops).toEqual([
      { start: 51, end: 102, mode: 'alternating' },
    ]);
  });

  it('keeps a region of one frame a region at a lower rate', () => {
    expect(brief(read('file,position,length,rate\na.wav,96,1,96000')[0].listAt(8000))).toEqual([[8, 1, '']]);
  });

  it('joins the rows of one file, however its name is spelled', () => {
    const lists = read('position;file\n1;a\\b.wav\n2;c.wav\n3;./a/b.wav');
    expect(lists.map(({ file, listAt }) => [file, listAt(8000).markers.length])).toEqual([
      ['a/b.wav', 2],
      ['c.wav', 1],
    ]);
  });

  it.each(['../a.wav', 'a/../../b.wav', '/tmp/a.wav', 'C:\\a.wav'])(
    'refuses %s, which is outside the folder',
    (file) => {
      expect(() => read(`file,position\n${file},1`)).toThrow(/^line 2: the file .* is not inside the folder/);
      expect(() => read(JSON.stringify({ files: [{ file, markers: [] }] }))).toThrow('is not inside the folder');
    },
  );

  it("is not taken for a file's list, nor the other way round", () => {
    expect(() => parsed(formatFolderList('csv', files))).toThrow('the markers of 2 files');
    expect(() => read(written('csv'))).toThrow('names no files');
  });
});

it.each(LIST_FORMATS)('a list as %s keeps its times in a copy at twice the rate', (format) => {
  const metadata = addMarkers(emptyMetadata(), [{ position: 48000, name: 'A' }]);
  const text = formatMarkerList(format, { metadata, sampleRate: 48000, frames: 96000, fileName: 'a.wav' });
  expect(parseMarkerList(Buffer.from(text), { sampleRate: 96000 }).markers.at(-1).position).toBe(96000);
});
