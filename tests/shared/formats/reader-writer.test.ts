import { describe, expect, test } from 'vitest';
import { LOSSLESS_CONTAINERS, MemorySink, Reader, Writer } from '../../../shared/index.ts';
import { inPieces, open, pcm16Of, samplesOf, sine, written } from '../../support/audio.ts';
import {
  aiff,
  be16,
  bodyOf,
  bytes,
  comm,
  cue,
  data,
  fmt,
  idsOf,
  le16,
  le32,
  mark,
  ramp,
  riffChunk,
  ssnd,
  tenKinds,
  wav,
} from '../../support/spec-bytes.ts';
import { MONO } from './reader-writer-fixtures.ts';

const pcm = Int16Array.from(ramp(1000));

function pipe() {
  const parts = [];
  const write = async (offset, part) => {
    expect(offset).toBe(bytes(...parts).length);
    parts.push(Buffer.from(part));
  };
  return { seekable: false, write, all: () => bytes(...parts) };
}

describe('a Reader', () => {
  test('gives parameters, markers and frames', async () => {
    await using reader = await Reader.open(tenKinds());
    expect(reader.params).toEqual({
      ...MONO,
      sampleWidth: 2,
      bitsPerSample: 16,
      frames: 20000,
      encoding: 'pcm16',
      encodingName: '16-bit PCM',
    });
    expect([reader.marker(2).name, reader.marker(9)]).toEqual(['Loop in', undefined]);
    const [first, second] = await Promise.all([reader.readBytes(2), reader.readBytes(2, { bigEndian: true })]);
    expect([bytes(first), bytes(second), reader.tell()]).toEqual([le16(...ramp(2)), be16(...ramp(4).slice(2)), 4]);
    reader.seek(19999);
    expect([(await reader.readFloats(5)).length, (await reader.readFloats(5)).length]).toEqual([1, 0]);
    expect(() => reader.seek(20001)).toThrow(/outside/);
  });

  test('refuses use after closing', async () => {
    const reader = await Reader.open(tenKinds(), { name: 'piano.aif' });
    await reader.close();
    await reader.close();
    await expect(reader.readFloats(1)).rejects.toThrow('piano.aif: the reader is closed');
    expect(() => reader.tell()).toThrow(/closed/);
  });

  test('on a stream, reads before the end has come, seeks forward only, and finds the markers behind the audio', async () => {
    const file = wav(fmt(), riffChunk('data', Buffer.alloc(400_000, 1)), cue([1, 7]));
    let sent = 0;
    const reader = await Reader.open(
      (async function* () {
        for await (const piece of inPieces(file)) yield ((sent += piece.length), piece);
      })(),
    );
    expect([(await reader.readFloats(10)).length, sent < 100_000, reader.markers]).toEqual([10, true, []]);
    expect(() => reader.rewind()).toThrow(/cannot go back/);
    reader.seek(199_990);
    expect([(await reader.readFloats()).length, reader.markers[0].position]).toEqual([10, 7]);
  });

  test('reads a stream whose audio comes before its format, and one that is cut short', async () => {
    expect(await pcm16Of(inPieces(aiff(ssnd(), comm(), mark([1, 1, 'a']))))).toEqual(ramp(1000));
    expect(await pcm16Of(inPieces(wav(fmt(), data()).subarray(0, 1045)))).toEqual(ramp(500));
  });
});

