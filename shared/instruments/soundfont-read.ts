// Reads the samples of a SoundFont 2 file, each as one of its instruments uses it.
import { EarmarkError } from '../errors.ts';
import { chunkTree, type ChunkNode } from '../iff/chunk-tree.ts';
import { viewOf } from '../io/bytes.ts';
import { readBytes, type ByteSource } from '../io/source.ts';
import { MEBIBYTE } from '../limits.ts';
import { groupBy } from '../model/group-by.ts';
import { DEFAULT_INSTRUMENT, type Instrument, type Loop } from '../model/metadata.ts';
import {
  BAG,
  GENERATOR,
  INSTRUMENT,
  OPERATORS,
  RECORD_BYTES,
  SAMPLE,
  SAMPLE_TYPES,
  type Operator,
  type SampleHeader,
} from './soundfont-layout.ts';
import { tunedInstrument } from './zone.ts';

export interface SoundFontZone {
  /** Of its instrument. */
  group: string;
  name: string;
  sampleRate: number;
  channels: number;
  instrument: Instrument;
  loop: Loop | null;
  /** Interleaved, with full scale at 1. */
  read(): Promise<Float64Array>;
}

export interface SoundFont {
  bits: 16 | 24;
  zones: SoundFontZone[];
  /** Whether it has envelopes, filters or other settings that a WAV has no place for. */
  hasOtherSettings: boolean;
}

const COARSE_POINTS = 32768;
/** Its indexes have 16 bits, so no table comes near this. */
const MAX_TABLE_BYTES = 4 * MEBIBYTE;
const OPERATOR_NAMES = new Map(
  Object.entries(OPERATORS).map(([name, number]): [number, Operator] => [number, name as Operator]),
);

type Generators = Partial<Record<Operator, number>>;

function expect(condition: boolean, message: string): asserts condition {
  if (!condition) throw new EarmarkError('malformed', message);
}

/** The points that a zone plays, and its loop among them. */
function extentOf(sample: SampleHeader, given: Generators): { start: number; frames: number; loop: Loop | null } {
  const [start, end, loopStart, loopEnd] = (['start', 'end', 'loopStart', 'loopEnd'] as const).map(
    (place) => sample[place] + (given[`${place}Offset`] ?? 0) + COARSE_POINTS * (given[`${place}CoarseOffset`] ?? 0),
  );
  const loops = (given.sampleModes ?? 0) % 2 === 1 && start <= loopStart && loopStart < loopEnd && loopEnd <= end;
  return {
    start,
    frames: end - start,
    loop: loops ? { start: loopStart - start, end: loopEnd - start, mode: 'forward' } : null,
  };
}

function instrumentOf(sample: SampleHeader, given: Generators): Instrument {
  const {
    keyRange = 127 << 8,
    velocityRange = 127 << 8,
    rootNote = -1,
    coarseTune = 0,
    fineTune = 0,
    attenuation = 0,
  } = given;
  const root = rootNote >= 0 ? rootNote : sample.rootNote <= 127 ? sample.rootNote : DEFAULT_INSTRUMENT.rootNote;
  return tunedInstrument(100 * coarseTune + fineTune + sample.correction, {
    rootNote: root,
    lowNote: keyRange & 0x7f,
    highNote: (keyRange >> 8) & 0x7f,
    lowVelocity: velocityRange & 0x7f,
    highVelocity: (velocityRange >> 8) & 0x7f,
    gain: -attenuation / 10,
  });
}

