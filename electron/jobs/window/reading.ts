import { familyOf } from '../../../shared/formats/capabilities.ts';
import { chunkFields, headerIsLittleEndian } from '../../../shared/formats/chunk-fields.ts';
import { formatOf } from '../../../shared/formats/containers.ts';
import { picturesOf } from '../../../shared/formats/tags/id3/parts.ts';
import { coverAmong } from '../../../shared/formats/tags/id3/pictures.ts';
import { latin1 } from '../../../shared/io/bytes.ts';
import { readBytes } from '../../../shared/io/source.ts';
import { CHUNK_PAGE_BYTES, toJson, type FileFacts, type Input, type Reply } from '../../../shared/ipc.ts';
import { MEBIBYTE } from '../../../shared/limits.ts';
import type { AudioTrack, Container } from '../../../shared/model/audio.ts';
import { imageType } from '../../../shared/model/cover.ts';
import { FileSource, type FileStamp } from '../../files/file-source.ts';
import { listChunks } from '../chunks.ts';
import { describeFile } from '../open.ts';

/** Maya's 64-bit groups, whose chunks have headers twice as long. */
const WIDE_GROUP = /^(FOR|LIS|CAT|PRO)8/;
const CHUNK_HEADER_BYTES = 8;
const MAX_DECODED_BYTES = 4 * MEBIBYTE;

/** Any IFF or RIFF file. Of an audio file, more is known. */
type ChunkedFile = { path: string } & (
  { container: Container; track: AudioTrack } | { container?: never; track?: never }
);

async function describe(file: {
  path: string;
  textEncoding?: string;
}): Promise<{ stamp: FileStamp; facts: FileFacts }> {
  const { stamp, metadata, id3, ...facts } = await describeFile(file);
  const image = coverAmong(picturesOf(id3))?.data;
  const cover = image && imageType(image) ? new Uint8Array(image) : null;
  return { stamp, facts: { ...facts, metadata: toJson(metadata), cover } };
}

async function chunkTree({ path, container, track }: ChunkedFile): Promise<Reply<'listChunks'>> {
  const parts = container && formatOf(container).parts;
  if (!parts) return toJson(await listChunks({ path }));
  const source = new FileSource(path);
  try {
    return toJson(await parts(source, track));
  } finally {
    source.close();
  }
}

async function readChunk(chunk: ChunkedFile & Omit<Input<'readChunk'>, 'file'>): Promise<Reply<'readChunk'>> {
  const { path, container, track, id, offset, size, from } = chunk;
  const source = new FileSource(path);
  try {
    const isWide = WIDE_GROUP.test(latin1(await readBytes(source, 0, 4), 0, 4));
    const bodyOffset = offset + (container && formatOf(container).parts ? 0 : CHUNK_HEADER_BYTES * (isWide ? 2 : 1));
    const bytes = await readBytes(source, bodyOffset + from, Math.min(CHUNK_PAGE_BYTES, size - from));
    if (!container || (bodyOffset <= track.offset && track.offset < bodyOffset + size))
      return { bytes, bodyOffset, fields: [] };
    const family = familyOf(container);
    const body = await readBytes(source, bodyOffset, Math.min(size, MAX_DECODED_BYTES));
    return { bytes, bodyOffset, fields: chunkFields(family, id, body, headerIsLittleEndian(family, track.format)) };
  } finally {
    source.close();
  }
}

export const readingJobs = { describe, chunkTree, readChunk };
