import { describe, expect, test } from 'vitest';
import { applyMarkerList } from '../../../shared/marker-lists/index.ts';
import { convert, open, written as writtenAudio } from '../../support/audio.ts';
import { metadataWith, parsed, written } from './sample.ts';

const box = (id, low, high, more = {}) => ({
  id,
  position: 2000,
  length: 1000,
  name: 'wren',
  band: { low, high },
  ...more,
});
const PLAIN = { id: 3, position: 6000, length: 500, name: '' };
const BOXES = metadataWith({
  markers: [box(1, 1000.5, 2000), box(2, 2500, 3000), PLAIN],
  comments: [{ text: '12', markerId: 3, time: null }],
});
const bandsOf = ({ markers }) => markers.map(({ band }) => band && [band.low, band.high]);

describe('in lists', () => {
  test.each(['audacity', 'raven', 'csv', 'json'])('%s gives the boxes back', (format) => {
    const list = parsed(written(format, BOXES));
    expect(list.format).toBe(format);
    expect(list.warnings).toEqual([]);
    expect(applyMarkerList(metadataWith({}), list).markers).toEqual(BOXES.markers);
  });

  test.each(['audacity', 'raven', 'reaper'])('%s changes nothing when it is imported again', (format) => {
    expect(applyMarkerList(BOXES, parsed(written(format, BOXES)))).toEqual(BOXES);
  });

  test('a marker that has no band takes that of the list', () => {
    const plain = metadataWith({ markers: [{ id: 1, position: 2000, length: 1000, name: 'wren' }] });
    expect(applyMarkerList(plain, parsed(written('raven', BOXES))).markers).toEqual(BOXES.markers);
  });

  test("Audacity's and Raven's layouts", () => {
    const one = metadataWith({ markers: [box(1, 1000.5, 2000)] });
    expect(written('audacity', one, 1000)).toBe('2.000000\t3.000000\twren\n\\\t1000.500000\t2000.000000\n');
    expect(written('raven', one, 1000).split('\n')).toEqual([
      'Selection\tView\tChannel\tBegin Time (s)\tEnd Time (s)\tLow Freq (Hz)\tHigh Freq (Hz)\tAnnotation\tNotes',
      '1\tSpectrogram 1\t1\t2.000000000\t3.000000000\t1000.5\t2000\twren\t',
      '',
    ]);
  });

  const RAVEN = 'Selection\tView\tBegin Time (s)\tEnd Time (s)\tLow Freq (Hz)\tHigh Freq (Hz)';
  test.each([
    ['1\t2\tA\n\\\t-1.000000\t4000,5', [0, 4000.5]],
    ['1\t2\tA\n\\\t100\t-1', [100, 24_000]],
    ['1\t2\tA\n\\\t-1\t-1', undefined],
    ['position,name,lowFrequency,highFrequency\n1,A,"2,000",4 500.5', [2000, 4500.5]],
    ['1,5\t2\tA\n\\\t86,133\t2.000,5', [86.133, 2000.5]],
    ['1,5;2;A\n\\;100;200', [100, 200]],
    ['start,end,label,Low Freq (kHz),fmax\n1.5,2,A,1.5,2k', [1500, 2000]],
    [`${RAVEN}\n1\tWaveform 1\t1\t2\t0\t24000\n1\tSpectrogram 1\t1\t2\t90\t900`, [90, 900]],
  ])('reads %j', (text, band) => expect(bandsOf(parsed(text))).toEqual([band]));

  test.each([
    ['1\t2\tA\n\\\t200\t100', /line 2.*below the low/],
    [`${RAVEN}\n1\tS\t1\t2\tlow\t900`, /line 2.*no frequency/],
    ['[{"position":1,"band":{"low":2,"high":1}}]', /markers\[0\].band.high/],
  ])('refuses %j', (text, message) => expect(() => parsed(text)).toThrow(message));
});

describe('in files', () => {
  const source = (metadata = BOXES) =>
    writtenAudio({ container: 'wav', sampleRate: 8000 }, new Float64Array(8000), metadata);
  const after = async (options, metadata?) =>
    (await open((await convert(await source(metadata), options)).file)).metadata;

  test.each(['wav', 'rf64', 'aiff', 'aifc', 'au', 'flac', 'mp3', 'ogg', 'opus'])('%s keeps them', async (container) => {
    const chapter = box(4, 10, 20, { position: 7200, length: 0, place: 'chapter' });
    const saved = await after({ container }, metadataWith({ ...BOXES, markers: [...BOXES.markers, chapter] }));
    expect(bandsOf(saved)).toEqual([...bandsOf(BOXES), [10, 20]]);
  });

  test.each([
    [{ steps: ['speed 0.5'] }, [500, 1000]],
    [{ steps: ['pitch -12'] }, [500, 1000]],
    [{ steps: ['stretch 2'] }, [1000, 2000]],
    [{ steps: ['speed 0.5 range=1000..4000', 'delete range=0..900'], rate: 16_000 }, [500, 1000]],
    [{ steps: ['pitch -12 range=2500..4000'] }, [500, 2000]],
    [{ steps: ['pitch -12 range=3000..4000'] }, [1000, 2000]],
    [{ setRate: 16_000 }, [2000, 4000]],
    [{ rate: 3000 }, [1000, 1500]],
    [{ rate: 2000 }, undefined],
  ])('they follow %j', async (options, band) => {
    expect(bandsOf(await after(options, metadataWith({ markers: [box(1, 1000, 2000)] })))).toEqual([band]);
  });
});
