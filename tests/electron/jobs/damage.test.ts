import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import {
  AudioEditor,
  describeFile,
  exportFile,
  joinFiles,
  runBatch,
  saveFile,
  setTag,
  splitFile,
  verifyChecksums,
} from '../../../electron/index.ts';
import { convert, converted, open, pcm16Of } from '../../support/audio.ts';
import { scratch } from '../../support/scratch.ts';
import {
  aiff,
  comm,
  cue,
  data,
  fmt,
  le16,
  le32,
  riffChunk,
  patched,
  ramp,
  ssnd,
  wav,
} from '../../support/spec-bytes.ts';

const FRAMES = 20_000;
const WAV = wav(fmt(), cue([1, 5000]), data(FRAMES));
const FLAC = await converted(WAV, { to: 'flac' });
const HASHED = await converted(WAV, { storeMd5: true });
const STATED_MD5_OFFSET = 26;
const half = (file) => file.subarray(0, file.length >> 1);
const zeroed = (file) => patched(file, file.length >> 1, Buffer.alloc(10));
const withoutMd5 = (file) => patched(file, STATED_MD5_OFFSET, Buffer.alloc(16));

const DAMAGED = [
  ['a FLAC with zeroed bytes', 'flac', zeroed(FLAC), /damaged from frame 8192 to 12288/],
  ['such a FLAC with no MD5', 'flac', withoutMd5(zeroed(FLAC)), /damaged from frame 8192 to 12288/],
  ['a FLAC with a wrong MD5', 'flac', patched(FLAC, STATED_MD5_OFFSET, [1, 2]), /does not match the MD5/],
  ['half a FLAC', 'flac', half(FLAC), /cut short after 8192 of its 20000 frames/],
  ['a WAV that fails its MD5', 'wav', zeroed(HASHED), /does not match the MD5/],
  ['half a WAV', 'wav', half(WAV), /cut short: \d+ of its 40000 bytes/],
  ['half an AIFF', 'aiff', half(aiff(comm(FRAMES), ssnd(FRAMES))), /cut short/],
  ['half an AU', 'au', half(await converted(WAV, { to: 'au' })), /cut short/],
];

function stored(name, file) {
  const at = scratch();
  writeFileSync(at(name), file);
  return [at(name), at];
}
const statusOf = async (path) => (await verifyChecksums({ paths: [path] })).files[0].status;
const retitle = (path) => saveFile({ path, edits: ({ metadata }) => ({ metadata: setTag(metadata, 'title', 'New') }) });

describe.each(DAMAGED)('%s', (_, extension, file, cause) => {
  const refusal = { code: 'damaged', message: expect.stringMatching(cause) };

  test('fails every conversion, and leaves no output', async () => {
    const [input, at] = stored(`in.${extension}`, file);
    for (const to of ['wav', 'flac']) {
      await expect(exportFile({ input, output: at(`out.${to}`) })).rejects.toMatchObject(refusal);
      await expect(exportFile({ input, output: at(`out.${to}`), dryRun: true })).rejects.toMatchObject(refusal);
      await expect(convert(file, { to })).rejects.toMatchObject(refusal);
    }
    await expect(splitFile({ input, outputFolder: at('slices'), by: 'channels' })).rejects.toMatchObject(refusal);
    expect(readdirSync(at())).toEqual([`in.${extension}`]);
    const { files } = await runBatch({ input: at(), outputFolder: at('batch'), options: { to: 'aiff' } });
    expect(files).toMatchObject([{ status: 'failed', errorCode: 'damaged' }]);
  });

  test('fails a join that it is the second of, by name', async () => {
    const [input, at] = stored(`in.${extension}`, file);
    writeFileSync(at('first.wav'), WAV);
    const joining = joinFiles({ inputs: [at('first.wav'), input], output: at('out.wav') });
    await expect(joining).rejects.toMatchObject({ code: 'damaged', message: expect.stringContaining(input) });
    expect(existsSync(at('out.wav'))).toBe(false);
  });

  test('fails a join at a far lower rate', async () => {
    const [input, at] = stored(`in.${extension}`, file);
    writeFileSync(at('first.wav'), WAV);
    const joining = joinFiles({ inputs: [at('first.wav'), input], output: at('out.wav'), options: { rate: 8000 } });
    await expect(joining).rejects.toMatchObject({ code: 'damaged' });
  });

  test('fails a save of edited audio', async () => {
    const [path] = stored(`in.${extension}`, file);
    const { edits } = AudioEditor.of(await describeFile({ path })).fadeIn({ end: 100 });
    await expect(saveFile({ path, edits })).rejects.toMatchObject(refusal);
    expect(readFileSync(path).equals(file)).toBe(true);
  });

  test('is salvaged into a healthy file when that is asked for', async () => {
    const { file: salvaged, losses } = await convert(file, {
      to: 'flac',
      salvage: true,
      strict: true,
      metadata: 'none',
    });
    expect(losses).toContainEqual({ kind: 'changed', message: expect.stringContaining('salvaged') });
    expect((await pcm16Of(await converted(salvaged, { to: 'wav' }))).slice(0, 8000)).toEqual(ramp(8000));
  });
});

