import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { exportFile, splitFile } from '../../../electron/index.ts';
import { at8k, frame, id3 } from '../../shared/formats/embedded-files.ts';
import { convert, converted, open, samplesOf, sine, written } from '../../support/audio.ts';
import { scratch } from '../../support/scratch.ts';
import { be32, bodyOf, data, fmt, riffChunk, wav } from '../../support/spec-bytes.ts';

const peakOf = async (path) => Math.max(...(await samplesOf(readFileSync(path))).map(Math.abs));

test('slices get the one gain at which the loudest fits, also when the split is run again', async () => {
  const at = scratch();
  const markers = [1000, 2000, 3000].map((position, index) => ({ id: index + 1, position, length: 0, name: '' }));
  const samples = Float64Array.from([0.5, 2, 4, 1].flatMap((level) => [...sine(1000, 1, level)]));
  writeFileSync(at('in.wav'), await written({ container: 'wav', encoding: 'float32' }, samples, { markers }));
  const request = { input: at('in.wav'), outputFolder: at('out'), options: { to: 'flac' } };
  const told = [];
  const results = await splitFile(request, { onFile: (result) => told.push(result) });
  expect(told).toEqual(results);
  for (const [index, level] of [0.125, 0.5, 1, 0.25].entries()) {
    expect(await peakOf(results[index].output)).toBeCloseTo(level, 3);
    expect(results[index].losses.map(({ message }) => message)).toContainEqual(
      expect.stringContaining('lowered by 12.04 dB'),
    );
    expect(results[index].replaces).toBeUndefined();
  }
  expect((await splitFile(request)).map(({ upToDate }) => upToDate)).toEqual([true, true, true, true]);
});

test('a job that asks about clipping writes nothing until the options answer', async () => {
  const at = scratch();
  writeFileSync(at('in.wav'), await written({ container: 'wav', encoding: 'float32' }, sine(1000, 1, 2)));
  const request = { input: at('in.wav'), output: at('out.flac'), asksAboutClipping: true };
  await expect(exportFile(request)).rejects.toMatchObject({
    code: 'clipping',
    message: expect.stringContaining('6.02 dB'),
  });
  expect(readdirSync(at())).toEqual(['in.wav']);
  await exportFile({ ...request, options: { clip: false } });
  expect((await samplesOf(readFileSync(at('out.flac'))))[10]).toBeCloseTo(Math.sin(0.5), 4);
});

test.each([
  ['wav', {}],
  ['flac', { to: 'aiff', gain: -3, delete: [{ start: 5, end: 50 }] }],
  ['aiff', { encoding: 'pcm16', normalize: -1 }],
])('each of many channels of a %s gets the samples that picking it gives, with %j', async (container, options) => {
  const at = scratch();
  const file = await written({ container, encoding: 'pcm24', channels: 7 }, sine(30_000, 7));
  writeFileSync(at(`in.${container}`), file);
  const results = await splitFile({ input: at(`in.${container}`), outputFolder: at('out'), by: 'channels', options });
  expect(readdirSync(at('out'))).toHaveLength(7);
  for (const [index, { output }] of results.entries()) {
    const picked = await samplesOf(await converted(file, { ...options, pickChannels: [index + 1] }));
    expect((await samplesOf(readFileSync(output))).every((sample, n) => sample === picked[n])).toBe(true);
  }
});

test('a slice of a take with many sync points has its own, with their further fields', async () => {
  const at = scratch();
  const point = (n) =>
    `<SYNC_POINT><SYNC_POINT_TYPE>RELATIVE</SYNC_POINT_TYPE><SYNC_POINT_FUNCTION>F${n}</SYNC_POINT_FUNCTION>` +
    `<SYNC_POINT_COMMENT>p${n}</SYNC_POINT_COMMENT><SYNC_POINT_LOW>${10 * n}</SYNC_POINT_LOW></SYNC_POINT>`;
  const points = Array.from({ length: 40 }, (_, n) => point(n)).join('');
  const xml = `<BWFXML><SCENE>7</SCENE><SYNC_POINT_LIST><SYNC_POINT_COUNT>40</SYNC_POINT_COUNT>${points}</SYNC_POINT_LIST></BWFXML>`;
  const file = wav(fmt(), riffChunk('iXML', xml), data(400));
  writeFileSync(at('in.wav'), file);
  const { output } = (await splitFile({ input: at('in.wav'), outputFolder: at('out') }))[25];
  const trimmed = (await convert(file, { trim: { start: 250, end: 259 } })).file;
  expect(String(bodyOf(readFileSync(output), 'iXML'))).toBe(String(bodyOf(trimmed, 'iXML')));
  expect((await open(readFileSync(output))).metadata.markers).toMatchObject([
    { name: 'p25', position: 0, place: 'syncPoint' },
  ]);
});

test('a slice of a file with many chapters and copies in XMP has its own of each', async () => {
  const at = scratch();
  const starts = Array.from({ length: 40 }, (_, n) => 80 * n);
  const chapter = (start, n) =>
    frame('CHAP', `c${n}\0`, be32(start / 8, start / 8 + 10, -1, -1), frame('WXXX', `\0\0link ${n}`));
  const table = frame('CTOC', 'toc\0', [3, 40], ...starts.map((_, n) => `c${n}\0`));
  const items = starts.map((start, n) => `<rdf:li xmpDM:startTime="${start}" xmpDM:type="T${n}"/>`).join('\n');
  const xmp = `<rdf:RDF><rdf:li><xmpDM:markers><rdf:Seq>${items}</rdf:Seq></xmpDM:markers></rdf:li></rdf:RDF>`;
  writeFileSync(
    at('in.wav'),
    at8k(3200, riffChunk('_PMX', xmp), riffChunk('id3 ', id3(table, ...starts.map(chapter)))),
  );
  const slice = readFileSync((await splitFile({ input: at('in.wav'), outputFolder: at('out') }))[25].output);
  expect(String(bodyOf(slice, '_PMX'))).toContain('<rdf:Seq><rdf:li xmpDM:startTime="0" xmpDM:type="T25"/></rdf:Seq>');
  expect(String(bodyOf(slice, 'id3 ')).match(/c\d+|link \d+/g)).toEqual(['c25', 'c25', 'link 25']);
  expect((await open(slice)).metadata.markers).toMatchObject([{ position: 0, place: 'chapter' }]);
});
