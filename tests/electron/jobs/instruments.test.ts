import { parseXml } from '@rgrove/parse-xml';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { describe, expect, it } from 'vitest';
import { describeFile, makeInstrument, unpackInstrument } from '../../../electron/index.ts';
import { mapNotes } from '../../../shared/instruments/map.ts';
import { DEFAULT_INSTRUMENT } from '../../../shared/model/metadata.ts';
import { samplesOf } from '../../support/audio.ts';
import { writeNote } from '../../support/notes.ts';
import { scratch } from '../../support/scratch.ts';

const note = (name, pitch, level = -6, instrument = null) => ({
  name,
  pitch,
  level,
  instrument: instrument && { ...DEFAULT_INSTRUMENT, ...instrument },
});
const mapOf = (files, describe) =>
  [...mapNotes(files).values()].map((zone) => (typeof zone === 'string' ? zone : describe(zone)));
const keys = (zone) => `${zone.rootNote}: ${zone.lowNote}-${zone.highNote}`;
const velocities = (zone) => `${zone.lowVelocity}-${zone.highVelocity} ${zone.turn}/${zone.turns}`;

describe('the map', () => {
  it('spreads the keys with no gap, round the ranges that are set', () => {
    const files = [
      note('a', 36),
      note('b', 48),
      note('c', 60, -6, { rootNote: 61, lowNote: 58, highNote: 62 }),
      note('d', 72),
      note('e', null),
    ];
    expect(mapOf(files, keys)).toEqual([
      '36: 0-41',
      '48: 42-57',
      '61: 58-62',
      '72: 63-127',
      expect.stringContaining('no pitch'),
    ]);
  });

  it('takes the octave of the names from the pitches, and the tuning too', () => {
    const files = [note('Cello C2.wav', 48.2), note('Cello G2.wav', 54.9), note('Cello C3.wav', null)];
    expect(mapOf(files, ({ rootNote, detune }) => [rootNote, detune])).toEqual([
      [48, -20],
      [55, 10],
      [60, 0],
    ]);
  });

  it('does not believe a middle C that every file states', () => {
    expect(mapOf([note('a', 48, -6, {}), note('b', 60, -6, {})], keys)).toEqual(['48: 0-53', '60: 54-127']);
  });

  it.each([
    [
      ['C4_ff', 'C4_pp', 'C4_mf'],
      ['86-127 1/1', '1-42 1/1', '43-85 1/1'],
    ],
    [
      ['C4_vel40', 'C4_vel100', 'C4_vel120'],
      ['1-40 1/1', '41-100 1/1', '101-127 1/1'],
    ],
    [
      ['loud/C4', 'soft/C4 rr1', 'soft/C4 rr2'],
      ['65-127 1/1', '1-64 1/2', '1-64 2/2'],
    ],
  ])('finds the layers of %j in their names', (names, wanted) => {
    expect(
      mapOf(
        names.map((name) => note(`${name}.wav`, 60)),
        velocities,
      ),
    ).toEqual(wanted);
  });

  it('finds layers and round robins by level, and keeps velocities that are set', () => {
    const files = [note('a', 60, -20), note('b', 60, -6), note('c', 60, -19), note('d', 60, -1, { lowVelocity: 101 })];
    expect(mapOf(files, velocities)).toEqual(['1-50 1/2', '51-100 1/1', '1-50 2/2', '101-127 1/1']);
  });
});

