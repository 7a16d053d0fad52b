import { describe, expect, test } from 'vitest';
import { AudioReader } from '../../../shared/audio/audio-reader.ts';
import { writeSamples } from '../../../shared/audio/write-samples.ts';
import { AudioEditor } from '../../../shared/export/audio-editor.ts';
import { planExport } from '../../../shared/export/plan.ts';
import { writeExport } from '../../../shared/export/write-export.ts';
import { MemorySink, MemorySource } from '../../../shared/index.ts';
import { optionWords } from '../../../shared/model/export-options.ts';
import { convert, converted, open, pcm16Of, samplesOf, sine, written } from '../../support/audio.ts';
import {
  aiff,
  be16,
  be32,
  comm,
  iffChunk,
  bodyOf,
  bytes,
  cue,
  data,
  fmt,
  hex,
  le16,
  ramp,
  riffChunk,
  tenKinds,
  wav,
} from '../../support/spec-bytes.ts';
import { largestDifference } from '../dsp/signals.ts';

const MONO = wav(fmt(), data(), cue([1, 50], [2, 150], [3, 800]));
const STEREO = wav(fmt({ channels: 2 }), data());
const SAMPLES = ramp(1000);
const wavOf = (samples, format?) => wav(fmt(format), riffChunk('data', le16(...samples)));
const positionsOf = async (file) => (await open(file)).metadata.markers.map(({ position }) => position);
const messages = ({ losses }) => losses.map(({ message }) => message).join('\n');
const editorOf = async (file) => AudioEditor.of(await open(file));

test("every position is one of the source's, whatever else is removed", async () => {
  const result = await convert(MONO, {
    delete: [
      { start: 500, end: 600 },
      { start: 100, end: 200 },
      { start: 550, end: 700 },
    ],
    silence: [{ start: 790, end: 810 }],
    trim: { start: 20, end: 900 },
  });
  const silenced = [...SAMPLES].fill(0, 790, 810);
  expect(await pcm16Of(result.file)).toEqual([
    ...silenced.slice(20, 100),
    ...silenced.slice(200, 500),
    ...silenced.slice(700, 900),
  ]);
  expect(await positionsOf(result.file)).toEqual([30, 480]);
  expect(result.losses).toEqual([{ kind: 'dropped', message: expect.stringContaining('marker at frame 150') }]);
});

test('reversing takes a position p of N frames to N - p, and the fades come after it', async () => {
  const file = await converted(MONO, { reverse: true, fadeIn: 100, fadeOut: 10, dither: false });
  const gain = (frame) => Math.min(1, frame / 100, (999 - frame) / 10);
  const expected = SAMPLES.toReversed().map((sample, frame) => sample * gain(frame));
  expect(largestDifference(await pcm16Of(file), expected)).toBeLessThan(0.5001);
  expect(await positionsOf(file)).toEqual([200, 850, 950]);
});

test('only what a fade computes gets dither', async () => {
  const [dithered, plain] = await Promise.all(
    [true, false].map(async (dither) => pcm16Of(await converted(MONO, { fadeIn: 300, dither }))),
  );
  expect(dithered.slice(300)).toEqual(SAMPLES.slice(300));
  expect(largestDifference(dithered, plain)).toBe(1);
});

