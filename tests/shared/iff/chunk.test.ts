import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Chunk } from '../../../shared/iff/chunk.ts';
import { field } from '../../../shared/iff/fields.ts';
import { Layout } from '../../../shared/iff/layout.ts';
import { latin1 } from '../../../shared/io/bytes.ts';
import { hasPythonAudio, python } from '../../support/outside.ts';
import { bytes, framer, SOURCES } from './iff-bytes.ts';

const chunk = framer();

describe.each(Object.entries(SOURCES))('a chunk in %s', (_, sourceOf) => {
  const open = (whole, options?) => Chunk.open(sourceOf(whole), options);

  it('reads, peeks, seeks and tells inside its body only', async () => {
    const first = await open(bytes(chunk('NAME', 'abcdefg'), chunk('AUTH', 'me')));
    expect(first).toMatchObject({ id: 'NAME', size: 7, offset: 0, nextOffset: 16 });
    expect([latin1(await first.peek()), latin1(await first.read(2))]).toEqual(['abcdefg', 'ab']);
    first.seek(1, 'here');
    expect([first.tell(), latin1(await first.read(1))]).toEqual([3, 'd']);
    first.seek(-2, 'end');
    expect([latin1(await first.read(99)), latin1(await first.read())]).toEqual(['fg', '']);
    expect(() => first.seek(8)).toThrow('8 is no position in chunk "NAME"');
    const second = await first.next();
    expect([second.id, latin1(await second.read()), await second.next()]).toEqual(['AUTH', 'me', null]);
  });

  it('opens the chunks inside it, and none beyond', async () => {
    const form = await open(bytes(chunk('FORM', 'TEST', chunk('ODD ', 'x'), chunk('EVEN', 'yz')), chunk('NEXT')));
    form.seek(4);
    expect(latin1(await (await form.readChunk()).read())).toBe('x');
    const last = await form.readChunk();
    expect([last.id, await last.next(), await form.readChunk()]).toEqual(['EVEN', null, null]);
  });

  it('takes an offset, a wider alignment and 64-bit sizes', async () => {
    const wide = framer({ alignment: 8, wide: true });
    const first = await open(bytes('xx', wide('ONE ', 'a'), wide('TWO ')), { offset: 2, alignment: 8, wide: true });
    expect(await first.next()).toMatchObject({ id: 'TWO ', offset: 26, size: 0 });
  });

  it('gives the bytes that are there when the size declares 4 GiB', async () => {
    const cut = await open(bytes('DATA\xff\xff\xff\xff', 'x'.repeat(300_000)));
    const body = await cut.read();
    expect([cut.declaredSize, body.length]).toEqual([0xffffffff, 300_000]);
    expect(body.buffer.byteLength).toBeLessThan(2e6);
  });

  it('refuses a cut header, a size smaller than its header, and use after closing', async () => {
    await expect(open(bytes('NAME\0'))).rejects.toMatchObject({ code: 'malformed', offset: 0 });
    await expect(open(chunk('NAME'), { sizeIncludesHeader: true })).rejects.toThrow('fewer bytes than its header');
    const closed = await open(chunk('NAME', 'ab'));
    await closed[Symbol.asyncDispose]();
    await expect(closed.read()).rejects.toThrow('is closed');
    expect(() => closed.seek(0)).toThrow('is closed');
  });

  it('is read by a layout', async () => {
    const layout = new Layout({ count: field.u16 });
    const counts = await open(chunk('CNTS', '\x01\x02\0'));
    expect([await layout.read(counts), await layout.matches(counts), counts.tell()]).toEqual([
      { count: 258 },
      false,
      2,
    ]);
  });
});

it('goes back only in a seekable source', async () => {
  const [seekable, streamed] = await Promise.all(
    Object.values(SOURCES).map((source) => Chunk.open(source(chunk('NAME', 'ab')))),
  );
  seekable.skip();
  streamed.skip();
  seekable.seek(1);
  expect(latin1(await seekable.read())).toBe('b');
  expect(() => streamed.seek(1)).toThrow('cannot go back');
});

describe.skipIf(!hasPythonAudio())("beside Python's chunk module", () => {
  const SCRIPT = `
import chunk, io, json, sys
def trace(case):
    file, log = io.BytesIO(bytes.fromhex(case['file'])), []
    while True:
        try: c = chunk.Chunk(file, case['alignment'] == 2, not case['littleEndian'], case['sizeIncludesHeader'])
        except EOFError: return log
        log += [c.getname().decode(), c.getsize()]
        for distance, whence, length in case['steps']:
            try: c.seek(distance, whence)
            except RuntimeError:
                log.append('refused')
                continue
            log += [c.tell(), c.read(length).hex()]
            # Python counts the pad byte once it has read the last byte, and so loses its place.
            c.seek(min(c.tell(), c.getsize()))
        c.close()
print(json.dumps([trace(case) for case in json.loads(sys.argv[1])]))`;

  function fileOf({ bodies, sizeIncludesHeader, ...framing }) {
    const chunks = bodies.map((body, index) => framer(framing)(`CHK${index}`, body));
    if (sizeIncludesHeader) for (const one of chunks) one[framing.littleEndian ? 4 : 7] += 8;
    return bytes(...chunks).toString('hex');
  }

  async function trace({ file, steps, ...options }) {
    const log = [];
    for (let one = await Chunk.open(Buffer.from(file, 'hex'), options); one; one = await one.next()) {
      log.push(one.id, one.size);
      for (const [distance, whence, length] of steps) {
        try {
          one.seek(distance, ['start', 'here', 'end'][whence]);
          log.push(one.tell(), Buffer.from(await one.read(length)).toString('hex'));
        } catch {
          log.push('refused');
        }
      }
    }
    return log;
  }

  it('gives the same ids, sizes, positions, bytes and refusals with every option', async () => {
    const arbitrary = fc.record({
      bodies: fc.array(fc.string(), { minLength: 1, maxLength: 4 }),
      alignment: fc.constantFrom(1, 2),
      littleEndian: fc.boolean(),
      sizeIncludesHeader: fc.boolean(),
      steps: fc.array(fc.tuple(fc.integer({ min: -6, max: 6 }), fc.nat(2), fc.nat(8))),
    });
    const cases = fc.sample(arbitrary, 200).map((one) => ({ ...one, file: fileOf(one) }));
    expect(await Promise.all(cases.map(trace))).toEqual(JSON.parse(python(SCRIPT, JSON.stringify(cases))));
  });
});
