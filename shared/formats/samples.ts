// Samples as callers of the Reader and the Writer hold them.
import { codecOf } from '../codecs/table.ts';
import { demand } from '../errors.ts';
import type { AudioFormat } from '../model/audio.ts';
import { pcmEncoding } from './encodings.ts';

/** Interleaved samples. Floats reach 1 at full scale and integers fill their type; a `Uint8Array` is PCM bytes. */
export type Samples = ArrayBufferView | ArrayBuffer;

export interface ByteOrder {
  /** Of PCM bytes. The default is little-endian, whatever the file's own order. */
  bigEndian?: boolean;
}

/** The PCM in which a format's samples are given as bytes: signed, and 16 bits for compressed audio. */
export function pcmFormatOf(format: AudioFormat, { bigEndian = false }: ByteOrder): AudioFormat {
  const { kind, bits } = codecOf(format);
  return {
    ...format,
    encoding: kind === 'compressed' ? pcmEncoding(bits) : format.encoding,
    littleEndian: !bigEndian,
    unsigned: false,
  };
}

function integersToFloats(integers: ArrayLike<number | bigint>, bits: number, unsigned: boolean): Float64Array {
  const floats = new Float64Array(integers.length);
  const fullScale = 2 ** (bits - 1);
  for (let index = 0; index < floats.length; index++)
    floats[index] = Number(integers[index]) / fullScale - Number(unsigned);
  return floats;
}

/** The tag, unlike instanceof, also knows Node's Buffer and the arrays of other realms. */
const typeOf = (value: unknown): string => Object.prototype.toString.call(value).slice('[object '.length, -1);

/** A copy of whole frames, as floats. */
export function toFloats(samples: Samples, format: AudioFormat, order: ByteOrder): Float64Array {
  demand(
    ArrayBuffer.isView(samples) || typeOf(samples).endsWith('ArrayBuffer'),
    `samples are a typed array or an ArrayBuffer, not ${typeOf(samples) === 'Promise' ? 'a promise; await it first' : `of the type ${typeOf(samples)}`}`,
  );
  const view = ArrayBuffer.isView(samples) ? samples : new Uint8Array(samples);
  const type = typeOf(view);
  const values = view as unknown as ArrayLike<number>;
  let floats: Float64Array;
  if (/^(Uint8|DataView)/.test(type)) {
    const pcm = pcmFormatOf(format, order);
    const frameBytes = codecOf(pcm).block(pcm).bytes;
    demand(view.byteLength % frameBytes === 0, `${view.byteLength} bytes are not whole frames of ${frameBytes} bytes`);
    floats = new Float64Array((view.byteLength / frameBytes) * format.channels);
    codecOf(pcm)
      .createDecoder(pcm)
      .decode(new Uint8Array(view.buffer, view.byteOffset, view.byteLength), floats);
  } else if (type.startsWith('Float')) floats = new Float64Array(values);
  else floats = integersToFloats(values, Number(/\d+/.exec(type)), type.includes('Uint'));
  demand(
    floats.length % format.channels === 0,
    `${floats.length} samples are not whole frames of ${format.channels} channels`,
  );
  return floats;
}

/** Of the samples beyond full scale. */
export function countOvers(floats: Float64Array): number {
  let count = 0;
  for (let index = 0; index < floats.length; index++) if (Math.abs(floats[index]) > 1) count++;
  return count;
}