export async function readSoundFont(source: ByteSource): Promise<SoundFont> {
  const [root] = await chunkTree(source);
  expect(root?.id === 'RIFF' && root.type === 'sfbk', 'it is no SoundFont');
  const chunks = new Map(
    root.children.flatMap(({ children }) => children.map((child): [string, ChunkNode] => [child.id, child])),
  );
  async function records<Value>(
    id: keyof typeof RECORD_BYTES,
    layout: { decode(bytes: Uint8Array): Value },
  ): Promise<Value[]> {
    const [node, size] = [chunks.get(id), RECORD_BYTES[id]];
    expect(
      node !== undefined && node.size <= MAX_TABLE_BYTES,
      `its ${id} table is missing or damaged; the file may be cut short`,
    );
    const bytes = await readBytes(source, node.offset + 8, node.size);
    return Array.from({ length: Math.floor(bytes.length / size) }, (_, index) =>
      layout.decode(bytes.subarray(index * size, (index + 1) * size)),
    );
  }
  const [instruments, bags] = [await records('inst', INSTRUMENT), await records('ibag', BAG)];
  const [generators, samples] = [await records('igen', GENERATOR), await records('shdr', SAMPLE)];
  const [upper, sm24] = [chunks.get('smpl'), chunks.get('sm24')];
  expect(upper !== undefined, 'it has no samples');
  const lower = sm24 && sm24.size >= upper.size / 2 ? sm24 : null;
  const rises = (indexes: number[]): boolean => indexes.every((index, at) => at === 0 || index >= indexes[at - 1]);
  expect(
    rises(instruments.map(({ bag }) => bag)) && rises(bags.map(({ generator }) => generator)),
    'its zones are out of order',
  );

  async function read(starts: readonly number[], frames: number): Promise<Float64Array> {
    const values = new Float64Array(frames * starts.length);
    for (const [channel, start] of starts.entries()) {
      const high = viewOf(await readBytes(source, upper!.offset + 8 + 2 * start, 2 * frames));
      const low = lower && (await readBytes(source, lower.offset + 8 + start, frames));
      for (let frame = 0; frame < frames; frame++)
        values[frame * starts.length + channel] =
          (256 * high.getInt16(2 * frame, true) + (low?.[frame] ?? 0)) / 2 ** 23;
    }
    return values;
  }

  function generatorsOf(bag: number): Generators {
    const own = generators.slice(bags[bag]?.generator ?? Infinity, bags[bag + 1]?.generator);
    return Object.fromEntries(
      own.flatMap(({ operator, amount }) =>
        OPERATOR_NAMES.has(operator) ? [[OPERATOR_NAMES.get(operator), amount]] : [],
      ),
    ) as Generators;
  }

  const zones = instruments.slice(0, -1).flatMap(({ name: group, bag }, index) => {
    const all = Array.from({ length: instruments[index + 1].bag - bag }, (_, offset) => generatorsOf(bag + offset));
    const shared = all[0]?.sample === undefined ? all[0] : {};
    const own = all.flatMap((each) => {
      if (each.sample === undefined) return [];
      const [given, sample] = [{ ...shared, ...each }, samples[each.sample & 0xffff]];
      expect(sample !== undefined, `the instrument "${group}" uses a sample that the file does not have`);
      if (sample.type & (SAMPLE_TYPES.compressed | SAMPLE_TYPES.rom))
        throw new EarmarkError('unsupported', 'its samples are compressed, or lie in a sound card');
      const extent = extentOf(sample, given);
      expect(
        extent.start >= 0 && 2 * (extent.start + extent.frames) <= upper.size,
        `the sample "${sample.name}" lies outside the file`,
      );
      return extent.frames > 0 ? { ...extent, sample, instrument: instrumentOf(sample, given) } : [];
    });
    // Many files leave the links empty, so a left sample pairs with a right one that is alike in all else.
    const likeness = ({ frames, loop, instrument, sample }: (typeof own)[number]): string =>
      JSON.stringify([frames, loop, instrument, sample.sampleRate]);
    const rights = groupBy(
      own.filter(({ sample }) => sample.type === SAMPLE_TYPES.right),
      likeness,
    );
    const pairs = new Map(
      own.flatMap((zone) => {
        const right = zone.sample.type === SAMPLE_TYPES.left && rights.get(likeness(zone))?.shift();
        return right ? [[zone, right]] : [];
      }),
    );
    const paired = new Set(pairs.values());
    return own
      .filter((zone) => !paired.has(zone))
      .map((zone): SoundFontZone => {
        const { sample, instrument, loop, start, frames } = zone;
        const right = pairs.get(zone);
        const starts = right ? [start, right.start] : [start];
        const name = right ? sample.name.replace(/[ _-]*\(?L\)?$/, '') : sample.name;
        return {
          group,
          name,
          sampleRate: sample.sampleRate,
          channels: starts.length,
          instrument,
          loop,
          read: () => read(starts, frames),
        };
      });
  });
  const hasOtherSettings = generators.some(({ operator }) => !OPERATOR_NAMES.has(operator));
  return { bits: lower ? 24 : 16, zones, hasOtherSettings };
}
