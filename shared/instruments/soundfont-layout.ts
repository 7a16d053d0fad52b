// The records of a SoundFont 2 file's `pdta` list.
import { field } from '../iff/fields.ts';
import { Layout, type LayoutValue } from '../iff/layout.ts';

const LITTLE_ENDIAN = { littleEndian: true };
export const NAME_BYTES = 20;
const name = field.string(NAME_BYTES);
const { u8, i8, u16, i16, u32 } = field;

export const PRESET = new Layout({ name, program: u16, bank: u16, bag: u16, reserved: field.bytes(12) }, LITTLE_ENDIAN);
export const INSTRUMENT = new Layout({ name, bag: u16 }, LITTLE_ENDIAN);
export const BAG = new Layout({ generator: u16, modulator: u16 }, LITTLE_ENDIAN);
export const GENERATOR = new Layout({ operator: u16, amount: i16 }, LITTLE_ENDIAN);
/** Its positions count the points of all samples together, and its ends are exclusive. */
export const SAMPLE = new Layout(
  {
    name,
    start: u32,
    end: u32,
    loopStart: u32,
    loopEnd: u32,
    sampleRate: u32,
    rootNote: u8,
    correction: i8,
    link: u16,
    type: u16,
  },
  LITTLE_ENDIAN,
);
export type SampleHeader = LayoutValue<typeof SAMPLE>;

export const RECORD_BYTES = { inst: 22, ibag: 4, igen: 4, shdr: 46, imod: 10 } as const;

export const SAMPLE_TYPES = { mono: 1, right: 2, left: 4, compressed: 0x10, rom: 0x8000 } as const;

export const OPERATORS = {
  startOffset: 0,
  endOffset: 1,
  loopStartOffset: 2,
  loopEndOffset: 3,
  startCoarseOffset: 4,
  endCoarseOffset: 12,
  pan: 17,
  release: 38,
  instrument: 41,
  keyRange: 43,
  velocityRange: 44,
  loopStartCoarseOffset: 45,
  attenuation: 48,
  loopEndCoarseOffset: 50,
  coarseTune: 51,
  fineTune: 52,
  sample: 53,
  sampleModes: 54,
  rootNote: 58,
} as const;
export type Operator = keyof typeof OPERATORS;
