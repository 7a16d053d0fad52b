import { describe, expect, it } from 'vitest';
import { AudioEditor, listSteps, parseStep, printStep, Reader } from '../../../shared/index.ts';
import { measureClick } from '../../../shared/audio/loops/seam.ts';
import { AudioReader } from '../../../shared/audio/audio-reader.ts';
import { wholeSource } from '../../../shared/model/edit-list.ts';
import { checkStep } from '../../../shared/steps/runner/check.ts';
import { previewSource } from '../../../shared/steps/runner/renderers.ts';
import { runSteps } from '../../../shared/steps/runner/run.ts';
import { convert, converted, open, samplesOf, written } from '../../support/audio.ts';

const RATE = 8000;
const marker = (id, position, length = 0, name = '') => ({ id, position, length, name });
const tone = (frames, period = 80, channels = 1) =>
  Float64Array.from(
    { length: frames * channels },
    (_, n) => 0.5 * Math.sin((2 * Math.PI * Math.floor(n / channels)) / period),
  );
const fileOf = (samples, metadata = {}, params = {}) =>
  written({ container: 'wav', encoding: 'pcm16', sampleRate: RATE, ...params }, samples, metadata);
const metadataOf = async (file) => (await open(file)).metadata;
const messages = ({ losses }) => losses.map(({ message }) => message);
const LOOP = { start: 2000, end: 6000, mode: 'forward' };

async function clickOf(file) {
  const { track, source, metadata } = await open(file);
  return measureClick(new AudioReader([{ track, bytes: source }]), metadata.loops[0]);
}

describe('the text of a step', () => {
  it.each([
    ['gain -3 range=1s..2s', { step: 'gain', value: '-3', range: '1s..2s' }],
    ['  Silence   range=Verse 1 channels=1,2 ', { step: 'silence', range: 'Verse 1', channels: '1,2' }],
    [`overlay "a=b ""x"".wav" at=0`, { step: 'overlay', value: 'a=b "x".wav', at: '0' }],
    [String.raw`overlay C:\Bob's beds\one.wav`, { step: 'overlay', value: String.raw`C:\Bob's beds\one.wav` }],
    ['delete range=1..2 range=5..6', { step: 'delete', range: ['1..2', '5..6'] }],
  ])('%s is read, and printed so that it reads the same', (text, step) => {
    expect(parseStep(text)).toEqual(step);
    expect(parseStep(printStep(step))).toEqual(step);
  });

  it.each([
    ['hipass 80', 'there is no step "hipass"'],
    ['gain 3 colour=red', 'gain has no key "colour"'],
    ['gain 300', 'gain: 300 is not from -200 to 200 dB'],
    ['gain 3Hz', 'gain: "3Hz" is no number of dB'],
    ['gain', 'gain needs its gain'],
    ['reverse 2', 'reverse takes no value'],
    ['delete', 'delete needs a range'],
    ['fade-in 1s shape=wavy', 'fade-in shape: Choose from'],
    ['speed 2 channels=1', 'speed has no key "channels"'],
    ['gain 1 constructor=2', 'has no key "constructor"'],
  ])('%s is refused', (text, message) => expect(() => checkStep(text)).toThrow(message));

  it('accepts the default of every parameter in the table', () => {
    for (const { name, params, range } of listSteps()) {
      const given = Object.fromEntries(
        params.map((param) => [param.key, param.default ?? (param.required ? '1' : undefined)]),
      );
      expect(checkStep({ step: name, ...given, range: range === 'required' ? '0..1' : undefined }).step).toBe(name);
    }
  });
});

describe('a chain', () => {
  const ramp = Float64Array.from({ length: 100 }, (_, n) => n / 32768);
  const values = async (file) => Array.from(await samplesOf(file), (sample) => sample * 32768);

  it('counts every position in the source, whatever came before', async () => {
    const steps = ['delete range=0..10', 'insert-silence 2 at=20', 'silence range=21..23', 'crop range=18..25'];
    expect(await values(await converted(await fileOf(ramp), { steps }))).toEqual([18, 19, 0, 0, 20, 0, 0, 23, 24]);
  });

  it('applies in the order given, after the flags, and passes over steps that are off', async () => {
    const steps = ['reverse', { step: 'invert', off: true }, 'insert-silence 1'];
    expect(await values(await converted(await fileOf(ramp), { steps, trim: { start: 5, end: 8 } }))).toEqual([
      0, 7, 6, 5,
    ]);
  });

  it('takes every region of a name', async () => {
    const markers = [marker(1, 1, 2, 'Cough'), marker(2, 5, 94, 'cough ')];
    expect(await values(await converted(await fileOf(ramp, { markers }), { steps: ['delete range=COUGH'] }))).toEqual([
      0, 3, 4, 99,
    ]);
  });

  it('counts the audio as it stands in an editor, also after a step that waits for the audio', async () => {
    const file = await fileOf(tone(8000), { markers: [marker(1, 6000)] });
    const editor = AudioEditor.of(await Reader.open(file))
      .delete({ end: 2000 })
      .step('speed 2')
      .step('delete range=0..500');
    expect(editor.frames).toBe(2500);
    expect(editor.metadata.markers[0].position).toBe(1500);
    const result = await converted(file, {
      edits: editor.withMetadata({ ...editor.metadata, tags: { title: 'Fast' } }).edits,
    });
    expect(await samplesOf(result)).toHaveLength(2500);
    expect(await metadataOf(result)).toMatchObject({ markers: [{ position: 1500 }], tags: { title: 'Fast' } });
  });

  it('ramps a gain in and out within its range', async () => {
    const file = await fileOf(new Float64Array(1000).fill(0.25), {}, { encoding: 'float64' });
    const samples = await samplesOf(await converted(file, { steps: ['gain 6.020599913 range=100..500 ramp=3'] }));
    const gains = (start) => Array.from(samples.slice(start, start + 5), (sample) => Number((4 * sample).toFixed(5)));
    expect(gains(99)).toEqual([1, 1.25, 1.5, 1.75, 2]);
    expect(gains(496)).toEqual([2, 1.75, 1.5, 1.25, 1]);
  });
});

