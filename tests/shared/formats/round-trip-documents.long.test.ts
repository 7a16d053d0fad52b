import fc from 'fast-check';
import { expect, test } from 'vitest';
import { canWrite } from '../../../shared/formats/capabilities.ts';
import { Reader } from '../../../shared/index.ts';
import { emptyMetadata, normalizeMetadata, TAG_NAMES } from '../../../shared/model/metadata.ts';
import { converted, open, samplesOf, sine, vendorChunksOf, written } from '../../support/audio.ts';
import { aiff, comm, data, fmt, iffChunk, riffChunk, ssnd, wav } from '../../support/spec-bytes.ts';
import { container, anyFormat } from './round-trip-fixtures.ts';

const FRAMES = 1000;
const text = fc.oneof(
  fc.string({ maxLength: 8 }),
  fc.string({ unit: 'binary', maxLength: 120 }),
  fc.constantFrom(
    '',
    'a\nb',
    'a\0b',
    'x'.repeat(300),
    '17',
    'Title=no',
    'earmark.version=1',
    ' end',
    '\ufeffmark',
    'a\r\n',
    'y'.repeat(9000),
  ),
);
const frame = fc.oneof(fc.nat(6), fc.nat(FRAMES + 50), fc.constant(2 ** 32 + 5));
const id = fc.oneof(fc.nat(8), fc.constantFrom(40000, 70000, 2 ** 32 - 1, 2 ** 33));
const byte = fc.nat(127);
const plain = (fields) => fc.record(fields, { noNullPrototype: true });
const time = fc.constantFrom(null, '2024-01-01T00:00:00Z', '1850-05-05T01:02:03Z', '2099-01-01T00:00:00Z');

const anyMetadata = plain({
  markers: fc.uniqueArray(plain({ id, position: frame, length: fc.oneof(fc.constant(0), frame), name: text }), {
    selector: (marker) => marker.id,
    maxLength: 6,
  }),
  loops: fc.array(
    fc
      .tuple(frame, frame, fc.constantFrom('forward', 'alternating', 'backward'))
      .map(([start, length, mode]) => ({ start, end: start + length + 1, mode })),
    { maxLength: 4 },
  ),
  instrument: fc.option(
    plain({
      rootNote: byte,
      detune: fc.integer({ min: -99, max: 99 }),
      lowNote: byte,
      highNote: byte,
      lowVelocity: byte,
      highVelocity: byte,
      gain: fc.integer({ min: -200, max: 200 }),
    }),
  ),
  comments: fc.array(plain({ text, markerId: fc.option(id), time }), { maxLength: 5 }),
  tags: fc.dictionary(fc.constantFrom(...TAG_NAMES, 'IMED', 'mood', 'ICMT', 'INAM', 'toString'), text, {
    noNullPrototype: true,
  }),
  broadcast: fc.option(
    plain({
      description: text,
      originator: text,
      originatorReference: text,
      originationDate: fc.constant('2024-01-01'),
      originationTime: fc.constant('12:00:00'),
      timeReference: fc.maxSafeNat(),
      version: fc.nat(2),
      umid: fc.constantFrom('', 'ab'.repeat(32), 'cd'),
      loudness: fc.constant([-2300, 0, 1, 2, 3]),
      codingHistory: text,
    }),
  ),
  channelMask: fc.constantFrom(null, 0x30, 0x8),
}).map((parts) => normalizeMetadata({ ...emptyMetadata(), ...parts }));

const vendorChunks = fc.array(
  fc.tuple(fc.constantFrom('iXML', 'regn', 'APPL', 'zzz '), fc.uint8Array({ maxLength: 40 })),
  { maxLength: 3 },
);
const anyFile = fc
  .tuple(fc.boolean(), vendorChunks)
  .map(([isWav, chunks]) =>
    isWav
      ? wav(fmt(), data(FRAMES), ...chunks.map((chunk) => riffChunk(...chunk)))
      : aiff(comm(FRAMES), ...chunks.map((chunk) => iffChunk(...chunk)), ssnd(FRAMES)),
  );

test('any document, through any chain of containers and back, keeps its audio, metadata and vendor chunks', async () => {
  await fc.assert(
    fc.asyncProperty(
      anyFile,
      anyMetadata,
      fc.array(container, { minLength: 1, maxLength: 5 }),
      async (original, metadata, chain) => {
        let file = await converted(original, { edits: { metadata } });
        for (const to of [...chain, (await open(original)).container]) {
          file = await converted(file, { to });
          expect((await open(file)).metadata).toEqual(metadata);
        }
        expect(await samplesOf(file)).toEqual(await samplesOf(original));
        // iXML goes in front of the audio, and the others keep their order.
        const inOrder = async (each) =>
          (await vendorChunksOf(each)).sort((a, b) => (b.id === 'iXML') - (a.id === 'iXML'));
        expect(await inOrder(file)).toEqual(await inOrder(original));
        expect((await converted(file)).equals(file)).toBe(true);
      },
    ),
  );
});

test('any edit of any document reads back as it was made', async () => {
  await fc.assert(
    fc.asyncProperty(
      container,
      anyMetadata,
      anyMetadata,
      fc.subarray(['markers', 'loops', 'comments', 'tags', 'instrument']),
      async (to, first, other, parts) => {
        const file = await written({ container: to }, sine(FRAMES), first);
        expect((await open(file)).metadata).toEqual(first);
        const metadata = normalizeMetadata({
          ...first,
          ...Object.fromEntries(parts.map((part) => [part, other[part]])),
        });
        expect((await open(await converted(file, { edits: { metadata } }))).metadata).toEqual(metadata);
      },
    ),
  );
});

test('PCM comes back bit for bit, in every width and through every container', async () => {
  const pcm = anyFormat.filter(({ encoding }) => encoding.startsWith('pcm'));
  await fc.assert(
    fc.asyncProperty(pcm, fc.uint8Array({ minLength: 72, maxLength: 72 }), container, async (params, samples, to) => {
      const wide = await converted(await written(params, samples), {
        to,
        encoding: canWrite(to, 'float64') ? 'float64' : 'pcm32',
      });
      const back = await converted(wide, { to: params.container, encoding: params.encoding });
      expect(await (await Reader.open(back)).readBytes()).toEqual(samples);
    }),
  );
});
