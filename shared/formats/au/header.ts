import { field } from '../../iff/fields.ts';
import { Layout } from '../../iff/layout.ts';
import { latin1 } from '../../io/bytes.ts';
import { JOURNAL_MAGIC } from '../journal.ts';

export const AU_HEADER = new Layout({
  magic: field.u32,
  dataOffset: field.u32,
  dataSize: field.u32,
  encoding: field.u32,
  sampleRate: field.u32,
  channels: field.u32,
});
export const AU_HEADER_BYTES = 24;
/** `.snd` */
export const AU_MAGIC = 0x2e736e64;

/** The last bytes of the info field during a save in place. The journal before it counts once `length` is not 0. */
export const JOURNAL_MARK = new Layout({ magic: field.string(JOURNAL_MAGIC.length), length: field.u32 });
export const JOURNAL_MARK_BYTES = JOURNAL_MAGIC.length + 4;

/** Whether a file that starts with this header is a little-endian AU; null if it is no AU. */
export function auIsLittleEndian(header: Uint8Array): boolean | null {
  if (!['.snd', 'dns.', '.sd\0', '\0ds.'].includes(latin1(header, 0, 4))) return null;
  // Programs disagree on which way round the last two, DEC's, go. The encoding's number is small, and so tells.
  const encoding = header.subarray(12, 16);
  return encoding[0] > 0 !== encoding[3] > 0 ? encoding[0] > 0 : header[0] === 0x64;
}

export const AU_ENCODINGS: ReadonlyMap<number, string> = new Map([
  [1, 'ulaw'],
  [2, 'pcm8'],
  [3, 'pcm16'],
  [4, 'pcm24'],
  [5, 'pcm32'],
  [6, 'float32'],
  [7, 'float64'],
  [23, 'g721'],
  [24, 'g722'],
  [25, 'g723-24'],
  [26, 'g723-40'],
  [27, 'alaw'],
]);

/** The encodings that we cannot decode. */
export const AU_ENCODING_NAMES: ReadonlyMap<number, string> = new Map([
  [8, 'fragmented sample data'],
  [9, 'nested sounds'],
  [10, 'a DSP core'],
  [11, '8-bit fixed point'],
  [12, '16-bit fixed point'],
  [13, '24-bit fixed point'],
  [14, '32-bit fixed point'],
  [16, 'display data'],
  [17, 'mu-law with squelch'],
  [18, '16-bit emphasized'],
  [19, '16-bit compressed'],
  [20, '16-bit compressed and emphasized'],
  [21, 'DSP commands'],
  [22, 'DSP commands with samples'],
  [28, 'AES'],
  [29, 'delta mu-law'],
]);