test.each(DAMAGED.filter(([name]) => !/no MD5|half an? [WA]/.test(name)))(
  'a title can be set in %s, which still fails to verify',
  async (_, extension, file) => {
    const [path, at] = stored(`in.${extension}`, file);
    await retitle(path);
    expect((await describeFile({ path })).metadata.tags.title).toBe('New');
    expect(await statusOf(path)).toBe('mismatch');
    await expect(exportFile({ input: path, output: at('out.wav') })).rejects.toMatchObject({ code: 'damaged' });
  },
);

test('a save does not give half a WAV a header that says it is whole', async () => {
  const [path] = stored('in.wav', half(WAV));
  await expect(retitle(path)).rejects.toMatchObject({ code: 'damaged' });
  expect(readFileSync(path).equals(half(WAV))).toBe(true);
});

test('a stored MD5 is checked before a new one replaces it, also for an excerpt', async () => {
  const wrong = patched(FLAC, STATED_MD5_OFFSET, [1, 2]);
  await expect(convert(zeroed(HASHED), { fadeIn: 10 })).rejects.toMatchObject({ code: 'damaged' });
  await expect(convert(zeroed(HASHED), { storeMd5: true })).rejects.toMatchObject({ code: 'damaged' });
  await expect(convert(wrong, { trim: { end: 100 } })).rejects.toMatchObject({ code: 'damaged' });
});

test('an excerpt from the sound part of a FLAC is no damage', async () => {
  expect(await pcm16Of(await converted(zeroed(FLAC), { to: 'wav', trim: { end: 100 } }))).toEqual(ramp(100));
});

test.each([{ reverse: true }, { rate: 48000 }, { delete: [{ start: 5, end: 9000 }] }, { to: 'aiff' }])(
  'healthy audio passes its check however it is read: %j',
  async (options) => {
    for (const file of [FLAC, HASHED])
      expect((await convert(file, options)).losses).not.toContainEqual({
        kind: 'changed',
        message: expect.stringContaining('salvaged'),
      });
  },
);

// A waveform, as only that tells a recording that runs on from other bytes behind the file.
const PLAIN = wav(
  fmt(),
  riffChunk('data', le16(...Array.from({ length: FRAMES }, (_, n) => Math.round(9000 * Math.sin(n / 9))))),
);
test.each([
  ['0', patched(PLAIN, 40, le32(0))],
  ['4 GiB', patched(PLAIN, 40, le32(0xffffffff))],
  ['2 GiB', patched(PLAIN, 40, le32(0x7fffffff))],
  ["the file's size", patched(PLAIN, 40, le32(PLAIN.length))],
  ['too little', patched(patched(PLAIN, 40, le32(2000)), 4, le32(2036))],
  ['no length, in FLAC', withoutMd5(patched(FLAC, 22, [0, 0, 0, 0]))],
])('an unfinished header that states %s is no damage', async (_, file) => {
  expect((await open(await converted(file, { to: 'aiff' }))).track.frames).toBe(FRAMES);
});