test('a fade that is longer than the audio is shortened, and says so', async () => {
  expect(messages(await convert(MONO, { fadeOut: '1s' }))).toMatch(/fade out is shortened to the audio's 1000 frames/);
});

test('channels are picked in the order given, and may repeat', async () => {
  const expected = SAMPLES.flatMap((left, index) => (index % 2 ? [] : [SAMPLES[index + 1], left, left]));
  expect(await pcm16Of(await converted(STEREO, { pickChannels: [2, '1', 1] }))).toEqual(expected);
  expect(await converted(STEREO, { pickChannels: [1, 2] })).toEqual(STEREO);
});

test.each([
  ['a NaN with a payload, and negative zero', { tag: 3, bits: 32 }, ['0100807f', '00000080', '0000803f', '4523c1ff']],
  ["both of mu-law's zeros", { tag: 7, bits: 8 }, ['7f', 'ff', '12', '7f']],
])('%s keep their bits when they are moved, or beside a channel that is changed', async (_, format, [a, b, c, d]) => {
  const file = wav(fmt({ ...format, channels: 2 }), riffChunk('data', hex(a + b + c + d)));
  expect(bodyOf(await converted(file, { reverse: true, pickChannels: [2, 1] }), 'data')).toEqual(hex(d + c + b + a));
  const { edits } = (await editorOf(file)).gain(-6, { channels: [2] });
  expect(bodyOf(await converted(file, { edits }), 'data').toString('hex')).toMatch(
    new RegExp(`^${a}.{${b.length}}${c}`),
  );
});

test('the DC offset is taken from each channel of what is kept', async () => {
  const file = wavOf([9000, 9000, 110, -60, 90, -40], { channels: 2 });
  const options = { removeDc: true, trim: { start: 1 }, dither: false };
  expect(await pcm16Of(await converted(file, options))).toEqual([10, -10, -10, 10]);
});

test('a gain that may clip says how many samples do, and one that may not fails a strict export', async () => {
  const count = SAMPLES.filter((sample) => Math.abs(sample) * 10 ** (6 / 20) > 32768).length;
  expect(messages(await convert(MONO, { gain: 6, clip: true }))).toContain(`${count} samples clipped`);
  await expect(convert(MONO, { gain: 6, strict: true })).rejects.toThrow(/lowered/);
});

describe('trimming the silence', () => {
  const padded = [...Array(100).fill(3), 5000, 0, -5000, ...Array(200).fill(-3)];

  test.each([
    [{}, 100, 103],
    [{ silenceMargin: 150 }, 0, 253],
    [{ silenceThreshold: -90 }, 0, 303],
  ])('with %j keeps frames %i to %i', async (options, start, end) => {
    expect(await pcm16Of(await converted(wavOf(padded), { trimSilence: true, ...options }))).toEqual(
      padded.slice(start, end),
    );
  });

  test('stops at a loop', async () => {
    const file = await written({ container: 'wav' }, Int16Array.from(padded), {
      loops: [{ start: 90, end: 250, mode: 'forward' }],
    });
    const { track, metadata } = await open(await converted(file, { trimSilence: true }));
    expect([track.frames, metadata.loops]).toEqual([160, [{ start: 0, end: 160, mode: 'forward' }]]);
  });
});

test.each([
  [{ start: 'loop', end: 'loop' }, 12000, 0],
  [{ end: 'loop' }, 16000, 4000],
])('the trim %j goes by the first loop', async (trim, frames, start) => {
  const { track, metadata } = await open(await converted(tenKinds(), { trim }));
  expect([track.frames, metadata.loops]).toMatchObject([frames, [{ start, end: frames }]]);
});

test.each([
  [{ delete: [{ start: 900, end: 1001 }] }, /cannot delete 900..1001: it reaches outside the audio's 1000 frames/],
  [{ silence: [{ start: '1s' }] }, /cannot silence 1s..: it reaches outside/],
  [{ delete: [{ start: 9, end: 9 }] }, /its end is not after its start/],
  [{ delete: [{ end: 600 }, { start: 500 }] }, /remove all of the audio/],
  [{ delete: [{ end: 600 }], trim: { end: 500 } }, /all that the trim keeps is deleted/],
  [{ delete: { start: 1 } }, /takes a list/],
  [{ pickChannels: [2] }, /there is no channel 2: it has 1 channel/],
  [{ pickChannels: ['Boom'] }, /there is no channel "Boom"/],
  [{ pickChannels: [0] }, /numbers from 1/],
  [{ trim: { end: 'loop' } }, /no loop/],
  [{ trimSilence: true, silenceThreshold: 0 }, /would leave nothing/],
  [{ gain: NaN }, /--gain cannot be NaN/],
  [{ fadeIn: 'soon' }, /"soon" is no position/],
  [{ fadeShape: 'wavy' }, /no fade shape/],
])('%j is refused', (options, message) =>
  expect(convert(MONO, options)).rejects.toMatchObject({ code: 'usage', message: expect.stringMatching(message) }),
);

test('a lossy encoding is not coded again without a word', async () => {
  const file = await written({ container: 'wav', encoding: 'ima-adpcm' }, sine(5000));
  const options = { delete: [{ start: 10, end: 20 }] };
  expect(messages(await convert(file, options))).toMatch(/coded again as IMA ADPCM, which is lossy/);
  await expect(convert(file, { ...options, strict: true })).rejects.toThrow(/coded again/);
});

describe('audio from another file', () => {
  const tone = (rate, channels) =>
    Float64Array.from(
      { length: (rate / 10) * channels },
      (_, n) => 0.5 * Math.sin((2000 * Math.PI * Math.floor(n / channels)) / rate),
    );

  test('is converted to fit, and that is reported, while the rest keeps its bits', async () => {
    const marker = { id: 1, position: 2400, length: 0, name: 'half' };
    const other = await written(
      { container: 'au', encoding: 'pcm24', sampleRate: 48000, channels: 2 },
      tone(48000, 2),
      { markers: [marker] },
    );
    const result = await convert(MONO, { edits: (await editorOf(MONO)).insert(100, other, await open(other)).edits });
    const samples = await samplesOf(result.file);
    expect((await pcm16Of(result.file)).toSpliced(100, 4410)).toEqual(SAMPLES);
    expect(largestDifference(samples.subarray(400, 4200), tone(44100, 1).subarray(300, 4100))).toBeLessThan(2 / 32768);
    expect(await positionsOf(result.file)).toEqual([50, 2305, 4560, 5210]);
    expect(messages(result)).toMatch(
      /resampled from 48000 Hz to 44100 Hz\n.*mixed from 2 channels to 1\n.*24-bit PCM is reduced/,
    );
  });

  test('gets no dither if its samples fit, though its format is wider', async () => {
    const other = await converted(MONO, { encoding: 'float32' });
    const result = await convert(MONO, {
      edits: (await editorOf(MONO)).append(other, await open(other)).edits,
      strict: true,
    });
    expect(await pcm16Of(result.file)).toEqual([...SAMPLES, ...SAMPLES]);
  });

  test('sounds in the reader as it is saved, read in any order', async () => {
    const [own, other] = await Promise.all(
      [44100, 32000].map((sampleRate) =>
        written({ container: 'wav', encoding: 'float64', sampleRate }, tone(sampleRate * 10, 1)),
      ),
    );
    const { edits } = (await editorOf(own))
      .insert(5, other, await open(other))
      .reverse({ start: 900 })
      .fadeOut();
    const sources = await Promise.all(
      [own, other].map(async (file) => ({ track: (await open(file)).track, bytes: new MemorySource(file) })),
    );
    const reader = new AudioReader(sources, edits.audio.list);
    const heard = new Float64Array(reader.frames);
    for (let start = 80_000; start >= 0; start -= 10_000)
      await reader.read(start, heard.subarray(start, start + 10_000));
    expect(largestDifference(heard, await samplesOf(await converted(own, { edits })))).toBe(0);
  });
});

test('edits are refused for another file, without their sources, or malformed', async () => {
  const { audio } = (await editorOf(MONO)).append(STEREO, await open(STEREO)).edits;
  await expect(convert(STEREO, { edits: { audio } })).rejects.toThrow(/made for audio of 1000 frames, but it has 500/);
  await expect(convert(MONO, { edits: { audio: { list: audio.list } } })).rejects.toThrow(
    /source 1, which was not given/,
  );
  await expect(convert(MONO, { edits: { audio: { list: { ...audio.list, clips: [{}] } } } })).rejects.toThrow(
    /malformed/,
  );
});

test("with a list alone the file's own markers follow it, and options count the edited frames", async () => {
  const { audio } = (await editorOf(MONO)).delete({ end: 40 }).edits;
  const file = await converted(MONO, { edits: { audio }, trim: { start: 5 } });
  expect([await pcm16Of(file), await positionsOf(file)]).toEqual([SAMPLES.slice(45), [5, 105, 755]]);
});

test.each([true, false])('audio of a size not known beforehand gets a true head (seekable: %s)', async (seekable) => {
  const plan = await planExport(await open(MONO), {}, { to: 'aiff' });
  const empty = await planExport(await open(wav(fmt(), data(0), cue([1, 50], [2, 150], [3, 800]))), {}, { to: 'aiff' });
  Object.assign(plan, { file: empty.file, content: { ...plan.content, audioBytes: 0 } });
  plan.audio.knowsSize = false;
  const parts = [];
  const sink = seekable ? new MemorySink() : { seekable, write: async (_, part) => void parts.push(part.slice()) };
  await writeExport(plan, sink, ({ sources, recipe }, to, offset) => writeSamples(sources, recipe, to, offset));
  expect(bytes(...(seekable ? [sink.bytes] : parts))).toEqual(await converted(MONO, { to: 'aiff' }));
});

test('17 regions whose lengths are carried get one line, with their count', async () => {
  const markers = Array.from({ length: 17 }, (_, index) => ({
    id: index + 1,
    position: 10 * index,
    length: 5,
    name: `r${index}`,
  }));
  const { losses } = await convert(await written({ container: 'wav' }, sine(200), { markers }), { to: 'aiff' });
  expect(losses).toEqual([{ kind: 'carried', message: expect.stringMatching(/17 regions, such as/) }]);
});

test('options become the words of a command line', () => {
  const options = { delete: [{ end: 5 }, { start: '1s' }], pickChannels: [2, 'Lav'], dither: false, reverse: false };
  expect(optionWords(options).join(' ')).toBe('--pick-channels 2,Lav --delete ..5 --delete 1s.. --no-dither');
});

describe('5.1 in the order C L R Ls Rs LFE', () => {
  const chan = iffChunk('CHAN', be32((124 << 16) | 6, 0, 0));
  const file = aiff(comm(1, { channels: 6 }), chan, iffChunk('SSND', be32(0, 0), be16(3, 1, 2, 5, 6, 4)));

  test("is put in the order of WAV's mask, and that is said", async () => {
    const result = await convert(file, { to: 'wav', strict: true });
    expect([await pcm16Of(result.file), bodyOf(result.file, 'fmt ').readUInt32LE(20)]).toEqual([
      [1, 2, 3, 4, 5, 6],
      0x3f,
    ]);
    expect(messages(result)).toContain('in the order that WAV needs: 2, 3, 1, 6, 4, 5');
    expect(await pcm16Of(await converted(result.file, { to: 'aiff' }))).toEqual([1, 2, 3, 4, 5, 6]);
  });

  test('stays in its order in AIFF, and where channels are picked', async () => {
    expect(await pcm16Of(await converted(file, { encoding: 'pcm24' }))).toEqual([3, 1, 2, 5, 6, 4]);
    expect(await pcm16Of(await converted(file, { to: 'wav', pickChannels: [1, 2] }))).toEqual([3, 1]);
  });
});