describe('speed on a range', () => {
  const hits = [500, 3000, 5000, 7000];
  const clicks = Float64Array.from({ length: 8000 }, (_, n) =>
    hits.reduce((sum, hit) => sum + 0.5 * Math.exp(-(((n - hit) / 6) ** 2)), 0),
  );

  it.each([2, 0.75])(
    'of %d keeps markers inside and after it on their sound, and the rest bit for bit',
    async (factor) => {
      const file = await fileOf(clicks, { markers: hits.map((hit, n) => marker(n + 1, hit)) });
      const result = await converted(file, { steps: [`speed ${factor} range=2000..6000`] });
      const [before, after] = [await samplesOf(file), await samplesOf(result)];
      expect(after).toHaveLength(4000 + Math.round(4000 / factor));
      expect(after.slice(0, 2000)).toEqual(before.slice(0, 2000));
      expect(after.slice(-2000)).toEqual(before.slice(-2000));
      const { markers } = await metadataOf(result);
      expect(markers).toHaveLength(4);
      for (const { position } of markers)
        expect(after[position]).toBe(Math.max(...after.slice(position - 100, position + 100)));
    },
  );

  it('of all the audio moves the tempo and the root note, and keeps a loop clean', async () => {
    const instrument = {
      rootNote: 60,
      detune: 0,
      lowNote: 0,
      highNote: 127,
      lowVelocity: 1,
      highVelocity: 127,
      gain: 0,
    };
    const file = await fileOf(tone(8000), { loops: [LOOP], instrument, tempo: { bpm: 120, beats: 2, metre: null } });
    const result = await converted(file, { steps: ['speed 1.5', 'delete range=0..333'] });
    const metadata = await metadataOf(result);
    expect(metadata.loops[0].end - metadata.loops[0].start).toBe(2667);
    expect(metadata.instrument).toMatchObject({ rootNote: 67, detune: -2 });
    expect(metadata.tempo.bpm).toBeCloseTo(180, 1);
    expect(await clickOf(result)).toBeLessThan(3);
  });

  it('gives a preview the samples that it renders', async () => {
    const { track, source, metadata } = await open(await fileOf(tone(8000), { loops: [LOOP] }));
    const input = {
      ...track.format,
      frames: 8000,
      format: track.format,
      metadata,
      list: wholeSource(track),
      sources: [{ track, bytes: source }],
    };
    const heard = async (store) => {
      const { list, sources } = await runSteps(input, ['speed 0.8 range=1000..'], {
        host: { store },
        report: { add() {} },
      });
      const samples = new Float64Array(9750);
      await new AudioReader(sources, list).read(0, samples);
      return samples;
    };
    expect(await heard(async (sources, rendering) => ({ source: previewSource(sources, rendering) }))).toEqual(
      await heard(undefined),
    );
  });
});

describe('a loop', () => {
  it('stops an export’s fades, which say so', async () => {
    const file = await fileOf(tone(6200), { loops: [LOOP] });
    const result = await convert(file, { fadeIn: '0.5s', fadeOut: '0.1s' });
    expect((await samplesOf(result.file)).slice(2000, 6000)).toEqual((await samplesOf(file)).slice(2000, 6000));
    expect(messages(result)).toEqual([
      'the fade in is shortened to 2000 frames, so that it stops at the loop',
      'the fade out is shortened to 200 frames, so that it stops at the loop',
    ]);
  });

  it('is crossfaded before a trim takes away the audio that this needs', async () => {
    const file = await fileOf(tone(8000, 77), { loops: [LOOP] });
    expect(await clickOf(file)).toBeGreaterThan(20);
    const result = await converted(file, { trim: { start: 'loop', end: 'loop' }, crossfade: '0.1s' });
    expect(await samplesOf(result)).toHaveLength(4000);
    expect(await clickOf(result)).toBeLessThan(3);
  });

  it('that an edit spoils is named, whoever made the edit', async () => {
    const file = await fileOf(tone(8000), { loops: [{ ...LOOP, start: 2020, end: 6020 }] });
    const { edits } = AudioEditor.of(await Reader.open(file)).fadeOut({ start: 5000 });
    for (const options of [{ steps: ['fade-out range=5000..'] }, { edits }])
      expect(messages(await convert(file, options))).toEqual([
        expect.stringMatching(/2020\.\.6020 was clean, and now clicks/),
      ]);
  });
});