describe('an instrument', () => {
  const NAMES = ['Bells & "more" a=b C3.wav', 'Bells $1  C5.wav'];
  const LOOP = { start: 1000, end: 9000, mode: 'forward' };

  async function folder() {
    const at = scratch();
    await writeNote(at('notes', NAMES[0].replaceAll('"', "'")), 48.1, {
      loops: [LOOP],
      channels: 2,
      encoding: 'pcm24',
    });
    await writeNote(at('notes', NAMES[1]), 72);
    return at;
  }

  it('leaves out the samples of one that was written into its folder', async () => {
    const at = await folder();
    await makeInstrument({ input: at('notes'), output: at('notes', 'first.sfz') });
    const { zones } = await makeInstrument({ input: at('notes'), output: at('second.sfz'), dryRun: true });
    expect(zones.map(({ turns }) => turns)).toEqual([1, 1]);
  });

  it('as a SoundFont keeps the notes in names that it cuts, and is not unpacked to another', async () => {
    const at = scratch();
    await writeNote(at('notes', 'church-organ-soft-c3.wav'), 48);
    await makeInstrument({ input: at('notes'), output: at('kit.sf2') });
    const [{ output }] = await unpackInstrument({ input: at('kit.sf2'), outputFolder: at('back') });
    expect(basename(output)).toBe('church-orga C3.wav');
    await expect(unpackInstrument({ input: at('kit.sf2'), outputFolder: at('kit.sfz') })).rejects.toThrow(
      'to a folder',
    );
  });

  it.each(['sfz', 'sf2'])('as %s keeps the tuning of a note that is 70 cents above its name', async (format) => {
    const at = scratch();
    await writeNote(at('notes', 'C4.wav'), 60.7);
    await makeInstrument({ input: at('notes'), output: at(`kit.${format}`) });
    const [{ output }] = await unpackInstrument({ input: at(`kit.${format}`), outputFolder: at('back') });
    expect((await describeFile({ path: output })).metadata.instrument).toMatchObject({ rootNote: 61, detune: 30 });
  });

  it.each(['sfz', 'sf2'])('as %s unpacks to its samples, loops, root notes and ranges', async (format) => {
    const at = await folder();
    const { zones } = await makeInstrument({ input: at('notes'), output: at(`kit.${format}`) });
    const files = await unpackInstrument({ input: at(`kit.${format}`), outputFolder: at('back') });
    expect(files.map(({ status }) => status)).toEqual(['written', 'written']);
    const [low, high] = await Promise.all(files.map(({ output }) => describeFile({ path: output })));
    expect(low.metadata).toMatchObject({
      loops: [LOOP],
      instrument: { rootNote: 48, detune: -10, lowNote: 0, highNote: 59 },
    });
    expect(high.metadata).toMatchObject({ loops: [], instrument: { rootNote: 72, lowNote: 60, highNote: 127 } });
    for (const [index, { input }] of zones.entries())
      expect(await samplesOf(readFileSync(files[index].output))).toEqual(await samplesOf(readFileSync(input)));
  });

  it('for Decent Sampler is XML whose paths lead to samples that have been through the steps', async () => {
    const at = await folder();
    await makeInstrument({ input: at('notes'), output: at('R&B.dspreset'), options: { steps: ['speed 2'] } });
    const group = parseXml(readFileSync(at('R&B.dspreset'), 'utf8')).root.children[1].children[1];
    const [low] = group.children.flatMap((child) => child.attributes ?? []);
    expect(low).toMatchObject({ rootNote: '60', tuning: '-0.1', loopStart: '500', loopEnd: '4499' });
    expect((await describeFile({ path: at(low.path) })).track.frames).toBe(6615);
  });

  it('names what it cannot place, leaves its own samples out of a second run, and replaces nothing unasked', async () => {
    const at = await folder();
    await writeNote(at('notes', 'quiet.wav'), 60, { level: 0 });
    writeFileSync(at('notes', 'broken.wav'), 'RIFF');
    const request = { input: at('notes'), output: at('notes', 'kit.sfz') };
    await makeInstrument(request);
    await expect(makeInstrument(request)).rejects.toThrow('exists already');
    const { unplaced } = await makeInstrument({ ...request, force: true });
    expect(unplaced.map(({ input, failed }) => [basename(input), failed])).toEqual([
      ['broken.wav', true],
      ['quiet.wav', false],
    ]);
    expect(readdirSync(at('notes', 'kit samples'))).toHaveLength(2);
  });

  it('in another program’s SFZ has inherited opcodes, variables, note names and Windows paths', async () => {
    const at = scratch();
    await writeNote(at('wav', 'My Piano', 'c 4.wav'), 60);
    writeFileSync(at('common.sfz'), '#define $DIR wav\n');
    const lines = [
      '#include "common.sfz"',
      '<control> default_path=$DIR\\My Piano\\',
      '<group> lovel=65 cutoff=900 /* key=1 */ tune=-130',
      '<region>sample=c 4.wav key=c#4 offset=100 loop_mode=loop_sustain loopstart=200 loopend=299 // hivel=70',
      '<group> <region> sample=gone.wav',
    ];
    writeFileSync(at('piano.sfz'), lines.join('\r\n'));
    const [found, gone] = await unpackInstrument({ input: at('piano.sfz'), outputFolder: at('out') });
    expect((await describeFile({ path: found.output })).metadata).toMatchObject({
      loops: [{ start: 100, end: 200 }],
      instrument: { rootNote: 62, detune: -30, lowNote: 61, highNote: 61, lowVelocity: 65, highVelocity: 127 },
    });
    expect(found.losses[0].message).toBe('a WAV has no place for the opcodes cutoff');
    expect(gone.error).toContain('gone.wav');
  });

  it('that is cut short is refused by name', async () => {
    const at = await folder();
    await makeInstrument({ input: at('notes'), output: at('kit.sf2') });
    writeFileSync(at('cut.sf2'), readFileSync(at('kit.sf2')).subarray(0, 5000));
    await expect(unpackInstrument({ input: at('cut.sf2'), outputFolder: at('out') })).rejects.toThrow(
      /cut\.sf2: .*cut short/,
    );
  });
});