describe('a Writer', () => {
  test.each([
    ['Int16Array', Int16Array.of(-32768, 16384)],
    ['Int8Array', Int8Array.of(-128, 64)],
    ['Int32Array', Int32Array.of(-(2 ** 31), 2 ** 30)],
    ['Uint16Array', Uint16Array.of(0, 49152)],
    ['BigInt64Array', BigInt64Array.of(-(2n ** 63n), 2n ** 62n)],
    ['Float32Array', Float32Array.of(-1, 0.5)],
    ['Buffer', le16(-32768, 16384)],
    ['ArrayBuffer', Int16Array.of(-32768, 16384).buffer],
  ])('takes a %s', async (_, samples) => {
    expect(bodyOf(await written({ container: 'wav' }, samples), 'data')).toEqual(le16(-32768, 16384));
  });

  test("takes a Reader's parameters, and its container from the name", async () => {
    const reader = await Reader.open(await written({ container: 'aifc', encoding: 'ima4' }, sine(640)));
    const copy = await written({ ...reader.params, name: 'copy.WAV' }, await reader.readBytes());
    reader.rewind();
    expect([idsOf(copy), await samplesOf(copy)]).toEqual([['fmt ', 'data'], await reader.readFloats()]);
  });

  test('fixes its parameters at the first write, and refuses bad ones, part frames and use after closing', async () => {
    const writerFor = (params) => new Writer(new MemorySink(), { container: 'au', ...params });
    const params = { sampleRate: 8000, channels: 2, encoding: 'ima4' };
    await expect(writerFor({}).write(pcm)).rejects.toThrow(/must be set/);
    await expect(writerFor(params).write(pcm)).rejects.toThrow(/AU cannot be written as ima4/);
    await expect(writerFor({ ...params, encoding: 'ulaw' }).write(pcm.subarray(1))).rejects.toThrow(/whole frames/);
    const writer = writerFor(params);
    writer.setParams({ encoding: 'ulaw' });
    await writer.write(pcm);
    expect(writer.tell()).toBe(500);
    expect(() => writer.setParams({ channels: 1 })).toThrow(/fixed/);
    expect(() => writer.setMarker({ position: -1 })).toThrow(/markers.0.position/);
    await writer.close();
    await expect(writer.write(pcm)).rejects.toThrow(/closed/);
  });

  // FLAC holds back audio until it fills a run of packets.
  test.each(LOSSLESS_CONTAINERS.filter((id) => id !== 'flac'))(
    'patches a %s at once if asked, and takes markers after the audio',
    async (container) => {
      const sink = new MemorySink();
      const writer = new Writer(sink, { container, ...MONO });
      await writer.write(pcm, { patchHeader: true });
      expect(await open(sink.bytes)).toMatchObject({ track: { frames: 1000 }, warnings: [] });
      await writer.write(pcm);
      expect(await pcm16Of(sink.bytes)).toHaveLength(2000);
      writer.setMarker({ id: 5, position: 1, name: 'old' });
      writer.setMarker({ id: 5, position: 1500, name: 'late' });
      await writer.close();
      expect(await open(sink.bytes)).toMatchObject({
        container,
        warnings: [],
        metadata: { markers: [{ id: 5, position: 1500, name: 'late' }] },
      });
      expect(await pcm16Of(sink.bytes)).toEqual([...ramp(1000), ...ramp(1000)]);
    },
  );

  test.each(LOSSLESS_CONTAINERS)(
    'sends a %s down a stream, with its length given or taken from one write',
    async (container) => {
      for (const frames of [1000, undefined]) {
        const sink = pipe();
        const writer = new Writer(sink, { container, ...MONO, frames });
        writer.setMarker({ position: 3 });
        for (const part of frames ? [pcm.subarray(0, 1), pcm.subarray(1)] : [pcm]) await writer.write(part);
        await writer.close();
        expect(await open(sink.all())).toMatchObject({ warnings: [], metadata: { markers: [{ position: 3 }] } });
        expect(await pcm16Of(sink.all())).toEqual(ramp(1000));
      }
    },
  );

  test('on a stream, fails where the length does not match; AU states an unknown size instead', async () => {
    const writeTwice = async (params, sink = pipe()) => {
      const writer = new Writer(sink, { ...MONO, ...params });
      await writer.write(pcm);
      await writer.write(pcm);
      await writer.close();
      return sink.all();
    };
    await expect(writeTwice({ container: 'wav', frames: 1500 })).rejects.toThrow('states 1500 frames, but 2000');
    await expect(writeTwice({ container: 'wav', frames: 2500 })).rejects.toThrow('states 2500 frames, but 2000');
    await expect(writeTwice({ container: 'aiff' })).rejects.toThrow(/give frames beforehand/);
    expect((await writeTwice({ container: 'au' })).subarray(8, 12)).toEqual(le32(-1));
  });
});
