import { describe, expect, test } from 'vitest';
import { codecOf } from '../../../shared/codecs/table.ts';
import { AudioEditor } from '../../../shared/index.ts';
import { convert, converted, open, samplesOf, sine, written } from '../../support/audio.ts';

const FRAMES = 12_345;
const music = sine(FRAMES, 2).map((sample, n) => sample + 0.2 * Math.sin(n * n));

async function blocksOf(file) {
  const { format, offset, byteLength } = (await open(file)).track;
  const { bytes } = codecOf(format).block(format);
  return Array.from({ length: byteLength / bytes }, (_, n) =>
    file.toString('hex', offset + n * bytes, offset + (n + 1) * bytes),
  );
}

describe.each([
  ['wav', 'ima-adpcm'],
  ['wav', 'ms-adpcm'],
  ['aifc', 'ima4'],
])('in a %s of %s', async (container, encoding) => {
  // Its blocks are smaller than those that we choose for its rate.
  const file = await converted(await written({ container, encoding, channels: 2, sampleRate: 8000 }, music), {
    setRate: 44100,
  });
  const [document, old] = [await open(file), await blocksOf(file)];
  const block = codecOf({ encoding }).block(document.track.format).frames;

  test('a fade changes only the blocks that it touches', async () => {
    const { edits } = AudioEditor.of(document).fadeOut({ start: 3 * block + 5, end: 5 * block + 20 });
    const { file: faded, losses } = await convert(file, { edits });
    const changed = (await blocksOf(faded)).flatMap((bytes, n) => (bytes === old[n] ? [] : n));
    expect(changed).toEqual([3, 4, 5]);
    expect(losses).toMatchObject([
      { message: expect.stringMatching(/^the blocks that were edited or moved are coded again/) },
    ]);
    const [before, after] = [await samplesOf(file), await samplesOf(faded)];
    expect(after.subarray(12 * block).every((sample, n) => Math.abs(sample - before[12 * block + n]) <= 2 ** -8)).toBe(
      true,
    );
  });

  test('a cut keeps the blocks before it', async () => {
    const cut = await converted(file, { delete: [{ start: 4 * block + 1, end: 4 * block + 8 }] });
    expect((await blocksOf(cut)).slice(0, 4)).toEqual(old.slice(0, 4));
  });

  test('a trim of whole blocks loses nothing', async () => {
    expect(await blocksOf(await converted(file, { trim: { start: 2 * block }, strict: true }))).toEqual(old.slice(2));
  });
});
