// A chunk's stored fields as text, for people who look inside a file.
import { EarmarkError } from '../errors.ts';
import { subChunks } from '../iff/sub-chunks.ts';
import { isZeros, latin1 } from '../io/bytes.ts';
import type { AudioFormat } from '../model/audio.ts';
import type { Family } from '../model/document.ts';
import { FileText } from '../text/file-text.ts';
import { CHAN } from './aiff/channel-layout.ts';
import { COMT } from './aiff/comments.ts';
import { COMM } from './aiff/common-chunk.ts';
import { INST, MARK } from './aiff/markers.ts';
import { AU_HEADER } from './au/header.ts';
import { DS64 } from './chunked/write.ts';
import { BLOCK_LAYOUTS } from './flac/block-fields.ts';
import { readId3 } from './tags/id3/index.ts';
import { BEXT } from './wav/broadcast.ts';
import { FMT } from './wav/format-chunk.ts';
import { CUE } from './wav/markers.ts';
import { SMPL, WAV_INST } from './wav/sampler.ts';

export interface ChunkField {
  name: string;
  value: string;
}

interface Decodable {
  decode(bytes: Uint8Array, options: { littleEndian: boolean; forgiving: boolean }): unknown;
}

const MAX_FIELDS = 200;
const MAX_VALUE_BYTES = 2000;

const ID3: Decodable = { decode: (bytes) => readId3(bytes).tags };
const LIST: Decodable = {
  decode: (bytes, { littleEndian }) => ({ type: latin1(bytes, 0, 4), entries: subChunks(bytes, littleEndian).length }),
};

const CHUNK_LAYOUTS = {
  aiff: new Map<string, Decodable>(Object.entries({ COMM, MARK, INST, COMT, CHAN, 'ID3 ': ID3 })),
  wav: new Map<string, Decodable>(
    Object.entries({
      'fmt ': FMT,
      'cue ': CUE,
      smpl: SMPL,
      inst: WAV_INST,
      bext: BEXT,
      ds64: DS64,
      'id3 ': ID3,
      'ID3 ': ID3,
      LIST,
    }),
  ),
};

const inOrder = (layouts: Map<string, Decodable>, littleEndian: boolean): [string, Decodable][] =>
  [...layouts].map(([id, layout]) => [
    id,
    { decode: (bytes, options) => layout.decode(bytes, { ...options, littleEndian }) },
  ]);

const LAYOUTS: Record<Family, Map<string, Decodable>> = {
  ...CHUNK_LAYOUTS,
  mp3: CHUNK_LAYOUTS.wav,
  ogg: new Map(),
  mp4: new Map(),
  au: new Map([['.snd', AU_HEADER]]),
  flac: new Map([
    ...Object.entries(BLOCK_LAYOUTS),
    ...inOrder(CHUNK_LAYOUTS.aiff, false),
    ...inOrder(CHUNK_LAYOUTS.wav, true),
  ]),
};

function isText(bytes: Uint8Array): boolean {
  const end = bytes.indexOf(0) < 0 ? bytes.length : bytes.indexOf(0);
  return (
    isZeros(bytes.subarray(end)) && bytes.subarray(0, end).every((byte) => byte >= 0x20 || (byte >= 9 && byte <= 13))
  );
}

function* flatten(name: string, value: unknown, text: FileText): Generator<ChunkField> {
  if (value instanceof Uint8Array) {
    const bytes = value.subarray(0, MAX_VALUE_BYTES);
    yield {
      name,
      value: isText(bytes)
        ? text.decode(bytes)
        : Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(''),
    };
  } else if (typeof value === 'object' && value !== null) {
    for (const [key, item] of Object.entries(value))
      yield* flatten(Array.isArray(value) ? `${name}[${key}]` : name ? `${name}.${key}` : key, item, text);
  } else yield { name, value: String(value) };
}

/** WAV and AU keep their headers in the byte order of their samples. */
export const headerIsLittleEndian = (family: Family, { littleEndian }: AudioFormat): boolean =>
  family !== 'aiff' && littleEndian;

/** Empty for a chunk that is neither text nor of a layout that we know. */
export function chunkFields(family: Family, id: string, body: Uint8Array, littleEndian: boolean): ChunkField[] {
  const fields: ChunkField[] = [];
  try {
    const value =
      LAYOUTS[family].get(id)?.decode(body, { littleEndian, forgiving: true }) ??
      (body[0] && isText(body) ? { text: body } : {});
    for (const item of flatten('', value, new FileText(family === 'aiff' ? 'macroman' : 'windows-1252'))) {
      if (fields.push(item) >= MAX_FIELDS) break;
    }
  } catch (error) {
    if (!(error instanceof EarmarkError)) throw error;
  }
  return fields;
}
